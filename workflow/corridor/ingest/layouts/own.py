"""Our own table, as people type it."""

import re
from difflib import get_close_matches

from corridor.errors import InputError
from corridor.ingest.cells import is_missing
from corridor.ingest.grid import SEPARATORS, Grid, tidy
from corridor.ingest.layouts.reading import ABROAD, Reading
from corridor.ingest.names import (
    COLUMN_NAMES,
    INDICATOR_NAMES,
    PERCENT,
    POPULATION_NAMES,
    UNAIDS,
    folded,
    is_kenya,
    unaids_release,
)
from corridor.ingest.roles import usual_age
from corridor.ingest.vocabulary import COLUMNS, COUNTRY, NATIONAL_POPULATIONS, REQUIRED_COLUMNS

UNSTATED_AREA = "place not stated"
_PERCENT_HEADING = re.compile(r"(.+) (%|percent)")


def read(grid: Grid) -> Reading | None:
    for number, headings in grid.head:
        names = [_column(heading) for heading in headings]
        if len(set(names) & set(REQUIRED_COLUMNS)) >= 3:
            _check_header(grid.place(number), names)
            return _read_rows(grid, number, headings, names)
    return None


def _column(heading: str) -> str:
    name = folded(heading)
    name = found[1] if (found := _PERCENT_HEADING.fullmatch(name)) else name
    return COLUMN_NAMES.get(name, name)


def _check_header(place: str, names: list[str]) -> None:
    if missing := [name for name in REQUIRED_COLUMNS if name not in names]:
        raise InputError(
            f"{place}: the header lacks {', '.join(missing)}. Add it; see docs/data.md."
        )
    if doubled := [name for name in COLUMNS if names.count(name) > 1]:
        raise InputError(f"{place}: two columns are {', '.join(doubled)}. Remove or rename one.")
    absent = [name for name in COLUMNS if name not in names]
    for name in (name for name in names if name not in COLUMN_NAMES):
        # A misspelt `lower` would drop the bounds, and a `sex` would pass women off as adults.
        if close := get_close_matches(name, absent, n=1, cutoff=0.7):
            raise InputError(
                f"{place}: unknown column '{name}'. If it is '{close[0]}', call it so."
            )
        if name in ("sex", "gender"):
            raise InputError(f"{place}: write women or men under population, and remove '{name}'.")


def _read_rows(grid: Grid, header: int, headings: list[str], names: list[str]) -> Reading:
    reading = Reading(grid, "corridor's own table")
    if ignored := [h for h, n in zip(headings, names, strict=True) if n and n not in COLUMN_NAMES]:
        reading.note(f"These columns are not read: {', '.join(ignored)}.")
    in_percent = _PERCENT_HEADING.fullmatch(folded(headings[names.index("value")]))
    width = max(index for index, name in enumerate(names) if name in COLUMNS and name != "note") + 1
    for number, raw in grid.rows_below(header, width):
        cells = [tidy(cell) for cell in raw]
        filled = [cell for cell in cells if cell]
        if not filled or [_column(cell) for cell in cells[: len(names)]] == names:
            continue
        row = {name: cell for name, cell in zip(names, cells, strict=False) if name in COLUMN_NAMES}
        is_remark = len(filled) == 1 and not row["value"] and _is_remark(filled[0])
        if is_remark or folded(filled[0]) == "total":
            reading.left["a footnote or a total"] += 1
        elif any(cells[len(names) :]) and grid.separator:
            reading.faults.append(
                f"{grid.place(number)}: {len(cells)} cells under {len(names)} headings. "
                f"Put quotes around any cell that holds a {grid.separator!r}."
            )
        elif (country := row.pop("country", "")) and not is_kenya(country):
            reading.left[ABROAD] += 1
        else:
            row = dict.fromkeys(COLUMNS, "") | row
            row["unit"] = row["unit"] or (PERCENT if in_percent else "")
            reading.take(number, None, **_completed(row, reading))
    # UNAIDS publishes in the year after its last; for any other source the order alone matters.
    reading.infer_releases(years_later=1)
    return reading


def _completed(row: dict[str, str], reading: Reading) -> dict[str, str]:
    indicator = INDICATOR_NAMES.get(folded(row["indicator"]), row["indicator"])
    population = POPULATION_NAMES.get(folded(row["population"]), row["population"])
    row |= {"indicator": indicator, "population": population}
    is_national = population in NATIONAL_POPULATIONS
    if is_missing(row["area"]):
        # A study of a key population is seldom national, and a local one is given less weight.
        row["area"] = COUNTRY if is_national else UNSTATED_AREA
        reading.note(f"Rows for {population} with no area are read as '{row['area']}'.")
    if is_national and is_missing(row["age"]) and (age := usual_age(indicator, population)):
        row["age"] = age
        reading.note(f"Rows of {indicator} with no age are read as {age}.")
    if (release := unaids_release(row["source"])) is not None and is_national:
        row |= {"source": UNAIDS, "release": row["release"] or release}
    return row


def _is_remark(text: str) -> bool:
    """A footnote, as against a whole row that was saved with another separator."""
    return not any(text.count(separator) >= 4 for separator in SEPARATORS)
