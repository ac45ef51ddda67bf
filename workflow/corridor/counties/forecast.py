"""The county forecast job: the baseline and every scenario, by county."""

import copy
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from corridor.base.files import csv_text
from corridor.base.progress import Progress
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.intervals import expectation, intervals
from corridor.calibration.stored import StoredCalibration
from corridor.catalogue.areas import county_names
from corridor.config.fields import BASELINE
from corridor.config.futures import Future
from corridor.config.schema import ForecastSettings, Scenario
from corridor.config.slices import CountyForecastSlice
from corridor.counties.baseline import ADULTS, ALL_AGES, COUNTS, NATIONAL_OUTPUTS, county_baseline
from corridor.counties.division import Division, Key, as_solution, projected
from corridor.counties.geography import COUNT, as_shares
from corridor.counties.shares import Shares
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task
from corridor.models.combined.programmes.declaration import national_controls
from corridor.scenarios.forecast import count_rejected
from corridor.scenarios.futures import in_future
from corridor.scenarios.projection import AVERTED, Projector

_PREVALENCE = ("prevalence", ADULTS)
# Fewer than the baseline has, to keep the table small.
SCENARIO_OUTPUTS: list[Key] = [_PREVALENCE, *((what, ALL_AGES) for what in COUNTS)]
_DIGITS = 5


def write_county_forecasts(task: Task[CountyForecastSlice]) -> None:
    settings, stored = task.settings, StoredCalibration.open(task.folder)
    sets = stored.parameter_sets(settings.forecast.draws)
    counties = CountyProjector(
        Shares.read(task.file("shares.npz")),
        stored.setting,
        sets,
        settings.forecast,
        settings.from_year,
    )
    progress = Progress("Counties, scenarios", len(settings.scenarios) + 1)

    def of_baseline() -> CacheEntry:
        start = settings.forecast.from_year
        nothing = counties.divide(Scenario(start_year=start, ramp_years=0, set={}, counties=[]))
        return {
            "forecast": csv_text(
                counties.table(BASELINE, counties.history, counties.years), _DIGITS
            ),
            "impact": csv_text(counties.impact(BASELINE, nothing)),
            "expected_impact": csv_text(counties.expected_impact(BASELINE, nothing)),
        }

    def of_scenario(name: str, scenario: Scenario) -> CacheEntry:
        division = counties.divide(scenario)
        count_rejected(name, as_solution(division.whole[_PREVALENCE]), settings.max_rejected_share)
        return {
            "forecast": csv_text(counties.forecast(name, division), _DIGITS),
            "impact": csv_text(counties.impact(name, division)),
            "expected_impact": csv_text(counties.expected_impact(name, division)),
        }

    kept = ResultCache(settings)
    entries = [kept.of([BASELINE], of_baseline)]
    progress.advance()
    for name, scenario in settings.scenarios.items():
        if not national_controls(stored.setting.model, scenario.set):
            entries.append(kept.of([name, scenario], partial(of_scenario, name, scenario)))
        progress.advance()
    kept.forget_the_rest()
    for table in ("forecast.csv", "impact.csv", "expected_impact.csv"):
        write_joined(task.file(table), entries)


class CountyProjector:
    def __init__(
        self,
        shares: Shares,
        setting: BoundModel,
        sets: Array,
        settings: ForecastSettings,
        from_year: int,
    ) -> None:
        self.shares, self.settings = shares, settings
        self.from_year = from_year
        self._take(Projector(setting, sets, settings, NATIONAL_OUTPUTS))

    def in_future(self, future: Future) -> "CountyProjector":
        return self.on(in_future(self.projector, future))

    def on(self, projector: Projector) -> "CountyProjector":
        """With the draws of another future."""
        other = copy.copy(self)
        other._take(projector.with_outputs(NATIONAL_OUTPUTS))
        return other

    def _take(self, projector: Projector) -> None:
        self.projector, national = projector, projector.by_output(projector.baseline)
        if past := range(self.from_year, projector.years[0]):
            earlier = projector.by_output(projector.from_the_start(projector.figures_for(past)))
            national = {key: np.hstack([earlier[key], national[key]]) for key in national}
        self.years = range(projector.years[0] - len(past), projector.years.stop)
        # By output: an array by draw, year and county.
        self.history = county_baseline(self.shares, national, self.years)

    def divide(self, scenario: Scenario) -> Division:
        return projected(self.shares, self.projector, scenario)

    def draws(self, division: Division, key: Key) -> Array:
        """By draw, forecast year and county."""
        people = as_shares(self.shares.census["people 15-49"]) if key == _PREVALENCE else 1
        change = division.change(key)[:, 1:]
        counts = self.history[key][:, -change.shape[1] :] * people + change
        # In a rare draw a small county is given a fall larger than its own count.
        short = counts.min(axis=-1) < 0
        totals = counts[short].sum(axis=-1, keepdims=True)
        counts[short] = totals * as_shares(np.maximum(counts[short], 0))
        return counts / people

    def forecast(self, name: str, division: Division) -> pd.DataFrame:
        years = self.projector.years[1:]
        return pd.concat(
            self.table(name, {key: self.draws(division, key)}, years) for key in SCENARIO_OUTPUTS
        )

    def table(self, name: str, outputs: Mapping[Key, Array], years: range) -> pd.DataFrame:
        return pd.concat(
            pd.DataFrame(
                {
                    "scenario": name,
                    "county": np.tile(county_names(), len(years)),
                    "population": who,
                    "indicator": what,
                    "year": np.repeat(years, COUNT),
                    **intervals(_solved(draws.reshape(len(draws), -1).astype(np.float32))),
                    "unit": self.projector.setting.model.outputs[what, who].unit,
                }
            )
            for (what, who), draws in outputs.items()
        )

    def impact(self, name: str, division: Division) -> pd.DataFrame:
        """At all ages, over the whole forecast."""
        years = {"from_year": self.settings.from_year, "to_year": self.settings.to_year}
        return pd.concat(
            pd.DataFrame(about | years | intervals(draws)).assign(
                probability_positive=(draws > 0).mean(axis=0)
            )
            for about, draws in _averted(name, division)
        )

    def expected_impact(self, name: str, division: Division) -> pd.DataFrame:
        parts = _averted(name, division)
        return pd.concat(pd.DataFrame(about | expectation(draws)) for about, draws in parts)


def _averted(name: str, division: Division) -> Iterator[tuple[dict, Array]]:
    """For each indicator: the columns that name its rows, and its totals by draw and county."""
    for what, indicator in AVERTED.items():
        about = {"scenario": name, "county": county_names(), "indicator": indicator}
        yield about, _solved(0 - division.change((what, ALL_AGES))[:, 1:].sum(axis=1))


def _solved(draws: Array) -> Array:
    is_solved = np.isfinite(draws.sum(axis=1))
    return draws if is_solved.all() else draws[is_solved]
