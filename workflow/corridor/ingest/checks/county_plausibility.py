"""County figures that are far likelier to be slips than true. A county faces only its own past."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from corridor.catalogue.observations import CONFIRMED, PROPORTION
from corridor.catalogue.uses import Use

_COUNT_FACTOR, _NEAR_YEARS = 6, 10
# A survey of a few hundred can find 1 person where the last found 6, but not 10 where it found 60.
_FEWEST_CASES, _CLEAR_CASES = 0.5, 20


def far_county_figures(rows: pd.DataFrame) -> Iterator[tuple[Any, str]]:
    """`rows` are local, and say whether each `ships`."""
    known = defaultdict(list)
    for row in rows[rows["ships"] & rows["value"].notna()].itertuples():
        known[_series(row)].append(row)
    totals = _adult_totals(rows[rows["ships"] & (rows["indicator"] == "on_art")])
    for row in rows[(rows["use"] == Use.COUNTY) & ~rows["ships"]].itertuples():
        if CONFIRMED in row.note:
            continue
        peers = [p.value for p in known[_series(row)] if abs(p.year - row.year) <= _NEAR_YEARS]
        is_adult_total = (row.indicator, row.population, row.age) == ("on_art", "adults", "15+")
        if is_adult_total and row.area in totals:
            peers.append(totals[row.area])
        if row.unit == PROPORTION and 0 < row.value * row.n < _FEWEST_CASES:
            problem = f"is less than one person in its sample of {row.n:g}"
        elif peers and _is_far(row, min(peers), max(peers)):
            problem = f"is far from the other figures there, {min(peers):g} to {max(peers):g}"
        else:
            continue
        cause = "Its unit, a digit or the decimal point has probably slipped."
        yield row, f"{row.indicator} of {row.value:g} in {row.area} {problem}. {cause}"


def _series(row: Any) -> tuple[str, ...]:
    people = () if row.unit == PROPORTION else (row.population, row.age)
    return row.indicator, row.area, *people


def _adult_totals(rows: pd.DataFrame) -> dict[str, float]:
    return rows[rows["year"] == rows["year"].max()].groupby("area")["value"].sum().to_dict()


def _is_far(row: Any, lowest: float, highest: float) -> bool:
    is_far = not lowest / _COUNT_FACTOR <= row.value <= highest * _COUNT_FACTOR
    if row.unit != PROPORTION:
        return is_far
    sample = 1000 if pd.isna(row.n) else row.n
    return is_far and max(row.value, lowest) * sample >= _CLEAR_CASES
