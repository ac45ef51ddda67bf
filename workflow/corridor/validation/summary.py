"""Sets a new posterior beside its targets, and runs every check that the gate reads."""

from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import read_json, write_csv, write_json
from corridor.base.progress import warn
from corridor.calibration import reproduction, tables
from corridor.calibration.diagnostics import (
    Check,
    fit_checks,
    sampling_checks,
    series_checks,
    verdict,
    walker_check,
)
from corridor.calibration.joining import join_ensembles
from corridor.calibration.posterior import spread_draws
from corridor.calibration.problem import Problem
from corridor.calibration.runs import Run, stacked
from corridor.calibration.streams import Stream, random_stream
from corridor.config.slices import SummarySlice
from corridor.engine.curves import Array
from corridor.ingest.evidence import Evidence
from corridor.ingest.selection.revisions import REVISIONS, read_revisions
from corridor.jobs.declaration import Task
from corridor.validation import predictive

_SOLVER_CHECK_DRAWS = 128
_SOLVER_CHECK_REFINEMENT = 8


def write_summary(task: Task[SummarySlice]) -> None:
    settings, best = task.settings, read_json(task.file("best_fit.json"))
    problem = Problem(settings, Evidence.read(task.file("fitted.csv")))
    priors = problem.setting.priors
    revisions = read_revisions(task.file(REVISIONS)) if task.files(REVISIONS) else {}
    joined = join_ensembles(settings, problem, task.files("*.npz"), task.folder, revisions)
    runs = joined.runs

    parameters = tables.parameter_table(settings, problem, joined.scores, np.array(best["scores"]))
    sets = priors.with_fixed(spread_draws(joined.values, settings.draws))
    paths, rejected_paths = tables.path_table(settings, problem, sets)
    predicted, overall = predictive.predictive_checks(
        problem,
        spread_draws(sets, predictive.DRAWS),
        priors.with_fixed(spread_draws(joined.prior, predictive.DRAWS)),
        random_stream(settings.seed, Stream.PREDICTIVE),
    )
    fit = tables.fit_table(problem, paths, sets).join(predicted)
    few = spread_draws(sets, reproduction.DRAWS)
    write_csv(task.file("parameters.csv"), parameters)
    write_csv(task.file("paths.csv"), paths)
    write_csv(task.file("fit.csv"), fit, digits=9)
    write_csv(
        task.file("reproduction.csv"),
        reproduction.reproduction_numbers(joined.setting, few, settings.reproduction_years),
    )
    numerical = _numerical_checks(settings, problem, runs, sets, rejected_paths, best["chi_square"])
    at_best = problem.predict(np.array([best["scores"]]))[0]
    fits = fit_checks(best["chi_square"], fit["residual"].to_numpy(), settings.checks)
    fits += series_checks(problem.likelihood, at_best, settings.checks)
    found = _diagnostics(settings, parameters, fit, runs, best, numerical, fits)
    is_known = found["converged"] and not found["passed"]
    found["known_misfit"] = settings.checks.known_misfit if is_known else None
    conflicts = [conflict._asdict() for conflict in problem.likelihood.conflicts]
    for conflict in problem.likelihood.conflicts:
        warn(
            f"{conflict.source}: its {conflict.indicator} contradicts {conflict.survey}, so it "
            f"counts for less. See {settings.model}/diagnostics.html."
        )
    write_json(
        task.file("diagnostics.json"), found | {"predictive": overall, "down_weighted": conflicts}
    )


def _numerical_checks(
    settings: SummarySlice,
    problem: Problem,
    runs: list[Run],
    sets: Array,
    rejected: int,
    best: float,
) -> list[Check]:
    setting, limits = problem.setting, settings.checks
    steps_per_year = problem.plan.steps_per_year * _SOLVER_CHECK_REFINEMENT
    finer = setting.solver.for_means(problem.spans, setting.inputs, steps_per_year)
    few = spread_draws(sets, _SOLVER_CHECK_DRAWS)
    error = np.abs(problem.plan.run(few).values / finer.run(few).values - 1).max()
    share = max(
        stacked(runs, "rejected").sum() / stacked(runs, "evaluated").sum(), rejected / len(sets)
    )
    gain = np.maximum(0, best + 2 * stacked(runs, "log_posterior").max())
    return [
        Check(
            "rejected_share",
            "Share of draws that went negative or overflowed",
            share,
            "at most",
            limits.max_rejected_share,
        ),
        Check(
            "solver_error",
            "Largest relative change in a target with finer solver steps",
            error,
            "at most",
            limits.max_solver_error,
        ),
        Check("better_mode", "Chi-square by which emcee beat lmfit's best fit", gain, "at most", 1),
    ]


def _diagnostics(
    settings: SummarySlice,
    parameters: pd.DataFrame,
    fit: pd.DataFrame,
    runs: list[Run],
    best: dict[str, Any],
    numerical: list[Check],
    fits: list[Check],
) -> dict[str, Any]:
    steps = len(runs[0].points) * settings.calibration.thin
    mixed = parameters.assign(chain_lengths=steps / parameters["autocorrelation_steps"])
    acceptance = stacked(runs, "acceptance")
    stray = walker_check(stacked(runs, "points"), stacked(runs, "log_posterior"), settings.checks)
    convergence = [*sampling_checks(mixed, acceptance, settings.checks), stray, *numerical]
    return {
        **verdict(convergence, fits),
        "max_r_hat": float(parameters["r_hat"].max(skipna=False)),
        "min_ess": float(parameters["ess"].min(skipna=False)),
        "targets": len(fit),
        "fitted_parameters": int(parameters["fitted"].sum()),
        "chi_square": best["chi_square"],
        "start_chi_squares": best["start_chi_squares"],
        "steps": steps,
        "walkers": acceptance.shape[1],
        "acceptance": acceptance.mean(axis=1).tolist(),
        "proposals": int(stacked(runs, "evaluated").sum()),
        "rejected_proposals": int(stacked(runs, "rejected").sum()),
        "agreement_with_estimates": tables.agreement_with_estimates(fit),
    }
