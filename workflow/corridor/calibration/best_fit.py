"""The least-squares job: the best fit, and the curvature around it."""

from pathlib import Path

from corridor.calibration.least_squares import BestFit, fit
from corridor.calibration.problem import Problem
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import FitSlice
from corridor.files import write_json
from corridor.ingest.evidence import Evidence
from corridor.progress import say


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
    write_json(
        output,
        {
            "chi_square": best.chi_square,
            "start_chi_squares": best.start_chi_squares,
            "evaluated": problem.evaluated,
            "rejected": problem.rejected,
            "parameters": problem.names,
            "scores": best.point.tolist(),
            "score_covariance": best.covariance.tolist(),
        },
    )
    return problem, best
