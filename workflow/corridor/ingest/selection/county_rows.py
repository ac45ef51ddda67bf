"""Decides how the rows for counties and provinces are used. None reaches the national model."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.catalogue.areas import area_named, areas
from corridor.catalogue.observations import COUNTRY, MODELLED, NOT_FITTED, SERIES
from corridor.catalogue.uses import Reason, RowUse, Use, unused_for
from corridor.ingest.selection.roles import (
    age_rank,
    set_uses,
)
from corridor.ingest.text.periods import LEAST_OF_LAST_PERIOD
from corridor.ingest.text.rows import release_order
from corridor.populations.declaration import NATIONAL_POPULATIONS
from corridor.populations.kenya import SEX_WORKERS

SEXES, CENSUS_AGES = ("women", "men"), ("0-14", "15-24", "25-49", "50+")
ESTIMATES = ("plhiv", "new_infections")
SUPPRESSED, _COUNTS = "suppressed_among_tested", ("on_art", "positive_tests", "tests")
_ADULT_RANGES = ("15-49", "15-64")
_EVERYONE = ("all_ages", "all")
# Each is one way to count everybody once, best first.
_WHOLES = (
    {(sex, age) for sex in SEXES for age in ("15-24", "25+")},
    {(sex, "15+") for sex in SEXES},
    {("adults", age) for age in ("15-24", "25+")},
    {("adults", "15+")},
    {_EVERYONE},
)
_TAKEN = {
    "prevalence": {(who, age) for who in ("adults", *SEXES) for age in _ADULT_RANGES},
    "circumcised": {("men", age) for age in _ADULT_RANGES},
    "population_size": {(sex, age) for sex in SEXES for age in CENSUS_AGES},
    **{what: {("adults", "15+"), _EVERYONE} for what in ESTIMATES},
    **dict.fromkeys(_COUNTS, set.union(*_WHOLES)),
    SUPPRESSED: {(who, "15+") for who in ("adults", *SEXES)},
}
# An estimate's errors run from year to year, so two years say all that its series does.
_TREND_YEARS = 10
_NEARLY_ALL = 0.9

# Each row that is not used, with the reason.
Dropped = Iterator[tuple[Any, RowUse]]


def is_local(rows: pd.DataFrame) -> pd.Series:
    """Rows that only the county model could take."""
    is_head_count = (rows["population"] == SEX_WORKERS.name) & (
        rows["indicator"] == "population_size"
    )
    is_kind = rows["population"].isin(NATIONAL_POPULATIONS) | is_head_count
    return is_kind & rows["area"].map(area_named).notna()


def assign_county_uses(rows: pd.DataFrame, agree: Callable[[float, float], bool]) -> list[str]:
    """Gives local rows their areas' standard names, and their uses. Returns warnings."""
    local = is_local(rows)
    rows.loc[local, "area"] = rows.loc[local, "area"].map(area_named)
    is_open = rows["reason"].isin([Reason.NOT_NATIONAL, Reason.OTHER_AREA])
    standing = list(rows[local & is_open].itertuples())
    uses = {row.Index: RowUse(Use.COUNTY) for row in standing}
    for step in (
        lambda left: _repeats(left, agree),
        *(
            _checks,
            _not_taken,
            _replaced,
            _surveys_once,
            _clinics_once,
            _estimates_once,
            _newest_counts,
        ),
    ):
        uses |= {row.Index: why for row, why in step(standing)}
        standing = [row for row in standing if uses[row.Index].use is Use.COUNTY]
    set_uses(rows, uses)
    return list(_misspelt(rows[~local & is_open & (rows["area"] != COUNTRY)]))


def _passed_over(why: str) -> RowUse:
    return unused_for(Reason.COUNTY_MODEL, why)


def _grouped(rows: Iterable[Any], *names: str) -> list[list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(getattr(row, name) for name in names)].append(row)
    return list(groups.values())


def _others(rows: Sequence[Any], kept: Iterable[Any], why: RowUse) -> Dropped:
    indexes = {row.Index for row in kept}
    return ((row, why) for row in rows if row.Index not in indexes)


def _repeats(rows: list[Any], agree: Callable[[float, float], bool]) -> Dropped:
    """Under two spellings of one place. Sample sizes may differ, as one may be weighted."""
    faults = []
    for first, *copies in _grouped(rows, *SERIES, "year", "recency"):
        for copy in copies:
            if not agree(first.value, copy.value):
                faults.append(
                    f"{first.place} and {copy.place}: two different figures for {copy.indicator} "
                    f"in {copy.area} in {copy.year}, both from {copy.source}, release "
                    f"{copy.release}. Remove one, or give the revised one a later release."
                )
            yield copy, unused_for(Reason.REPEAT, first.place)
    if faults:
        raise InputError.listing("data", faults)


def _checks(rows: list[Any]) -> Dropped:
    for row in rows:
        if NOT_FITTED in row.note.casefold() or (
            MODELLED in row.note and row.indicator not in ESTIMATES
        ):
            yield row, RowUse(Use.CHECK)


def _not_taken(rows: list[Any]) -> Dropped:
    for row in rows:
        is_summed = row.indicator in (*_COUNTS, "population_size")
        is_taken = (row.population, row.age) in _TAKEN.get(row.indicator, ())
        if not (is_taken or row.population == SEX_WORKERS.name):
            what = f"{row.indicator} for {row.population} {row.age}"
            yield row, unused_for(Reason.NOT_BY_COUNTY, what)
        elif pd.isna(row.value):
            yield row, unused_for(Reason.NO_VALUE)
        elif is_summed and len(areas()[row.area]) > 1:
            yield row, _passed_over("the county model takes this count by county")
        elif row.indicator in ESTIMATES and row.value == 0:
            yield row, _passed_over("an estimate of 0 gives no share")


