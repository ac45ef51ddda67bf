"""Spectrum's projections. UNAIDS's estimates are these, rounded, so they take that name."""

import csv
import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pycountry

from corridor.base.errors import InputError
from corridor.catalogue.areas import area_named, areas, county_names
from corridor.catalogue.observations import (
    AT_MID_YEAR,
    AT_YEAR_END,
    COUNTRY,
    PER_THOUSAND,
    PROPORTION,
)
from corridor.ingest.files.grid import Grid, Stored
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.selection.uses import YEAR_END_STOCKS
from corridor.ingest.text.names import UNAIDS
from corridor.ingest.text.phrases import Meaning

# UNAIDS's own series start in these years.
_FIRST_YEAR, _FIRST_COVERAGE = 1990, 2010
# From this version a year runs from January to December. Before, it ran from July to June.
_CALENDAR_VERSION = 6.2
# Counts on treatment that end longer than this before a file was saved do not date it.
_MOST_YEARS_BEHIND, _FIRST_TREATMENT = 3, 2005
_AGES, _FIRST_COLUMN, _NO_DATA = 81, 3, -9999
# Each block's tag, and whether its rows run through both sexes, men and women at each age.
# Otherwise they run through men's ages and then women's. Another version may be laid out otherwise.
_BLOCKS = {
    "population": ("BigPop MV3", False),
    "plhiv": ("HIVBySingleAge MV2", False),
    "aids_deaths": ("AidsDeathsByAge MV2", False),
    "new_infections": ("NewInfectionsBySingleAge MV", True),
    "on_art": ("OnARTBySingleAge MV", True),
}
_GROUPS = {
    ("adults", "15+"): np.s_[:, 15:],
    ("men", "15+"): np.s_[:1, 15:],
    ("women", "15+"): np.s_[1:, 15:],
    ("children", "0-14"): np.s_[:, :15],
    ("all_ages", "all"): np.s_[:, :],
}
# By block: people, as (men and women, single ages, years).
Counts = dict[str, np.ndarray]


class Projection:
    """From the text of a .PJN, which says whose it is, and a .DP: a CSV of tagged blocks."""

    def __init__(self, path: Path, about: str, results: str) -> None:
        self._path = path
        try:
            code = _values(_block(about, "Projection Parameters"))[0]
            self.country = pycountry.countries.lookup(f"{int(code):03}").name
            region = _values(_block(about, "Projection Parameters - Subnational Region Name2?"))
            self.region = next((name for name in region[:1] if not name.isdecimal()), "")
            first, final = (
                int(_values(_block(results, f"{n}Year MV2"))[0]) for n in ("First", "Final")
            )
            self.years = range(first, final + 1)
            self.counts = {name: self._by_age(results, *block) for name, block in _BLOCKS.items()}
            saved_by = "".join(_values(_block(results, "ValidVers MV"))[:1]).replace(",", ".")
            version = re.match(r"\d+(\.\d+)?", saved_by)
            # None if the file does not say.
            self.is_by_calendar = float(version[0]) >= _CALENDAR_VERSION if version else None
            self.last_data = self._last_year_of_data(results)
        except (ValueError, LookupError, csv.Error) as error:
            raise InputError(
                f"{path}: this is not laid out as Spectrum 6 saves it ({error}). Open it in a "
                "current Spectrum, and save it again."
            ) from error

    def _numbers(self, rows: list[list[str]]) -> np.ndarray:
        filled = [
            row[_FIRST_COLUMN:][: len(self.years)] for row in rows if any(row[_FIRST_COLUMN:])
        ]
        return np.array(filled, float).reshape(len(filled), len(self.years))

    def _by_age(self, results: str, tag: str, has_totals: bool) -> np.ndarray:
        rows = self._numbers(_block(results, tag))
        rows = rows[1:] if len(rows) and rows[0].tolist() == list(self.years) else rows
        if len(rows) != _AGES * (2 + has_totals) or not (rows >= 0).all():
            raise ValueError(f"<{tag}> is not a count for each age and sex")
        # The rows for both sexes are 0 in some files.
        by_age = rows.reshape(_AGES, 3, -1)[:, 1:].swapaxes(0, 1) if has_totals else rows
        return by_age.reshape(2, _AGES, -1)

    def _last_year_of_data(self, results: str) -> int | None:
        """The last with antenatal testing, or else with a count on treatment; and before it was
        saved. Counts on treatment alone can mislead, as planners enter them for years to come."""
        tested = self._numbers(_block(results, r"ANCTestingValues MV\d?")) != _NO_DATA
        counted = self._numbers(_block(results, "HAARTBySexPerNum MV"))[1:] == 0
        entered = np.flatnonzero((tested if tested.any() else counted).any(axis=0))
        # The date is also given in days, as Excel counts them.
        days = _values(_block(results, "ValidDate MV"))
        limits = [self.years[at] for at in entered[-1:]]
        limits += [1900 + int(float(day) / 365.25) - 1 for day in days[:1]]
        if limits and not tested.any():
            # Treatment may be entered in percent, which leaves counts only for the years before it.
            is_stale = max(limits) - limits[0] > _MOST_YEARS_BEHIND or limits[0] < _FIRST_TREATMENT
            return None if is_stale else min(limits)
        return min(limits, default=None)


