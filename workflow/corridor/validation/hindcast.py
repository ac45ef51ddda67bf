"""Calibrates on what was known at a cut-off, and predicts the estimates published since."""

import numpy as np
import pandas as pd

from corridor.calibration.discrepancy import as_published
from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem, observable_for
from corridor.calibration.runs import ready_to_sample
from corridor.calibration.sampler import Sampler
from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.observations import SURVEY_BANDS
from corridor.catalogue.uses import Use
from corridor.config.schema import AssumedCurve
from corridor.config.slices import BacktestSlice
from corridor.engine.curves import Array, Curve
from corridor.ingest.evidence import Evidence, years_of
from corridor.ingest.selection.age_bands import five_year_groups
from corridor.ingest.selection.revisions import expected_revisions, revision_table
from corridor.ingest.selection.roles import use_of
from corridor.ingest.selection.uses import reassign_uses
from corridor.ingest.text.rows import release_order

# The fit only tells the sampler where to start.
_TOLERANCE = 1e-4


def known_at(
    evidence: Evidence, settings: BacktestSlice, cutoff: int, release: int | None
) -> Evidence:
    """Rows up to the cut-off. With `release`, also no target that was published after that year."""
    rows = evidence.table[[years_of(row)[-1] <= cutoff for row in evidence.table.itertuples()]]
    if release is not None:
        is_later = rows["release"].map(lambda name: release_order(name)[0] > release)
        # A row that was passed over as a repeat of its sample would otherwise become a target.
        # So would five-year age groups, once pooled.
        ages = {group: band for band in SURVEY_BANDS for group in five_year_groups(band)}
        pooled = rows.assign(excluded="", age=rows["age"].replace(ages))
        # Clinics' counts are known at once, whenever our copy of them was made.
        could_be_fitted = [
            use_of(row).use is Use.TARGET and row.indicator not in CLINIC_COUNTS
            for row in pooled.itertuples()
        ]
        rows = rows[
            ~(
                is_later
                & (
                    rows["source"].isin(settings.estimate_sources)
                    | pd.Series(could_be_fitted, rows.index)
                )
            )
        ]
    return Evidence(reassign_uses(rows, settings.data))


def frozen_at(settings: BacktestSlice, cutoff: int) -> BacktestSlice:
    """Assumed histories, such as who is eligible for treatment, stop at the cut-off."""

    def frozen(curve: AssumedCurve) -> AssumedCurve:
        end = cutoff + 1
        points = {time: value for time, value in curve.points.items() if time <= end}
        if len(points) < len(curve.points):
            points[end] = float(Curve.through(curve.points)(end))
        return curve.model_copy(update={"points": points})

    assumptions = {name: frozen(curve) for name, curve in settings.assumptions.items()}
    return settings.model_copy(update={"assumptions": assumptions})


class Hindcast:
    """What a run would have published, had it been made at the cut-off."""

    def __init__(
        self,
        settings: BacktestSlice,
        known: Evidence,
        random: np.random.Generator,
        release: int | None = None,
    ) -> None:
        """With no `release`, it predicts the same release that it is given, which no revision
        moves."""
        self.settings, self.random = settings, random
        self.problem = problem = Problem(settings, known)
        short = settings.calibration.model_copy(update=dict(settings.backtests.sampling))
        best = fit(problem.residuals, len(problem.names), short.starts, random, None, _TOLERANCE)
        quick, bend = ready_to_sample(problem, best.point, best.covariance)
        sampler = Sampler(quick.log_posterior, short, random, bend, quick.residuals)
        sampler.warm_up(best.point, best.covariance, None)
        points = sampler.sample(None).points.reshape(-1, len(problem.names))
        self.sets = problem.setting.priors.parameter_sets(problem.scores(points, random))
        # Only the revisions that had been made by then.
        kenyas = revision_table(known.table, settings.estimate_sources)
        revisions = expected_revisions(kenyas, release) if release else {}
        self.setting, _ = as_published(problem, self.sets, settings.calibration, revisions)

    def predict(self, past: pd.DataFrame, years: list[int]) -> Array:
        """Draws of the forecast itself, for these years of the series that has the `past` rows."""
        rows, setting = past.iloc[[-1] * len(years)].assign(year=years), self.setting
        figures = list(
            filter(None, (observable_for(setting.model, row) for row in rows.itertuples()))
        )
        plan = setting.solver.for_figures(figures, setting.inputs, self.problem.plan.steps_per_year)
        solution = plan.run(self.sets)
        return solution.values[~solution.failed]
