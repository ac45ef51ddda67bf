"""run.json: a run's id, and everything that made it. It becomes the release's manifest."""

import platform
import re
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from corridor.config.schema import Config
from corridor.files import read_json, write_json
from corridor.fingerprints import checksum, code_fingerprint, text_fingerprint
from corridor.ingest.folder import CORRECTIONS, LITERATURE
from corridor.release.layout import FORMAT_VERSION, latest_id

CODE_PARTS = (
    "ingest",
    "models",
    "engine",
    "calibration",
    "scenarios",
    "reporting",
    "release",
    "config",
)


def identify(config: Config, data_report: Path, output: Path) -> None:
    inputs = {file["file"]: file["sha256"] for file in read_json(data_report)["files"]}
    others = (Path(config.data.folder) / name for name in (CORRECTIONS, LITERATURE))
    inputs |= {path.as_posix(): checksum(path) for path in others if path.exists()}
    now = datetime.now(UTC)
    content = text_fingerprint(f"{inputs}{config.model_dump_json()}{code_fingerprint()}")
    write_json(
        output,
        {
            "format_version": FORMAT_VERSION,
            "id": f"{now:%Y%m%dT%H%M%SZ}-{content[:8]}",
            "started": now.isoformat(timespec="seconds"),
            "previous": latest_id(output.parent),
            "seed": config.seed,
            "inputs": inputs,
            "code": {"version": metadata.version("corridor")}
            | {p: code_fingerprint(p) for p in CODE_PARTS},
            "packages": _package_versions(),
            "config": config.model_dump(exclude={"schedule"}, exclude_defaults=True),
        },
    )


def _package_versions() -> dict[str, str]:
    needed = [line for line in metadata.requires("corridor") or () if "extra ==" not in line]
    names = [re.split(r"[^\w-]", line)[0] for line in needed]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
