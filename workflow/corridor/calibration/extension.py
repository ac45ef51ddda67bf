"""Samples on while the checks fail."""

from corridor.calibration.diagnostics import mixing, sampling_checks
from corridor.calibration.problem import Problem
from corridor.calibration.runs import Run, stacked
from corridor.calibration.sampler import Sampler
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import SummarySlice
from corridor.progress import say


def extended(settings: SummarySlice, problem: Problem, runs: list[Run]) -> list[Run]:
    """Doubles every ensemble's length until the sampling checks pass, or the cap is reached."""
    calibration = settings.calibration
    while (
        steps := len(runs[0].points) * calibration.thin
    ) + calibration.thin <= calibration.max_steps:
        checks = sampling_checks(
            mixing(stacked(runs, "points")), stacked(runs, "acceptance"), settings.checks
        )
        failed = [check.name for check in checks if not check.passed]
        if not failed:
            break
        longer = calibration.model_copy(update={"steps": min(steps, calibration.max_steps - steps)})
        say(
            f"{settings.model}: {', '.join(failed)} fell short, so {longer.steps} more steps follow"
        )
        for index, run in enumerate(runs):
            random = random_stream(settings.seed, Stream.EXTENSION, index, steps)
            sampler = Sampler(problem.log_posterior, longer, random, run.bend)
            sampler.start(run.points[-1], run.proposal)
            more = Run.sampled(sampler, problem, f"{settings.model}, ensemble {index + 1}")
            runs[index] = run.followed_by(more)
    return runs
