"""Each county's people, and how many would be living with HIV at the nation's rates."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from corridor.base.errors import InputError
from corridor.catalogue.areas import county_names
from corridor.engine.curves import Array
from corridor.ingest.selection.county_rows import CENSUS_AGES, SEXES
from corridor.models.combined.groups import BANDS

Cell = tuple[str, str]
ADULT_CELLS = [(sex, age) for sex in SEXES for age in CENSUS_AGES[1:]]
_UNDER_65 = next(band.share_of_published for band in BANDS if band.ages == "50-64")
# Each range of ages, as parts of the census's own.
_PARTS: dict[str, dict[str, float]] = {
    **{age: {age: 1} for age in CENSUS_AGES},
    "15-49": {"15-24": 1, "25-49": 1},
    "15-64": {"15-24": 1, "25-49": 1, "50+": _UNDER_65},
    "15+": dict.fromkeys(CENSUS_AGES[1:], 1),
}


@dataclass(frozen=True)
class Census:
    year: int
    counts: Mapping[Cell, Array]
    # The nation's, in that year.
    prevalence: Mapping[Cell, float]

    def people(self, who: str, ages: str) -> Array:
        return np.sum([part * self.counts[cell] for cell, part in _cells(who, ages)], axis=0)

    def expected(self, who: str, ages: str) -> Array:
        """So that a county of young people is not taken for one of low risk."""
        cells = _cells(who, ages)
        return np.sum([part * self.counts[c] * self.prevalence[c] for c, part in cells], axis=0)


def census_counts(rows: pd.DataFrame) -> tuple[int, dict[Cell, Array]]:
    sizes = rows[(rows["indicator"] == "population_size") & rows["population"].isin(SEXES)]
    counts = {}
    for sex, age in ((sex, age) for sex in SEXES for age in CENSUS_AGES):
        counts[sex, age] = by_county(sizes[(sizes["population"] == sex) & (sizes["age"] == age)])
        if np.isnan(counts[sex, age]).any():
            missing = county_names()[np.isnan(counts[sex, age]).argmax()]
            raise InputError(
                f"data/county_population.csv: the county model needs population_size for {sex} "
                f"aged {age} in every county, and has none for {missing}. Add it, or take that "
                "table out of `data.skip` and its source out of `data.leave_out_sources`."
            )
        if sizes.loc[(sizes["population"] == sex) & (sizes["age"] == age), "year"].nunique() > 1:
            raise InputError(
                f"data: the newest population_size for {sex} aged {age} is of different years in "
                "different counties, which would skew their shares. Give the newest year for all "
                "47 counties, or remove it."
            )
    return int(sizes["year"].median()), counts


def by_county(rows: pd.DataFrame) -> Array:
    """The sum of each county's rows, or NaN if it has none."""
    totals = rows.groupby("area")["value"].sum()
    return totals.reindex([f"{name} county" for name in county_names()]).to_numpy(float)


def _cells(who: str, ages: str) -> list[tuple[Cell, float]]:
    sexes = [who] if who in SEXES else SEXES
    return [((sex, age), part) for sex in sexes for age, part in _PARTS[ages].items()]
