"""A Crank-Nicolson proposal around a Student-t that has been fitted to the posterior.

The move leaves that t distribution unchanged, so a step is refused only as far as the posterior
differs from it. Random walks and differential evolution slow down with every added dimension;
this move does not.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky

from corridor.engine.curves import Array

_DEGREES_OF_FREEDOM = 12
_TARGET_ACCEPTANCE = 0.3
# Short steps get a walker out of a corner that the t distribution fits badly.
_STEP_MULTIPLES = np.array([0.5, 1.0, 1.6])


@dataclass(frozen=True)
class Proposal:
    centre: Array
    factor: Array
    inverse_factor: Array
    # From 0, which stays put, to 1, a fresh draw from the t distribution.
    step: float

    @classmethod
    def around(cls, centre: Array, covariance: Array, step: float = 0.3) -> "Proposal":
        factor = cholesky(covariance * (1 - 2 / _DEGREES_OF_FREEDOM), lower=True)
        return cls(centre, factor, np.linalg.inv(factor), step)

    def refitted(self, draws: Array, accepted_moves: int, acceptance: float) -> "Proposal":
        # The old shape keeps a say until enough moves have been made to replace it.
        trust = accepted_moves / (accepted_moves + 20 * len(self.centre))
        old = self.factor @ self.factor.T / (1 - 2 / _DEGREES_OF_FREEDOM)
        covariance = trust * np.atleast_2d(np.cov(draws, rowvar=False)) + (1 - trust) * old
        centre = trust * draws.mean(axis=0) + (1 - trust) * self.centre
        step = min(1.0, self.step * np.exp(2.5 * (acceptance - _TARGET_ACCEPTANCE)))
        return self.around(centre, covariance, step)

    def __call__(self, points: Array, random: np.random.RandomState) -> tuple[Array, Array]:
        """New points and their log proposal ratios, as emcee's MHMove takes them."""
        count, size = points.shape
        freedom = _DEGREES_OF_FREEDOM
        white = (points - self.centre) @ self.inverse_factor.T
        distance = freedom + (white**2).sum(axis=1)
        # A t is a normal with a random scale: draw that scale given the point, then move.
        scale = np.sqrt(distance / random.chisquare(freedom + size, count))[:, None]
        step = np.minimum(1.0, self.step * random.choice(_STEP_MULTIPLES, (count, 1)))
        moved = np.sqrt(1 - step**2) * white + step * scale * random.standard_normal((count, size))
        log_ratio = (freedom + size) / 2 * np.log((freedom + (moved**2).sum(axis=1)) / distance)
        return self.centre + moved @ self.factor.T, log_ratio
