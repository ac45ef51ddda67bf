"""The futures job: every scenario in every future, and its verdict in `pooled`."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import csv_text, replacing, write_csv
from corridor.base.progress import Progress
from corridor.calibration.intervals import with_mean
from corridor.catalogue.tables import columns_of
from corridor.config.futures import BUILT_IN, CENTRAL, MEASURED_ONLY, POOLED
from corridor.config.schema import Scenario
from corridor.config.slices import FutureSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.costing.gains import Gains, gains_of
from corridor.economics.decisions.doubts import judge_of, watched
from corridor.economics.decisions.options import decisions_of
from corridor.economics.decisions.replacing import replacement_steps
from corridor.economics.decisions.stress import stress_draws
from corridor.economics.decisions.studies import measured_by_studies
from corridor.economics.decisions.tipping import tipping_rows, watched_table
from corridor.economics.decisions.value_of_information import save_draws, save_future_draws
from corridor.economics.what_if.subsample import AVERTED
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task
from corridor.scenarios.levers import lever_of
from corridor.scenarios.outlook import futures_of

COLUMNS = columns_of("futures")
_BY_SCENARIO = ("futures", "verdicts", "verdict_details", "tipping_points")
# These are felt only when spending changes.
_OF_CUTS = {
    *("movable_share", "reallocation_rate", "stock_months", "restocking_rate"),
    *("systems_reliance", "disruption_ratio", "disrupted_closed_share", "domestic_money_level"),
}


def write_futures(task: Task[FutureSlice]) -> None:
    settings, kept = task.settings, ResultCache(task.settings, is_national=True)
    runs = _InEachFuture(task)
    progress = Progress("Futures, scenarios", len(settings.scenarios) + 1)
    usual = kept.of(["of no scenario"], runs.of_no_scenario)
    progress.advance()
    entries, options = [usual], dict[str, list[CacheEntry]]()
    for name, scenario in settings.scenarios.items():
        entries.append(
            entry := kept.of([name, scenario], partial(runs.of_scenario, name, scenario))
        )
        for decision in decisions_of(
            settings, runs.central.model, name, is_cut=bool(entry["is_cut"])
        ):
            options.setdefault(decision, []).append(entry)
        progress.advance()
    kept.forget_the_rest()
    for table in (*_BY_SCENARIO, "watched", "replacements"):
        write_joined(task.file(f"{table}.csv"), entries)
    with replacing(task.file(AVERTED)) as temporary:
        averted = {
            name: np.hstack([own[f"averted {name}"] for own in entries])
            for name in reversed(BUILT_IN)
            if f"averted {name}" in usual
        }
        np.savez(temporary, allow_pickle=False, **averted)
    write_csv(task.file("stress_draws.csv"), pd.DataFrame({"draw": usual["stress_draws"]}))

    def benefits(part: str) -> dict[str, Array]:
        """The last axis is the options, of which the first is to do nothing."""
        own = {name: [entry[part] for entry in found] for name, found in options.items()}
        return {name: np.stack([0 * found[0], *found], axis=-1) for name, found in own.items()}

    studies, covariates = (
        {key.removeprefix(kind): draws for key, draws in usual.items() if key.startswith(kind)}
        for kind in ("study ", "covariates ")
    )
    save_draws(task.file("decision_draws.npz"), benefits("pooled"), studies, covariates)
    save_future_draws(task.file("future_draws.npz"), settings.futures, benefits("declared"))


class _InEachFuture:
    """A future is solved only once some scenario is not in the cache."""

    def __init__(self, task: Task[FutureSlice]) -> None:
        self.settings, self.folder = task.settings, task.folder
        self.central = Economy(self.settings, self.folder, self.settings.forecast.draws)

    @cached_property
    def few(self) -> np.ndarray:
        return stress_draws(self.central, self.settings.pooled.stress_draws)

    @cached_property
    def economies(self) -> dict[str, Economy]:
        found, few = {}, self.central.on_draws(self.few)
        for name, future in futures_of(self.folder, self.settings.futures).items():
            if name in (MEASURED_ONLY, POOLED):
                found[name] = Economy(
                    self.settings, self.folder, self.settings.forecast.draws, name
                ).solved()
            else:
                found[name] = self.central if name == CENTRAL else few.in_future(future)
        return found

    @cached_property
    def _judging(self) -> tuple[Any, Any]:
        return judge_of(self.economies[POOLED]), watched(
            self.economies[POOLED], self.settings.futures
        )

    def of_no_scenario(self) -> CacheEntry:
        studies, covariates = measured_by_studies(self.economies[POOLED])
        return {
            **{name: csv_text(pd.DataFrame(columns=columns_of(name))) for name in _BY_SCENARIO},
            "watched": csv_text(watched_table(self._judging[1])),
            "replacements": csv_text(replacement_steps(self.economies)),
            "stress_draws": self.few,
            **{
                f"averted {name}": own.baseline.within_forecast().infections
                for name, own in self.economies.items()
                if name in BUILT_IN
            },
            **{f"study {name}": draws for name, draws in studies.items()},
            **{f"covariates {name}": draws for name, draws in covariates.items()},
        }

    def of_scenario(self, name: str, scenario: Scenario) -> CacheEntry:
        is_free = not lever_of(self.central.model, scenario)[1].paid_by_health
        found, is_cut = self._gains(scenario, is_free=is_free)
        threshold, (judge, quantities) = (
            self.settings.costs.threshold_usd_per_daly.value,
            self._judging,
        )
        benefit = {future: threshold * own.dalys - own.net_cost for future, own in found.items()}
        verdict = judge(found[POOLED], is_free=is_free)._asdict()
        rows = {
            "futures": [
                {"future": future} | row
                for future, own in found.items()
                for row in _rows(own, benefit[future], is_free=is_free)
            ],
            "verdicts": [verdict],
            "verdict_details": [verdict],
            "tipping_points": [] if is_free else list(tipping_rows(benefit[POOLED], quantities)),
        }
        declared = [benefit[future] for future in self.settings.futures]
        return {
            **{
                table: csv_text(pd.DataFrame(own, columns=columns_of(table)).assign(scenario=name))
                for table, own in rows.items()
            },
            "pooled": benefit[POOLED],
            **{
                f"averted {name}": np.column_stack([own.infections, own.deaths])
                for name, own in found.items()
                if name in BUILT_IN
            },
            "declared": np.array(
                [own if len(own) == len(self.few) else own[self.few] for own in declared]
            ),
            "is_cut": np.array(is_cut),
        }

    def _gains(self, scenario: Scenario, *, is_free: bool) -> tuple[dict[str, Gains], bool]:
        """A future that this scenario does not feel shares the central run, on all its draws."""
        model = self.central.model
        unfelt = (
            set() if any(model.controls[name].is_spending for name in scenario.set) else _OF_CUTS
        )

        def run(economy: Economy) -> tuple[Any, Any]:
            trajectory = economy.run(scenario)
            return trajectory, economy.paid_for(scenario, trajectory)

        central, found = run(self.central), {}
        for name, economy in self.economies.items():
            future = self.settings.futures.get(name)
            if (
                future
                and future.incidence_fall is None
                and not future.scale.keys() & (model.parameters.keys() - unfelt)
            ):
                prices = {n: by for n, by in future.scale.items() if n not in model.parameters}
                found[name] = gains_of(
                    self.central.in_future(future.model_copy(update={"scale": prices})),
                    *central,
                    is_free=is_free,
                )
            else:
                found[name] = gains_of(economy, *run(economy), is_free=is_free)
        return found, bool(np.nanmean(central[0].spending_change) < 0)


def _rows(gains: Gains, benefit: Array, *, is_free: bool) -> Iterator[dict]:
    for indicator, values in {
        "infections_averted": gains.infections,
        "deaths_averted": gains.deaths,
        "dalys_averted": gains.dalys,
        "net_cost": gains.net_cost,
        "net_benefit": benefit,
    }.items():
        yield {"indicator": indicator, **with_mean(values[np.isfinite(values)])}
    solved = np.isfinite(benefit)
    ratio = icer(gains.net_cost[solved], gains.dalys[solved])["mean"]
    # A ratio of means has no interval.
    yield {"indicator": "icer", "mean": np.nan if is_free else ratio}