def _block(text: str, tag: str) -> list[list[str]]:
    found = re.search(rf'^"?<{tag}>.*\n((?:(?!"?<).*\n?)*)', text, re.MULTILINE | re.IGNORECASE)
    return list(csv.reader(found[1].splitlines())) if found else []


def _values(rows: list[list[str]]) -> list[str]:
    return [row[_FIRST_COLUMN] for row in rows if row[_FIRST_COLUMN:] and row[_FIRST_COLUMN]]


def read(path: Path, parts: list[Projection]) -> Reading:
    first, regions = parts[0], [part.region for part in parts]
    reading = Reading(
        Grid(path, "", lambda: iter(())), "Spectrum projection", country=first.country
    )
    is_one_set = len({(part.country, part.years[0]) for part in parts}) == 1
    if len(parts) > 1 and not (is_one_set and all(regions) and len(set(regions)) == len(regions)):
        raise InputError(f"{path}: these are not one country's regions, each once. Zip only those.")
    named = reading.named_release()
    lasts = [int(named[:4]) - 1 if named else part.last_data for part in parts]
    if None in lasts:
        raise InputError(
            f"{path}: nothing in it shows its last year of data. Put 'release' and the year after "
            f"that in its name, as in '{path.stem} release {date.today().year}{path.suffix}'."
        )
    if len({part.is_by_calendar for part in parts}) > 1:
        raise InputError(
            f"{path}: only some of these are from Spectrum 6.2 or later. Save them all with one."
        )
    last = min(*filter(None, lasts), first.years[-1])
    reading.note(
        f"Years after {last} are projections, and are left. To say otherwise, put 'release' and "
        "the year after its last of data in the file's name."
    )
    years = range(first.years[0], last + 1)
    counts = [{n: own[..., : len(years)] for n, own in part.counts.items()} for part in parts]
    total = {name: np.sum([own[name] for own in counts], axis=0) for name in _BLOCKS}
    places = {first.country: total}
    if all(regions) and first.country == COUNTRY:
        places = places if _make_up_kenya(reading, regions) else {}
        places |= dict(zip(regions, counts, strict=True))
    elif all(regions) and len(parts) == 1:
        places = {f"{first.region}, {first.country}": total}
    about = {"source": UNAIDS, "release": named or str(last + 1)}
    moment = {True: AT_YEAR_END, False: AT_MID_YEAR, None: ""}[first.is_by_calendar]
    for area, own in places.items():
        for meaning, values in _series(own, is_by_calendar=bool(first.is_by_calendar)):
            is_dated = moment and meaning.indicator in YEAR_END_STOCKS
            about["note"] = f"from Spectrum; {moment}" if is_dated else "from Spectrum"
            is_local = area in regions and (meaning.population, meaning.unit) != (
                "adults",
                "people",
            )
            start = _FIRST_COVERAGE if meaning.indicator == "art_coverage" else _FIRST_YEAR
            for year, value in zip(years, values, strict=True):
                if year >= start and value > 0 and not is_local:
                    figure = Stored(f"{value:.0f}" if meaning.unit == "people" else f"{value:.6g}")
                    reading.take(0, meaning, area=area, year=str(year), value=figure, **about)
    reading.words |= {f"<{tag}>": name for name, (tag, _) in _BLOCKS.items()}
    return reading


def _make_up_kenya(reading: Reading, regions: list[str]) -> bool:
    for region in (region for region in regions if not area_named(region)):
        raise InputError(
            f"{reading.grid.place()}: its region '{region}' is no county or province. Rename it in "
            "Spectrum, or use the national file."
        )
    covered = sorted(county for region in regions for county in areas()[str(area_named(region))])
    if covered != sorted(county_names()):
        reading.warnings.append("its regions do not cover Kenya once, so it gives no national sum.")
    return covered == sorted(county_names())


def _series(counts: Counts, *, is_by_calendar: bool) -> Iterator[tuple[Meaning, np.ndarray]]:
    def people(name: str, who: tuple[slice, slice]) -> np.ndarray:
        return counts[name][who].sum(axis=(0, 1))

    def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        return np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)

    for (population, age), who in _GROUPS.items():
        for name in ("plhiv", "aids_deaths", "new_infections"):
            yield Meaning(name, population, age, "people"), people(name, who)
        if population in ("children", "all_ages"):
            coverage = share(people("on_art", who), people("plhiv", who))
            yield Meaning("art_coverage", population, age, PROPORTION), coverage
    everyone, with_hiv, infected = (
        people(name, np.s_[:, 15:50]) for name in ("population", "plhiv", "new_infections")
    )
    yield Meaning("prevalence", "adults", "15-49", PROPORTION), share(with_hiv, everyone)
    # Over those who were uninfected a year before; by the calendar, over the mean of both years'.
    now = everyone - with_hiv
    at_risk = np.r_[0, (now[:-1] + now[1:]) / 2 if is_by_calendar else now[:-1]]
    yield Meaning("incidence", "adults", "15-49", PER_THOUSAND), 1000 * share(infected, at_risk)
