"""The stopping rule: sample on until the checks pass with a margin, and no longer.

It looks at how well the chains mix, and never at where they are, and no draw is thrown away.
"""

import math
from collections.abc import Callable

from corridor.base.progress import say
from corridor.calibration.diagnostics import Check, mixing, sampling_checks, walker_check
from corridor.calibration.problem import Problem
from corridor.calibration.runs import Run, stacked
from corridor.calibration.sampler import Sampler
from corridor.calibration.streams import Stream, random_stream
from corridor.config.schema import CalibrationSettings, CheckSettings
from corridor.config.slices import FitSlice

# A run that stopped the moment that it scraped through would stop on its luckiest estimates.
MARGIN = 1.1
_LEAST_GROWTH, _MOST_GROWTH = 0.2, 1.0


def extended(
    settings: FitSlice, limits: CheckSettings, problem: Problem, runs: list[Run]
) -> list[Run]:
    def more_of(index: int, run: Run, longer: CalibrationSettings) -> Run:
        random = random_stream(settings.seed, Stream.EXTENSION, index, len(run.points))
        own = problem.for_sampling(run.points[-1])
        sampler = Sampler(own.log_posterior, longer, random, run.bend, own.residuals)
        sampler.start(run.points[-1], run.proposal)
        return Run.sampled(sampler, own, f"{settings.model}, ensemble {index + 1}")

    return sampled_enough(runs, more_of, settings.calibration, limits, settings.model)


def sampled_enough(
    runs: list[Run],
    more_of: Callable[[int, Run, CalibrationSettings], Run],
    settings: CalibrationSettings,
    limits: CheckSettings,
    task: str | None,
) -> list[Run]:
    while (room := settings.max_steps // settings.thin - len(runs[0].points)) > 0:
        points = stacked(runs, "points")
        checks = sampling_checks(mixing(points), stacked(runs, "acceptance"), limits)
        checks.append(walker_check(points, stacked(runs, "log_posterior"), limits))
        if not (growth := growth_needed(checks)):
            break
        steps = settings.thin * min(room, math.ceil(growth * len(runs[0].points)))
        if task:
            short = ", ".join(check.name for check in checks if _length_needed(check) > 1)
            say(f"{task}: {short} fell short, so {steps} more steps follow")
        longer = settings.model_copy(update={"steps": steps})
        runs = [run.followed_by(more_of(index, run, longer)) for index, run in enumerate(runs)]
    return runs


def growth_needed(checks: list[Check]) -> float:
    """The share by which to lengthen the chains: 0 if every check passes with the margin."""
    need = max(map(_length_needed, checks))
    return min(max(need - 1, _LEAST_GROWTH), _MOST_GROWTH) if need > 1 else 0


def _length_needed(check: Check) -> float:
    """As a multiple of the present length. R-hat's excess over 1 falls in proportion to it."""
    if math.isnan(check.value) or check.name in ("stuck_walkers", "walker_distance"):
        return 0 if check.passed else math.inf
    has, wants = (check.value, check.limit)
    if check.name == "r_hat":
        has, wants = check.limit - 1, check.value - 1
    return MARGIN * wants / has if has > 0 else math.inf
