"""Where releases are kept."""

import json
from pathlib import Path

from corridor.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


def latest_id(results: Path) -> str | None:
    latest = results / "latest"
    return latest.resolve().name if (latest / MANIFEST).exists() else None


def find_release(name: str | Path, results: Path = Path("results")) -> Path:
    """By its folder, its id, or 'latest'."""
    for folder in (Path(name), results / "releases" / name, results / name):
        if (folder / MANIFEST).is_file():
            _check_format(folder / MANIFEST)
            return folder.resolve()
    known = sorted(path.parent.name for path in results.glob(f"releases/[!.]*/{MANIFEST}"))
    remedy = (
        f"The newest here: {', '.join(known[-5:])}." if known else "Run `corridor run` to make one."
    )
    raise InputError(f"There is no release '{name}'. {remedy}")


def _check_format(manifest: Path) -> None:
    try:
        version = json.loads(manifest.read_bytes())["format_version"]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{manifest} is damaged. Restore the release from a copy.") from error
    if version != FORMAT_VERSION:
        raise InputError(
            f"{manifest}: this corridor reads format {FORMAT_VERSION}, not {version}. Upgrade it."
        )
