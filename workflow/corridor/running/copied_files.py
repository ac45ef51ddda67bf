"""Data files that are still being copied as a run starts."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from corridor.base.fingerprints import content_of
from corridor.ingest.files.folder import is_withheld
from corridor.ingest.text.protected import speaks_of_protected


def is_any_in_use(copying: Sequence[str], inputs: Mapping[str, str]) -> bool:
    """`inputs` are the last release's. A file whose name it withholds is known by its content."""
    withheld = {mark for name, mark in inputs.items() if is_withheld(name)}
    if not (copying and withheld) or set(copying) & set(inputs):
        return bool(set(copying) & set(inputs))
    folder = Path(
        copying[0].partition("/incoming/")[0]
        if "/incoming/" in copying[0]
        else PurePosixPath(copying[0]).parent
    )
    settled = (path for path in folder.rglob("*") if path.as_posix() not in copying)
    return bool(withheld - {content_of(path) for path in settled if path.is_file()})


def names_for_logs(names: Sequence[str]) -> str:
    return ", ".join("a withheld file" if speaks_of_protected(name) else name for name in names)
