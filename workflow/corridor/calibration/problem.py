"""One residual vector, priors included, that serves both lmfit and emcee."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np

from corridor.base.errors import CheckError, InputError
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.likelihood import Likelihood
from corridor.catalogue.measurements import COUNTERS, how_measured
from corridor.catalogue.observations import ADULT_AGES
from corridor.config.slices import FitSlice
from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence, years_of

_STAND_INS = {"all_ages": "adults"}
_PROBES, _ROUNDING = 8, 1e-12
# In the log-posterior: it changes the density by 5% at most, and in practice by about 0.1%.
_MOST_ROUNDING = 0.05


def model_population(population: str) -> str:
    """Who stands in for them, in a model with no children."""
    return _STAND_INS.get(population, population)


def observable_for(model: Model, target: Any) -> Observable | None:
    """The model's counterpart: the same ages or, for a target on adults, its whole range."""
    what, who = target.indicator, target.population
    measured = how_measured(target)
    for age in (target.age, *(ADULT_AGES if target.age in ADULT_AGES else ())):
        if measured and (measured + what, who, age) in model.reported:
            return Observable(measured + what, who, target.year, age)
    if measured in COUNTERS:
        return None
    if what == "art_coverage" and (what, who) not in model.outputs:
        who = model_population(who)
    if (what, who, target.age) in model.reported:
        return Observable(what, who, target.year, target.age)
    if (what, who) in model.outputs and target.age in ADULT_AGES:
        return Observable(what, who, target.year, model.outputs[what, who].age)
    return None


class Problem:
    """The posterior. `points` is (draws, len(names)): a standard normal score for each parameter
    that moves a target.

    The rest, such as the efficacy of a product not yet in use, have their prior as their
    posterior. They are drawn from it exactly, which keeps them out of the sampler's way.
    """

    def __init__(self, settings: FitSlice, evidence: Evidence) -> None:
        self.setting = BoundModel.build(settings, evidence)
        model = self.setting.model
        targets = evidence.targets()
        figures = [observable_for(model, row) for row in targets.itertuples()]
        self.figures = [figure for figure in figures if figure]
        if not self.figures:
            raise InputError(
                f"The data hold no target for the model '{model.name}'. Add prevalence figures in "
                "data/incoming/; results/observations.csv says why each row is unused."
            )
        self.targets = targets[[f is not None for f in figures]].reset_index(drop=True)
        self.likelihood = Likelihood(self.targets, settings.likelihood, settings.estimate_sources)
        # Most are one year long.
        self.spans = [
            [figure._replace(year=year) for year in years_of(row) if year >= model.first_year]
            for figure, row in zip(self.figures, self.targets.itertuples(), strict=True)
        ]
        self.plan = self.setting.solver.for_means(
            self.spans, self.setting.inputs, settings.calibration.steps_per_year
        )
        self.columns = self._felt_columns()
        self.names = [self.setting.priors.names[column] for column in self.columns]
        self.evaluated = self.rejected = 0
        self._may_round = settings.calibration.single_precision

    def scores(self, points: Array, random: np.random.Generator | None = None) -> Array:
        """For every parameter with a prior. Those not fitted are drawn, or else at their median."""
        shape = (len(points), len(self.setting.priors.names))
        scores = random.standard_normal(shape) if random else np.zeros(shape)
        scores[:, self.columns] = points
        return scores

    def predict(self, points: Array) -> Array:
        """(draws, targets), in the targets' units."""
        return self._predict_scores(self.scores(points))

    def residuals(self, points: Array) -> Array:
        """(draws, targets + parameters), in SDs: the data's, then the priors'. NaN if rejected."""
        residuals = np.hstack([self.likelihood.residuals(self.predict(points)), points])
        rejected = ~np.isfinite(residuals).all(axis=1)
        residuals[rejected] = np.nan
        self.evaluated += len(points)
        self.rejected += int(rejected.sum())
        return residuals

    def log_posterior(self, points: Array) -> Array:
        """(draws,): minus half the sum of the squared residuals."""
        residuals = self.residuals(points)
        # A NaN would end emcee's run; minus infinity rejects that one proposal.
        chi_square = np.einsum("ij,ij->i", residuals, residuals)
        return np.where(np.isnan(chi_square), -np.inf, -chi_square / 2)

    def for_sampling(self, typical: Array) -> "Problem":
        """The same in single precision, which is twice as quick, if that hardly moves the
        log-posterior at these points. Least squares needs every digit for its slopes."""
        if not self._may_round:
            return self
        quick = copy.copy(self)
        quick.plan = replace(self.plan, solver=self.setting.solver.in_single_precision)
        exact, rounded = self.log_posterior(typical), quick.log_posterior(typical)
        return quick if np.allclose(rounded, exact, rtol=0, atol=_MOST_ROUNDING) else self

    def _predict_scores(self, scores: Array) -> Array:
        return self.plan.run(self.setting.priors.parameter_sets(scores)).values

    def _felt_columns(self) -> list[int]:
        """Those whose change moves any target by more than rounding does, at any of several
        points."""
        count = len(self.setting.priors.names)
        felt = np.zeros(count, dtype=bool)
        solved = False
        for probe in np.random.default_rng(0).normal(scale=0.5, size=(_PROBES, count)):
            base, *moved = self._predict_scores(np.vstack([probe, probe + np.eye(count)]))
            if np.isfinite(base).all():
                solved = True
                felt |= ~np.isclose(moved, base, rtol=_ROUNDING, atol=0).all(axis=1)
        if not solved:
            raise CheckError(
                "The model goes negative or overflows near the middle of its priors. Check the "
                "latest change to config/priors.yaml or the data, or raise "
                "`calibration.steps_per_year` if a rate is meant to be that fast."
            )
        if not felt.any():
            raise InputError("config/priors.yaml leaves nothing to fit. Give a parameter a range.")
        return np.flatnonzero(felt).tolist()
