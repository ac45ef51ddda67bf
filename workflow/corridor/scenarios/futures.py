"""A future: the same posterior draws and history, with other assumptions from now on."""

import math
from collections.abc import Sequence

import numpy as np

from corridor.base.errors import CheckError
from corridor.config.futures import Future
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.models.combined.parameters import FUTURE_STEPS
from corridor.scenarios.projection import Projector

# A fixed number, so that a draw's result does not depend on which others are run with it.
_SECANT_STEPS = 3
_MOST_NEWLY_FAILED = 0.01
_LONGEST_STEP, _LATER_STEPS_PER_YEAR = 4, 2
# Futures, each with the share of the way that the draws go towards it: one number, or (draws,).
PartWay = Sequence[tuple[Future, Array | float]]


def in_future(projector: Projector, future: Future) -> Projector:
    """Parameters are scaled from the year before the forecast, and a trend starts with it."""
    return in_futures(projector, [(future, 1.0)])


def factor_on(name: str, futures: PartWay) -> Array | float:
    """For a parameter or a unit cost."""
    return math.prod(1 + way * (future.scale.get(name, 1) - 1) for future, way in futures)


def in_futures(projector: Projector, futures: PartWay) -> Projector:
    parameters = projector.setting.model.parameters
    other = projector.on_draws(np.arange(len(projector.sets)))
    for at, (name, parameter) in enumerate(parameters.items()):
        if any(name in future.scale for future, _ in futures):
            other.sets[:, at] = np.clip(
                other.sets[:, at] * factor_on(name, futures), *parameter.domain
            )
    for future, way in futures:
        if future.incidence_fall is not None:
            _follow_trend(other, future.incidence_fall, way)
    failed = _failed_share(other)
    # The fitted run is solved again only if its own failures could excuse these.
    if failed > _MOST_NEWLY_FAILED and failed > _failed_share(projector) + _MOST_NEWLY_FAILED:
        labels = " with ".join(f"'{future.label}'" for future, _ in futures)
        raise CheckError(
            f"The future {labels}: the solver failed in {failed:.0%} of the draws. Check its "
            "values "
            "in config/futures.yaml."
        )
    return other


def _failed_share(projector: Projector) -> float:
    """From the last year's figures alone, so that no future holds a second copy of its baseline."""
    return float(projector.run(None, projector.figures_for(projector.years[-1:])).failed.mean())


def _follow_trend(projector: Projector, fall: float, way: Array | float) -> None:
    """Sets each draw's steps in risk so that, at the end of each, adults' incidence is
    (1 - fall)^years of what it was in the year before the forecast; or, on the log scale, that
    share of the `way` there from its own path."""
    setting, sets, first = projector.setting, projector.sets, projector.settings.from_year

    def solved(states: Array, start: int, end: int) -> tuple[Array, Array]:
        """The log of the last year's incidence, and the states after it."""
        is_later = start > projector.settings.to_year
        steps = _LATER_STEPS_PER_YEAR if is_later else projector.settings.steps_per_year
        wanted = [Observable("incidence", "adults", end - 1)]
        values = (
            setting.solver.for_figures(wanted, setting.inputs, steps, start, end)
            .run(sets, states)
            .values
        )
        return np.log(values[:, 0]), values[:, 1:]

    today, states = solved(projector.starts, first - 1, first)
    own, unchanged = {}, states
    for start, end in FUTURE_STEPS.values() if np.any(way != 1) else ():
        own[end], unchanged = solved(unchanged, first + start, first + end)
    for name, (start, end) in FUTURE_STEPS.items():
        step = sets[:, list(setting.model.parameters).index(name)]
        aim = way * (today + end * np.log1p(-fall)) + (1 - way) * own.get(end, 0)
        slope = np.full(len(sets), 1.5)
        reached, after = solved(states, first + start, first + end)
        for _ in range(_SECANT_STEPS):
            move = (
                np.clip(
                    step + np.nan_to_num((aim - reached) / slope), -_LONGEST_STEP, _LONGEST_STEP
                )
                - step
            )
            step += move
            before, (reached, after) = reached, solved(states, first + start, first + end)
            seen = np.divide(reached - before, move, out=slope.copy(), where=np.abs(move) > 1e-9)
            slope = np.clip(np.nan_to_num(seen, nan=1.5), 0.3, 10)
        states = after
