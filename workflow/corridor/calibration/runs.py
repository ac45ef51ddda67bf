"""The ensembles' draws: saved by their jobs, joined, and extended while the checks fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from corridor.calibration.diagnostics import mixing, sampling_checks
from corridor.calibration.problem import Problem
from corridor.calibration.proposal import Proposal
from corridor.calibration.sampler import Sampler
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import SummarySlice
from corridor.engine.curves import Array
from corridor.files import replacing
from corridor.progress import say


@dataclass(frozen=True)
class Run:
    """One ensemble after warm-up. `points` is by kept step, walker and parameter."""

    points: Array
    log_posterior: Array
    acceptance: Array
    evaluated: int
    rejected: int
    proposal: Proposal

    @classmethod
    def sampled(cls, sampler: Sampler, problem: Problem, task: str) -> "Run":
        problem.evaluated = problem.rejected = 0
        drawn = vars(sampler.sample(task))
        return cls(
            **drawn,
            evaluated=problem.evaluated,
            rejected=problem.rejected,
            proposal=sampler.proposal,
        )

    @classmethod
    def read(cls, path: Path) -> "Run":
        with np.load(path) as stored:
            arrays = dict(stored)
        proposal = Proposal(**{name: arrays.pop(name) for name in Proposal.__annotations__})
        return cls(**arrays, proposal=proposal)

    def write(self, path: Path) -> None:
        arrays = {name: value for name, value in vars(self).items() if name != "proposal"}
        with replacing(path) as temporary:
            np.savez(temporary, **arrays, **vars(self.proposal))

    def followed_by(self, more: "Run") -> "Run":
        lengths = [len(self.points), len(more.points)]
        return Run(
            points=np.concatenate([self.points, more.points]),
            log_posterior=np.concatenate([self.log_posterior, more.log_posterior]),
            acceptance=np.average([self.acceptance, more.acceptance], axis=0, weights=lengths),
            evaluated=self.evaluated + more.evaluated,
            rejected=self.rejected + more.rejected,
            proposal=self.proposal,
        )


def stacked(runs: Sequence[Run], name: str) -> Array:
    return np.stack([getattr(run, name) for run in runs])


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
            sampler = Sampler(problem.log_posterior, longer, random)
            sampler.start(run.points[-1], run.proposal)
            more = Run.sampled(sampler, problem, f"{settings.model}, ensemble {index + 1}")
            runs[index] = run.followed_by(more)
    return runs
