"""What one trajectory costs and gains against another, as the rows of costs.csv."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.config.economics import CostSettings
from corridor.config.readings import HARMS, HELPS
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.costing.incremental import Costing
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.curves import Array
from corridor.populations.kenya import SEX_WORKERS

COLUMNS = ["scenario", "indicator", "unit", "median", "lower", "upper", "reading"]

Row = dict[str, Any]


def outcomes(
    economy: Economy, trajectory: Trajectory, paid_for: Trajectory, *, is_free: bool
) -> Array:
    """By draw: infections and deaths averted, and the net cost, as in impact.csv and costs.csv."""
    usual, costing = economy.baseline.within_forecast(), economy.costing
    more, saved = costing.treatment_changes(trajectory, paid_for, usual)
    return np.column_stack(
        [
            (usual.infections - trajectory.infections).sum(axis=1),
            (usual.deaths - trajectory.deaths).sum(axis=1),
            more - saved + (not is_free) * costing.purchases(trajectory, paid_for),
        ]
    )


def appraise(
    costing: Costing,
    settings: CostSettings,
    trajectory: Trajectory,
    baseline: Trajectory,
    paid_for: Trajectory,
    is_free: bool,
) -> Iterator[Row]:
    """To the end of life if the trajectory runs on past the forecast."""
    extra_treatment, saved = costing.treatment_changes(trajectory, paid_for, baseline)
    extra = costing.purchases(trajectory, paid_for)
    if is_free:
        # Clearance is not paid for by health, which sees only a change in the need for treatment.
        extra, saved = np.zeros_like(extra), saved - extra_treatment
    else:
        extra += extra_treatment
    is_for_life = trajectory.infections.shape[1] > trajectory.forecast_years
    dalys = costing.lifetime_dalys if is_for_life else costing.dalys
    net = extra - saved
    gains = {
        "infection": costing.present(baseline.infections - trajectory.infections),
        "death": costing.present(baseline.deaths - trajectory.deaths),
        "daly": dalys(baseline) - dalys(trajectory),
    }
    benefit = settings.threshold_usd_per_daly.value * gains["daly"] - net
    solved = np.isfinite(benefit)

    def row(indicator: str, unit: str, draws: Array, reading: str = "") -> Row:
        return {
            "indicator": indicator,
            "unit": unit,
            **intervals(draws[solved]),
            "reading": reading,
        }

    overall = reading_of(net[solved], gains["daly"][solved])
    yield row("extra_cost", "USD", extra)
    yield row("art_cost_saved", "USD", saved)
    yield row("net_cost", "USD", net, overall)
    yield row("dalys_averted", "DALYs", gains["daly"])
    if is_free:
        yield row("worth", "USD", benefit, "treatment saved, and DALYs valued at the threshold")
        return
    for name, gain in gains.items():
        yield {"indicator": f"cost_per_{name}_averted", "unit": "USD"} | ratio(
            net[solved], gain[solved]
        )
    if overall == HARMS and np.median(net[solved]) < 0:
        undoing = ratio(-net[solved], -gains["daly"][solved])
        yield {"indicator": "cost_per_daly_to_prevent", "unit": "USD"} | undoing
    # A cut can 'pay' at a low threshold, but that is no reason to call harm cost-effective.
    chance = np.nan if overall == HARMS else ((benefit > 0) & (gains["daly"] > 0))[solved].mean()
    yield {
        "indicator": "probability_cost_effective",
        "unit": "proportion",
        "median": chance,
        "reading": overall,
    }

    years = costing.prep_years(trajectory, paid_for)
    # Fewer infections leave slightly more women on today's oral PrEP, which is no purchase.
    added = {product: np.median(years[product][solved]) for product in years}
    usual = np.median(costing.present(paid_for.of("oral_users", SEX_WORKERS.name))[solved])
    bought = [
        product for product in years if added[product] > (0.05 * usual if product == "oral" else 0)
    ]
    if len(bought) == 1:
        price = costing.prices[f"{bought[0]}_product"] + benefit / years[bought[0]]
        reading = "" if np.median(price[solved]) > 0 else "not cost-effective even if it were free"
        yield row(f"break_even_price_{bought[0]}", "USD", price, reading)


def reading_of(net_cost: Array, gain: Array) -> str:
    return icer(net_cost, gain)["reading"]


def ratio(net_cost: Array, gain: Array) -> Row:
    """A cost per unit only where it can be read as one: a negative could mean a saving, or harm."""
    reading = reading_of(net_cost, gain)
    if reading != HELPS:
        return {"reading": reading}
    # A draw with no gain ranks as the dearest, and one that saves money as the cheapest.
    ratios = np.divide(net_cost, gain, out=np.full_like(gain, np.inf), where=gain > 0)
    median, lower, upper = np.quantile(ratios, [0.5, 0.025, 0.975], method="lower")
    median, upper = (end if np.isfinite(end) else np.nan for end in (median, upper))
    lower = lower if lower < np.inf else np.nan
    if lower < 0:
        return {"median": max(median, 0), "upper": upper, "reading": f"{HELPS}; may save money"}
    return {"median": median, "lower": lower, "upper": upper, "reading": reading}


def with_shillings(table: pd.DataFrame, settings: CostSettings) -> pd.DataFrame:
    shillings = table[table["unit"] == "USD"].assign(unit="KES")
    shillings[["median", "lower", "upper"]] *= settings.kes_per_usd.value
    return pd.concat([table, shillings]).sort_index(kind="stable")
