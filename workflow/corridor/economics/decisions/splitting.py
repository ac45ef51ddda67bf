"""The best split of a sum: first by each use's own curve, then with their overlaps."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import linprog, minimize
from scipy.sparse import block_array, coo_array

from corridor.engine.curves import Array

Value = Callable[[Array], float]
# Money, rising from 0, and the gain at each sum.
Response = tuple[Array, Array]
_SEGMENTS = 200


class Ranking:
    """Every use's curve in small steps, from the best value down. It scales to many uses."""

    def __init__(self, responses: Sequence[Response]) -> None:
        steps = [
            (use, *step) for use, response in enumerate(responses) for step in _concave(*response)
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

    def _taken(self, total: float) -> Array:
        return np.clip((total - np.cumsum(self._money)) / self._money + 1, 0, 1)


def _concave(money: Array, gains: Array) -> list[tuple[float, float]]:
    """Steps of falling value. Where a later step is the better, the two go together."""
    points = money[-1] * np.linspace(0, 1, _SEGMENTS + 1) ** 2
    steps: list[tuple[float, float]] = []
    for cost, gain in np.diff([points, PchipInterpolator(money, gains)(points)]).T:
        while steps and gain * steps[-1][0] > steps[-1][1] * cost:
            cost, gain = np.add(steps.pop(), (cost, gain))
        steps.append((cost, gain))
    return steps


def minimax_split(futures: Sequence[Sequence[Response]], total: float) -> Array:
    """(uses,): the split of `total` whose largest regret over the futures is least.

    Each future has a response for every use. It is a linear programme in each use's money m, the
    part x taken of each step of its concave curve, and the regret r:

        minimise r,  with  best_f - sum(slope x) <= r,  sum(x in f, use) = m_use,  sum(m) = total
    """
    count, best = len(futures[0]), np.array([Ranking(own).gain(total) for own in futures])
    steps = []
    for future, responses in enumerate(futures):
        for use, response in enumerate(responses):
            # Money past the end of a curve gains nothing. A cut cannot go past it.
            own = _concave(*response)
            if response[1][-1] >= 0:
                own.append((total, 0))
            starts = np.cumsum([0, *(money for money, _ in own)])
            steps += [
                (future, use, *step)
                for step, start in zip(own, starts, strict=False)
                if start < total
            ]
    future, use, money, gain = np.array(steps).T
    rows, taken, size = (
        (future * count + use).astype(int),
        np.arange(len(steps)),
        np.abs(best).max() or 1,
    )
    gains = coo_array((-gain / money * total / size, (future.astype(int), taken)))
    parts = coo_array((np.ones(len(steps)), (rows, taken)))
    sums = block_array(
        [
            [parts, -np.tile(np.eye(count), (len(futures), 1)), None],
            [None, np.ones((1, count)), np.zeros((1, 1))],
        ]
    )
    found = linprog(
        np.r_[np.zeros(len(steps) + count), 1],
        A_ub=block_array([[gains, coo_array((len(futures), count)), -np.ones((len(futures), 1))]]),
        b_ub=-best / size,
        A_eq=sums,
        b_eq=np.r_[np.zeros(len(futures) * count), 1],
        bounds=[*((0, own / total) for own in money), *[(0, None)] * count, (None, None)],
    )
    # A cut can be more than every future has to give.
    return total * found.x[len(steps) : -1] if found.success else Ranking(futures[0]).split(total)


def best_split(value: Value, caps: Array, starts: list[Array]) -> tuple[Array, float]:
    """The best shares that sum to 1 within `caps`; and the value of the best of the starts."""
    known = [(value(start), index) for index, start in enumerate(starts)]
    at_start, start = max(known)[0], starts[max(known)[1]]
    scale = abs(at_start) or 1
    result = minimize(
        lambda shares: -value(shares) / scale,
        start,
        method="SLSQP",
        bounds=[(0, cap) for cap in caps],
        constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1},
        options={"eps": 1e-5, "ftol": 2e-5, "maxiter": 30},
    )
    found = np.where(result.x < 1e-5, 0, result.x)
    found = np.minimum(caps, found / found.sum())
    is_better = abs(found.sum() - 1) < 1e-4 and value(found) > at_start
    return found if is_better else start, at_start
