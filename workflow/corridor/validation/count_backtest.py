"""Backtests of clinics' counts, which unlike the estimates are not revised whole each year."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.engine.curves import Array
from corridor.ingest.selection.counts import Series
from corridor.jobs.cache import CacheEntry
from corridor.validation.counts import counts_ahead, with_counting_error
from corridor.validation.hindcast import Hindcast
from corridor.validation.simple_rules import no_change, trend

INDICATORS = ("on_art", "art_starts", "positive_tests")
_YEARS_AHEAD, _FEWEST_COUNTS = 3, 2
Counts = Mapping[Series, pd.DataFrame]


def testable(counts: Counts, cutoff: int) -> dict[Series, tuple[pd.DataFrame, pd.DataFrame]]:
    """Each series' rows up to the cut-off and after it. Of two counters, the longer series'."""
    found = {}
    for series, rows in sorted(counts.items(), key=lambda pair: len(pair[1])):
        past = rows[rows["year"] <= cutoff]
        later = rows[rows["year"].between(cutoff + 1, cutoff + _YEARS_AHEAD)]
        is_known = len(past) >= _FEWEST_COUNTS and past["year"].iloc[-1] == cutoff
        if series.indicator in INDICATORS and is_known and len(later):
            found[series[1:]] = series, past, later
    return {series: (past, later) for series, past, later in found.values()}


def possible_cutoffs(counts: Counts) -> list[int]:
    years = {int(year) for rows in counts.values() for year in rows["year"]}
    return sorted(year for year in years if testable(counts, year))


def modelled_counts(hindcast: Hindcast, counts: Counts, cutoff: int) -> CacheEntry:
    steps, sd = (
        hindcast.problem.plan.steps_per_year,
        hindcast.settings.likelihood.clinic_count.independent_sd,
    )
    return {
        " ".join(series): with_counting_error(
            counts_ahead(hindcast.setting, hindcast.sets, series, past, list(later["span"]), steps),
            sd,
            hindcast.random,
        )
        for series, (past, later) in testable(counts, cutoff).items()
    }


def count_rows(
    modelled: Mapping[str, Array], counts: Counts, cutoff: int, random: np.random.Generator
) -> Iterator[pd.DataFrame]:
    for series, (past, later) in testable(counts, cutoff).items():
        # A count at mid-year is half a year earlier than its year's end.
        dated, times = past.assign(year=past["span"].map(np.mean)), list(later["span"].map(np.mean))
        for method, draws in {
            "model": modelled[" ".join(series)],
            "trend": trend(dated, times, random),
            "no_change": no_change(dated, times, random),
        }.items():
            about = {
                "cutoff": cutoff,
                "indicator": series.indicator,
                "population": series.population,
            }
            yield later[["year"]].assign(
                **about, method=method, observed=later["value"], **intervals(draws)
            )


def count_scores(table: pd.DataFrame) -> pd.DataFrame:
    """For all ages together, which the other rows are parts of."""
    rows = table[table["population"] == "all_ages"]
    rows = rows.assign(
        error=(rows["median"] / rows["observed"] - 1).abs(),
        inside=rows["observed"].between(rows["lower"], rows["upper"]),
    )
    scores = rows.groupby(["indicator", "method"], sort=False).agg(
        values=("error", "size"),
        mean_error=("error", "mean"),
        largest_error=("error", "max"),
        coverage=("inside", "mean"),
    )
    return scores.reset_index()
