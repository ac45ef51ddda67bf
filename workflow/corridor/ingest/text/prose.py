"""Which lines under a header are sentences, and not rows of the table."""

import re
from collections.abc import Sequence

from corridor.catalogue.areas import area_named
from corridor.ingest.files.grid import SEPARATORS, Row, tidy
from corridor.ingest.text.cells import is_error, is_missing
from corridor.ingest.text.names import INDICATOR_NAMES, folded, population_and_age
from corridor.populations.declaration import POPULATIONS

_A_FIGURE = re.compile(r"\W{0,2}(?:(?:usd|kes|kshs?|us\W|fy)\W* ?)?\d[^a-z]*(?:[a-z]+\b[^a-z]*)?")
_A_NOTE = re.compile(r"\W*(?:notes?|(?:data )?sources?|nb)(?::|$)|[*\u2020\u2021]+ ?[a-z]")
_A_WHOLE_ROW = re.compile("|".join(rf"(?:[^{s}]*[{s}]){{4}}" for s in map(re.escape, SEPARATORS)))


def prose_in(rows: Sequence[Row]) -> dict[int, str]:
    """By row. A footnote's commas may have spread it over several cells."""
    lines = {number: [*filter(None, map(tidy, cells))] for number, cells in rows}
    last = max((number for number, cells in lines.items() if _has_figures(cells)), default=0)
    return {
        number: ", ".join(cells)
        for number, cells in lines.items()
        if cells and _is_prose(cells, is_below=number > last)
    }


def _has_figures(cells: list[str]) -> bool:
    return any(
        _A_FIGURE.fullmatch(cell.casefold()) or is_missing(cell) or is_error(cell) for cell in cells
    )


def _is_prose(cells: list[str], *, is_below: bool) -> bool:
    first = cells[0]
    if len(cells) == 1:
        # A whole row may have been saved with another separator.
        is_row = _A_WHOLE_ROW.match(first) and re.search(r"\d[,;\t|]", first)
        return not (is_row or is_missing(first) or re.fullmatch(r"(?!000)[\d.,% ]+", first))
    if _A_NOTE.match(first.casefold()):
        return not _has_figures([cell for cell in cells if not re.fullmatch(r"20\d\d\.?", cell)])
    return is_below and not all(map(is_label, cells[:2]))


def is_label(cell: str) -> bool:
    is_named = folded(cell) in INDICATOR_NAMES or population_and_age(cell)[0] in POPULATIONS
    return is_named or bool(area_named(cell))
