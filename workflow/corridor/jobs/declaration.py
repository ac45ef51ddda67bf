"""A job, declared once with `@job`. Its rule, its command, its receipt and its part of a release
all follow from that. Paths are under results/."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from corridor.base.errors import InputError, suggestion
from corridor.config.fields import Section
from corridor.config.schema import Config

# "JOB" for all of a job's files, or "JOB.NAME" for some; or a function that lists their paths.
Read = str | Callable[[Config, str], list[str]]
# By name, a path or several. {model} and {number} are filled in, and a folder ends with a slash.
Writes = Mapping[str, str | list[str]]
JOBS: dict[str, "Job"] = {}
Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Job:
    # Its name and docstring are the rule's. It imports what it needs inside itself: planning
    # then stays quick, and those imports say what code the job depends on.
    function: Callable[["Task"], None]
    # As the console announces it.
    stage: str
    writes: Writes | Callable[[Config], Writes]
    reads: Sequence[Read] = ()
    # Its slice of the config, for a model. It is given nothing else, and reruns when this changes.
    settings: Callable[[Config, str], Section] | None = None
    # Marks of whatever else it reads, such as the data files' checksums.
    also_reads: Callable[[Config], object] | None = None
    # It runs once for each of these models. Otherwise it runs once, and {model} is the main one.
    models: Callable[[Config], list[str]] | None = None
    # For a model, it runs once for each of these numbers.
    copies: Callable[[Config, str], range] | None = None
    # Whether a release holds its files, but for those that are `private`.
    is_released: Callable[[Config, str], bool] = lambda config, model: True
    private: tuple[str, ...] = ()
    # By name, the category under which `snakemake --report` shows those files.
    reported: Mapping[str, str] = field(default_factory=dict)
    # Snakemake plans again after it, and compares its files by content.
    is_checkpoint: bool = False
    priority: int = 0
    # The largest job takes 400 MB, and 1,800 with ten times the draws.
    memory_mb: int = 2000
    minutes: int = 30

    @property
    def name(self) -> str:
        return self.function.__name__

    def instance(self, model: str, number: object) -> str:
        """The name of its log and its receipt."""
        name = f"{self.name}_{number}" if self.copies else self.name
        return f"{model}/{name}" if self.models else name

    def outputs(self, config: Config, model: str, number: object = "") -> Writes:
        def filled(paths: Any) -> Any:
            is_one = isinstance(paths, str)
            return paths.format(model=model, number=number) if is_one else [*map(filled, paths)]

        writes = self.writes(config) if callable(self.writes) else self.writes
        return {name: filled(paths) for name, paths in writes.items()}


@dataclass(frozen=True)
class Task(Generic[Settings]):
    """What a job's function is given."""

    settings: Settings
    results: Path
    model: str
    number: int
    inputs: list[Path]
    outputs: list[Path]

    @property
    def folder(self) -> Path:
        return self.results / self.model

    def file(self, name: str) -> Path:
        """By its name. It must be one that the job declares, so that its receipt covers it."""
        found = self.files(name)
        if len(found) > 1:
            folders = " or ".join(f"'{path.parent.name}/{path.name}'" for path in found[:2])
            raise InputError(f"A job asks for '{name}', and has several. Write {folders}.")
        if not found:
            remedy = suggestion(name, {path.name for path in self.files("*")})
            raise InputError(f"A job asks for '{name}', which it does not declare. {remedy}")
        return found[0]

    def files(self, pattern: str) -> list[Path]:
        return [
            path for path in dict.fromkeys([*self.inputs, *self.outputs]) if path.match(pattern)
        ]


def job(stage: str, **declared: Any) -> Callable[[Callable[[Task], None]], Callable[[Task], None]]:
    """Takes the fields of `Job`."""

    def register(function: Callable[[Task], None]) -> Callable[[Task], None]:
        if function.__name__ in JOBS:
            raise ValueError(f"there is already a job '{function.__name__}'. Rename the function")
        JOBS[function.__name__] = Job(function, stage, **declared)
        return function

    return register


def files(folder: str, names: str = "", **named: str | list[str]) -> dict[str, str | list[str]]:
    """For `writes`: files in one folder, each under its stem unless it is given a name."""

    def placed(name: Any) -> Any:
        return f"{folder}/{name}".lstrip("/") if isinstance(name, str) else [*map(placed, name)]

    return {k: placed(v) for k, v in ({Path(n).stem: n for n in names.split()} | named).items()}


def files_of(read: Read, config: Config, model: str = "", number: object = None) -> list[str]:
    """The paths that one entry of `reads` stands for: those of every copy, or of one `number`."""
    model = model or config.costs.model
    if callable(read):
        return read(config, model)
    name, _, part = read.partition(".")
    source, found = JOBS[name], []
    for copy in source.copies(config, model) if source.copies and number is None else [number]:
        outputs = source.outputs(config, model if source.models else config.costs.model, copy)
        for paths in [outputs[part]] if part else outputs.values():
            found += [paths] if isinstance(paths, str) else paths
    return [path.rstrip("/") for path in found]


def released_files(config: Config, _: str = "") -> list[str]:
    return [
        path
        for job in JOBS.values()
        for model in (job.models(config) if job.models else [config.costs.model])
        if job.is_released(config, model)
        for name in job.outputs(config, model)
        if name not in job.private
        for path in files_of(f"{job.name}.{name}", config, model)
    ]


def never(config: Config, model: str) -> bool:
    return False


def every_model(config: Config) -> list[str]:
    return config.models


def main_model(config: Config) -> list[str]:
    return [config.costs.model]


def small_models(config: Config) -> list[str]:
    """A published model is calibrated, or drawn, in little more time than a job takes to start."""
    return [name for name in config.models if name != config.costs.model]


def of_every_model(*reads: str) -> Read:
    return lambda config, _: [
        path for model in config.models for read in reads for path in files_of(read, config, model)
    ]
