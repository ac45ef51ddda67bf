"""One ensemble's job, and the draws that it saves."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from corridor.base.files import read_json, replacing
from corridor.calibration.pcn import PCNProposal
from corridor.calibration.problem import Problem
from corridor.calibration.reparameterisation import Reparameterisation
from corridor.calibration.sampler import Sampler
from corridor.calibration.start import Start
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import FitSlice
from corridor.engine.curves import Array
from corridor.ingest.evidence import Evidence

_TRIAL_POINTS = 16


@dataclass(frozen=True)
class Run:
    """One ensemble after warm-up. `points` is by kept step, walker and parameter."""

    points: Array
    log_posterior: Array
    acceptance: Array
    evaluated: int
    rejected: int
    proposal: PCNProposal
    bend: Reparameterisation | None = None

    @classmethod
    def sampled(cls, sampler: Sampler, problem: Problem, task: str | None) -> "Run":
        problem.evaluated = problem.rejected = 0
        drawn = vars(sampler.sample(task))
        return cls(
            **drawn,
            evaluated=problem.evaluated,
            rejected=problem.rejected,
            proposal=sampler.proposal,
            bend=sampler.bend,
        )

    @classmethod
    def read(cls, path: Path) -> "Run":
        with np.load(path) as stored:
            arrays = dict(stored)
        proposal = PCNProposal(
            **{name: arrays.pop(name) for name in PCNProposal.__annotations__ if name in arrays}
        )
        bent = {
            n: arrays.pop(f"bend_{n}")
            for n in Reparameterisation.__annotations__
            if f"bend_{n}" in arrays
        }
        return cls(**arrays, proposal=proposal, bend=Reparameterisation(**bent) if bent else None)

    def write(self, path: Path) -> None:
        arrays = {
            name: value for name, value in vars(self).items() if name not in ("proposal", "bend")
        }
        if self.bend:
            arrays |= {
                f"bend_{name}": getattr(self.bend, name)
                for name in Reparameterisation.__annotations__
            }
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
            bend=self.bend,
        )


def stacked(runs: Sequence[Run], name: str) -> Array:
    return np.stack([getattr(run, name) for run in runs])


def ready_to_sample(
    problem: Problem, centre: Array, covariance: Array
) -> tuple[Problem, Reparameterisation]:
    """Both in single precision, where that will do."""
    near = np.random.default_rng(0).multivariate_normal(
        centre, covariance / 16, _TRIAL_POINTS, method="cholesky"
    )
    quick = problem.for_sampling(near)
    parameters = problem.setting.model.parameters
    is_date = [parameters[name].unit == "year" for name in problem.names]
    bend = Reparameterisation.around(
        quick.residuals, centre, covariance, problem.residuals, is_date
    )
    bend = bend if quick is problem else bend.in_single_precision()
    return quick, bend.tamed(quick.log_posterior)


def run_ensemble(
    settings: FitSlice, observations: Path, best_fit: Path, index: int, output: Path
) -> None:
    problem = Problem(settings, Evidence.read(observations))
    best = read_json(best_fit)
    task = f"{settings.model}, ensemble {index}"
    random = random_stream(settings.seed, Stream.ENSEMBLE, index)
    centre, covariance = np.array(best["scores"]), np.array(best["score_covariance"])
    problem, bend = ready_to_sample(problem, centre, covariance)
    sampler = Sampler(problem.log_posterior, settings.calibration, random, bend, problem.residuals)
    if best.get("start"):
        start = Start.model_validate(best["start"])
        sampler.warm_up_from(start.proposal(problem.names, bend), task)
    else:
        sampler.warm_up(centre, covariance, task)
    Run.sampled(sampler, problem, task).write(output)
