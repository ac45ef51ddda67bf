"""A few draws that stand for all of them."""

import numpy as np
from numpy.typing import NDArray

from corridor.engine.curves import Array

# For each future with draws of its own: its baseline, and what each scenario averts, by draw.
AVERTED = "averted_draws.npz"
# Each quantile to keep, and how much it counts.
_WEIGHTS = {0.5: 2.0, 0.25: 0.3, 0.75: 0.3, 0.025: 2.0, 0.975: 2.0}
# Few draws lie in a tail, so its neighbours must hold it in place.
_WEIGHTS |= dict.fromkeys((0.02, 0.03, 0.97, 0.98), 1.0)
# Every pair of them is compared.
_MOST_CANDIDATES = 2000


def representative_draws(results: Array, count: int) -> NDArray[np.intp]:
    """Rows of `results` whose columns have nearly the means, medians and intervals of the whole.

    Starting from evenly spaced rows, it swaps one at a time until the right share of them lies
    below each quantile, and their standard scores sum to nothing. A row with a NaN is never chosen.
    """
    solved = np.flatnonzero(np.isfinite(results).all(axis=1))
    if len(solved) <= count:
        return solved
    whole = results[solved]
    solved = solved[_evenly(len(solved), min(len(solved), max(_MOST_CANDIDATES, 2 * count)))]
    values = results[solved]

    def excess_below(at: float) -> Array:
        # A quantile is interpolated between draws, so this is the share that should lie below it.
        share = (at * (count - 1) + 0.5) / count
        return (values < np.quantile(whole, at, axis=0)).astype(float) - share

    scores = (values - whole.mean(axis=0)) / np.maximum(whole.std(axis=0), 1e-9)
    below = np.hstack([*(weight * excess_below(at) for at, weight in _WEIGHTS.items()), scores])
    products = below @ below.T
    lengths = products.diagonal()
    distances = lengths[:, None] + lengths - 2 * products
    is_in = np.zeros(len(solved), dtype=bool)
    is_in[_evenly(len(solved), count)] = True
    while True:
        inside, outside = np.flatnonzero(is_in), np.flatnonzero(~is_in)
        pull = 2 * products @ is_in
        # What each swap would do to the squared imbalance.
        change = pull[outside] - pull[inside, None] + distances[np.ix_(inside, outside)]
        leaving, joining = np.unravel_index(change.argmin(), change.shape)
        if change[leaving, joining] > -1e-6:
            return solved[is_in]
        is_in[inside[leaving]], is_in[outside[joining]] = False, True


def _evenly(total: int, count: int) -> NDArray[np.intp]:
    return np.linspace(0, total - 1, count).round().astype(np.intp)
