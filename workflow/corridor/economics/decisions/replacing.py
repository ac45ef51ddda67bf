"""replacements.csv: what the Treasury should take over first, if donors halve their money."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from corridor.config.futures import POOLED
from corridor.config.schema import Scenario
from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.models.combined.funding import REPLACEABLE

CUT = 0.5
# A year in which the cut is whole.
_YEARS_TO_SETTLE = 2


def replacement_steps(economies: Mapping[str, Economy]) -> pd.DataFrame:
    """Each part is ranked by what it buys alone in `pooled`. That order is valued in every
    future."""
    ranking = economies.get(POOLED) or next(iter(economies.values()))
    before, value = _after(ranking, []), {}
    for part in REPLACEABLE:
        usd, dalys, *_ = _after(ranking, [part]) - before
        value[part] = dalys / max(usd, 1)
    order = sorted(value, key=value.__getitem__, reverse=True)
    return pd.DataFrame(
        {"future": name} | row
        for name, in_future in economies.items()
        for row in _steps(in_future, order)
    )


def _steps(economy: Economy, order: list[str]) -> Iterator[dict[str, Any]]:
    totals = [_after(economy, order[:count]) for count in range(len(order) + 1)]
    steps = zip(order, np.diff(totals, axis=0), strict=True)
    for step, (part, (usd, dalys, deaths, net)) in enumerate(steps, 1):
        yield {
            "step": step,
            "part": part,
            "label": REPLACEABLE[part],
            "donor_cut": CUT,
            "usd_per_year": usd,
            "kes_per_year": usd * economy.settings.kes_per_usd.value,
            "deaths_averted": deaths,
            "dalys_averted": dalys,
            "net_cost": net,
            "icer": net / dalys if net > 0 and dalys > 0 else np.nan,
        }


def _after(economy: Economy, parts: list[str]) -> Array:
    """Means against the baseline: a year's spending, lifetime DALYs and the forecast's deaths
    averted, and lifetime net cost."""
    controls = {"donor_cut": CUT} | {f"{part}_replaced": 1.0 for part in parts}
    scenario = Scenario(
        start_year=economy.projector.settings.from_year, ramp_years=1, set=dict(controls)
    )
    trajectory, costing = economy.run(scenario), economy.costing
    paid_for, end = economy.paid_for(scenario, trajectory), trajectory.forecast_years
    yearly = (
        trajectory.spending_change
        + costing.all_services(trajectory)
        - costing.all_services(paid_for)
    )
    dalys, net = economy.benefit(trajectory, paid_for)
    deaths = (economy.baseline.deaths - trajectory.deaths)[:, :end].sum(axis=1)
    return np.nanmean([yearly[:, min(_YEARS_TO_SETTLE, end - 1)], dalys, deaths, net], axis=1)
