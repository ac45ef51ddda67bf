"""Zip archives from Spectrum and Naomi. They are read in memory, so nothing is written."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from corridor.base.errors import InputError
from corridor.ingest.files.grid import grids_of_text, too_large
from corridor.ingest.files.workbook import MOST_BYTES, MOST_UNPACKED_BYTES, ZIP_DAMAGE, ZIP_MARK
from corridor.ingest.layouts import naomi, spectrum
from corridor.ingest.layouts.reading import Reading


def is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        if file.read(4) != ZIP_MARK:
            return False
    try:
        with zipfile.ZipFile(path) as archive:
            return any(_members(archive, ".dp", ".pjnz", "indicators.csv"))
    except ZIP_DAMAGE:
        return path.suffix.casefold() in (".pjnz", ".zip")


def read_archive(path: Path) -> Iterator[Reading]:
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path, f"it is over {MOST_BYTES // 10**6} MB")
    unpacked = 0

    def opened(file: Path | io.BytesIO) -> zipfile.ZipFile:
        nonlocal unpacked
        archive = zipfile.ZipFile(file)
        unpacked += sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            raise too_large(path, f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB")
        return archive

    def projection(archive: zipfile.ZipFile) -> spectrum.Projection:
        about, results = (list(_members(archive, suffix)) for suffix in (".pjn", ".dp"))
        if (len(about), len(results)) != (1, 1):
            raise InputError(f"{path}: a projection has one .PJN and one .DP. Save it again.")
        return spectrum.Projection(path, _text(archive, *about), _text(archive, *results))

    try:
        with opened(path) as archive:
            if inner := list(_members(archive, ".pjnz")):
                regions = [projection(opened(io.BytesIO(archive.read(name)))) for name in inner]
                yield spectrum.read(path, regions)
            elif any(_members(archive, ".dp")):
                yield spectrum.read(path, [projection(archive)])
            for name in _members(archive, "indicators.csv"):
                if PurePosixPath(name).name.casefold() == "indicators.csv":
                    yield from filter(
                        None, map(naomi.read, grids_of_text(path, _text(archive, name)))
                    )
    except ZIP_DAMAGE as error:
        raise InputError(f"{path}: this is not a whole zip archive. Copy it again.") from error


def _members(archive: zipfile.ZipFile, *endings: str) -> Iterator[str]:
    names = (name for name in sorted(archive.namelist()) if "__MACOSX" not in name)
    return (name for name in names if name.casefold().endswith(endings))


def _text(archive: zipfile.ZipFile, name: str) -> str:
    return archive.read(name).decode("utf-8-sig", errors="replace")
