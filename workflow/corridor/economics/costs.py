"""costs.csv: what each scenario costs, what it gains, and whether that is worth it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.config.economics import CostSettings, Goal
from corridor.config.slices import CostSlice
from corridor.economics.costing import Costing
from corridor.economics.economy import Economy
from corridor.economics.volumes import Volumes
from corridor.engine.curves import Array
from corridor.engine.solver import Figure
from corridor.files import write_csv, write_json
from corridor.progress import Progress
from corridor.scenarios.levers import lever_of

COLUMNS = ["scenario", "indicator", "unit", "median", "lower", "upper", "reading"]
_SURE = 0.975
HELPS, SAVES, HARMS, UNCLEAR = (
    "costs more and helps",
    "saves money and helps",
    "does harm",
    "effect unclear",
)

Row = dict[str, Any]


def cost_scenarios(settings: CostSlice, output: Path) -> None:
    economy = Economy(settings, output.parent, settings.forecast.draws)
    model, rows = economy.projector.setting.model, []
    progress = Progress(f"{model.name}, costs", len(settings.scenarios))
    for name, scenario in settings.scenarios.items():
        course = economy.run(scenario)
        # Total spending already pays for the treatment and circumcisions that it brings.
        spending = {key: to for key, to in scenario.set.items() if model.controls[key].is_spending}
        paid_for = (
            economy.run(scenario.model_copy(update={"set": spending}))
            if spending
            else economy.baseline
        )
        is_free = not lever_of(model, scenario)[1].paid_by_health
        found = appraise(
            economy.costing, settings.costs, course, economy.baseline, paid_for, is_free
        )
        rows += [{"scenario": name} | row for row in found]
        progress.advance()
    write_csv(output, with_shillings(pd.DataFrame(rows, columns=COLUMNS), settings.costs))
    write_json(output.with_name("goal.json"), _against_goal(economy, settings.goal))


def appraise(
    costing: Costing,
    settings: CostSettings,
    course: Volumes,
    baseline: Volumes,
    paid_for: Volumes,
    is_free: bool,
) -> Iterator[Row]:
    extra_treatment, saved = costing.treatment(course, paid_for)
    extra = costing.present(course.spending - baseline.spending)
    extra += costing.circumcision(course, paid_for) + costing.prep(course, paid_for)
    extra += costing.finding(course, paid_for)
    if is_free:
        # Clearance is not paid for by health, which sees only a change in the need for treatment.
        extra, saved = np.zeros_like(extra), saved - extra_treatment
    else:
        extra += extra_treatment
    net = extra - saved
    gains = {
        "infection": costing.present(baseline.infections - course.infections),
        "death": costing.present(baseline.deaths - course.deaths),
        "daly": costing.dalys(baseline) - costing.dalys(course),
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
    # A cut can 'pay' at a low threshold, but that is no reason to call harm cost-effective.
    chance = np.nan if overall == HARMS else ((benefit > 0) & (gains["daly"] > 0))[solved].mean()
    yield {
        "indicator": "probability_cost_effective",
        "unit": "proportion",
        "median": chance,
        "reading": overall,
    }

    years = costing.prep_years(course, paid_for)
    # Fewer infections leave slightly more women on today's oral PrEP, which is no purchase.
    added = {product: np.median(years[product][solved]) for product in years}
    usual = np.median(costing.present(paid_for.prep_users["oral"])[solved])
    bought = [
        product for product in years if added[product] > 0.05 * (usual if product == "oral" else 0)
    ]
    if len(bought) == 1:
        price = costing.prices[f"{bought[0]}_product"] + benefit / years[bought[0]]
        reading = "" if np.median(price[solved]) > 0 else "not cost-effective even if it were free"
        yield row(f"break_even_price_{bought[0]}", "USD", price, reading)


def reading_of(net_cost: Array, gain: Array) -> str:
    if (gain < 0).mean() >= _SURE:
        return HARMS
    if (gain > 0).mean() < _SURE:
        return UNCLEAR
    return HELPS if np.median(net_cost) > 0 else SAVES


def ratio(net_cost: Array, gain: Array) -> Row:
    """A cost per unit only where it can be read as one: a negative could mean a saving, or harm."""
    reading = reading_of(net_cost, gain)
    if reading != HELPS:
        return {"reading": reading}
    # A draw with no gain ranks as the dearest, and one that saves money as the cheapest.
    ratios = np.divide(net_cost, gain, out=np.full_like(gain, np.inf), where=gain > 0)
    median, lower, upper = np.quantile(ratios, [0.5, 0.025, 0.975], method="lower")
    if lower < 0:
        return {"median": max(median, 0), "upper": upper, "reading": f"{HELPS}; may save money"}
    return {"median": median, "lower": lower, "upper": upper, "reading": reading}


def with_shillings(table: pd.DataFrame, settings: CostSettings) -> pd.DataFrame:
    shillings = table[table["unit"] == "USD"].assign(unit="KES")
    shillings[["median", "lower", "upper"]] *= settings.kes_per_usd.value
    return pd.concat([table, shillings]).sort_index(kind="stable")


def _against_goal(economy: Economy, goal: Goal) -> dict[str, Any]:
    projector = economy.projector
    figures = [Figure("new_infections", "adults", year) for year in (goal.from_year, goal.to_year)]
    solution = projector.from_the_start(figures)
    before, after = solution.values[~solution.failed].T
    falls = 1 - after / before
    limits = {name: float(value) for name, value in intervals(falls).items()}
    return dict(goal) | limits | {"probability_met": float((falls >= goal.fall).mean())}
