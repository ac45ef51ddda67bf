"""UNAIDS's yearly workbook of estimates, or one of its sheets saved as CSV."""

import re
from collections import defaultdict

from corridor.base.errors import InputError
from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid, Row, tidy
from corridor.ingest.layouts.reading import ABROAD, Reading
from corridor.ingest.text.names import UNAIDS, folded, is_kenya
from corridor.ingest.text.phrases import meaning_of

_BOUND = re.compile(r"[\s-]*\b(?:(low|lower)|(high|upper))(?: estimate| bound)?\s*$", re.IGNORECASE)
_YEAR = re.compile(r"(1[,. ]?9|2[,. ]?0)\d\d([.,]0+)?")
_UNIT_ONLY = re.compile(r"[(\[]?[^\d\s]{1,3}[)\]]?")
_SIGNATURE = re.compile(
    r"source unaids \D{0,20}20\d\d|estimates with uncertainty bounds|test treat by ?(year|area)"
)
_ITS_OWN_LINES = (
    r"hiv ?(20\d\d)? ?(estimates|test treat) by ?(year|area)|treatment by (year|area)"
    r"|hiv (estimates with uncertainty bounds|(testing and )?treatment data and estimates)"
)
_A_CODE = re.compile("[A-Z]{3}")
# The columns before the figures: the year, the area's code and its name, in any order.
_LEADING = 6


def read(grid: Grid) -> Reading | None:
    first = next((i for i, (_, cells) in enumerate(grid.head) if _is_data(cells)), None)
    if not first:
        return None
    top = grid.head[:first]
    title = " ".join(cell for _, cells in top if sum(map(bool, cells)) <= 2 for cell in cells)
    header = [row for row in top if sum(map(bool, row[1])) > 2 or any(row[1][2:])]
    columns = _columns(header)
    if not (_SIGNATURE.search(folded(f"{title} {grid.sheet}")) or _has_its_bounds(header, columns)):
        return None
    if not any(re.search(r"15\+|15.49", heading) for heading in columns):
        return None
    # Another table may cite UNAIDS, but does not give each country a code.
    rows = (cells[:_LEADING] for _, cells in grid.head[first:])
    if not any(_A_CODE.fullmatch(cell) for cells in rows for cell in cells):
        return None

    reading = Reading(grid, "UNAIDS workbook")
    if not any(map(meaning_of, columns)):
        reading.note("It was skipped: its headings do not say which indicator each column holds.")
        return reading
    wanted = {h: at for h, at in columns.items() if reading.wants(meaning_of(h), h)}
    release = re.search(r"unaids\D{0,20}(20\d\d)", title.casefold())
    about = {"area": COUNTRY, "source": UNAIDS, "release": release[1] if release else ""}
    width = max(index for at in columns.values() for index in at.values()) + 1
    years = []
    for number, raw in grid.rows_below(top[-1][0], width):
        if not any(map(is_kenya, raw[:_LEADING])):
            reading.left[ABROAD] += 1
            continue
        cells = [tidy(cell) for cell in raw]
        years.append(next((cell for cell in cells[:_LEADING] if _YEAR.fullmatch(cell)), cells[0]))
        for heading, at in wanted.items():
            figures = {name: cells[index] for name, index in at.items()}
            reading.take(number, meaning_of(heading), year=years[-1], **figures, **about)
    reading.take_lines(top[-1][0], _ITS_OWN_LINES)
    reading.around = [line for line in reading.around if line.row not in dict(header)]
    for number, raw in grid.source():
        if any(map(is_kenya, raw[:_LEADING])):
            reading.beside[number] = [
                (heading, tidy(cell))
                for heading, at in columns.items()
                for cell in raw[at["value"] :][:1]
                if heading not in wanted and _is_worded(tidy(cell))
            ]
    span = re.search(r"\b(?:19|20)\d\d ?[-\u2013] ?(20\d\d)\b", title)
    if span and years and re.sub(r"\D", "", max(years)) < span[1]:
        raise InputError(
            f"{grid.place()}: its title runs to {span[1]}, but Kenya's rows stop at {max(years)}, "
            "so it may be cut short. Download it again, or correct the title."
        )
    reading.infer_releases(years_later=1)
    return reading


def _has_its_bounds(header: list[Row], columns: dict[str, dict[str, int]]) -> bool:
    """Where its title is gone: a row of 'Estimate', 'Low' and 'High', under a known heading."""
    has_row = any({"estimate", "low", "high"} == {*map(folded, c)} - {""} for _, c in header)
    return has_row and any(map(meaning_of, columns))


def _is_worded(cell: str) -> bool:
    return bool(re.search("[A-Za-z]{2}", cell)) and not is_kenya(cell)


def _is_data(cells: list[str]) -> bool:
    has_year = sum(map(bool, cells)) >= 3 and any(map(_YEAR.fullmatch, cells[:_LEADING]))
    return has_year or sum(bool(re.fullmatch(r"<?[\d.,]+", cell)) for cell in cells) >= 3


def _columns(header: list[Row]) -> dict[str, dict[str, int]]:
    """For each heading, where its value, lower and upper are. A heading may span several rows."""
    width = max((len(cells) for _, cells in header), default=0)
    levels = [cells + [""] * (width - len(cells)) for _, cells in header]
    columns: dict[str, dict[str, int]] = defaultdict(dict)
    carried = [""] * len(levels)
    for index in range(width):
        for depth, level in enumerate(levels):
            # A merged cell keeps its text in its first column, and governs the rows under it.
            if level[index]:
                carried[depth:] = [level[index]] + [""] * (len(levels) - depth - 1)
        if any(level[index] for level in levels):
            parts = [part for part in carried if part and folded(part) != "estimate"]
            bound = next(filter(None, map(_BOUND.search, parts)), None)
            kind = "value" if not bound else "lower" if bound[1] else "upper"
            # A row of units under 'Low' belongs to that column, not to the heading.
            named = [_BOUND.sub("", part) for part in parts if not _UNIT_ONLY.fullmatch(part)]
            columns[" ".join(filter(None, named))].setdefault(kind, index)
    return {heading: at for heading, at in columns.items() if "value" in at}
