"""run.json: a run's id, and everything that made it. It becomes the release's manifest."""

from collections.abc import Mapping
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from corridor.base.files import read_json, write_json
from corridor.base.fingerprints import code_fingerprint, text_fingerprint
from corridor.catalogue.areas import REGISTER
from corridor.config.schema import FORMAT_VERSION, Config
from corridor.config.slices import run_slice
from corridor.ingest.files.folder import DataChecksums, side_checksums
from corridor.ingest.files.literature import literature_figures
from corridor.jobs.dependencies import fingerprint_of, library_versions
from corridor.release.layout import (
    CHECKED,
    is_whole,
    latest_id,
    manifest_of,
    release_ids,
)

CODE_PARTS = (
    *("ingest", "models", "engine", "calibration", "scenarios", "economics", "validation"),
    *("papers", "reporting", "release", "config", "counties", "populations", "catalogue", "plans"),
)
_ADDED_ON_PUBLISHING = ("started_from", "checks", "warnings", "files")


def content_fingerprint(config: Config, inputs: Mapping[str, str]) -> str:
    """Two runs that share this give the same results, but for where their samplers start."""
    code = code_fingerprint(), fingerprint_of(config.plugins), library_versions(["corridor"])
    return text_fingerprint(f"{inputs}{run_slice(config).model_dump_json()}{code}")


def present_content(config: Config) -> str:
    """Of the data files as they now are."""
    return content_fingerprint(config, DataChecksums.of(config).all())


def identify(config: Config, data_report: Path, output: Path) -> None:
    # Planning a run needs none of the readers, which are slow to import.
    from corridor.release.input_names import UNCONFIRMED, inputs_as_published, under_own_names

    report, results = read_json(data_report), output.parent
    inputs = {file["file"]: file["sha256"] for file in report["files"]}
    inputs |= side_checksums(config.data)
    content = content_fingerprint(config, under_own_names(inputs, config.data))
    about = inputs_as_published(inputs, report, config.data)
    figures = _figures_fingerprint(
        config, report | {"figures": [report["figures"], about[UNCONFIRMED]]}
    )
    previous = latest_id(results) or next(reversed(release_ids(results)), None)
    # Work that is done again from the same figures is the same run, and no new release.
    release = results / "releases" / str(previous)
    if manifest_of(release).get("figures") == figures and is_whole(release):
        run = {
            k: value for k, value in manifest_of(release).items() if k not in _ADDED_ON_PUBLISHING
        }
    else:
        run = _new_run(config, previous, {"content": content, "figures": figures} | about)
    write_json(output, run)
    write_json(results / CHECKED, {"content": content, "id": run["id"]})


def _figures_fingerprint(config: Config, report: dict[str, Any]) -> str:
    """Unlike the content, it stays as it is when a file is renamed, sorted or saved again."""
    register = [found for name, found in side_checksums(config.data).items() if REGISTER in name]
    literature = literature_figures(config.data)
    return content_fingerprint(config, {"figures": str([report["figures"], register, literature])})


def _new_run(config: Config, previous: str | None, made_from: dict[str, Any]) -> dict[str, Any]:
    now = datetime.now(UTC)
    return {
        "format_version": FORMAT_VERSION,
        "id": f"{now:%Y%m%dT%H%M%SZ}-{made_from['content'][:8]}",
        "started": now.isoformat(timespec="seconds"),
        "previous": previous,
        "seed": config.seed,
        **made_from,
        "code": {"version": metadata.version("corridor")}
        | {part: code_fingerprint(part) for part in CODE_PARTS}
        | {f"plugin {name}": fingerprint_of([name]) for name in config.plugins},
        "packages": library_versions(["corridor"]),
        "config": run_slice(config).model_dump(exclude={"schedule"}, exclude_defaults=True),
    }
