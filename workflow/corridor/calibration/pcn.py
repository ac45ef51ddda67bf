"""The preconditioned Crank-Nicolson (pCN) proposal (Cotter, Roberts, Stuart and White 2013),
around a Student-t fitted to the posterior. With z whitened, and s the t's random scale:

    z' = sqrt(1 - step²) z + step s ξ,   ξ standard normal

The move leaves that t unchanged, so it is refused only as far as the posterior differs from it.
Unlike a random walk, it does not slow down with every added dimension.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cholesky

from corridor.engine.curves import Array

_JOINT_DEGREES, _OWN_DEGREES = 5, 14
_TARGET_ACCEPTANCE = 0.33
_MOST_TRUST = 0.95
# With more parameters, a warm-up sees more noise than signal in their correlations.
_MOST_CORRELATED = 64
# Short steps get a walker out of a corner that the t distribution fits badly.
_STEP_MULTIPLES = np.array([0.2, 0.5, 1.0, 1.5, 2.0])
_SHARE_ALONE, _STEP_ALONE = 0.2, 2.0


@dataclass(frozen=True)
class PCNProposal:
    # (parameters,); then the covariance's Cholesky factor, and its inverse.
    centre: Array
    factor: Array
    inverse_factor: Array
    # From 0, which stays put, to 1, a fresh draw from the t distribution.
    step: float
    # So many of the first coordinates also take long steps alone.
    loners: int = 0

    @classmethod
    def around(cls, centre: Array, covariance: Array, step: float = 0.3) -> "PCNProposal":
        factor = cholesky(covariance, lower=True)
        return cls(centre, factor, np.linalg.inv(factor), step)

    @property
    def covariance(self) -> Array:
        return self.factor @ self.factor.T

    def refitted(self, draws: Array, acceptance: float) -> "PCNProposal":
        """`draws` is (steps, walkers, parameters).

        A covariance from a short run is mostly noise, which slows the sampler severalfold. So the
        centre, the spreads and the correlations each move only as far as the walkers agree.
        """
        white = np.swapaxes((draws - self.centre) @ self.inverse_factor.T, 0, 1)
        shift = _agreed(white.mean(axis=1))
        about = white - white.mean(axis=(0, 1))
        moments = np.swapaxes(about, 1, 2) @ about / len(draws)
        variances, unit = np.diagonal(moments, axis1=1, axis2=2), np.eye(len(self.centre))
        seen = np.sqrt(variances.mean(axis=0))
        correlations = unit + _agreed(moments / np.outer(seen, seen) * (1 - unit))
        if len(self.centre) > _MOST_CORRELATED:
            correlations = unit
        spreads = self.factor * np.sqrt(1 + _agreed(variances - 1))
        step = min(1.0, self.step * np.exp(2.5 * (acceptance - _TARGET_ACCEPTANCE)))
        tuned = self.around(
            self.centre + self.factor @ shift, spreads @ correlations @ spreads.T, step
        )
        return replace(tuned, loners=self.loners)

    def __call__(self, points: Array, random: np.random.RandomState) -> tuple[Array, Array]:
        """From (walkers, parameters): new points, and (walkers,) log Hastings ratios, for emcee."""
        count, size = points.shape
        white = (points - self.centre) @ self.inverse_factor.T
        # A t is a normal with a random scale: draw that scale given the point, then move. A point
        # can lie far out in one direction or in all, so half the moves give each its own scale.
        is_joint = random.random_sample((count, 1)) < 0.5
        freedom = np.where(is_joint, _JOINT_DEGREES, _OWN_DEGREES)
        sharing = np.where(is_joint, size, 1)

        def distance(at: Array) -> Array:
            return freedom - 2 + np.where(is_joint, (at**2).sum(axis=1, keepdims=True), at**2)

        spread = random.chisquare(freedom + sharing, (count, size))
        scale = np.sqrt(distance(white) / np.where(is_joint, spread[:, :1], spread))
        step = np.minimum(1.0, self.step * random.choice(_STEP_MULTIPLES, (count, 1)))
        moved = np.sqrt(1 - step**2) * white + step * scale * random.standard_normal((count, size))
        logs = (freedom + sharing) / (2 * sharing) * np.log(distance(moved) / distance(white))
        log_ratio = logs.sum(axis=1)
        proposed = self.centre + moved @ self.factor.T
        if self.loners:
            # In a long tail every other direction fits the t badly, and only short steps pass.
            alone = np.flatnonzero(random.random_sample(count) < _SHARE_ALONE)
            proposed[alone], log_ratio[alone] = points[alone], 0
            which = random.randint(self.loners, size=len(alone))
            proposed[alone, which] += _STEP_ALONE * random.standard_normal(len(alone))
        return proposed, log_ratio


def _agreed(by_walker: Array) -> Array:
    """The walkers' mean, shrunk towards 0 by the share of it that their scatter explains."""
    mean = by_walker.mean(axis=0)
    noise, whole = by_walker.var(axis=0, ddof=1).sum() / len(by_walker), (mean**2).sum()
    # Short of the whole way, so that a few draws cannot make the covariance singular.
    return mean * (min(_MOST_TRUST, 1 - noise / whole) if whole > noise else 0)
