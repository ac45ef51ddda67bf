"""The least-squares job: the best fit, and the curvature around it."""

import math
from pathlib import Path

from corridor.base.files import write_json
from corridor.base.progress import say
from corridor.calibration.least_squares import BestFit, fit, minimise
from corridor.calibration.problem import Problem
from corridor.calibration.start import find_start, problem_mark
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import FitSlice
from corridor.ingest.evidence import Evidence

# In chi-square.
_SAME_MODE = 0.5


def find_best_fit(settings: FitSlice, observations: Path, output: Path) -> tuple[Problem, BestFit]:
    problem = Problem(settings, Evidence.read(observations))
    say(f"{settings.model}: {len(problem.names)} parameters, {len(problem.figures)} targets")
    best = fit(
        problem.residuals,
        len(problem.names),
        settings.calibration.starts,
        random_stream(settings.seed, Stream.STARTS),
        f"{settings.model}, least-squares starts",
    )
    mark, start_gain = problem_mark(settings, observations), None
    if start := find_start(settings, mark, output.parent.parent, output.parent.name):
        point, again = minimise(problem.residuals, start.point(problem.names))
        is_sound = again.success and again.covar is not None
        start_gain = best.chi_square - float(again.chisqr) if is_sound else -math.inf
        if start_gain < -_SAME_MODE:
            say(
                f"{settings.model}: a fresh start beat release {start.release}'s, so it is not used"
            )
            start = None
        elif start_gain > _SAME_MODE:
            best = BestFit(point, again.covar, float(again.chisqr), best.start_chi_squares)
    write_json(
        output,
        {
            "chi_square": best.chi_square,
            "start_chi_squares": best.start_chi_squares,
            "problem": mark,
            "start": start and start.model_dump(),
            "start_gain": start_gain,
            "evaluated": problem.evaluated,
            "rejected": problem.rejected,
            "parameters": problem.names,
            "scores": best.point.tolist(),
            "score_covariance": best.covariance.tolist(),
        },
    )
    return problem, best
