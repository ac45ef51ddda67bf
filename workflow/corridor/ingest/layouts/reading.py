"""What a layout's reader gives back, and the steps that readers share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from corridor.catalogue.observations import COLUMNS, COUNTRY, SERIES
from corridor.ingest.files.grid import Grid, tidy
from corridor.ingest.text.cells import is_missing, parse_year
from corridor.ingest.text.names import folded, is_abroad, is_kenya
from corridor.ingest.text.phrases import Meaning
from corridor.ingest.text.qualifiers import qualifiers_in
from corridor.populations.roles import is_wanted

ABROAD = "another country or region"


class Line(NamedTuple):
    """A title, a footnote, or at row 0 a sheet's name."""

    row: int
    text: str
    # It speaks only of the rows below it.
    is_heading: bool = False


@dataclass
class Reading:
    grid: Grid
    layout: str
    # The row's number, and its cells as text under our own columns. They may also give
    # the `months` or the `period` that it is for, and why it is `set_aside`.
    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    left: Counter[str] = field(default_factory=Counter)
    # Series that the file holds and no model takes.
    other_series: dict[str, None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The file's own words, and what each was taken to mean.
    words: dict[str, str] = field(default_factory=dict)
    country: str = COUNTRY
    # The words that stand around the figures: lines, and by row each other cell after its heading.
    around: list[Line] = field(default_factory=list)
    beside: dict[int, list[tuple[str, str]]] = field(default_factory=dict)
    # By heading: what a column that is not read was probably meant for.
    hints: dict[str, str] = field(default_factory=dict)

    def take_lines(self, header: int, publishers_own: str = "$^") -> None:
        """Those around a publisher's table, less the words that it always prints there."""
        lines = self.grid.titles_by_row(header)
        # A text file that is saved as a workbook gives the start of its name to the sheet.
        if self.grid.path.stem.startswith(lines[0]):
            del lines[0]
        for number, cells in self.grid.source():
            text = (
                [cell for cell in cells if cell and not cell.isspace()] if number > header else []
            )
            if 0 < len(text) <= 2 and all(re.search(r"[^\W\d]", cell) for cell in text):
                lines[number] = tidy(", ".join(text))
        for number, line in lines.items():
            places = qualifiers_in(line[:500]).of("place")
            is_abroads = places and all(map(is_abroad, places)) and "kenya" not in line.casefold()
            if not ((number > header and is_abroads) or re.fullmatch(publishers_own, folded(line))):
                self.around.append(Line(number, line))

    def take(self, number: int, meaning: Meaning | None = None, **cells: str) -> None:
        row = dict.fromkeys(COLUMNS, "") | (vars(meaning) if meaning else {}) | cells
        if all(is_missing(row[name]) for name in ("value", "lower", "upper")):
            self.left["no value given"] += 1
        else:
            self.rows.append((number, row))

    def wants(self, meaning: Meaning | None, heading: str) -> bool:
        if meaning and is_wanted(meaning.indicator, meaning.population, meaning.age):
            self.words[heading] = " ".join(vars(meaning).values()).strip()
            return True
        self.other_series[heading] = None
        return False

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def named_release(self) -> str:
        named = re.search(r"release\D?(\d{4}(-\d\d)?)", self.grid.path.stem, re.IGNORECASE)
        return named[1] if named else ""

    def infer_releases(self, years_later: int) -> None:
        """For rows with none: from the file's name, or else from the last year of their series."""
        named = self.named_release()
        series: dict[tuple[str, ...], list[dict[str, str]]] = defaultdict(list)
        for _, row in self.rows:
            if is_missing(row["release"]) and row.get("set_aside"):
                row["release"] = row["year"]
            elif is_missing(row["release"]):
                series[tuple(folded(row[name]) for name in SERIES)].append(row)
        for rows in series.values():
            years = [2000]
            with suppress(ValueError):
                # A bad year is reported with its own row.
                years = [parse_year(row["year"]) for row in rows]
            release = named or str(max(years) + years_later)
            for row in rows:
                row["release"] = release
            self.note(
                f"Release {release} is taken from the file's name."
                if named
                else f"The file gives no release; {release} is inferred from the years in it. "
                "To say otherwise, put 'release' and the year in the file's name."
            )


def _key(heading: str) -> str:
    return folded(heading).replace(" ", "")


class Record(dict[str, str]):
    """A row's cells. A heading matches however it is spaced, and an absent one reads as empty."""

    def __missing__(self, heading: str) -> str:
        return self.get(_key(heading), "")


@dataclass(frozen=True)
class Header:
    grid: Grid
    number: int
    cells: list[str]

    @classmethod
    def find(cls, grid: Grid, *names: str) -> "Header | None":
        for number, cells in grid.head:
            if set(map(_key, names)) <= set(map(_key, cells)):
                return cls(grid, number, cells)
        return None

    def above(self) -> list[list[str]]:
        return [cells for number, cells in self.grid.head if number < self.number]

    def surround(self, reading: Reading, columns: str, lines: str = "$^") -> None:
        """Gives the rows taken whatever is not the publisher's own. `columns` and `lines` are
        patterns for that: of a heading with no spaces, and of a folded line."""
        reading.take_lines(self.number, lines)
        added = [
            at
            for at, cell in enumerate(self.cells)
            if not re.fullmatch(columns, re.sub(r"\W", "", _key(cell)))
        ]
        taken = {number for number, _ in reading.rows}
        for number, cells in self.grid.source() if added and taken else ():
            if number in taken:
                own = [(self.cells[at], tidy(cells[at])) for at in added if at < len(cells)]
                reading.beside[number] = own

    def records(self) -> Iterator[tuple[int, Record]]:
        names = [_key(cell) for cell in self.cells]
        for number, cells in self.grid.rows_below(self.number, len(names)):
            if sum(map(bool, cells)) > 1 and [*map(_key, cells[:2])] != names[:2]:
                yield number, Record(zip(names, map(tidy, cells), strict=False))

    def kenyan_records(
        self, reading: Reading, country: str
    ) -> Iterator[tuple[int, dict[str, str]]]:
        """Kenya's rows, by heading."""
        names = [_key(cell) for cell in self.cells]
        column = names.index(_key(country))
        width = max(index for index, name in enumerate(names) if name) + 1
        for number, cells in self.grid.rows_below(self.number, width):
            if is_kenya(cells[column]):
                yield number, Record(zip(names, map(tidy, cells), strict=False))
            elif not cells[column].startswith("#"):
                reading.left[ABROAD] += 1
