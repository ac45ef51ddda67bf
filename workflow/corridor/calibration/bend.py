"""Coordinates in which the posterior's curved ridges run nearly straight.

Where the data fix a sum or a product of parameters, the posterior is a thin, bent sheet, and any
straight step soon leaves it. Here each well-fixed direction is shifted by a quadratic in the
looser ones. Such a shear keeps volumes, so the density needs no correction, and a poor quadratic
can slow the sampler but never bias it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.engine.curves import Array

# In posterior standard deviations: the bend that matters is the one over a typical distance.
_STEP = 0.5
_BLOCK = 16


@dataclass(frozen=True)
class Bend:
    centre: Array
    # The parameter that each direction frees.
    order: NDArray[np.intp]
    # Columns are the directions, from the loosest to the best fixed, each one deviation long.
    axes: Array
    # By pair of directions and then by direction. Only looser directions shift a direction.
    shifts: Array

    @classmethod
    def around(
        cls, residuals: Callable[[Array], Array], centre: Array, covariance: Array
    ) -> "Bend":
        # Not eigenvectors, which rounding turns freely wherever two variances are alike.
        order = np.argsort(np.log(np.diag(np.linalg.inv(covariance))).round(1), kind="stable")
        axes = np.linalg.cholesky(covariance[np.ix_(order, order)])[np.argsort(order)].astype(float)
        steps, size = _STEP * axes.T, len(centre)
        first, second = _pairs(size)
        middle = residuals(centre[None])[0]
        ahead, behind = residuals(centre + steps), residuals(centre - steps)
        slopes = np.nan_to_num(ahead - behind).T / (2 * _STEP)
        bends = (
            residuals(centre + steps[first] + steps[second]) - ahead[first] - ahead[second] + middle
        )
        bends[first == second] = (ahead + behind - 2 * middle) / 2
        # The move that takes the residuals back to where a straight model would have them.
        shifts = -np.nan_to_num(bends / _STEP**2) @ np.linalg.pinv(slopes).T
        return cls(centre, order, axes, shifts * (second[:, None] < np.arange(size)))

    def points(self, straight: Array) -> Array:
        return self.centre + (straight + self._shift(straight)) @ self.axes.T

    def straightened(self, points: Array) -> Array:
        """Each pass settles at least one more direction."""
        straight = bent = np.linalg.solve(self.axes, (points - self.centre).T).T.astype(float)
        for _ in range(len(self.centre)):
            straight = bent - self._shift(straight)
        return straight

    def _shift(self, straight: Array) -> Array:
        # Most of `shifts` is zero: a block of directions feels only the pairs before its end.
        by_direction, size = np.ascontiguousarray(straight.T), len(self.centre)
        first, second = _pairs(size)
        products = by_direction.take(first, axis=0)
        products *= by_direction.take(second, axis=0)
        return np.vstack([block @ products[: block.shape[1]] for block in self._blocks]).T

    @cached_property
    def _blocks(self) -> list[Array]:
        size = len(self.centre)
        ends = ((start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))
        return [self.shifts[: end * (end - 1) // 2, start:end].T.copy() for start, end in ends]


@cache
def _pairs(size: int) -> tuple[NDArray[np.intp], ...]:
    """In order of the later of the two."""
    return np.tril_indices(size)[::-1]
