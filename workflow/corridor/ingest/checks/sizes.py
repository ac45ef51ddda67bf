"""Sizes that cannot both be right: parts and their total, or a count and the people there are."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import TYPE_CHECKING, Any

from corridor.base.template import template_folder
from corridor.catalogue.indicators import FLOWS, STOCKS
from corridor.catalogue.observations import CONFIRMED, COUNTRY
from corridor.catalogue.payers import DOMESTIC, PAYER_BY_NAME
from corridor.catalogue.uses import Reason, Use
from corridor.ingest.files.folder import ships
from corridor.ingest.text.periods import LEAST_OF_LAST_PERIOD

if TYPE_CHECKING:
    import pandas as pd

_MOST_TIMES_TODAY = 4
# Three figures that are each rounded to two digits can be this far apart.
_ROUNDING = 1.15
_PARTS = {"adults": ("women", "men"), "all_ages": ("adults", "children")}
_PAYERS = (*(PAYER_BY_NAME[name].series for name in DOMESTIC), "donor_spending")
_WITHDRAWN = [Reason.EXCLUDED, Reason.SET_ASIDE, Reason.REPLACED, Reason.REPEAT, Reason.LEFT_OUT]
# Clinics also treat their neighbours' people, and a county's survey is small.
_MOST_OF_SURVEYED, _MOST_OF_COUNTED = 2, 3
# Of the shipped count, where that is recent and not small.
_LEAST_OF_COUNTED, _RECENT_YEARS, _CLEAR_COUNT = 0.5, 2, 1000
# Each step, and how far it may pass an earlier one. A few people are suppressed with no treatment.
_CASCADE = {
    "know_status": ("know their status", 0),
    "art_coverage": ("are treated", 0.01),
    "suppressed_among_plhiv": ("are suppressed", 0.05),
}
Faults = Iterator[tuple[Any, str]]


def why_too_much(usd: float) -> str:
    """For a year's budget, or one payer's part of it."""
    year, total = latest_total()
    if usd <= _MOST_TIMES_TODAY * total:
        return ""
    return f"USD {usd:,.0f} is {usd / total:,.0f} times all that was spent in {year}."


@cache
def latest_total() -> tuple[int, float]:
    with (template_folder() / "data/spending_2021_on.csv").open(encoding="utf-8") as file:
        totals = (row for row in csv.DictReader(file) if row["indicator"] == "spending")
        return max((int(row["year"]), float(row["value"])) for row in totals)


def impossible_sizes(table: "pd.DataFrame") -> Faults:
    """Its rows have their uses, and say whether each `ships`."""
    stands = ~table["reason"].isin(_WITHDRAWN)
    counts = table[stands & table["value"].notna()]
    if not counts["ships"].all():
        rows = list(counts.itertuples())
        for row, problem in (*_parts_and_totals(rows), *_treated(rows), *_fallen(rows)):
            if not row.ships and CONFIRMED not in row.note:
                yield row, problem


def _parts_and_totals(rows: list[Any]) -> Faults:
    together = defaultdict(list)
    for row in (row for row in rows if row.indicator in (*FLOWS, *STOCKS, "population_size")):
        what = "spending" if row.indicator in _PAYERS else row.indicator
        together[what, row.source, row.release, row.area, row.year].append(row)
    for (what, *_), own in together.items():
        for total in (row for row in own if row.indicator == what):
            ages = ("15+", "0-14") if total.age == "all" else (total.age,)
            parts = [
                r for r in own if r.population in _PARTS.get(total.population, ()) and r.age in ages
            ]
            payers = [row for row in own if row.indicator != what]
            summed = sum(row.value for row in payers or parts)
            is_short = len(parts) == 2 and summed * _ROUNDING < total.value
            if abs(summed - total.value) > 200 and (is_short or summed > total.value * _ROUNDING):
                names = " and ".join(
                    r.indicator if payers else r.population for r in payers or parts
                )
                yield (
                    total,
                    f"{names} sum to {summed:,.0f}, but {what} for {total.population} is "
                    f"{total.value:,.0f}. A total may have been copied under each of its parts.",
                )


def _treated(rows: list[Any]) -> Faults:
    by_area = defaultdict(list)
    for row in rows:
        by_area[row.area].append(row)
    for area, own in by_area.items():
        counts = [row for row in own if row.indicator == "on_art"]
        for row in counts if area == COUNTRY else ():
            key = ("plhiv", row.population, row.age)
            alike = [r for r in own if (r.indicator, r.population, r.age) == key]
            near = [r.value for r in alike if abs(r.year - row.year) <= _RECENT_YEARS]
            if near and row.value > _ROUNDING * max(near):
                yield row, _too_many(row.value, area, max(near))
        if used := [row for row in counts if row.use == Use.COUNTY and not row.ships]:
            yield from _treated_in_county(used, own)


def _fallen(rows: list[Any]) -> Faults:
    """The nation's count on treatment, beside the same source's shipped one."""
    counts = [r for r in rows if (r.indicator, r.area, r.use) == ("on_art", COUNTRY, Use.TARGET)]
    for row, before in ((r, b) for r in counts if not r.ships for b in counts if b.ships):
        is_alike = (row.source, row.population) == (before.source, before.population)
        if (
            is_alike
            and row.year - before.year == 1
            and row.value < LEAST_OF_LAST_PERIOD * before.value
        ):
            yield (
                row,
                f"{row.value:,.0f} on treatment is far below the {before.value:,.0f} of "
                f"{before.year}. Clinics may still be reporting.",
            )


def impossible_cascades(table: "pd.DataFrame", estimate_sources: list[str]) -> Faults:
    """A later step of the cascade is a part of each earlier one. Estimates of two steps come
    from two models, which need not agree."""
    steps = table[table["indicator"].isin(list(_CASCADE)) & ~table["reason"].isin(_WITHDRAWN)]
    samples = defaultdict(list)
    for row in steps[~steps["source"].isin(estimate_sources)].itertuples():
        samples[row.source, row.population, row.age, row.area, row.year].append(row)
    order = list(_CASCADE)
    for earlier, later in (pair for own in samples.values() for pair in permutations(own, 2)):
        is_used = Use.TARGET in (earlier.use, later.use) and not (
            ships(later.file) and ships(earlier.file)
        )
        is_later = order.index(earlier.indicator) < order.index(later.indicator)
        is_above = later.value > earlier.value + _CASCADE[later.indicator][1]
        if is_used and is_later and is_above and CONFIRMED not in later.note:
            yield (
                later,
                f"more {_CASCADE[later.indicator][0]} ({later.value:.1%}) than "
                f"{_CASCADE[earlier.indicator][0]} ({earlier.value:.1%}), of all who live with "
                "HIV. It is probably a share of the step before: if so, call it "
                "on_art_among_diagnosed or suppressed_among_on_art.",
            )


def _treated_in_county(used: list[Any], own: list[Any]) -> Faults:
    counted = [row for row in own if row.indicator == "on_art" and row.ships]
    surveys = [row for row in own if row.indicator == "prevalence" and row.use == Use.COUNTY]
    census = [r for r in own if r.indicator == "population_size" and r.use == Use.COUNTY and r.age]
    adults = sum(row.value for row in census if row.age != "0-14")
    surveyed = adults * max((max(row.value, row.upper) for row in surveys), default=0)
    total, before = (sum(row.value for row in part) for part in (used, counted))
    most = max(_MOST_OF_SURVEYED * surveyed, _MOST_OF_COUNTED * before)
    is_recent = any(0 <= used[0].year - row.year <= _RECENT_YEARS for row in counted)
    if surveyed and counted and total > most:
        yield used[0], _too_many(total, used[0].area, max(surveyed, before))
    elif is_recent and before >= _CLEAR_COUNT and total < _LEAST_OF_COUNTED * before:
        yield (
            used[0],
            f"{total:,.0f} on treatment in {used[0].area} is under half of the {before:,.0f} "
            "counted before. Its clinics may still be reporting.",
        )


def _too_many(treated: float, area: str, with_hiv: float) -> str:
    return (
        f"{treated:,.0f} on treatment in {area} is more than can be living with HIV there, about "
        f"{with_hiv:,.0f}. Several months may have been summed."
    )