def _replaced(rows: list[Any]) -> Dropped:
    for rivals in _grouped(rows, *SERIES, "year"):
        newest = max(rivals, key=lambda row: row.recency)
        yield from _others(rivals, [newest], unused_for(Reason.REPLACED, newest.release))


def _surveys_once(rows: list[Any]) -> Dropped:
    for survey in _grouped((r for r in rows if r.indicator == "prevalence"), "source", "year"):
        by_county = {areas()[row.area][0] for row in survey if len(areas()[row.area]) == 1}
        for sample in _grouped(survey, "area"):
            members = areas()[sample[0].area]
            if len(members) > 1 and by_county & set(members):
                yield from _others(sample, [], unused_for(Reason.SAME_SAMPLE, "by county"))
                continue
            ranked = sorted(sample, key=lambda row: (age_rank(row.age), row.age))
            kept = [own[0] for own in _grouped(ranked, "population")]
            kept = [row for row in kept if row.population == "adults"] or kept
            yield from _others(
                sample, kept, unused_for(Reason.SAME_SAMPLE, f"as {kept[0].population}")
            )


def _clinics_once(rows: list[Any]) -> Dropped:
    """A clinic's catchment errs the same way each year, so one year of each count is taken."""
    for counts in _grouped((r for r in rows if r.indicator in _COUNTS), "indicator"):
        by_year: dict[int, list[list[Any]]] = defaultdict(list)
        for rivals in _grouped(counts, "year", "area"):
            wholes = filter(None, map(_whole, _grouped(rivals, "source")))
            kept = max(wholes, key=lambda w: (max(r.recency for r in w), w[0].source), default=[])
            of_year = by_year[rivals[0].year]
            if kept:
                of_year.append(kept)
            why = "other rows count the same people" if kept else "other ages or sexes are missing"
            yield from _others(rivals, kept, _passed_over(why))
        most = max(map(len, by_year.values()))
        years = sorted(year for year, found in by_year.items() if len(found) >= _NEARLY_ALL * most)
        year = years[-1]
        why = f"{year} is the newest year with this count for nearly every county"
        if year - 1 in years and _is_still_reported(by_year[year], by_year[year - 1]):
            year, why = year - 1, f"{year}'s count is so low that it is still being reported"
        for other in by_year.keys() - {year}:
            yield from ((row, _passed_over(why)) for whole in by_year[other] for row in whole)


def _is_still_reported(now: list[list[Any]], before: list[list[Any]]) -> bool:
    """Of a count at a moment, made within its own year."""
    has, had = ({w[0].area: sum(row.value for row in w) for w in own} for own in (now, before))
    both, rows = has.keys() & had.keys(), [whole[0] for whole in now]
    is_running = all(
        row.indicator == "on_art" and release_order(row.release)[0] == row.year for row in rows
    )
    return is_running and sum(has[a] for a in both) < LEAST_OF_LAST_PERIOD * sum(
        had[a] for a in both
    )


def _whole(rows: list[Any]) -> list[Any]:
    cells = {(row.population, row.age) for row in rows}
    wholes = [[r for r in rows if (r.population, r.age) in w] for w in _WHOLES if w <= cells]
    # Tests are compared between counties for all ages, as not every table gives their ages.
    wholes = wholes if rows[0].indicator == "on_art" else wholes[::-1]
    return max(wholes, key=lambda whole: max(row.recency for row in whole), default=[])


def _estimates_once(rows: list[Any]) -> Dropped:
    for series in _grouped((r for r in rows if r.indicator in ESTIMATES), "source", "indicator"):
        for same_year in _grouped(series, "year"):
            # Shares of the nation are compared within one range of ages.
            widest = max(
                _grouped(same_year, "age"), key=lambda own: (len(own), own[0].age != "all")
            )
            why = f"the same estimate counts for ages {widest[0].age}"
            yield from _others(same_year, widest, _passed_over(why))
        last = max(row.year for row in series)
        years = [last - _TREND_YEARS, last] if series[0].indicator == "plhiv" else [last]
        why = f"the county model takes this series for {' and '.join(map(str, years))}"
        yield from _others(series, (row for row in series if row.year in years), _passed_over(why))
        by_county = {(row.year, *areas()[row.area]) for row in series}
        for row in (row for row in series if row.year in years and len(areas()[row.area]) > 1):
            if all((row.year, county) in by_county for county in areas()[row.area]):
                yield row, _passed_over("the same estimate counts by county")


def _newest_counts(rows: list[Any]) -> Dropped:
    sizes = [
        row
        for row in rows
        if row.indicator == "population_size" and row.population != SEX_WORKERS.name
    ]
    others = [
        row for row in rows if row.indicator == "circumcised" or row.population == SEX_WORKERS.name
    ]
    cells = _grouped(sizes, "area", "population", "age")
    cells += _grouped((row for row in rows if row.indicator == SUPPRESSED), "area", "population")
    for rivals in (*cells, *_grouped(others, "indicator", "area")):
        newest = max(rivals, key=lambda row: (row.year, row.recency, row.source, row.age))
        yield from _others(rivals, [newest], _passed_over(f"the figure for {newest.year} is taken"))


def _misspelt(rows: pd.DataFrame) -> Iterator[str]:
    names = {area.rpartition(" ")[0].casefold(): area for area in areas()}
    for row in rows.drop_duplicates("area").itertuples():
        typed = row.area.casefold().removesuffix(" county")
        if close := get_close_matches(typed, names, n=1, cutoff=0.8):
            yield (
                f"{row.place}: '{row.area}' is no county or province, so it is not used. If it is "
                f"{names[close[0]]}, write that."
            )
