"""What the one-core benchmarks share."""

import os
import time
from collections.abc import Callable

import numpy as np

from corridor.calibration.least_squares import BestFit, fit
from corridor.calibration.problem import Problem
from corridor.config.load import load_config
from corridor.config.schema import Config
from corridor.config.slices import fit_slice
from corridor.ingest.report import gather


def use_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def fitted_problem() -> tuple[Config, Problem, BestFit]:
    config = load_config()
    problem = Problem(fit_slice(config, "combined"), gather(config.data)[0])
    best = fit(problem.residuals, len(problem.names), 2, np.random.default_rng(0), None)
    return config, problem, best


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The fastest of several tries, after one that compiles and warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
