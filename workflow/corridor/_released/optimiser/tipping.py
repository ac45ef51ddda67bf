"""tipping_points.csv: a threshold analysis of each piece of advice that some future reverses."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor.config.fields import PACKAGE
from corridor.config.futures import CENTRAL, Future
from corridor.config.slices import FutureSlice
from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.jobs.cache import CacheEntry, ResultCache
from corridor.populations.declaration import LABELS
from corridor.scenarios.futures import in_future
from corridor.scenarios.levers import is_a_choice, lever_of

COLUMNS = [
    "scenario",
    "future",
    "quantity",
    "unit",
    "today",
    "tipping_point",
    "pays_when",
    "position",
]
_FALLS = (0.03, 0.07, 0.15)
_LEVEL = "incidence_level"


def along(future: Future, position: float) -> Future:
    """For a trend, `position` is its yearly fall. Otherwise 0 is as fitted, and 1 that future."""
    if future.incidence_fall is not None:
        return future.model_copy(update={"incidence_fall": position})
    scale = {name: 1 + position * (factor - 1) for name, factor in future.scale.items()}
    return future.model_copy(update={"scale": scale})


class TippingPoints:
    """Net benefit is found at a few points along each future, and interpolated between them."""

    def __init__(self, settings: FutureSlice, economy: Economy, kept: ResultCache) -> None:
        self.settings, self.economy, self.kept = settings, economy, kept
        self.threshold = settings.costs.threshold_usd_per_daly.value
        self._world = cache(lambda name, at: economy.in_future(along(settings.futures[name], at)))

    def table(self, pieces: Mapping[str, CacheEntry]) -> pd.DataFrame:
        """`pieces` has each scenario's DALYs averted and net cost, as (futures, draws)."""
        means = {
            name: np.nanmean([piece["dalys_averted"], piece["net_cost"]], axis=-1).T
            for name, piece in pieces.items()
        }
        rows = (row for name in self._advised(means) for row in self._rows(name, means[name]))
        return pd.DataFrame(rows, columns=COLUMNS)

    def watched(self) -> pd.DataFrame:
        """Each quantity as fitted, so that a later release can say if it has tipped."""
        names = (name for name in self.settings.futures if name != CENTRAL)
        found = (
            self.kept.of([name, "today"], partial(self._observable, name, 0)) for name in names
        )
        rows = {own["quantity"]: (own["quantity"], own["unit"], own["values"][0]) for own in found}
        return pd.DataFrame(rows.values(), columns=["quantity", "unit", "today"])

    def _advised(self, means: Mapping[str, Array]) -> list[str]:
        """Those that lead a brief; and each lever's cheapest option, and its best in any future."""
        model, levers = self.economy.model, dict[str, list[str]]()
        central = list(self.settings.futures).index(CENTRAL)
        for name, scenario in self.settings.scenarios.items():
            lever, about = lever_of(model, scenario)
            if about.paid_by_health and is_a_choice(model, scenario) and lever != PACKAGE:
                levers.setdefault(lever, []).append(name)
        named = {*self.settings.headlines.values(), *self.settings.corridor}
        named |= {
            max(names, key=lambda name: abs(means[name][central, 0])) for names in levers.values()
        }
        for names in levers.values():
            if helping := [name for name in names if means[name][central, 0] > 0]:
                dalys, cost = np.array([means[name] for name in helping]).transpose(2, 0, 1)
                best = [
                    (cost / dalys)[:, central].argmin(),
                    *(self.threshold * dalys - cost).argmax(axis=0),
                ]
                named |= {helping[at] for at in best}
        return [name for names in levers.values() for name in names if name in named]

    def _rows(self, name: str, means: Array) -> Iterator[dict[str, Any]]:
        futures = self.settings.futures
        by_future = dict(zip(futures, means, strict=True))
        pays = {
            future: self.threshold * dalys > cost for future, (dalys, cost) in by_future.items()
        }
        for future in (future for future in futures if pays[future] != pays[CENTRAL]):
            fall, scenario = futures[future].incidence_fall, self.settings.scenarios[name]
            points: dict[float, Array] = (
                {0: by_future[CENTRAL], 1: by_future[future]}
                if fall is None
                else {fall: by_future[future]}
            )
            for at in {0.5} if fall is None else {0, *_FALLS} - {fall}:
                piece = self.kept.of(
                    [name, scenario, future, str(at)], partial(self._means, name, future, at)
                )
                points[at] = piece["means"]
            if found := self._root(points):
                position, rises = found
                about = self.kept.of(
                    [future, str(position)], partial(self._observable, future, position)
                )
                today, tipping = about["values"]
                grows = fall is not None or next(iter(futures[future].scale.values())) > 1
                yield {
                    "scenario": name,
                    "future": future,
                    "quantity": about["quantity"],
                    "unit": about["unit"],
                    "today": today,
                    "tipping_point": tipping,
                    "pays_when": "above" if rises == grows else "below",
                    "position": position,
                }

    def _means(self, name: str, future: str, position: float) -> CacheEntry:
        world, scenario = self._world(future, position), self.settings.scenarios[name]
        course = world.run(scenario)
        return {
            "means": np.nanmean(world.benefit(course, world.paid_for(scenario, course)), axis=1)
        }

    def _root(self, points: Mapping[float, Array]) -> tuple[float, bool] | None:
        """Where net benefit is 0, and whether it rises there. DALYs change by factors."""
        places = sorted(points)
        dalys, cost = np.array([points[at] for at in places]).T
        size = np.abs(dalys).min() or 1
        curves = PchipInterpolator(places, np.column_stack([np.arcsinh(dalys / size), cost]))

        def benefit(at: float) -> float:
            return float(self.threshold * size * np.sinh(curves(at)[0]) - curves(at)[1])

        for start, end in pairwise(places):
            if benefit(start) * benefit(end) < 0:
                return brentq(benefit, start, end), benefit(end) > 0
        return None

    def _observable(self, name: str, position: float) -> CacheEntry:
        """What the Ministry could measure: as fitted, and at that position."""
        future, economy = self.settings.futures[name], self.economy
        years = economy.projector.years

        def incidence(projector: Any, who: str = "adults") -> Array:
            wanted = [Observable("incidence", who, year) for year in (years[0], years[-1])]
            return np.nanmedian(projector.run(None, wanted).values, axis=0)

        if future.incidence_fall is not None:
            first, last = incidence(economy.projector)
            values = 100 * np.array([1 - (last / first) ** (1 / (len(years) - 1)), position])
            return {
                "quantity": "the yearly fall in adults' incidence",
                "unit": "percent",
                "values": values,
            }
        key, moved = next(iter(future.scale)), along(future, position)
        if who := future.watch_incidence or ("adults" if key == _LEVEL else ""):
            ends = (economy.projector, in_future(economy.projector, moved))
            whose = "adults' incidence" if who == "adults" else f"incidence among {LABELS[who]}"
            return {
                "quantity": f"{whose} in {years[0]}",
                "unit": "per 1,000",
                "values": np.array([incidence(own, who)[0] for own in ends]),
            }
        model = economy.model
        known = dict(zip(model.parameters, economy.projector.sets.T, strict=True)) | dict(
            economy.costing.prices
        )
        declared = model.parameters.get(key)
        unit = declared.unit if declared else "USD" if key in economy.settings.unit_costs else ""
        values = known[key].mean() * np.array([1, moved.scale[key]])
        return {"quantity": future.watch or key.replace("_", " "), "unit": unit, "values": values}
