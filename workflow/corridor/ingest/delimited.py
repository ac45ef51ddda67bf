"""Finds the table in a text file: its separator, its header row, and its cells."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from corridor.errors import InputError
from corridor.files import read_user_text
from corridor.ingest.vocabulary import COLUMNS, REQUIRED_COLUMNS

SEPARATORS = (",", ";", "\t", "|")
_HEADER_WITHIN_LINES = 50


@dataclass(frozen=True)
class Sheet:
    separator: str
    # By line number: the row's cells, by column.
    rows: dict[int, dict[str, str]]
    faults: list[str]


def read_sheet(path: Path) -> Sheet:
    lines = io.StringIO(read_user_text(path), newline=None).readlines()
    if not any(line.strip() for line in lines):
        raise InputError(f"{path}: the file is empty. Copy it again, or remove it.")
    above, separator = _find_header(path, lines)
    reader = csv.reader(lines[above:], delimiter=separator, skipinitialspace=True)
    rows, faults = {}, []
    try:
        header = _names(next(reader))
        _check_header(f"{path}, row {above + 1}", header)
        width = max(index for index, name in enumerate(header) if name in REQUIRED_COLUMNS) + 1
        end = above + reader.line_num
        for raw in reader:
            line, end = end + 1, above + reader.line_num
            cells = [_tidy(cell) for cell in raw]
            if not any(cells) or _names(cells) == header:
                continue
            if len(cells) < width or any(cells[len(header) :]):
                faults.append(
                    f"{path}, row {line}: {len(cells)} cells under {len(header)} headings. Mend "
                    f"or remove the row, and put quotes around any cell that holds a {separator!r}."
                )
            elif end > line and any(cell.count(separator) >= width for cell in raw):
                faults.append(f"{path}, row {line}: a quote swallows the rows below. Close it.")
            else:
                rows[line] = dict.fromkeys(COLUMNS, "") | dict(zip(header, cells, strict=False))
    except csv.Error as error:
        place = f"{path}, row {above + reader.line_num}"
        raise InputError(f"{place}: {error}. Look above it for a quote left open.") from error
    if not rows and not faults:
        raise InputError(f"{path}: there are no rows under the header. Add some, or remove it.")
    return Sheet(separator, rows, faults)


def _find_header(path: Path, lines: list[str]) -> tuple[int, str]:
    """How many lines stand above the header, and the separator that splits it."""
    for above, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for separator in SEPARATORS:
            names = _names(line.replace('"', "").split(separator))
            if "indicator" in names and len(set(names) & set(COLUMNS)) >= 4:
                return above, separator
    raise InputError(
        f"{path}: no header row was found. A table of observations needs the columns "
        f"{', '.join(REQUIRED_COLUMNS)}; see docs/data.md. Move other files out of the data folder."
    )


def _check_header(place: str, header: list[str]) -> None:
    if missing := [name for name in REQUIRED_COLUMNS if name not in header]:
        raise InputError(
            f"{place}: the header lacks {', '.join(missing)}. Add it; see docs/data.md."
        )
    if doubled := [name for name in COLUMNS if header.count(name) > 1]:
        raise InputError(f"{place}: the header has {', '.join(doubled)} twice. Remove one.")
    # A misspelt `lower` would otherwise drop the bounds in silence.
    absent = [name for name in COLUMNS if name not in header]
    for name in header:
        if name not in COLUMNS and (close := get_close_matches(name, absent, n=1)):
            raise InputError(
                f"{place}: unknown column '{name}'. If it is '{close[0]}', call it so."
            )


def _names(cells: list[str]) -> list[str]:
    return [_tidy(cell).casefold() for cell in cells]


def _tidy(cell: str) -> str:
    visible = re.sub("[\u200b\ufeff\x1a]", "", unicodedata.normalize("NFC", cell))
    return " ".join(visible.split())
