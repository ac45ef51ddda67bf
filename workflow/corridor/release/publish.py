"""Copies a finished run to results/releases/ID/, then switches results/latest in one step."""

import filecmp
import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from corridor.base.files import read_json, write_csv, write_json, write_text
from corridor.base.fingerprints import checksum
from corridor.base.progress import say
from corridor.config.futures import MEASURED_ONLY
from corridor.config.layers import in_place_of
from corridor.config.project import SLIDES_TEMPLATE, default_sources
from corridor.config.schema import Config, DataSettings
from corridor.config.yaml_text import yaml_text
from corridor.ingest.evidence import DIGITS, Evidence
from corridor.ingest.files.folder import (
    LITERATURE,
    PRICES,
    literature_files,
    prices_file,
    shipped_tables,
)
from corridor.ingest.files.literature import literature_table
from corridor.jobs.receipts import warnings_behind
from corridor.release.data_package import write_data_package
from corridor.release.input_names import public_mappings, withheld_in
from corridor.release.latest import point_latest_at
from corridor.release.layout import MANIFEST
from corridor.release.protected_places import check_before_publishing

_UNFINISHED = ".unfinished"


def publish(marker: Path, parts: Sequence[Path], data: DataSettings | None = None) -> None:
    results = marker.parent
    run = read_json(results / "run.json")
    release, staging = results / "releases" / run["id"], results / "releases" / _UNFINISHED
    release.parent.mkdir(exist_ok=True)
    with FileLock(results / ".publish.lock"):
        # A run that was killed after this step finds its release already whole.
        if not release.exists():
            shutil.rmtree(staging, ignore_errors=True)
            try:
                _assemble(staging, results, parts, run, data)
                check_before_publishing(staging, withheld_in(staging, data))
                staging.rename(release)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
        point_latest_at(release)
    write_text(marker, run["id"] + "\n")
    say(f"Published {run['id']}.")


def _assemble(
    folder: Path, results: Path, parts: Sequence[Path], run: dict, data: DataSettings | None
) -> None:
    earlier = _last_releases_files(results)
    for part in parts:
        for source in sorted(part.rglob("[!.]*")) if part.is_dir() else [part]:
            target = folder / source.relative_to(results)
            target.parent.mkdir(parents=True, exist_ok=True)
            _place(source, target, earlier.get(checksum(source)))
    config = Config.model_validate(run["config"])
    write_data_package(folder, run["id"])
    _keep_inputs(folder, config, data or config.data, run["inputs"].items())
    started_from = {model: _keep_start(folder, model) for model in (*config.models, MEASURED_ONLY)}
    files = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    checked = [
        m
        for m in (*config.models, MEASURED_ONLY, "counties")
        if (folder / m / "diagnostics.json").exists()
    ]
    statuses = {m: read_json(folder / m / "diagnostics.json")["status"] for m in checked}
    checksums = {path.relative_to(folder).as_posix(): checksum(path) for path in files}
    warnings = warnings_behind(results, {part.as_posix() for part in parts})
    about = {"started_from": started_from, "checks": statuses, "warnings": warnings}
    write_json(folder / MANIFEST, run | about | {"files": checksums})
    # On the disk before the rename, or a power cut could leave `latest` with empty files.
    for path in (*files, folder / MANIFEST):
        # To read, since a link to a release that has been made read-only is read-only too.
        with path.open("rb") as file:
            os.fsync(file.fileno())


def _last_releases_files(results: Path) -> dict[str, Path]:
    """By checksum."""
    folder = (results / "latest").resolve()
    try:
        return {mark: folder / name for name, mark in read_json(folder / MANIFEST)["files"].items()}
    except (OSError, ValueError, KeyError):
        return {}


def _place(source: Path, target: Path, twin: Path | None) -> None:
    """A file that the last release has too is a hard link to it, and takes no more space."""
    with suppress(OSError):
        if twin and filecmp.cmp(source, twin, shallow=False):
            target.hardlink_to(twin)
            return
    shutil.copyfile(source, target)


def _keep_start(folder: Path, model: str) -> str | None:
    """Returns the release that this model's calibration started from, if any."""
    path = folder / model / "best_fit.json"
    if start := read_json(path).get("start") if path.exists() else None:
        write_json(folder / f"inputs/results/start/{model}.json", start)
    return start and start["release"]


def _keep_inputs(
    folder: Path, config: Config, data: DataSettings, inputs: Iterable[tuple[str, str]] = ()
) -> None:
    """A config and data that give this run again, whatever the defaults have become."""
    kept = config.model_dump(exclude={"schedule"}, exclude_defaults=True)
    literature = literature_files(data)
    prices = prices_file(data)
    used = {LITERATURE: literature, PRICES: prices}
    tables = [name for name in shipped_tables() if not used.get(name)]
    kept["data"] = dict(kept["data"], folder="data", skip=[f"data/{name}" for name in tables])
    whole = in_place_of(kept, default_sources().content)
    write_text(folder / "inputs/config/config.yaml", yaml_text(whole))
    Evidence.read(folder / "observations.csv").as_input().write(
        folder / "inputs/data/observations.csv"
    )
    if config.briefs.slides_template:
        shutil.copyfile(Path("config", SLIDES_TEMPLATE), folder / "inputs/config" / SLIDES_TEMPLATE)
    for mapping in public_mappings(data, dict(inputs)):
        copy = folder / "inputs/mappings" / mapping.path.relative_to(data.folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(mapping.path, copy)
    if prices:
        shutil.copyfile(prices.path, folder / "inputs/data" / PRICES)
    if len(literature) == 1:
        shutil.copyfile(literature[0].path, folder / "inputs/data" / LITERATURE)
    elif literature:
        joined = literature_table(literature).drop(columns="source")
        write_csv(folder / "inputs/data" / LITERATURE, joined, DIGITS)
