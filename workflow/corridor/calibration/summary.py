"""Joins the ensembles into the posterior, its tables and its diagnostics."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from corridor.calibration import reproduction
from corridor.calibration.diagnostics import Check, as_chains, mixing, sampling_checks
from corridor.calibration.intervals import figure_table, intervals
from corridor.calibration.posterior import spread_draws, write_posterior
from corridor.calibration.priors import Z_95
from corridor.calibration.problem import Problem
from corridor.calibration.stages import Stream, random_stream
from corridor.config.slices import SummarySlice
from corridor.engine.curves import Array
from corridor.engine.solver import Figure
from corridor.files import read_json, write_csv, write_json, write_text
from corridor.ingest.evidence import Evidence

_PRIOR_DRAWS = 4000
_SOLVER_CHECK_DRAWS = 128
_SOLVER_CHECK_REFINEMENT = 8


def summarise(
    settings: SummarySlice, observations: Path, best_fit: Path, ensembles: Sequence[Path], to: Path
) -> None:
    problem = Problem(settings, Evidence.read(observations))
    priors = problem.setting.priors
    best = read_json(best_fit)
    runs = _stacked(ensembles)

    # Parameters that no target feels keep these draws from their prior.
    random = random_stream(settings.seed, Stream.PRIOR)
    scores = random.standard_normal((*runs["points"].shape[:3], len(priors.names)))
    scores[..., problem.columns] = runs["points"]
    values = priors.values(as_chains(scores))
    prior = priors.values(random.standard_normal((1, _PRIOR_DRAWS, len(priors.names))))
    log_posterior = as_chains(runs["log_posterior"])
    walkers = settings.calibration.walkers
    write_posterior(to / "posterior.nc", problem.setting, values, prior, log_posterior, walkers)

    parameters = _parameter_table(settings, problem, scores, np.array(best["scores"]))
    write_csv(to / "parameters.csv", parameters)

    sets = priors.with_fixed(spread_draws(values, settings.draws))
    paths, rejected_paths = _paths(settings, problem, sets)
    fit = _fit_table(problem, paths)
    write_csv(to / "paths.csv", paths)
    write_csv(to / "fit.csv", fit, digits=9)

    few = spread_draws(sets, reproduction.DRAWS)
    numbers = reproduction.reproduction_numbers(problem.setting, few, settings.reproduction_years)
    write_csv(to / "reproduction.csv", numbers)
    write_text(to / "settings.json", settings.model_dump_json(indent=2))

    evaluated, rejected = int(runs["evaluated"].sum()), int(runs["rejected"].sum())
    checks = [
        *sampling_checks(parameters, runs["acceptance"], settings.checks),
        Check(
            "rejected_share",
            "Share of draws that went negative or overflowed",
            max(rejected / evaluated, rejected_paths / len(sets)),
            "at most",
            settings.checks.max_rejected_share,
        ),
        Check(
            "solver_error",
            "Largest relative change in a target with finer solver steps",
            _solver_error(problem, spread_draws(sets, _SOLVER_CHECK_DRAWS)),
            "at most",
            settings.checks.max_solver_error,
        ),
    ]
    converged = all(check.passed for check in checks)
    # With the priors' terms in it, chi-square has as many degrees of freedom as there are targets.
    fit_check = Check(
        "fit",
        "Chance of so poor a fit if the model were right",
        chdtrc(len(problem.figures), best["chi_square"]),
        "at least",
        settings.checks.min_fit_probability,
    )
    checks.append(fit_check)
    status = "passed" if fit_check.passed else "fits badly"
    diagnostics = {
        "passed": converged and fit_check.passed,
        "status": status if converged else "not converged",
        "converged": converged,
        "max_r_hat": float(parameters["r_hat"].max(skipna=False)),
        "min_ess": float(parameters["ess"].min(skipna=False)),
        "checks": [check.as_json() for check in checks],
        "targets": len(problem.figures),
        "fitted_parameters": len(problem.names),
        "chi_square": best["chi_square"],
        "start_chi_squares": best["start_chi_squares"],
        "acceptance": runs["acceptance"].mean(axis=1).tolist(),
        "proposals": evaluated,
        "rejected_proposals": rejected,
        "agreement_with_estimates": _agreement(fit),
    }
    write_json(to / "diagnostics.json", diagnostics)


def _stacked(paths: Sequence[Path]) -> dict[str, Array]:
    runs = []
    for path in paths:
        with np.load(path) as run:
            runs.append(dict(run))
    return {name: np.stack([run[name] for run in runs]) for name in runs[0]}


def _parameter_table(
    settings: SummarySlice, problem: Problem, scores: Array, best_point: Array
) -> pd.DataFrame:
    priors, declared = problem.setting.priors, problem.setting.model.parameters
    draws = scores.reshape(-1, len(priors.names))
    prior_lower, prior_upper = priors.values(np.outer([-Z_95, Z_95], np.ones(len(priors.names))))
    mixed = mixing(priors.values(scores))
    return pd.DataFrame(
        {
            "parameter": priors.names,
            "unit": [declared[name].unit for name in priors.names],
            "prior_lower": prior_lower,
            "prior_upper": prior_upper,
            "best_fit": priors.values(problem.scores(best_point[None]))[0],
            **intervals(priors.values(draws)),
            "r_hat": mixed["r_hat"],
            "ess": mixed["ess"],
            # The prior's variance is 1 on this scale.
            "contraction": 1 - draws.var(axis=0),
            "ess_tail": mixed["ess_tail"],
            "fitted": [name in problem.names for name in priors.names],
            "label": [declared[name].label for name in priors.names],
            "prior_source": [settings.priors[name].source for name in priors.names],
        }
    )


def _paths(settings: SummarySlice, problem: Problem, sets: Array) -> tuple[pd.DataFrame, int]:
    """Every year of each output that has a target, and how many draws were rejected."""
    setting = problem.setting
    years = range(setting.model.first_year, max(figure.year for figure in problem.figures) + 1)
    outputs = dict.fromkeys(figure[:2] for figure in problem.figures)
    figures = [Figure(*output, year) for output in outputs for year in years]
    solution = setting.solver.for_figures(figures, setting.inputs, settings.steps_per_year).run(
        sets
    )
    kept = solution.values if solution.failed.all() else solution.values[~solution.failed]
    return figure_table(setting.model, figures, kept), int(solution.failed.sum())


def _fit_table(problem: Problem, paths: pd.DataFrame) -> pd.DataFrame:
    targets = problem.targets
    modelled = paths.set_index(list(Figure._fields)).loc[problem.figures].reset_index()
    return targets[["indicator", "population", "year", "source"]].assign(
        observed=targets["value"],
        observed_lower=targets["lower"],
        observed_upper=targets["upper"],
        **modelled[["median", "lower", "upper"]],
        **targets[["unit", "age", "area"]],
        kind=problem.likelihood.kinds,
        model_population=modelled["population"],
    )


def _solver_error(problem: Problem, sets: Array) -> float:
    setting = problem.setting
    steps_per_year = problem.plan.steps_per_year * _SOLVER_CHECK_REFINEMENT
    finer = setting.solver.for_figures(problem.figures, setting.inputs, steps_per_year)
    return float(np.abs(problem.plan.run(sets).values / finer.run(sets).values - 1).max())


def _agreement(fit: pd.DataFrame) -> list[dict[str, Any]]:
    """For each estimated series with bounds: how often the median is inside them."""
    rows = fit[fit["kind"] == "estimate"].dropna(subset=["observed_lower", "observed_upper"])
    return [
        {
            "source": source,
            "indicator": indicator,
            "population": population,
            "years": len(part),
            "years_inside_bounds": int(
                part["median"].between(part["observed_lower"], part["observed_upper"]).sum()
            ),
            "mean_relative_error": float((part["median"] / part["observed"] - 1).abs().mean()),
        }
        for (source, indicator, population), part in rows.groupby(
            ["source", "indicator", "population"]
        )
    ]
