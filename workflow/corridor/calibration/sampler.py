"""One emcee ensemble: a warm-up that tunes the proposal, then sampling with it frozen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import emcee
import numpy as np

from corridor.base.errors import CheckError
from corridor.base.progress import Progress
from corridor.calibration.pcn import PCNProposal
from corridor.calibration.reparameterisation import Collapsed, Reparameterisation
from corridor.config.schema import CalibrationSettings
from corridor.engine.curves import Array

LogDensity = Callable[[Array], Array]

_WARMUP_SHARES = (0.05, 0.1, 0.15, 0.25, 0.45)
_RETUNING_SHARES = (0.15, 0.35)
_START_ATTEMPTS = 50


@dataclass(frozen=True)
class Ensemble:
    """(kept steps, walkers, parameters); (kept steps, walkers); and (walkers,) shares accepted."""

    points: Array
    log_posterior: Array
    acceptance: Array


class Sampler:
    def __init__(
        self,
        log_density: LogDensity,
        settings: CalibrationSettings,
        random: np.random.Generator,
        bend: Reparameterisation | None = None,
        residuals: LogDensity | None = None,
    ) -> None:
        """With a `bend`, the walkers and the proposal are in its straightened coordinates.

        With the `residuals` of that density too, its linear directions are straightened exactly.
        """
        self.settings, self.random, self.bend = settings, random, bend
        self.log_density = (lambda at: log_density(bend.points(at))) if bend else log_density
        self._map: Reparameterisation | Collapsed | None = bend
        if bend and residuals and len(bend.linear_slopes):
            self._map = Collapsed(bend, residuals)
            self.log_density = self._map.log_density

    def start(self, points: Array, proposal: PCNProposal) -> None:
        self._start(self._map.straightened(points) if self._map else points, proposal)

    def _start(self, points: Array, proposal: PCNProposal) -> None:
        self.proposal = proposal
        # emcee ignores a RandomState object; it takes the state tuple.
        stream = np.random.RandomState(self.random.integers(2**32, size=4)).get_state()
        self.state = emcee.State(points.copy(), random_state=stream)

    def warm_up(self, centre: Array, covariance: Array, task: str | None) -> None:
        if self.bend:
            centre, covariance = np.zeros(len(centre)), np.eye(len(centre))
        self._tune(PCNProposal.around(centre, covariance), _WARMUP_SHARES, task)

    def warm_up_from(self, proposal: PCNProposal, task: str | None) -> None:
        """Shorter, since the proposal has been tuned to a posterior much like this one."""
        self._tune(proposal, _RETUNING_SHARES, task)

    def _tune(self, proposal: PCNProposal, shares: Sequence[float], task: str | None) -> None:
        proposal = replace(proposal, loners=self.bend.dates if self.bend else 0)
        self._start(self._starting_points(proposal.centre, proposal.covariance), proposal)
        lengths = [max(2, round(share * self.settings.warmup_steps)) for share in shares]
        progress = Progress(task and f"{task}, warm-up", sum(lengths))
        for length in lengths:
            stage = self._run(length, 1, progress)
            settled = stage.points[length // 4 :]
            self.proposal = self.proposal.refitted(settled, stage.acceptance.mean())

    def sample(self, task: str | None) -> Ensemble:
        kept, thin = self.settings.steps // self.settings.thin, self.settings.thin
        drawn = self._run(kept, thin, Progress(task and f"{task}, sampling", kept * thin))
        if self._map:
            return replace(drawn, points=np.array([*map(self._map.points, drawn.points)]))
        return drawn

    def _run(self, kept: int, thin: int, progress: Progress) -> Ensemble:
        walkers, size = self.state.coords.shape
        move = emcee.moves.MHMove(self.proposal)
        sampler = emcee.EnsembleSampler(walkers, size, self.log_density, moves=move, vectorize=True)
        points, log_posterior = np.empty((kept, walkers, size)), np.empty((kept, walkers))
        moves = np.zeros(walkers)
        previous = self.state.coords.copy()
        # The check that is skipped asks for more walkers than dimensions, which this move does not.
        steps = sampler.sample(
            self.state, iterations=kept * thin, store=False, skip_initial_state_check=True
        )
        for index, state in enumerate(steps):
            moves += (state.coords != previous).any(axis=1)
            previous = state.coords.copy()
            points[index // thin], log_posterior[index // thin] = state.coords, state.log_prob
            progress.advance()
        self.state = state
        return Ensemble(points, log_posterior, moves / (kept * thin))

    def _starting_points(self, centre: Array, covariance: Array) -> Array:
        walkers = self.settings.walkers
        found = np.empty((0, len(centre)))
        for _ in range(_START_ATTEMPTS):
            points = self.random.multivariate_normal(centre, covariance, walkers, method="cholesky")
            found = np.vstack([found, points[np.isfinite(self.log_density(points))]])
            if len(found) >= walkers:
                return found[:walkers]
        raise CheckError(
            "The solver rejects nearly every point around the best fit. "
            "Raise `calibration.steps_per_year`, or check the latest change to the priors."
        )
