"""The two costly jobs of calibration: the least-squares fit, and one ensemble."""

from enum import IntEnum
from pathlib import Path

import numpy as np

from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.calibration.sampler import Sampler
from corridor.config.slices import FitSlice
from corridor.files import read_json, replacing, write_json
from corridor.ingest.evidence import Evidence
from corridor.progress import say


class Stream(IntEnum):
    """Each job has random numbers of its own, so the order of jobs changes nothing."""

    STARTS = 0
    ENSEMBLE = 1
    PRIOR = 2


def random_stream(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, index)))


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


def run_ensemble(
    settings: FitSlice, observations: Path, best_fit: Path, index: int, output: Path
) -> None:
    problem = Problem(settings, Evidence.read(observations))
    best = read_json(best_fit)
    task = f"{settings.model}, ensemble {index}"
    random = random_stream(settings.seed, Stream.ENSEMBLE, index)
    sampler = Sampler(problem.log_posterior, settings.calibration, random)
    sampler.warm_up(np.array(best["scores"]), np.array(best["score_covariance"]), task)
    problem.evaluated = problem.rejected = 0
    ensemble = sampler.sample(task)
    with replacing(output) as temporary:
        np.savez(
            temporary, **vars(ensemble), evaluated=problem.evaluated, rejected=problem.rejected
        )
