"""The nation's counts from clinics, as series through the years."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.measurements import FIRST_STEADY_PEPFAR_YEAR, Measured, how_measured
from corridor.catalogue.observations import COUNTRY, NOT_FITTED
from corridor.ingest.evidence import years_of
from corridor.ingest.text.rows import release_order

AGES = {"women": "15+", "men": "15+", "adults": "15+", "children": "0-14", "all_ages": "all"}


class Series(NamedTuple):
    counter: Measured
    indicator: str
    population: str

    @property
    def output(self) -> tuple[str, str, str]:
        """The key of the model's own figure for it."""
        return self.counter + self.indicator, self.population, AGES[self.population]


def national_counts(
    rows: pd.DataFrame, estimate_sources: Sequence[str]
) -> dict[Series, pd.DataFrame]:
    """From `Evidence.figures`: each `year`, its newest `value`, and the `span` that it is a mean
    of."""
    rows = rows[
        rows["indicator"].isin(CLINIC_COUNTS) & (rows["area"] == COUNTRY) & (rows["value"] > 0)
    ]
    rows = rows[
        (rows["age"] == rows["population"].map(AGES)) & ~rows["source"].isin(estimate_sources)
    ]
    found: dict[Series, dict[int, tuple[float, range]]] = {}
    for row in sorted(rows.itertuples(), key=lambda row: release_order(row.release)):
        counter = how_measured(row)
        is_early = counter is Measured.BY_PEPFAR and row.year < FIRST_STEADY_PEPFAR_YEAR
        if not is_early and NOT_FITTED not in row.note.casefold():
            own = found.setdefault(Series(counter, row.indicator, row.population), {})
            own[row.year] = row.value, years_of(row)
    for series, women in [pair for pair in found.items() if pair[0].population == "women"]:
        men = found.get(series._replace(population="men"), {})
        adults = series._replace(population="adults")
        for year in women.keys() & men.keys():
            found.setdefault(adults, {}).setdefault(
                year, (women[year][0] + men[year][0], men[year][1])
            )
    return {
        series: pd.DataFrame(
            [(year, *own[year]) for year in sorted(own)], columns=["year", "value", "span"]
        )
        for series, own in found.items()
    }
