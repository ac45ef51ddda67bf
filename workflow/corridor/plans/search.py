"""The least money that meets a goal with a stated chance.

Each choice is run alone on a few draws, and the sum of those effects stands in for the model while
SciPy's SLSQP searches. Whole runs then correct that sum, and set the last step on all the draws.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize
from scipy.special import softmax

from corridor.engine.curves import Array

# From the amount of each choice: by how much each draw passes each figure, as (draws, figures).
Margins = Callable[[Array], Array]
_KNOTS = np.array([0, 0.2, 0.55, 1])
_ROUNDS, _HALVINGS = 4, 11
# The draws that count towards a quantile, as a share of them all.
_BANDWIDTH = 0.03
# How softly the hardest figure is picked, as a share of what money can do for the goal.
_SOFTNESS = 0.005
# A choice that does less than this share of what all of them do is not worth a place.
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Search:
    few: Margins
    whole: Margins
    # Each choice's cost against its amount. Only the ratios between them matter.
    costs: Sequence[PchipInterpolator]
    least: Array
    most: Array
    # The amounts around which each choice's effect is measured.
    anchor: Array
    chance: float

    def meets(self, amounts: Array) -> bool:
        return bool((self.whole(amounts) >= 0).all(axis=1).mean() >= self.chance)

    def best(self) -> tuple[Array, bool]:
        """The amounts, and whether they meet the goal. If none do, those that come nearest."""
        if self.meets(self.least) or not (self.most > self.least).any():
            return self.least, self.meets(self.least)
        nearest = self._nearest()
        if not self.meets(nearest):
            if not self.meets(self.most):
                return nearest, False
            nearest = self.most
        effects, found, amounts = _Effects(self), [], nearest
        for _ in range(_ROUNDS):
            amounts = self._just_enough(effects.cheapest(amounts), nearest)
            found.append(amounts)
            effects.correct(amounts, self.whole(amounts))
        return min(found, key=self.cost), True

    def worth(self, amounts: Array) -> Array:
        """For each choice, how much further off the goal would be without it."""
        without = np.where(np.eye(len(amounts), dtype=bool), self.least, amounts)
        return self._reached(amounts) - np.array([self._reached(own) for own in without])

    def _nearest(self) -> Array:
        """Everything at its most, but for what does next to nothing, or crowds out something
        better."""
        amounts, reached = self.most, self._reached(self.most)
        negligible = _NEGLIGIBLE * abs(reached - self._reached(self.least))
        for at in np.argsort(self.worth(amounts)):
            fewer = np.where(np.arange(len(amounts)) == at, self.least, amounts)
            if (found := self._reached(fewer)) >= reached - negligible:
                amounts, reached = fewer, found
        return amounts

    def _reached(self, amounts: Array) -> float:
        return float(np.quantile(self.few(amounts).min(axis=1), 1 - self.chance))

    def cost(self, amounts: Array) -> float:
        return float(sum(own(amount) for own, amount in zip(self.costs, amounts, strict=True)))

    def _just_enough(self, guess: Array, enough: Array) -> Array:
        """The first point that meets it, on a path from the floors through the guess to
        `enough`."""
        wider = np.minimum(self.most, self.least + 1.5 * (guess - self.least))
        path = [self.least, guess, wider, enough]
        end = next(at for at in range(1, len(path)) if at == len(path) - 1 or self.meets(path[at]))
        short, met = path[end - 1], path[end]
        for _ in range(_HALVINGS):
            middle = (short + met) / 2
            short, met = (short, middle) if self.meets(middle) else (middle, met)
        return met


class _Effects:
    """The sum of each choice's own effect on every margin."""

    def __init__(self, search: Search) -> None:
        self.search, self.base = search, search.few(search.anchor)
        self.curves = [self._curve(at) for at in range(len(search.anchor))]
        self.slopes = [curve.derivative() for curve in self.curves]
        ranks = (np.arange(len(self.base)) + 0.5) / len(self.base)
        self.weights = softmax(-(((ranks - 1 + search.chance) / _BANDWIDTH) ** 2) / 2)
        ends = [self._margins(own).min(axis=1).mean() for own in (search.least, search.most)]
        self.scale = abs(ends[1] - ends[0]) or 1.0
        self.offset = 0.0

    def cheapest(self, start: Array) -> Array:
        search, unit = self.search, max(self.search.cost(start), 1e-9)
        slopes = [own.derivative() for own in search.costs]

        def cost(amounts: Array) -> tuple[float, Array]:
            slope = np.array([own(amount) for own, amount in zip(slopes, amounts, strict=True)])
            return search.cost(amounts) / unit, slope / unit

        met = {
            "type": "ineq",
            "fun": lambda at: self._passed(at)[0],
            "jac": lambda at: self._passed(at)[1],
        }
        bounds, options = (
            list(zip(search.least, search.most, strict=True)),
            {"maxiter": 80, "ftol": 1e-6},
        )
        solved = minimize(
            cost, start, jac=True, method="SLSQP", bounds=bounds, constraints=met, options=options
        )
        found = np.clip(solved.x, search.least, search.most)
        return np.where(found - search.least > 1e-5, found, search.least)

    def correct(self, amounts: Array, whole: Array) -> None:
        """So that it agrees with the model at these amounts, which just meet the goal."""
        self.base = self.base + whole[: len(self.base)] - self._margins(amounts)
        self.offset += self._passed(amounts)[0]

    def _curve(self, at: int) -> PchipInterpolator:
        anchor = self.search.anchor
        # A share of a cut is anchored at 1, and is measured most closely near there.
        knots = np.sort(1 - _KNOTS) if anchor[at] == 1 else _KNOTS * self.search.most[at]
        runs = [
            self.base
            if knot == anchor[at]
            else self.search.few(np.where(np.arange(len(anchor)) == at, knot, anchor))
            for knot in knots
        ]
        return PchipInterpolator(knots, np.array(runs) - self.base)

    def _margins(self, amounts: Array) -> Array:
        return self.base + sum(
            own(amount) for own, amount in zip(self.curves, amounts, strict=True)
        )

    def _passed(self, amounts: Array) -> tuple[float, Array]:
        """The hardest figure's margin, at the quantile of the chance; and its gradient."""
        margins = self._margins(amounts) / self.scale
        picked = softmax(-margins / _SOFTNESS, axis=1)
        hardest = (picked * margins).sum(axis=1)
        weights = self.weights[np.argsort(np.argsort(hardest))]
        pull = (
            weights[:, None] * picked * (1 - (margins - hardest[:, None]) / _SOFTNESS) / self.scale
        )
        gradient = [
            (pull * own(amount)).sum() for own, amount in zip(self.slopes, amounts, strict=True)
        ]
        return float(weights @ hardest) - self.offset, np.array(gradient)
