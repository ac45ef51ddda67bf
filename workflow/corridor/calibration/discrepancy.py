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
_DRAWS, _STEERING_DRAWS, _NUDGE, _TINY = 512, 16, 1e-4, 1e-12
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
    closed: float | str = 1,
    revisions: Mapping[str, Revision] | None = None,
) -> tuple[BoundModel, pd.DataFrame]:
    """`sets` is (draws, parameters). Each factor grows over the `years` before its estimate.

    On the log scale, the median goes to (1 - closed) x fitted + closed x estimate + mean revision.
    By rule, `closed` is the fit's variance over the sum of that and a revision's.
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
    revised = [(revisions or {}).get(what, Revision()) for what in rows["indicator"]]
    shifts, scatter = np.array(revised).T
    variance = np.nanvar(fitted, axis=0)
    pinned = (
        (variance + _TINY) / (variance + _TINY + scatter**2) if isinstance(closed, str) else closed
    )
    added_sd = np.sqrt(np.maximum(0, np.maximum(own_sd, scatter) ** 2 - variance))
    spreads = added_sd

    def inputs(logs: Array) -> dict[str, Curve]:
        curves = dict(setting.inputs)
        for name, year, factor, spread in zip(
            last, rows["year"], np.exp(logs), spreads, strict=True
        ):
            curves[name] = _phased(1, factor, year, years, lasts=gaps[name].lasts)
            if gaps[name].spread:
                curves[gaps[name].spread] = _phased(0, spread, year, years, lasts=gaps[name].lasts)
        return curves

    def slopes(logs: Array) -> Array:
        """They only steer the search, so a handful of draws will do."""
        nudged = logs + np.vstack([np.zeros(len(logs)), _NUDGE * np.eye(len(logs))])
        here, *moved = (modelled(inputs(at), spread_draws(few, _STEERING_DRAWS)) for at in nudged)
        return np.nanmean(moved - here, axis=1).T / _NUDGE

    observed, most = rows["value"].to_numpy(), np.log(_MOST_FACTOR)
    # A rate moves with its factor. A stock moves less, so its factor needs a wider spread.
    response = np.abs(np.diag(slopes(np.zeros(len(last))))) + _TINY
    is_rate = [gaps[name].lasts for name in last]
    spreads = np.where(is_rate, added_sd, np.minimum(added_sd / response, most / Z_95))
    added_sd = np.where(is_rate, spreads, spreads * response)
    aim = pinned * np.log(observed) + (1 - pinned) * np.nanmedian(fitted, axis=0) + shifts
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
        sd=np.sqrt(variance + added_sd**2 * [bool(gaps[n].spread) for n in last]),
    )
    return replace(setting, inputs=inputs(found.x)), table


def _phased(usual: float, full: float, year: int, years: int, *, lasts: bool) -> Curve:
    """One that lasts grows until the estimate's year. Any other is in force only until then."""
    start, end = year - years, year + 0.5
    points = {start: usual, end: full}
    return Curve.through(points if lasts else points | {start + 0.5: full, end + 0.5: usual})
