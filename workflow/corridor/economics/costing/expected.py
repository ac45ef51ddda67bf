"""Expected values, on which every verdict and ranking rests. Arrays hold one value for each draw.

A median would hide a small chance of great harm, and a mean or a median of ratios is not the cost
of anything that a payer can buy.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from corridor.calibration.intervals import expectation, with_mean
from corridor.config.readings import CLEAR_STANDARD_ERRORS, HARMS, HELPS, NOT_PAID, SAVES, UNCLEAR
from corridor.engine.curves import Array

Row = dict[str, Any]
EXPECTED_COLUMNS = ["scenario", "indicator", "mean", "standard_error", "reading"]
OUTCOME_COLUMNS = ["scenario", "indicator", "mean", "median", "lower", "upper", "worst_tenth"]
# Each scenario's OUTCOME_INDICATORS, by draw.
OUTCOMES = "outcome_draws.npz"
OUTCOME_INDICATORS = ("infections_averted", "deaths_averted", "net_cost")


def icer(net_cost: Array, dalys: Array) -> Row:
    """The incremental cost-effectiveness ratio, E[net cost] / E[DALYs averted], with a `reading`.

    Both are (draws,), and it is in USD per DALY. It is NaN where its sign would mislead. For a cut,
    which saves money and does harm, it is the cost for each DALY of preventing that cut. The error
    is the delta method's: SE(cost - ICER x DALYs) / |E[DALYs]|.
    """
    gain, cost = expectation(dalys), net_cost.mean()
    if abs(gain["mean"]) <= CLEAR_STANDARD_ERRORS * gain["standard_error"]:
        reading = UNCLEAR
    else:
        reading = HARMS if gain["mean"] < 0 else HELPS if cost > 0 else SAVES
    if reading == UNCLEAR or cost * gain["mean"] <= 0:
        return {"mean": np.nan, "standard_error": np.nan, "reading": reading}
    ratio = cost / gain["mean"]
    error = expectation(net_cost - ratio * dalys)["standard_error"] / abs(gain["mean"])
    return {"mean": ratio, "standard_error": error, "reading": reading}


def expected_rows(
    outcomes: Array, dalys: Array, net_cost: Array, threshold: float, *, is_free: bool
) -> Iterator[Row]:
    """expected.csv. `outcomes` has a column for each of OUTCOME_INDICATORS; the rest are for life.

    With `is_free`, another budget pays for the change, so its true cost is unknown.
    """
    solved = np.isfinite(dalys + net_cost)
    ratio = icer(net_cost[solved], dalys[solved])
    if is_free:
        ratio = {"mean": np.nan, "standard_error": np.nan, "reading": NOT_PAID}
    for indicator, draws in {
        **dict(zip(OUTCOME_INDICATORS[:2], outcomes.T, strict=False)),
        "dalys_averted": dalys,
        "net_cost": net_cost,
        "net_benefit": threshold * dalys - net_cost,
    }.items():
        found = expectation(draws[np.isfinite(draws)])
        yield {"indicator": indicator, **found, "reading": ratio["reading"]}
    yield {"indicator": "icer", **ratio}


def outcome_rows(outcomes: Array) -> Iterator[Row]:
    """outcomes.csv. One draw in ten is worse than `worst_tenth`: it averts less, or costs more."""
    for indicator, draws in zip(OUTCOME_INDICATORS, outcomes.T, strict=True):
        solved = draws[np.isfinite(draws)]
        worst = np.quantile(solved, 0.9 if indicator == "net_cost" else 0.1)
        yield {"indicator": indicator, **with_mean(solved), "worst_tenth": worst}
