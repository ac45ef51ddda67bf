"""What a job is made from, besides its input files."""

from dataclasses import dataclass

from corridor.base.fingerprints import text_fingerprint
from corridor.config.fields import Section
from corridor.config.schema import Config
from corridor.jobs.declaration import Job
from corridor.jobs.dependencies import job_fingerprint


@dataclass(frozen=True)
class Recipe:
    settings: Section | None
    # Fingerprints: of its code, libraries and other reading; and of those with the settings.
    code: str
    fingerprint: str

    @classmethod
    def of(cls, rule: Job, config: Config, model: str) -> "Recipe":
        settings = rule.settings(config, model) if rule.settings else None
        others = rule.also_reads and rule.also_reads(config)
        code = text_fingerprint(f"{job_fingerprint(rule.function, [model])}{others}")
        whole = text_fingerprint(f"{settings and settings.model_dump_json()}{code}")
        return cls(settings, code, whole)
