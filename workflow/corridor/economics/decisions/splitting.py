"""The best split of a sum among many uses, such as one programme in 47 counties."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import PchipInterpolator

from corridor.engine.curves import Array

# Money, rising from 0, and the gain at each sum.
Response = tuple[Array, Array]
_SEGMENTS = 200


class Ranking:
    """Every use's curve in small steps, from the best value down. It scales to many uses."""

    def __init__(self, responses: Sequence[Response]) -> None:
        steps = [
            (use, *step)
            for use, response in enumerate(responses)
            for step in concave_steps(*response)
        ]
        uses, money, gains = np.array(steps).T
        order = np.argsort(-gains / money, kind="stable")
        self._uses, self._money, self._gains = uses[order].astype(int), money[order], gains[order]
        self._count, self.most_money = len(responses), float(money.sum())

    def split(self, total: float) -> Array:
        """Of `total` USD a year: (uses,), with each dollar where its marginal gain is greatest."""
        return np.bincount(self._uses, self._taken(total) * self._money, self._count).astype(float)

    def gain(self, total: float) -> float:
        return float(self._taken(total) @ self._gains)

    def gains(self, total: float) -> Array:
        """Each use's part of that."""
        return np.bincount(self._uses, self._taken(total) * self._gains, self._count).astype(float)

    def _taken(self, total: float) -> Array:
        return np.clip((total - np.cumsum(self._money)) / self._money + 1, 0, 1)


def concave_steps(money: Array, gains: Array) -> list[tuple[float, float]]:
    """Steps of falling value. Where a later step is the better, the two go together."""
    points = money[-1] * np.linspace(0, 1, _SEGMENTS + 1) ** 2
    steps: list[tuple[float, float]] = []
    for cost, gain in np.diff([points, PchipInterpolator(money, gains)(points)]).T:
        while steps and gain * steps[-1][0] > steps[-1][1] * cost:
            cost, gain = np.add(steps.pop(), (cost, gain))
        steps.append((cost, gain))
    return steps
