"""run.json: a run's id, and everything that made it. It becomes the release's manifest."""

import platform
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from corridor.config.schema import Config
from corridor.config.slices import run_slice
from corridor.files import read_json, write_json
from corridor.fingerprints import code_fingerprint, text_fingerprint
from corridor.ingest.folder import side_checksums
from corridor.release.layout import FORMAT_VERSION, is_whole, latest_id, manifest_of, release_ids

CODE_PARTS = (
    *("ingest", "models", "engine", "calibration", "scenarios", "economics", "validation"),
    *("papers", "reporting", "release", "config", "counties"),
)
_ADDED_ON_PUBLISHING = ("checks", "warnings", "files")


def content_fingerprint(config: Config, inputs: Mapping[str, str]) -> str:
    """Two runs that share this give the same results."""
    return text_fingerprint(f"{inputs}{run_slice(config).model_dump_json()}{code_fingerprint()}")


def identify(config: Config, data_report: Path, output: Path) -> None:
    inputs = {file["file"]: file["sha256"] for file in read_json(data_report)["files"]}
    inputs |= side_checksums(config.data)
    results, content, now = output.parent, content_fingerprint(config, inputs), datetime.now(UTC)
    previous = latest_id(results) or next(reversed(release_ids(results)), None)
    # Work that is done again from the same inputs is the same run, and no new release.
    release = results / "releases" / str(previous)
    if manifest_of(release).get("content") == content and is_whole(release):
        same = manifest_of(release)
        write_json(output, {key: same[key] for key in same if key not in _ADDED_ON_PUBLISHING})
        return
    write_json(
        output,
        {
            "format_version": FORMAT_VERSION,
            "id": f"{now:%Y%m%dT%H%M%SZ}-{content[:8]}",
            "started": now.isoformat(timespec="seconds"),
            "previous": previous,
            "content": content,
            "seed": config.seed,
            "inputs": inputs,
            "code": {"version": metadata.version("corridor")}
            | {p: code_fingerprint(p) for p in CODE_PARTS},
            "packages": _package_versions(),
            "config": run_slice(config).model_dump(exclude={"schedule"}, exclude_defaults=True),
        },
    )


def _package_versions() -> dict[str, str]:
    needed = [line for line in metadata.requires("corridor") or () if "extra ==" not in line]
    names = [re.split(r"[^\w-]", line)[0] for line in needed]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
