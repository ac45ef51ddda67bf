"""Simulation-based calibration: does the method recover parameters that were drawn from the prior?

If it does, the truth's rank among the posterior draws is uniform.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from corridor.base.files import write_csv
from corridor.base.progress import Progress
from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.calibration.runs import Run, ready_to_sample, stacked
from corridor.calibration.sampler import Sampler
from corridor.calibration.stopping_rule import sampled_enough
from corridor.calibration.streams import Stream, random_stream
from corridor.config.schema import CalibrationSettings, CheckSettings
from corridor.config.slices import SyntheticSlice
from corridor.engine.curves import Array
from corridor.ingest.evidence import Evidence

BINS, _MOST_LENGTHS = 10, 4


def rank_truths(settings: SyntheticSlice, observations: Path, batch: int, output: Path) -> None:
    """Made-up values at the real targets' places and errors. They never leave this function."""
    problem, wanted = Problem(settings, Evidence.read(observations)), settings.synthetic
    cap = {"max_steps": _MOST_LENGTHS * wanted.sampling.steps}
    short = settings.calibration.model_copy(update=dict(wanted.sampling) | cap)
    limits = settings.checks.model_copy(update=dict(wanted.stop_at))
    errors, size = problem.likelihood, len(problem.names)
    numbers = range(batch, wanted.data_sets, wanted.batches)
    progress = Progress(f"{settings.model}, synthetic data sets, batch {batch}", len(numbers))
    tables = []
    for number in numbers:
        random = random_stream(settings.seed, Stream.SYNTHETIC, number)
        # A draw that the solver rejects has no posterior weight either, so it is drawn again.
        candidates = random.standard_normal((64, size))
        truth = candidates[np.isfinite(problem.log_posterior(candidates))][0]
        exact = errors.scaled(problem.predict(truth[None])[0])
        errors.observed = exact + errors.factor @ random.standard_normal(len(exact))

        ranks = (_draws(problem, short, limits, random) < truth).mean(axis=(0, 1, 2))
        tables.append(pd.DataFrame({"data_set": number, "parameter": problem.names, "rank": ranks}))
        progress.advance()
    write_csv(output, pd.concat(tables))


def _draws(
    problem: Problem, short: CalibrationSettings, limits: CheckSettings, random: np.random.Generator
) -> Array:
    """As a real calibration, stopping rule included. Any bias from it is larger in short runs."""
    best = fit(problem.residuals, len(problem.names), short.starts, random, None)
    problem, bend = ready_to_sample(problem, best.point, best.covariance)
    samplers = [
        Sampler(problem.log_posterior, short, random, bend, problem.residuals)
        for _ in range(short.ensembles)
    ]
    for sampler in samplers:
        sampler.warm_up(best.point, best.covariance, None)

    def more_of(index: int, _: Run, longer: CalibrationSettings) -> Run:
        samplers[index].settings = longer
        return Run.sampled(samplers[index], problem, None)

    runs = [Run.sampled(sampler, problem, None) for sampler in samplers]
    return stacked(sampled_enough(runs, more_of, short, limits, None), "points")


def score_ranks(batches: Sequence[Path], output: Path) -> None:
    ranks = pd.concat(map(pd.read_csv, batches))
    rows = []
    for name, part in [("all", ranks), *ranks.groupby("parameter", sort=False)]:
        distance = (part["rank"] - 0.5).abs()
        counts = np.histogram(part["rank"], BINS, (0, 1))[0]
        rows.append(
            {
                "parameter": name,
                "data_sets": part["data_set"].nunique(),
                "coverage_50": (distance <= 0.25).mean(),
                "coverage_95": (distance <= 0.475).mean(),
                # One data set's parameters are not independent, so the pooled ranks get no test.
                "uniform_p_value": np.nan if name == "all" else stats.chisquare(counts).pvalue,
                **{f"bin_{index + 1}": count for index, count in enumerate(counts)},
            }
        )
    write_csv(output, pd.DataFrame(rows))
