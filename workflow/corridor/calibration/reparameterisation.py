"""A reparameterisation that straightens the posterior's curved ridges: a triangular transport
map (Parno and Marzouk 2018). With u the straight coordinates:

    point = centre + axes (u + shift(u))

Each direction's shift is a quadratic in the looser directions, plus a piecewise linear correction.
The Jacobian is constant, so a poor shift can slow the sampler but never bias it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.engine.curves import Array

# In posterior standard deviations: the curvature that matters is the one over a typical distance.
_STEP = 1.5
_KNOTS, _CORRECTION_ROUNDS = np.arange(-8.0, 9), 3
# Past this many deviations, a quadratic is no guide.
_REACH = 3
_BLOCK = 16
_TYPICAL_POINTS, _WEAKER = 48, (0.5, 0.25, 0.1, 0.0)
# A slope that changes by less than this from one point to another is a straight line's.
_STRAIGHT = 1e-7


@dataclass(frozen=True)
class Reparameterisation:
    centre: Array
    # The parameter that each direction frees.
    order: NDArray[np.intp]
    # Columns are the directions, from the loosest to the best fixed, each one deviation long.
    axes: Array
    # By pair of directions and then by direction. Only looser directions shift a direction.
    shifts: Array
    # By direction and knot, and then by direction: what the quadratic misses far along each.
    mends: Array
    # By direction and residual, for the last directions: those in which the residuals are linear.
    linear_slopes: Array = field(default_factory=lambda: np.empty((0, 0)))
    # How many of the first directions are dates.
    dates: int = 0

    @classmethod
    def around(
        cls,
        residuals: Callable[[Array], Array],
        centre: Array,
        covariance: Array,
        exact: Callable[[Array], Array] | None = None,
        is_date: Sequence[bool] = (),
    ) -> "Reparameterisation":
        """If `residuals` are rounded, `exact` ones are needed too, to tell which are linear.

        A date goes first. What follows from one bends sharply, and only earlier directions can
        shift later ones.
        """
        # Not eigenvectors, which rounding turns freely wherever two variances are alike.
        is_linear = _are_linear(exact or residuals, centre, covariance)
        tightness = np.log(np.diag(np.linalg.inv(covariance))).round(1)
        order = np.lexsort([tightness, np.logical_not(is_date or [False] * len(centre)), is_linear])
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
        undoing = -np.linalg.pinv(slopes).T.astype(float)
        shifts = np.nan_to_num(bends / _STEP**2) @ undoing * (second[:, None] < np.arange(size))
        plain = cls(
            centre,
            order,
            axes,
            shifts,
            np.zeros((size * len(_KNOTS), size)),
            slopes.T[is_linear[order]],
            sum(is_date),
        )
        return replace(plain, mends=plain._moves_to_the_ridge(residuals, undoing))

    def _moves_to_the_ridge(self, residuals: Callable[[Array], Array], undoing: Array) -> Array:
        """A parameter's effect often levels off where a quadratic runs on. A walker that strayed
        there would stay for thousands of steps."""
        size, middle = len(self.centre), len(_KNOTS) // 2
        is_shifted = np.tile(np.arange(size)[:, None] < np.arange(size), (2, 1))
        outwards = np.vstack([-np.eye(size), np.eye(size)])
        mends, moves = np.zeros((size, len(_KNOTS), size)), np.zeros((2 * size, size))
        # Outwards from the mode, since each knot's move is a good start for the next.
        for distance in range(1, middle + 1):
            points, reach = self.points(distance * outwards), np.ones((2 * size, 1))
            found = residuals(points + moves @ self.axes.T)
            for _ in range(_CORRECTION_ROUNDS):
                trial = moves + reach * (np.nan_to_num(found) @ undoing) * is_shifted
                new = residuals(points + trial @ self.axes.T)
                is_better = (new**2).sum(axis=1) < (found**2).sum(axis=1)
                moves[is_better], found[is_better] = trial[is_better], new[is_better]
                reach[~is_better] /= 3
            mends[:, middle - distance], mends[:, middle + distance] = np.split(moves, 2)
        return mends.reshape(-1, size)

    def points(self, straight: Array) -> Array:
        """From straight coordinates to the priors' scores. Both are (draws, parameters)."""
        return self.centre + (straight + self._shift(straight)) @ self.axes.T

    def tamed(self, log_density: Callable[[Array], Array]) -> "Reparameterisation":
        """With few data the posterior is so wide that a quadratic overshoots, and the solver
        rejects most typical points. The shift is then scaled down to where they fit best."""
        typical = np.random.default_rng(0).standard_normal((_TYPICAL_POINTS, len(self.centre)))

        def fit_of(bend: Reparameterisation) -> float:
            return float(np.median(log_density(bend.points(typical))))

        if np.isfinite(fit_of(self)):
            return self
        weaker = (replace(self, shifts=by * self.shifts, mends=by * self.mends) for by in _WEAKER)
        return max(weaker, key=fit_of)

    def in_single_precision(self) -> "Reparameterisation":
        """Any shift will serve, so it need not be this one to the last digit."""
        return replace(self, shifts=self.shifts.astype("f4"), mends=self.mends.astype("f4"))

    def straightened(self, points: Array) -> Array:
        """The inverse of `points`. Each pass settles at least one more direction."""
        straight = bent = np.linalg.solve(self.axes, (points - self.centre).T).T.astype(float)
        for _ in range(len(self.centre)):
            straight = bent - self._shift(straight)
        return straight

    def _shift(self, straight: Array) -> Array:
        straight, knots = straight.astype(self.shifts.dtype), _KNOTS.astype(self.shifts.dtype)
        # Most of `shifts` is zero: a block of directions feels only the pairs before its end.
        by_direction, size = (
            np.ascontiguousarray(straight.T).clip(-_REACH, _REACH),
            len(self.centre),
        )
        first, second = _pairs(size)
        products = by_direction.take(first, axis=0)
        products *= by_direction.take(second, axis=0)
        quadratic = np.vstack([block @ products[: block.shape[1]] for block in self._blocks]).T
        nearness = 1 - np.abs(straight.clip(knots[0], knots[-1])[..., None] - knots)
        return quadratic + np.maximum(nearness, 0).reshape(len(straight), -1) @ self.mends

    @cached_property
    def _blocks(self) -> list[Array]:
        size = len(self.centre)
        ends = ((start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))
        return [self.shifts[: end * (end - 1) // 2, start:end].T.copy() for start, end in ends]


@dataclass(frozen=True)
class Collapsed:
    """The same, with no error left in the linear directions, such as those of a reporting factor.

    Given the other parameters, those are exactly Gaussian, and the residuals say where their
    centre is. Moving them there is another shear, and takes no further run of the model.
    """

    bend: Reparameterisation
    residuals: Callable[[Array], Array]

    def log_density(self, straight: Array) -> Array:
        found = self.residuals(self.bend.points(straight))
        found += self._moves(straight, found) @ self.bend.linear_slopes
        chi_square = np.einsum("ij,ij->i", found, found)
        return np.where(np.isnan(chi_square), -np.inf, -chi_square / 2)

    def points(self, straight: Array) -> Array:
        points = self.bend.points(straight)
        return (
            points + self._moves(straight, self.residuals(points)) @ self.bend.axes.T[self._linear]
        )

    def straightened(self, points: Array) -> Array:
        straight = self.bend.straightened(points)
        straight[:, self._linear] = self.residuals(points) @ self._inverse
        return straight

    def _moves(self, straight: Array, residuals: Array) -> Array:
        return straight[:, self._linear] - residuals @ self._inverse

    @property
    def _linear(self) -> slice:
        return slice(-len(self.bend.linear_slopes), None)

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.pinv(self.bend.linear_slopes).astype(float)


def _are_linear(
    residuals: Callable[[Array], Array], centre: Array, covariance: Array
) -> NDArray[np.bool_]:
    """For each parameter: whether it moves the residuals alike at two points and by two steps."""
    size, sds = len(centre), np.sqrt(np.diag(covariance))
    elsewhere = centre + 0.3 * np.linalg.cholesky(covariance) @ np.random.default_rng(
        0
    ).standard_normal(size)
    here, there = (
        (residuals(at + step * np.diag(sds)) - residuals(at[None])) / step
        for at, step in ((centre, 0.1), (elsewhere, -0.3))
    )
    return np.abs(here - there).max(axis=1) < _STRAIGHT


@cache
def _pairs(size: int) -> tuple[NDArray[np.intp], ...]:
    """In order of the later of the two."""
    return np.tril_indices(size)[::-1]
