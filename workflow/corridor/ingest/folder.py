"""Which files in the data folder are data."""

from collections.abc import Sequence
from pathlib import Path

from corridor.errors import InputError

# Reference for the priors, in a format of its own.
LITERATURE = "literature.csv"
CORRECTIONS = "corrections.csv"
_DOWNLOADING = (".part", ".partial", ".crdownload", ".download", ".filepart", ".tmp")
_NOT_DATA = ("readme.md", "thumbs.db", "desktop.ini")


def data_files(folder: Path, skip: Sequence[str] = ()) -> list[Path]:
    """The folder's own files, then everything under its incoming/."""
    paths = [*sorted(folder.glob("*")), *sorted(folder.glob("incoming/**/*"))]
    found = [path for path in paths if _is_data(path, folder) and path.as_posix() not in skip]
    if not found:
        raise InputError(f"{folder}: no data files are here. Check `data.folder` in the config.")
    return found


def corrections_file(folder: Path) -> Path | None:
    return folder / CORRECTIONS if (folder / CORRECTIONS).exists() else None


def _is_data(path: Path, folder: Path) -> bool:
    hidden = any(
        part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts
    )
    clutter = path.name.casefold() in _NOT_DATA or path in (
        folder / LITERATURE,
        folder / CORRECTIONS,
    )
    return not (hidden or clutter or path.suffix.casefold() in _DOWNLOADING or path.is_dir())
