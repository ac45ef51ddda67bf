"""The county data, each figure as a noisy reading of some counties' share of the nation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from corridor.base.errors import InputError
from corridor.calibration.priors import Z_95
from corridor.config.counties import CountyAssumptions
from corridor.counties.census import Census
from corridor.counties.geography import attendance, in_area
from corridor.engine.curves import Array
from corridor.ingest.selection.county_rows import ESTIMATES

SURVEY, CLINIC, POSITIVES = "prevalence", "on_art", "positive_tests"
_FEWEST_BOUNDS = 5
# A count's total is its own affair: only its shares are believed.
_FREE_LEVEL_SD = 2.0
# The nation's prevalence, by population, ages and year.
NationalPrevalence = Callable[[str, str, int], float]


class Panel(NamedTuple):
    """One source's figures for one indicator and year. They share an unknown national level."""

    year: int
    expected: Array
    is_of_untreated: bool
    is_of_infections: bool
    level_sd: float


@dataclass(frozen=True)
class Readings:
    panels: list[Panel]
    # With `panel`; `scale`, the value if the area held the whole nation's; and `sample` or `sd`.
    table: pd.DataFrame
    # By reading and county: how much of that county it counts.
    catchments: Array

    @classmethod
    def of(
        cls,
        rows: pd.DataFrame,
        census: Census,
        national: NationalPrevalence,
        assumed: CountyAssumptions,
    ) -> "Readings":
        found = [*_surveys(rows, census, national, assumed), *_counts(rows, census, assumed)]
        if not found:
            raise InputError(
                "data: the county model has no survey, clinic count or estimate by county or "
                "province. Take data/county_surveys.csv out of `data.skip`, or add such a table."
            )
        panels, tables, catchments = zip(*found, strict=True)
        table = pd.concat([t.assign(panel=at) for at, t in enumerate(tables)], ignore_index=True)
        return cls(list(panels), table, np.vstack(catchments))

    def are(self, *indicators: str) -> np.ndarray:
        return self.table["indicator"].isin(indicators).to_numpy()


Found = Iterator[tuple[Panel, pd.DataFrame, Array]]


def _surveys(
    rows: pd.DataFrame, census: Census, national: NationalPrevalence, assumed: CountyAssumptions
) -> Found:
    surveys = rows[rows["indicator"] == SURVEY].groupby(["source", "year", "population", "age"])
    for _, survey in surveys:
        who, ages, year = survey.iloc[0][["population", "age", "year"]]
        catchments, people = np.array([*map(in_area, survey["area"])]), census.people(who, ages)
        table = survey.assign(
            scale=national(who, ages, year) * people.sum() / (catchments @ people),
            sample=_effective_samples(survey, assumed),
            sd=assumed.survey_sd.value,
        )
        level_sd = assumed.survey_level_sd.value
        yield Panel(year, census.expected(who, ages), False, False, level_sd), table, catchments


def _effective_samples(survey: pd.DataFrame, assumed: CountyAssumptions) -> pd.Series:
    """One design effect for a survey, because a small county's own bounds are noisy."""
    error = (survey["upper"] - survey["lower"]) / (2 * Z_95)
    implied = (survey["value"] * (1 - survey["value"]) / error**2).where(error > 0)
    implied = implied.where(implied > 0)
    # A bound that was cut off at 0 understates the error.
    effects = (survey["n"] / implied)[survey["lower"] > 0].dropna()
    is_known = len(effects) >= _FEWEST_BOUNDS
    effect = max(1, effects.mean()) if is_known else assumed.design_effect.value
    unstated = assumed.unstated_sample.value / effect
    return (survey["n"] / effect).fillna(implied).fillna(unstated).clip(lower=1)


def _counts(rows: pd.DataFrame, census: Census, assumed: CountyAssumptions) -> Found:
    expected = census.expected("adults", "15+")
    treated_in = attendance(census.people("adults", "15+"), assumed)
    clinics = rows[rows["indicator"].isin([CLINIC, POSITIVES])].groupby(
        ["indicator", "year", "area"], as_index=False
    )
    totals = clinics.agg(value=("value", "sum"), source=("source", "first"))
    # A county whose clinics count nobody has not reported.
    for _, table in totals[totals["value"] > 0].groupby("indicator"):
        catchments = np.array([*map(in_area, table["area"])]) @ treated_in.T
        yield _counted(table.assign(sd=assumed.positive_tests_sd.value), expected, catchments)
    estimates = rows[rows["indicator"].isin(ESTIMATES)]
    for _, table in estimates.groupby(["indicator", "source", "year"]):
        # The upper bound, because a small estimate's lower one is often not printed.
        own = np.log(table["upper"] / table["value"]).fillna(0) / Z_95
        table = table.assign(sd=np.hypot(own, assumed.estimate_sd.value))
        yield _counted(table, expected, np.array([*map(in_area, table["area"])]))


def _counted(
    table: pd.DataFrame, expected: Array, catchments: Array
) -> tuple[Panel, pd.DataFrame, Array]:
    indicator, year = table.iloc[0][["indicator", "year"]]
    is_of_infections = indicator == "new_infections"
    is_of_untreated = is_of_infections or indicator == POSITIVES
    total = table["value"].sum() * expected.sum() / (catchments @ expected).sum()
    panel = Panel(year, expected, is_of_untreated, is_of_infections, _FREE_LEVEL_SD)
    return panel, table.assign(scale=total, sample=np.nan), catchments
