"""Where releases are kept."""

import json
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.fingerprints import content_of
from corridor.config.schema import FORMAT_VERSION

MANIFEST = "manifest.json"
HEADLINE = "headline.txt"
# Beside the results: the content of the inputs last read, and the run whose figures they hold.
CHECKED = "checked.json"


def manifest_of(release: Path) -> dict[str, Any]:
    """Empty if there is none that can be read."""
    return _read_or_empty(release / MANIFEST)


def _read_or_empty(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def latest_id(results: Path) -> str | None:
    # From the manifest, since a copy of the project can have a folder in place of the link.
    return manifest_of(results / "latest").get("id")


def release_ids(results: Path) -> list[str]:
    """Oldest first."""
    return sorted(path.parent.name for path in results.glob(f"releases/[!.]*/{MANIFEST}"))


def is_whole(release: Path) -> bool:
    """Whether every file is still as it was published."""
    files = manifest_of(release).get("files")
    return bool(files and all(content_of(release / name) == was for name, was in files.items()))


def is_current(results: Path, content: str) -> bool:
    """Whether results/latest was made from exactly these figures, settings and code."""
    wanted = {"content": content, "id": latest_id(results)}
    return _read_or_empty(results / CHECKED) == wanted and is_whole(results / "latest")


def find_release(name: str | Path, results: Path = Path("results")) -> Path:
    """By its folder, its id, or 'latest'."""
    for folder in (Path(name), results / "releases" / name, results / name):
        if (folder / MANIFEST).is_file():
            _check_format(folder)
            return folder.resolve()
    known = release_ids(results)
    remedy = (
        f"The newest here: {', '.join(known[-5:])}." if known else "Run `corridor run` to make one."
    )
    raise InputError(f"There is no release '{name}'. {remedy}")


def _check_format(release: Path) -> None:
    version = manifest_of(release).get("format_version")
    if not isinstance(version, int):
        raise InputError(f"{release / MANIFEST} is damaged. Restore the release from a copy.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{release / MANIFEST}: this corridor reads up to format {FORMAT_VERSION}, not "
            f"{version}. Upgrade it."
        )
