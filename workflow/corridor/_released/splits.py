"""Two optimisers that earlier releases had. A run now reads every split from the priorities."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import linprog, minimize
from scipy.sparse import block_array, coo_array

from corridor.economics.decisions.splitting import Ranking, Response, concave_steps
from corridor.engine.curves import Array

Value = Callable[[Array], float]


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
            own = concave_steps(*response) + [(total, 0)] * bool(response[1][-1] >= 0)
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
