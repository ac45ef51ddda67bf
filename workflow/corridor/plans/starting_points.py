"""Where each target starts: the last count that clinics reported, for the nation and by county."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from corridor.catalogue.areas import county_names
from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.measurements import COUNTERS, Measured
from corridor.catalogue.observations import COUNTRY
from corridor.catalogue.uses import Use
from corridor.counties.census import by_county
from corridor.counties.shares import Shares
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.selection.counts import national_counts
from corridor.ingest.text.rows import release_order
from corridor.plans.services import PREP, Output, Target
from corridor.scenarios.projection import Projector

# Where no estimate of the number is published: its coverage, and those in need.
_ESTIMATED_AS = {
    "on_art": ("art_coverage", "plhiv"),
    "mothers_treated": ("pmtct_coverage", "pmtct_need"),
}


@dataclass(frozen=True)
class StartingPoint:
    target: Target
    # The model's figure that it follows, and by draw, what turns that into clinics' terms.
    output: Output
    factor: Array
    # The nation's last count, and the official estimate, each with its year. NaN if there is none.
    counted: tuple[float, float]
    counted_by: str
    estimate: tuple[float, float]
    # (counties,), with its year; and (draws, counties), unless it is national.
    county_counts: tuple[Array, float]
    county_shares: Array | None

    def rows(self) -> Iterator[tuple]:
        """Of starting_points.csv."""
        about = self.target.indicator, self.target.population
        yield (
            COUNTRY,
            *about,
            *self.counted,
            self.counted_by,
            *self.estimate,
            np.nanmedian(self.factor),
            "",
        )
        counts, year = self.county_counts
        is_counted = np.isfinite(counts).all()
        for county, count in (
            zip(county_names(), counts, strict=True) if self.county_shares is not None else ()
        ):
            counted = (
                (count, year, COUNTERS[Measured.BY_CLINICS])
                if np.isfinite(count)
                else (np.nan, np.nan, "")
            )
            yield (
                county,
                *about,
                *counted,
                np.nan,
                np.nan,
                np.nan,
                "its own count"
                if is_counted
                else f"the model's weight '{self.target.county_weight}'",
            )


def starting_points(
    targets: Sequence[Target],
    figures: pd.DataFrame,
    estimate_sources: Sequence[str],
    projector: Projector,
    shares: Shares,
) -> list[StartingPoint]:
    """`figures` is from `Evidence.figures`."""
    national = figures[figures["area"] == COUNTRY]
    is_estimate = national["source"].isin(estimate_sources)
    counts, found, draws = national_counts(national, estimate_sources), [], len(projector.sets)
    for target in targets:
        what, who, ages = output = target.output
        # Each candidate: its year, whether all clinics gave it, the count, its years, and who
        # counted.
        known = [
            (
                rows["year"].iloc[-1],
                series.counter is Measured.BY_CLINICS,
                rows["value"].iloc[-1],
                rows["span"].iloc[-1],
                series.counter,
            )
            for series, rows in counts.items()
            if (series.indicator, series.population) == (what, who)
        ]
        if what in CLINIC_COUNTS:
            output = Measured.BY_CLINICS + what, who, ages
        # Those reported on PrEP had it at least once in a year, which is not a number of users.
        elif target.service != PREP and (row := _newest(national[~is_estimate], what, who)):
            known = [(row[1], True, row[0], [int(row[1])], Measured.PLAINLY)]
        factor, counted, counter = np.ones(draws), (np.nan, np.nan), ""
        if known:
            year, _, count, span, measured = max(known, key=lambda own: own[:2])
            modelled = projector.from_the_start(
                [Observable(measured + what, who, y, ages) for y in span]
            ).values.mean(axis=1)
            factor, counted, counter = (
                count / modelled,
                (count, year),
                COUNTERS.get(measured, COUNTERS[Measured.BY_CLINICS]),
            )
        by_area = _county_counts(figures, target)
        if target.county_weight is None:
            divided = None
        elif (by_area[0] >= 0).all() and by_area[0].any():
            divided = np.tile(by_area[0] / by_area[0].sum(), (draws, 1))
        else:
            divided = shares.of(target.county_weight, draws)
        estimate = _official_estimate(national[is_estimate], what, who)
        found.append(
            StartingPoint(target, output, factor, counted, counter, estimate, by_area, divided)
        )
    return found


def _newest(
    rows: pd.DataFrame, indicator: str, population: str, year: float | None = None
) -> tuple[float, float] | None:
    """Its value and its year."""
    rows = rows[
        (rows["indicator"] == indicator) & (rows["population"] == population) & (rows["value"] > 0)
    ]
    rows = rows[
        rows["age"].isin(["all", "15+", "0-14"]) & ((rows["year"] == year) | (year is None))
    ]
    newest = max(
        rows.itertuples(), key=lambda row: (row.year, release_order(row.release)), default=None
    )
    return newest and (newest.value, newest.year)


def _official_estimate(rows: pd.DataFrame, indicator: str, population: str) -> tuple[float, float]:
    found = _newest(rows, indicator, population)
    if not found and indicator in _ESTIMATED_AS:
        coverage, need = _ESTIMATED_AS[indicator]
        share = _newest(rows, coverage, population)
        people = share and _newest(rows, need, population, share[1])
        found = (share[0] * people[0], share[1]) if share and people else None
    return found or (np.nan, np.nan)


def _county_counts(figures: pd.DataFrame, target: Target) -> tuple[Array, float]:
    rows = figures[(figures["use"] == Use.COUNTY) & (figures["indicator"] == target.indicator)]
    parts = ["adults", "women", "men"] if target.population == "adults" else [target.population]
    rows = rows[rows["population"].isin(parts)]
    return by_county(rows), rows["year"].max()
