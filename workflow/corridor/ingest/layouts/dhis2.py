"""A DHIS2 table in any of its shapes, as one cell for each data element, county and period."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from corridor.catalogue.areas import county_named
from corridor.ingest.files.grid import Grid, LayoutError, tidy
from corridor.ingest.layouts.reading import Line, Reading
from corridor.ingest.text.names import folded, is_kenya

_HEADINGS = {
    "element": ("data", "dataname", "dataelement", "dataelementname", "indicator"),
    "place": ("county", "countyname", "organisationunitname", "organisationunit", "orgunitlevel2"),
    "period": ("period", "periodname", "periodid", "periodcode", "month"),
    "value": ("value",),
}
# DHIS2's own columns, which repeat a dimension or give the parts of a value; and other forms' data.
_ITS_OWN = re.compile(
    r"(data|dataelement|period|organisationunit)(id|code|description)|period(name)?|orgunitlevel[12]"
    r"|numerator|denominator|factor|multiplier|divisor|moh\d.*"
)


class Cell(NamedTuple):
    row: int
    element: str
    place: str
    period: str
    value: str
    # The row's other cells, each after its heading.
    others: tuple[tuple[str, str], ...]


class Shape(NamedTuple):
    header: int
    headings: list[str]
    # The column of each dimension that runs down the side; and of each value, with what it is for.
    down: dict[str, int]
    across: dict[int, dict[str, str]]


def is_element(text: str) -> bool:
    return folded(text).replace(" ", "").startswith("moh731")


def _is_place(text: str) -> bool:
    return bool(county_named(text)) or is_kenya(text)


def shape_of(grid: Grid, is_period: Callable[[str], object]) -> Shape | None:
    for at, (number, headings) in enumerate(grid.head):
        names = [folded(heading).replace(" ", "") for heading in headings]
        found = {
            d: next((names.index(n) for n in ns if n in names), -1) for d, ns in _HEADINGS.items()
        }
        down = {dimension: index for dimension, index in found.items() if index >= 0}
        below = (
            cells[down["element"] :][:1] for _, cells in grid.head[at + 1 :] if "element" in down
        )
        if not any(is_element(cell) for cells in below for cell in cells):
            down.pop("element", None)
        tests = {"element": is_element, "period": is_period, "place": _is_place}
        lacking = [dimension for dimension in tests if dimension not in down]
        across = {
            index: {lacking[0]: heading}
            for index, heading in enumerate(headings)
            if lacking and tests[lacking[0]](heading)
        }
        titled = [title for title in grid.titles(number) if is_element(title)]
        if lacking == ["element", "period"] and across:
            raise LayoutError(
                f"{grid.place(number)}: there is no column 'Period'. Download it again with "
                "the months as rows."
            )
        if lacking == ["element", "period"] and len(titled) == 1:
            periods = [(i, h) for i, h in enumerate(headings) if is_period(h)]
            across, lacking = (
                {i: {"element": titled[0], "period": h} for i, h in periods},
                ["period"],
            )
        value = down.pop("value", None)
        across = {value: {}} if not lacking and value is not None else across
        if len(lacking) <= 1 and across:
            return Shape(number, headings, down, across)
    return None


def cells_of(reading: Reading, shape: Shape) -> Iterator[Cell]:
    headings, grid = shape.headings, reading.grid
    width = max(index for index, heading in enumerate(headings) if heading) + 1
    unread = [
        at
        for at, heading in enumerate(headings)
        if at not in (*shape.down.values(), *shape.across)
        and not _ITS_OWN.fullmatch(folded(heading).replace(" ", ""))
    ]
    titles = grid.titles_by_row(shape.header).items()
    reading.around += [Line(number, title) for number, title in titles if not is_element(title)]
    for number, raw in grid.rows_below(shape.header, width):
        cells = [tidy(cell) for cell in raw] + [""] * (len(headings) - len(raw))
        labels = {
            name: cells[at] or tidy(grid.merged_into(number, at)) for name, at in shape.down.items()
        }
        filled = [folded(cell) for cell in cells if cell]
        is_total = {"total", "grand total"} & set(filled)
        if len(filled) < 2 or is_total or cells[:width] == headings[:width]:
            reading.left["a heading, a footnote or a total"] += 1
            reading.around += [Line(number, "".join(cells))] if len(filled) == 1 else []
        elif any(cells[len(headings) :]):
            reading.faults.append(
                f"{grid.place(number)}: {len(cells)} cells under {len(headings)} headings. "
                "Put quotes around any cell that holds the separator."
            )
        else:
            others = tuple(
                (headings[at], cells[at]) for at in unread if cells[at] not in ("", "default")
            )
            for at, own in shape.across.items():
                yield Cell(number, value=cells[at], others=others, **labels, **own)
