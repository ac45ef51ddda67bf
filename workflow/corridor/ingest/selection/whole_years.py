"""One figure a year: a count at a moment takes the year's last, and a flow needs the whole year."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from corridor.catalogue.areas import area_named
from corridor.catalogue.indicators import CLINIC_COUNTS, FLOWS, STOCKS
from corridor.catalogue.observations import MARKS, SERIES
from corridor.ingest.text.names import folded
from corridor.ingest.text.periods import LEAST_OF_LAST_PERIOD, WHOLE_YEAR
from corridor.ingest.text.qualifiers import UNCLEAR

Row = dict[str, Any]
# A count at the end of one of these months lies halfway between two year-ends.
_MID_YEAR = range(4, 9)


def set_aside(row: Row, why: str) -> Row:
    """It was read, but is no year's result."""
    return row | {"excluded": why, "is_set_aside": True}


def as_years(rows: list[Row], warn: Callable[[Row, str], None]) -> Iterator[Row]:
    """One row for each series and year. Its `months` are those of `months_in`."""
    parts = defaultdict(list)
    for row in rows:
        is_part = row["months"] not in ("", WHOLE_YEAR) and not row["excluded"]
        if (is_part and row["indicator"] in FLOWS) or (
            is_part and row["indicator"] in STOCKS and row["months"] != UNCLEAR
        ):
            spelt = row | {"area": area_named(row["area"]) or row["area"]}
            parts[*(folded(str(spelt[name])) for name in (*SERIES, "year"))].append(row)
        else:
            yield row
    for own in parts.values():
        yield from (_summed if own[0]["indicator"] in FLOWS else _latest)(own, warn)


def _span(row: Row) -> range:
    first, last = (0, 0) if row["months"] == UNCLEAR else map(int, row["months"].split("-"))
    return range(first, last + 1)


def _summed(parts: list[Row], warn: Callable[[Row, str], None]) -> Iterator[Row]:
    # A part may come again, in a second file or a later release.
    newest = {row["months"]: row for row in sorted(parts, key=lambda row: row["release"])}
    for row in parts:
        twin = newest[row["months"]]
        if row["release"] == twin["release"] and abs(row["value"] - twin["value"]) > 0:
            row["problems"] += [f"{twin['place']} has another figure for that period. Keep one."]
            yield row
    kept = sorted(newest.values(), key=lambda row: _span(row)[0])
    if [month for row in kept for month in _span(row)] == list(range(1, 13)):
        marks = dict.fromkeys(found[0] for row in kept for found in re.finditer(MARKS, row["note"]))
        summed: Row = {"value": math.fsum(row["value"] for row in kept)}
        summed["note"] = "; ".join(["summed over its parts", *marks])
        summed["doubts"] = [doubt for row in kept for doubt in row.get("doubts", ())]
        yield kept[-1] | dict.fromkeys(("lower", "upper", "n"), math.nan) | summed
    else:
        warn(kept[0], "some sums or counts are not for one whole year, and are not used")
        yield from (set_aside(row, "it is not for one whole year") for row in kept)


def _latest(parts: list[Row], warn: Callable[[Row, str], None]) -> Iterator[Row]:
    by_end = {_span(row)[-1]: row["value"] for row in parts}
    ends = sorted(by_end)
    while len(ends) > 1 and by_end[ends[-1]] < LEAST_OF_LAST_PERIOD * by_end[ends[-2]]:
        ends.pop()
        warn(parts[0], "a last period falls as if it were still being reported, and is not used")
    for row in parts:
        end = _span(row)[-1]
        why = "a later period is given" if end < ends[-1] else "it may be incomplete"
        if end != ends[-1]:
            yield set_aside(row, why)
        elif end in _MID_YEAR and row["indicator"] in CLINIC_COUNTS:
            mark = f"mean of {int(row['year']) - 1}-{int(row['year'])}"
            yield row | {"note": f"{row['note']}; at mid-year, so a {mark}".removeprefix("; ")}
        else:
            yield row
