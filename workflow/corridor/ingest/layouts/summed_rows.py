"""A mapping's `sum`: rows that differ only under some headings are added together."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from corridor.base.errors import InputError
from corridor.ingest.files.grid import Grid, Row, Stored
from corridor.ingest.layouts.budget import holds_sums
from corridor.ingest.layouts.dhis2 import is_element
from corridor.ingest.layouts.own_header import PARTS, column_of
from corridor.ingest.text.cells import find_decimal_mark, is_missing, parse_number
from corridor.ingest.text.names import folded

_ADDING = ("value", "n", "cases")
_TOTALS = {"total", "subtotal", "all", "both", "overall"}


def summed(
    grid: Grid,
    rows: list[Row],
    headings: list[str],
    over: list[int],
    translated: Callable[[list[str]], list[str]],
) -> list[Row]:
    """`headings` are ours, and `over` are the columns to add over. Each sum has its first row's
    number."""
    names = [column_of(heading).name for heading in headings]
    if bounds := [
        h for h, name in zip(headings, names, strict=True) if name in {*PARTS} - {*_ADDING}
    ]:
        raise InputError(f"{grid.place()}: `sum` cannot add up '{bounds[0]}'. Ignore that column.")
    figures = [
        at
        for at, heading in enumerate(headings)
        if names[at] in _ADDING or is_element(heading) or holds_sums(heading)
    ]
    mark = find_decimal_mark((cells[at] for _, cells in rows for at in figures), grid.separator)
    groups: dict[tuple[str, ...], dict[tuple[str, ...], Row]] = defaultdict(dict)
    for number, typed in rows:
        cells, part = translated(typed), tuple(folded(typed[at]) for at in over)
        parts = groups[tuple(folded(c) for at, c in enumerate(cells) if at not in figures)]
        if any(not cell or _TOTALS & set(cell.split()) for cell in part):
            problem = "it may be a total of other rows. Leave it out with `only`, or name its part"
        elif number in grid.hidden_rows:
            problem = "this row is hidden. Unhide it to use it, or delete it"
        elif part in parts:
            problem = f"it is for the same part as row {parts[part][0]}. Keep one"
        else:
            parts[part] = number, cells
            continue
        raise InputError(f"{grid.place(number)}: `sum` would count it twice, as {problem}.")
    sums = []
    for own in ([*parts.values()] for parts in groups.values()):
        number, cells = own[0]
        totals = {at: _total(grid, own, at, mark, headings[at]) for at in figures}
        sums.append((number, [totals.get(at, cell) for at, cell in enumerate(cells)]))
    return sums


def _total(grid: Grid, rows: list[Row], at: int, mark: str | None, heading: str) -> str:
    if all(is_missing(cells[at]) for _, cells in rows):
        return ""
    total = Decimal(0)
    for number, cells in rows:
        try:
            # DHIS2 stores no zeros.
            cell = cells[at] or ("0" if is_element(heading) else "")
            part = parse_number(cell, mark, is_count=True)
            if not part or part.limit or part.suffix == "%":
                raise ValueError(f"`sum` cannot add '{cell}'. Give a count, or 0")
        except ValueError as error:
            raise InputError(f"{grid.place(number)}: {error}.") from error
        total += part.value
    return Stored(f"{total:f}")
