"""futures.csv: every scenario, valued in every future."""

from collections.abc import Iterator, Mapping
from functools import cache, partial

import numpy as np
import pandas as pd

from corridor.base.files import csv_text, write_csv
from corridor.base.progress import Progress
from corridor.calibration.intervals import with_mean
from corridor.config.futures import CENTRAL
from corridor.config.schema import Scenario
from corridor.config.slices import FutureSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.costing.trajectory import Trajectory
from corridor.economics.decisions.options import decisions_of
from corridor.economics.decisions.replacing import replacement_steps
from corridor.economics.decisions.tipping import TippingPoints
from corridor.economics.decisions.value_of_information import save_future_draws
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task
from corridor.scenarios.levers import lever_of

COLUMNS = ["future", "scenario", "indicator", "mean", "median", "lower", "upper"]
# These are felt only when spending changes.
_OF_CUTS = {"movable_share", "reallocation_rate", "stock_months", "restocking_rate"}


def write_futures(task: Task[FutureSlice]) -> None:
    settings = task.settings
    economy = Economy(settings, task.folder, settings.forecast.draws)
    kept = ResultCache(settings, is_national=True)
    economies = cache(
        lambda: {name: economy.in_future(own) for name, own in settings.futures.items()}
    )
    progress = Progress("Futures, scenarios", len(settings.scenarios) + 2)

    def entry_of(name: str, scenario: Scenario) -> CacheEntry:
        found = _in_each(settings, economies(), scenario)
        is_free = not lever_of(economy.model, scenario)[1].paid_by_health
        rows = [
            {"future": future, "scenario": name} | row
            for future, draws in found.items()
            for row in _rows(draws, is_free=is_free)
        ]
        return {
            "futures": csv_text(pd.DataFrame(rows, columns=COLUMNS)),
            **{
                what: np.array([own[what] for own in found.values()])
                for what in ("dalys_averted", "net_cost")
            },
            "is_cut": found[CENTRAL]["spending_change"].mean() < 0,
        }

    entries, options = {}, dict[str, list[Array]]()
    threshold = settings.costs.threshold_usd_per_daly.value
    for name, scenario in settings.scenarios.items():
        entry = entries[name] = kept.of([name, scenario], partial(entry_of, name, scenario))
        benefit = threshold * entry["dalys_averted"] - entry["net_cost"]
        for decision in decisions_of(settings, economy.model, name, is_cut=bool(entry["is_cut"])):
            options.setdefault(decision, [np.zeros_like(benefit)]).append(benefit)
        progress.advance()
    write_joined(
        task.file("futures.csv"),
        [{"futures": csv_text(pd.DataFrame(columns=COLUMNS))}, *entries.values()],
    )
    stacked = {decision: np.stack(own, axis=-1) for decision, own in options.items()}
    save_future_draws(task.file("future_draws.npz"), settings.futures, stacked)

    steps = kept.of(
        ["replacements"], lambda: {"replacements": csv_text(replacement_steps(economies()))}
    )
    write_joined(task.file("replacements.csv"), [steps])
    progress.advance()

    # The tipping points solve futures of their own, and both sets would double the memory.
    economies.cache_clear()
    tipping = TippingPoints(settings, economy, kept)
    write_csv(task.file("watched.csv"), tipping.watched())
    write_csv(task.file("tipping_points.csv"), tipping.table(entries))
    progress.advance()
    kept.forget_the_rest()


def _in_each(
    settings: FutureSlice, economies: Mapping[str, Economy], scenario: Scenario
) -> dict[str, dict[str, Array]]:
    """By future and indicator, (draws,). Futures share the central run where they can."""
    model = economies[CENTRAL].model
    is_free = not lever_of(model, scenario)[1].paid_by_health
    unfelt = set() if any(model.controls[name].is_spending for name in scenario.set) else _OF_CUTS

    def run(in_future: Economy) -> tuple[Trajectory, Trajectory]:
        trajectory = in_future.run(scenario)
        return trajectory, in_future.paid_for(scenario, trajectory)

    def valued(
        in_future: Economy, trajectory: Trajectory, paid_for: Trajectory
    ) -> dict[str, Array]:
        gain, net = in_future.benefit(trajectory, paid_for, is_free=is_free)
        usual, own = in_future.baseline.within_forecast(), trajectory.within_forecast()
        return {
            "infections_averted": (usual.infections - own.infections).sum(axis=1),
            "deaths_averted": (usual.deaths - own.deaths).sum(axis=1),
            "dalys_averted": gain,
            "net_cost": net,
            "net_benefit": settings.costs.threshold_usd_per_daly.value * gain - net,
            "spending_change": np.nan_to_num(trajectory.spending_change),
        }

    felt = model.parameters.keys() - unfelt
    sharing = [
        name
        for name, future in settings.futures.items()
        if future.incidence_fall is None and not future.scale.keys() & felt
    ]
    # One run at a time is in memory.
    central = run(economies[CENTRAL])
    found = {name: valued(economies[name], *central) for name in sharing}
    del central
    return {name: found.get(name) or valued(own, *run(own)) for name, own in economies.items()}


def _rows(draws: Mapping[str, Array], *, is_free: bool) -> Iterator[dict]:
    for indicator, values in draws.items():
        if indicator != "spending_change":
            yield {"indicator": indicator, **with_mean(values[np.isfinite(values)])}
    solved = np.isfinite(draws["net_benefit"])
    ratio = icer(draws["net_cost"][solved], draws["dalys_averted"][solved])["mean"]
    # A ratio of means has no interval.
    yield {"indicator": "icer", "mean": np.nan if is_free else ratio}
