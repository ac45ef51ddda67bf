"""Joins the ensembles into one posterior, and stores it with the model that it belongs to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from corridor.base.files import write_csv, write_json
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.diagnostics import as_chains
from corridor.calibration.discrepancy import as_published
from corridor.calibration.posterior import spread_draws, write_posterior
from corridor.calibration.problem import Problem
from corridor.calibration.runs import Run, stacked
from corridor.calibration.start import HANDOVER, Start
from corridor.calibration.stopping_rule import extended
from corridor.calibration.stored import write_setting
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import SummarySlice
from corridor.engine.curves import Array
from corridor.ingest.selection.revisions import Revision

_PRIOR_DRAWS = 4000


@dataclass(frozen=True)
class Joined:
    runs: list[Run]
    # By ensemble, step, walker and parameter.
    scores: Array
    # Both by chain, draw and parameter.
    values: Array
    prior: Array
    # With the gaps that forecasts carry.
    setting: BoundModel


def join_ensembles(
    settings: SummarySlice,
    problem: Problem,
    ensembles: Sequence[Path],
    to: Path,
    revisions: Mapping[str, Revision] | None = None,
) -> Joined:
    priors = problem.setting.priors
    runs = extended(settings, settings.checks, problem, [Run.read(path) for path in ensembles])
    random = random_stream(settings.seed, Stream.PRIOR)
    points = stacked(runs, "points")
    scores = problem.scores(points.reshape(-1, points.shape[-1]), random).reshape(
        *points.shape[:3], -1
    )
    values = priors.values(as_chains(scores))
    prior = priors.values(random.standard_normal((1, _PRIOR_DRAWS, len(priors.names))))
    log_posterior = as_chains(stacked(runs, "log_posterior"))
    write_posterior(
        to / "posterior.nc", problem.setting, values, prior, log_posterior, points.shape[2]
    )
    sets = priors.with_fixed(spread_draws(values, settings.draws))
    setting, gaps = as_published(problem, sets, settings.calibration, revisions or {})
    write_setting(to, settings, setting)
    write_csv(to / "gaps.csv", gaps)
    if runs[0].bend:
        start = Start.after(problem.names, runs[0].bend, [run.proposal for run in runs])
        write_json(to / HANDOVER, start.model_dump())
    return Joined(runs, scores, values, prior, setting)
