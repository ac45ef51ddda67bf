"""Model discrepancy (Kennedy and O'Hagan 2001): the gap between the fit and the newest estimates.

It is a factor on a rate inside the model, so counts still add up, and every forecast carries it.
The median moves towards the estimate, and as past estimates were revised. The
interval is the widest of its own, the estimate's, and that of past revisions.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from corridor.calibration.bound_model import BoundModel
from corridor.calibration.posterior import spread_draws
from corridor.calibration.priors import Z_95
from corridor.calibration.problem import Problem
from corridor.config.schema import CalibrationSettings
from corridor.engine.curves import Array, Curve
from corridor.ingest.selection.revisions import Revision

COLUMNS = [
    "indicator",
    "population",
    "year",
    "observed",
    "fitted",
    "published",
    "factor",
    "rate",
    "sd",
]
_DRAWS, _STEERING_DRAWS, _NUDGE = 512, 16, 1e-4
# A gap that needs more than this is left partly open: the model is then wrong, not just offset.
_MOST_FACTOR = 2.5


def as_published(
    problem: Problem, sets: Array, settings: CalibrationSettings, revisions: Mapping[str, Revision]
) -> tuple[BoundModel, pd.DataFrame]:
    carried = {
        what: own._replace(mean=settings.revision_carried * own.mean)
        for what, own in revisions.items()
    }
    return with_discrepancy_factors(problem, sets, settings.gap_years, settings.gap_closed, carried)


def with_discrepancy_factors(
    problem: Problem,
    sets: Array,
    years: int,
    closed: float = 1,
    revisions: Mapping[str, Revision] | None = None,
) -> tuple[BoundModel, pd.DataFrame]:
    """`sets` is (draws, parameters). Each factor grows over the `years` before its estimate.

    On the log scale, the median goes to (1 - closed) x fitted + closed x estimate + mean revision.
    """
    setting, targets, gaps = problem.setting, problem.targets, problem.setting.model.gaps
    estimates = targets[np.array(problem.likelihood.kinds) == "estimate"].sort_values("year")
    last: dict[str, int] = {}
    for name, gap in gaps.items():
        own = (estimates[["indicator", "population"]] == list(gap[:2])).all(axis=1)
        last |= {name: estimates.index[own][-1]} if own.any() and years else {}
    if not last:
        return setting, pd.DataFrame(columns=COLUMNS)
    rows, few = targets.loc[list(last.values())], spread_draws(sets, _DRAWS)
    figures = [problem.figures[index] for index in rows.index]

    def modelled(inputs: dict[str, Curve], draws: Array = few) -> Array:
        plan = setting.solver.for_figures(figures, inputs, problem.plan.steps_per_year)
        return np.log(plan.run(draws).values)

    fitted = modelled(setting.inputs)
    own_sd = np.log(rows["upper"] / rows["lower"]).fillna(0).to_numpy() / (2 * Z_95)
    # Only a rate can be revised. A stock is what the past rates have left.
    revised = {
        gap.indicator: (revisions or {}).get(gap.indicator) for gap in gaps.values() if gap.spread
    }
    shifts, scatter = np.array([revised.get(what) or Revision() for what in rows["indicator"]]).T
    own_sd = np.maximum(own_sd, scatter)
    spreads = np.sqrt(np.maximum(0, own_sd**2 - np.nanvar(fitted, axis=0)))

    def inputs(logs: Array) -> dict[str, Curve]:
        curves = dict(setting.inputs)
        for name, year, factor, spread in zip(
            last, rows["year"], np.exp(logs), spreads, strict=True
        ):
            start, end = year - years, year + 0.5
            points = {start: 1, end: factor}
            points |= {} if gaps[name].lasts else {start + 0.5: factor, end + 0.5: 1}
            curves[name] = Curve.through(points)
            if gaps[name].spread:
                curves[gaps[name].spread] = Curve.through({start: 0, end: spread})
        return curves

    def slopes(logs: Array) -> Array:
        """They only steer the search, so a handful of draws will do."""
        nudged = logs + np.vstack([np.zeros(len(logs)), _NUDGE * np.eye(len(logs))])
        here, *moved = (modelled(inputs(at), spread_draws(few, _STEERING_DRAWS)) for at in nudged)
        return np.nanmean(moved - here, axis=1).T / _NUDGE

    observed, most = rows["value"].to_numpy(), np.log(_MOST_FACTOR)
    aim = closed * np.log(observed) + (1 - closed) * np.nanmedian(fitted, axis=0) + shifts
    found = least_squares(
        lambda logs: np.nanmedian(modelled(inputs(logs)), axis=0) - aim,
        np.zeros(len(last)),
        jac=slopes,
        bounds=(-most, most),
        xtol=1e-4,
    )
    table = rows[COLUMNS[:3]].assign(
        observed=observed,
        fitted=np.exp(np.nanmedian(fitted, axis=0)),
        published=np.exp(aim + found.fun),
        factor=np.exp(found.x),
        rate=list(last),
        sd=np.sqrt(np.nanvar(fitted, axis=0) + spreads**2 * [bool(gaps[n].spread) for n in last]),
    )
    return replace(setting, inputs=inputs(found.x)), table
