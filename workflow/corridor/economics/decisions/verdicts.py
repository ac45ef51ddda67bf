"""The one rule by which every scenario, step and county's option is judged."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from corridor.calibration.intervals import expectation
from corridor.config.readings import CLEAR_STANDARD_ERRORS, FUND, KEEP, NOT_NOW, PILOT, REVIEW
from corridor.economics.costing.gains import Gains
from corridor.engine.curves import Array

MOSTLY = 0.5
# For the test of how much rests on the balance between the fits.
_LEANING = 0.75
# With fewer draws for each input, a regression says nothing.
_DRAWS_FOR_AN_INPUT = 4


class Verdict(NamedTuple):
    """For something that exists, the ratios and the chance are those of keeping it."""

    dalys_averted: float
    net_cost: float
    # In USD a DALY. Below 0, it saves money.
    icer: float
    icer_20_years: float
    probability_good_value: float
    assumed_share: float
    verdict: str
    # Whether another seed could give another verdict.
    is_close: bool
    icer_standard_error: float
    icer_all: float
    icer_measured_only: float
    verdict_if_mostly_all: str
    verdict_if_mostly_measured: str


@dataclass(frozen=True)
class Judge:
    """Its arrays have a row for each of the draws in `pooled`."""

    usd_per_daly: float
    is_measured: NDArray[np.bool_]
    # A column for each input that rests on an assumption.
    assumptions: Array

    def __call__(self, gains: Gains, *, is_free: bool = False, is_new: bool = False) -> Verdict:
        """Unless it `is_new`, one that does harm takes something away, and keeping that is judged.

        With `is_free` another budget would pay, so its cost is unknown and HIV's money is not
        advised.
        """
        solved = np.isfinite(gains.dalys + gains.net_cost)
        exists = not is_new and bool(gains.dalys[solved].mean() < 0)
        own, measured = (
            gains.map(lambda draws: draws[solved] * (-1 if exists else 1)),
            self.is_measured[solved],
        )
        benefit = self.usd_per_daly * own.dalys - own.net_cost
        fits = [part for part in (~measured, measured) if part.any()]
        assumed, assumed_error = self._assumed_share(benefit, solved)
        holds_up = (
            len(fits) > 1 and all(benefit[part].mean() > 0 for part in fits) and assumed <= MOSTLY
        )

        def verdict(expected: float) -> str:
            pays = expected > 0 and own.dalys.mean() > 0
            if exists:
                return KEEP if pays or is_free else REVIEW
            return NOT_NOW if is_free or not pays else FUND if holds_up else PILOT

        found, means = verdict(benefit.mean()), [benefit[part].mean() for part in fits]
        doubts = [_is_near_zero(benefit)]
        if found in (FUND, PILOT) and len(fits) > 1:
            # It is close to `fund` only if nothing clearly keeps it from there.
            near = [
                *(_is_near_zero(benefit[p]) for p in fits),
                abs(assumed - MOSTLY) < CLEAR_STANDARD_ERRORS * assumed_error,
            ]
            passes = [*(mean > 0 for mean in means), assumed <= MOSTLY]
            doubts.append(any(near) and all(map(max, near, passes)))

        def ratio(cost: Array, dalys: Array) -> float:
            return (
                np.nan
                if is_free or not len(dalys) or dalys.mean() <= 0
                else cost.mean() / dalys.mean()
            )

        icer = ratio(own.net_cost, own.dalys)
        return Verdict(
            dalys_averted=gains.dalys[solved].mean(),
            net_cost=gains.net_cost[solved].mean(),
            icer=icer,
            icer_20_years=ratio(own.net_cost_20_years, own.dalys_20_years),
            probability_good_value=((benefit > 0) & (own.dalys > 0)).mean(),
            assumed_share=assumed,
            verdict=found,
            is_close=any(doubts) and not is_free,
            icer_standard_error=float(
                expectation(own.net_cost - icer * own.dalys)["standard_error"]
                / (own.dalys.mean() or 1)
            ),
            icer_all=ratio(own.net_cost[~measured], own.dalys[~measured]),
            icer_measured_only=ratio(own.net_cost[measured], own.dalys[measured]),
            verdict_if_mostly_all=verdict(_LEANING * means[0] + (1 - _LEANING) * means[-1]),
            verdict_if_mostly_measured=verdict(_LEANING * means[-1] + (1 - _LEANING) * means[0]),
        )

    def _assumed_share(self, benefit: Array, solved: NDArray[np.bool_]) -> tuple[float, float]:
        """The adjusted R² of its ranks on the assumptions', and that share's standard error."""
        scores = np.zeros(len(solved))
        scores[solved] = _normal_scores(benefit)
        total = (scores**2).sum()
        if not total:
            return 0, 0
        fit_axes, axes = self._axes
        left = scores - fit_axes @ (fit_axes.T @ scores)
        explained = ((left @ axes) ** 2).sum()
        freedom = len(scores) - fit_axes.shape[1] - axes.shape[1]
        by_chance = axes.shape[1] * ((left**2).sum() - explained) / freedom
        share = float(np.clip((explained - by_chance) / total, 0, 1))
        return share, (1 - share) * np.sqrt((4 * share + 2 * axes.shape[1] / freedom) / freedom)

    @cached_property
    def _axes(self) -> tuple[Array, Array]:
        """Orthonormal: those of the choice of fit, and then the assumptions'."""
        fits = np.column_stack([self.is_measured, ~self.is_measured]).astype(float)
        fits = fits[:, fits.any(axis=0)]
        scores = _normal_scores(self.assumptions[:, : len(fits) // _DRAWS_FOR_AN_INPUT])
        axes = np.linalg.qr(np.hstack([fits, scores]))[0].astype(float)
        return axes[:, : fits.shape[1]], axes[:, fits.shape[1] :]


def _normal_scores(values: Array) -> Array:
    """Ranks, since a few draws with a large epidemic would otherwise decide a regression."""
    return ndtri((rankdata(values, axis=0) - 0.5) / len(values))


def _is_near_zero(draws: Array) -> bool:
    found = expectation(draws)
    return bool(abs(found["mean"]) < CLEAR_STANDARD_ERRORS * found["standard_error"])
