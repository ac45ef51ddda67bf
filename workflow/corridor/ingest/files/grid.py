"""A sheet of cells, from a text file or a workbook, before anything is known of its layout."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from corridor.base.errors import InputError
from corridor.base.files import decode_user_text

SEPARATORS = (",", ";", "\t", "|")
MOST_TEXT_BYTES = 250_000_000
_HEADER_WITHIN_ROWS, _MOST_COLUMNS, LONGEST_LINE = 50, 2000, 5000
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x1a\xad]")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}

Row = tuple[int, list[str]]


class Stored(str):
    """A number that a workbook stored as one, so its point is a decimal point in any locale."""


@dataclass
class Grid:
    path: Path
    sheet: str
    # The row's number as a spreadsheet shows it, and its cells.
    source: Callable[[], Iterator[Row]]
    separator: str = ""
    ends_mid_line: bool = False
    caution: str = ""
    is_hidden: bool = False
    hides_formats: bool = False
    # Its headings are ours, from a mapping beside the file.
    is_mapped: bool = False
    # Hidden by hand, and not by a filter.
    hidden_rows: frozenset[int] = frozenset()
    # By a column's index: the first and last row of each merged range, and its text.
    merged: dict[int, list[tuple[int, int, str]]] = field(default_factory=dict)
    # By row: the headings that are read and all its cells, as they were before a mapping.
    as_typed: dict[int, str] = field(default_factory=dict)

    def merged_into(self, row: int, column: int) -> str:
        ranges = self.merged.get(column, ())
        return next((text for first, last, text in ranges if first < row <= last), "")

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that hold anything, tidied, for finding the header."""
        rows: list[Row] = []
        # Under the wrong separator sound quotes look broken. A real fault shows again below.
        with suppress(InputError):
            for number, cells in self.source():
                # No header or title is so wide, and each layout's search of one would be slow.
                if len(cells) > _MOST_COLUMNS or any(len(c) > LONGEST_LINE for c in cells):
                    break
                if any(tidied := [tidy(cell) for cell in cells]):
                    rows.append((number, tidied))
                if len(rows) == _HEADER_WITHIN_ROWS:
                    break
        return rows

    def titles(self, header: int) -> list[str]:
        """The sheet's name, and each line above that row."""
        return list(self.titles_by_row(header).values())

    def titles_by_row(self, header: int) -> dict[int, str]:
        lines = {n: ", ".join(filter(None, cells)) for n, cells in self.head if n < header}
        # Excel's own first line, 'sep=;', names no month.
        return {0: self.sheet} | {n: line for n, line in lines.items() if line[:4] != "sep="}

    def rows_below(self, header: int, width: int) -> Iterator[Row]:
        """Untidied, since most rows of a large file are for other countries; padded to `width`."""
        last: Row = (0, [])
        for number, cells in self.source():
            if number > header and any(cells):
                last = (number, cells)
                yield number, cells + [""] * (width - len(cells))
        is_footnote = len(last[1]) == 1 and " " in last[1][0]
        if self.ends_mid_line and 0 < len(last[1]) < width and not is_footnote:
            raise InputError(
                f"{self.place(last[0])}: the file stops after {len(last[1])} of {width} cells, so "
                "it may be cut short. Copy it again, or complete the row."
            )

    def place(self, row: int | None = None) -> str:
        parts = [self.path.as_posix(), self.sheet and f"sheet '{self.sheet}'", row and f"row {row}"]
        return ", ".join(part for part in parts if part)


def text_grids(path: Path) -> list[Grid]:
    """The file split by each separator. Only the right one shows a header."""
    if path.stat().st_size > MOST_TEXT_BYTES:
        raise too_large(path, f"it is over {MOST_TEXT_BYTES // 10**6} MB")
    return grids_of_text(path, *decode_user_text(path))


def grids_of_text(path: Path, text: str, caution: str = "") -> list[Grid]:
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty. Copy it again, or remove it.")

    def split_by(separator: str) -> Callable[[], Iterator[Row]]:
        return lambda: _split(path, text, separator)

    return [Grid(path, "", split_by(s), s, text[-1] not in "\r\n", caution) for s in SEPARATORS]


class LayoutError(InputError):
    """A file's layout is refused, so its message goes on to offer a mapping."""


def too_large(path: Path, why: str) -> InputError:
    return InputError(f"{path}: {why}, which is too large. Keep Kenya's rows alone, and save it.")


def tidy(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    plain = cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_FULL_WIDTH)
    return " ".join(_INVISIBLE.sub("", plain).split())


def _split(path: Path, text: str, separator: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    end = 0
    try:
        for cells in reader:
            if reader.line_num > end + 1 and any(_holds_rows(cell, separator) for cell in cells):
                raise csv.Error("a quote swallows the rows below")
            yield end + 1, cells
            end = reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{path}, row {end + 1}: {error}. Look there for a quote left open."
        ) from error


def _holds_rows(cell: str, separator: str) -> bool:
    return any(line.count(separator) >= 4 for line in cell.splitlines()[1:])
