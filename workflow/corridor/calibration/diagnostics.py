"""Whether the ensembles can be believed. Arrays are by ensemble, step, walker and parameter."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from corridor.config.schema import CheckSettings
from corridor.engine.curves import Array

_STUCK_BELOW_MEDIAN = 0.1


@dataclass(frozen=True)
class Check:
    name: str
    meaning: str
    value: float
    must_be: Literal["at most", "at least"]
    limit: float

    @property
    def passed(self) -> bool:
        # Written so that NaN fails.
        if self.must_be == "at most":
            return bool(self.value <= self.limit)
        return bool(self.value >= self.limit)

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "value": float(self.value), "passed": self.passed}


def as_chains(values: Array) -> Array:
    """An ensemble becomes one chain: its first walker's steps, then its second's, and so on.

    In the other order neighbouring draws come from different walkers and look independent,
    which would inflate the effective sample size.
    """
    by_walker = np.swapaxes(values, 1, 2)
    return by_walker.reshape(len(values), -1, *values.shape[3:])


def mixing(points: Array) -> pd.DataFrame:
    """Each parameter's rank-normalised R-hat across ensembles, and its effective sample sizes."""
    axes = {"chain_axis": 0, "draw_axis": 1}
    by_walker = as_chains(points)
    by_step = points.reshape(by_walker.shape)
    with np.errstate(divide="ignore", invalid="ignore"):
        # R-hat halves each chain: by step that shows a drift, by walker a split ensemble.
        r_hat = np.maximum(array_stats.rhat(by_step, **axes), array_stats.rhat(by_walker, **axes))
        bulk = array_stats.ess(by_walker, method="bulk", **axes)
        tail = array_stats.ess(by_walker, method="tail", prob=(0.025, 0.975), **axes)
    return pd.DataFrame({"r_hat": r_hat, "ess": bulk, "ess_tail": tail})


def stuck_walkers(acceptance: Array) -> int:
    return int((~(acceptance > _STUCK_BELOW_MEDIAN * np.median(acceptance))).sum())


def sampling_checks(table: pd.DataFrame, acceptance: Array, limits: CheckSettings) -> list[Check]:
    r_hat, ess, ess_tail = (table[name].to_numpy() for name in ("r_hat", "ess", "ess_tail"))
    return [
        Check("r_hat", "Largest R-hat across ensembles", r_hat.max(), "at most", limits.max_r_hat),
        Check("ess", "Smallest effective sample size", ess.min(), "at least", limits.min_ess),
        Check(
            "ess_tail",
            "Smallest effective sample size at the 95% limits",
            ess_tail.min(),
            "at least",
            limits.min_ess,
        ),
        Check("stuck_walkers", "Walkers that hardly move", stuck_walkers(acceptance), "at most", 0),
    ]
