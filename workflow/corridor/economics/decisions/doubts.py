"""What differs from one draw to the next in `pooled`: the assumptions, and what could be
watched."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from corridor.base.files import read_result
from corridor.config.futures import CENTRAL, Future
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.verdicts import Judge
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.populations.declaration import LABELS

_LEVEL = "incidence_level"


class Watched(NamedTuple):
    """Something that the Ministry could measure, to learn whether a future is coming."""

    future: str
    quantity: str
    unit: str
    values: Array
    # That future's factor on it; None for a trend.
    factor: float | None


def judge_of(economy: Economy) -> Judge:
    """A parameter counts as assumed if its prior is, and the data have hardly narrowed it."""
    costs, priors = economy.settings, economy.stored.settings.priors
    fitted = read_result(economy.stored.folder / "parameters.csv")
    unset = set(fitted.loc[fitted["decided_by"] == "assumption", "parameter"])
    columns = [
        np.broadcast_to(way, len(economy.outlook.sets)) for _, way in economy.outlook.changes
    ]
    prices = costs.unit_costs | costs.weights
    columns += [economy.costing.prices[name] for name, own in prices.items() if own.is_assumption]
    drawn = zip(economy.model.parameters, economy.outlook.sets.T, strict=True)
    columns += [values for name, values in drawn if name in unset and priors[name].is_assumption]
    varying = np.array([column for column in columns if np.ptp(column) > 0]).reshape(
        -1, len(economy.outlook.sets)
    )
    return Judge(costs.threshold_usd_per_daly.value, economy.outlook.is_measured, varying.T)


def watched(economy: Economy, futures: Mapping[str, Future]) -> list[Watched]:
    """Each quantity once, under the first future that turns on it."""
    found: dict[str, Watched] = {}
    for name in (name for name in futures if name != CENTRAL):
        own = _watched(economy, name, futures[name])
        found.setdefault(own.quantity, own)
    return list(found.values())


def _watched(economy: Economy, name: str, future: Future) -> Watched:
    years = economy.projector.years

    def incidence(who: str) -> Array:
        return economy.projector.run(
            None, [Observable("incidence", who, y) for y in (years[0], years[-1])]
        ).values.T

    if future.incidence_fall is not None:
        first, last = incidence("adults")
        fall = 100 * (1 - (last / first) ** (1 / (len(years) - 1)))
        return Watched(name, "the yearly fall in adults' incidence", "percent", fall, None)
    key, factor = next(iter(future.scale.items()))
    if who := future.watch_incidence or ("adults" if key == _LEVEL else ""):
        whose = "adults' incidence" if who == "adults" else f"incidence among {LABELS[who]}"
        return Watched(name, f"{whose} in {years[0]}", "per 1,000", incidence(who)[0], factor)
    model = economy.model
    known = dict(zip(model.parameters, economy.projector.sets.T, strict=True)) | dict(
        economy.costing.prices
    )
    declared = model.parameters.get(key)
    unit = declared.unit if declared else "USD" if key in economy.settings.unit_costs else ""
    return Watched(name, future.watch or key.replace("_", " "), unit, known[key], factor)
