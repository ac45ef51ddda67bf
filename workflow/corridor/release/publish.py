"""Copies a finished run to results/releases/ID/, then switches results/latest in one step."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path

import yaml
from filelock import FileLock

from corridor.config.schema import Config
from corridor.files import read_json, write_json, write_text
from corridor.fingerprints import checksum
from corridor.ingest.evidence import Evidence
from corridor.ingest.folder import LITERATURE
from corridor.progress import say
from corridor.release.layout import MANIFEST

_UNFINISHED = ".unfinished"


def publish(marker: Path, parts: Sequence[Path]) -> None:
    results = marker.parent
    run = read_json(results / "run.json")
    release, staging = results / "releases" / run["id"], results / "releases" / _UNFINISHED
    release.parent.mkdir(exist_ok=True)
    with FileLock(results / ".publish.lock"):
        # A run that was killed after this step finds its release already whole.
        if not release.exists():
            shutil.rmtree(staging, ignore_errors=True)
            try:
                _assemble(staging, results, parts, run)
                staging.rename(release)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
        link = results / ".latest"
        link.unlink(missing_ok=True)
        link.symlink_to(release.relative_to(results), target_is_directory=True)
        link.replace(results / "latest")
    write_text(marker, run["id"] + "\n")
    say(f"Published {run['id']}. Open {results}/latest/index.html.")


def _assemble(folder: Path, results: Path, parts: Sequence[Path], run: dict) -> None:
    for part in parts:
        for source in sorted(part.rglob("[!.]*")) if part.is_dir() else [part]:
            target = folder / source.relative_to(results)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    config = Config.model_validate(run["config"])
    _keep_inputs(folder, config)
    files = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    statuses = {m: read_json(folder / m / "diagnostics.json")["status"] for m in config.models}
    checksums = {path.relative_to(folder).as_posix(): checksum(path) for path in files}
    write_json(folder / MANIFEST, run | {"checks": statuses, "files": checksums})
    # On the disk before the rename, or a power cut could leave `latest` with empty files.
    for path in (*files, folder / MANIFEST):
        with path.open("rb+") as file:
            os.fsync(file.fileno())


def _keep_inputs(folder: Path, config: Config) -> None:
    """A config and data that give this run again."""
    kept = config.model_dump(exclude={"schedule"}, exclude_defaults=True)
    kept["data"] = dict(kept["data"], folder="data", skip=[])
    write_text(
        folder / "inputs/config/config.yaml",
        yaml.safe_dump(kept, sort_keys=False, allow_unicode=True),
    )
    Evidence.read(folder / "observations.csv").as_input().write(
        folder / "inputs/data/observations.csv"
    )
    if (literature := Path(config.data.folder) / LITERATURE).exists():
        shutil.copyfile(literature, folder / "inputs/data" / LITERATURE)
