"""The least-squares job: the best fit, and the profiles around it."""

from pathlib import Path

from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.calibration.profiles import profile_table
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import FitSlice
from corridor.files import write_csv, write_json
from corridor.ingest.evidence import Evidence
from corridor.progress import say


def find_best_fit(settings: FitSlice, observations: Path, output: Path) -> None:
    problem = Problem(settings, Evidence.read(observations))
    say(f"{settings.model}: {len(problem.names)} parameters, {len(problem.figures)} targets")
    best = fit(
        problem.residuals,
        len(problem.names),
        settings.calibration.starts,
        random_stream(settings.seed, Stream.STARTS),
        f"{settings.model}, least-squares starts",
    )
    write_csv(output.with_name("profiles.csv"), profile_table(problem, best))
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
