"""The posterior's mode and curvature, by lmfit from several starts."""

from collections.abc import Callable
from dataclasses import dataclass

import lmfit
import numpy as np

from corridor.engine.curves import Array
from corridor.errors import CheckError
from corridor.progress import Progress

Residuals = Callable[[Array], Array]

_DIFFERENCE_STEP = 1e-5
_CANDIDATES_PER_START = 32
# Large enough that Levenberg-Marquardt always steps back from a rejected point.
_REJECTED_RESIDUAL = 1e6


@dataclass(frozen=True)
class BestFit:
    point: Array
    covariance: Array
    chi_square: float
    start_chi_squares: list[float]


def fit(
    residuals: Residuals, size: int, starts: int, random: np.random.Generator, task: str
) -> BestFit:
    """`residuals` maps rows of points to rows of residuals, with NaN for a rejected point."""
    progress = Progress(task, starts)
    results = []
    for _ in range(starts):
        # A random draw often has no epidemic at all, and so no slope towards one.
        candidates = random.standard_normal((_CANDIDATES_PER_START, size))
        chi_squares = (residuals(candidates) ** 2).sum(axis=1)
        if np.isfinite(chi_squares).any():
            results.append(_minimise(residuals, candidates[np.nanargmin(chi_squares)]))
        progress.advance()
    usable = [result for result in results if result.success and result.covar is not None]
    if not usable:
        raise CheckError(
            "No least-squares start reached a fit. Check the latest change to config/priors.yaml "
            "or the data, or raise `calibration.starts`."
        )
    best = min(usable, key=lambda result: result.chisqr)
    chi_squares = sorted(float(result.chisqr) for result in results)
    return BestFit(_point(best.params), best.covar, float(best.chisqr), chi_squares)


def _point(parameters: lmfit.Parameters) -> Array:
    return np.array([parameter.value for parameter in parameters.values()])


def _minimise(residuals: Residuals, start: Array) -> lmfit.minimizer.MinimizerResult:
    def objective(parameters: lmfit.Parameters) -> Array:
        return np.nan_to_num(residuals(_point(parameters)[None])[0], nan=_REJECTED_RESIDUAL)

    def jacobian(parameters: lmfit.Parameters) -> Array:
        # One batch through the solver, where lmfit's own differences would go one at a time.
        point, steps = _point(parameters), _DIFFERENCE_STEP * np.eye(len(start))
        above, below = np.split(residuals(np.vstack([point + steps, point - steps])), 2)
        return np.nan_to_num((above - below).T / (2 * _DIFFERENCE_STEP))

    # No bounds, which lmfit would clip to; and no rescaling, as the errors are already known.
    parameters = lmfit.Parameters()
    for index, value in enumerate(start):
        parameters.add(f"score_{index}", value)
    minimizer = lmfit.Minimizer(objective, parameters, scale_covar=False)
    return minimizer.leastsq(Dfun=jacobian, max_nfev=1000)
