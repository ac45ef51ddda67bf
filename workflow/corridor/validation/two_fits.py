"""The fit to all evidence beside the fit to what was measured, and the series that pull them
apart."""

from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.files import write_csv
from corridor.calibration.intervals import figure_table
from corridor.calibration.problem import Problem
from corridor.calibration.second_fit import has_second_fit, second_fit_sets
from corridor.calibration.stored import StoredCalibration
from corridor.catalogue.tables import columns_of
from corridor.config.futures import MEASURED_ONLY
from corridor.config.readings import ALL, ESTIMATES
from corridor.config.schema import ForecastSettings
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence
from corridor.populations.declaration import KEY_POPULATIONS

_FIRST_YEAR = 1990
_COMPARED = [
    *(
        (what, "adults")
        for what in ("incidence", "prevalence", "aids_deaths", "on_art", "know_status")
    ),
    *((what, "all_ages") for what in ("new_infections", "aids_deaths", "plhiv", "on_art")),
    *((what, "children") for what in ("new_infections", "plhiv")),
]


def compare_fits(forecast: ForecastSettings, fitted: Path, folder: Path) -> None:
    first = StoredCalibration.open(folder)
    fits = {ALL: first.parameter_sets(forecast.draws)}
    if has_second_fit(folder):
        fits[MEASURED_ONLY] = second_fit_sets(first, forecast.draws)
    setting, outputs = first.setting, [*_COMPARED, *(("incidence", who) for who in KEY_POPULATIONS)]
    figures = [
        Observable(*output, year)
        for output in outputs
        for year in range(_FIRST_YEAR, forecast.to_year + 1)
    ]
    plan = setting.solver.for_figures(figures, setting.inputs, forecast.steps_per_year)
    solved = {name: plan.run(sets) for name, sets in fits.items()}
    tables = [
        figure_table(setting.model, figures, own.values[~own.failed]).assign(fit=name)
        for name, own in solved.items()
    ]
    write_csv(folder / "two_fits.csv", pd.concat(tables)[columns_of("two_fits")])
    pulls = _pulls(Problem(first.settings, Evidence.read(fitted)), fits) if len(fits) > 1 else []
    table = pd.DataFrame(pulls, columns=columns_of("pulls"))
    write_csv(folder / "pulls.csv", table.sort_values("pull", key=abs, ascending=False))


def _pulls(problem: Problem, fits: dict[str, Array]) -> list[tuple]:
    """Each series' chi-square at each fit's median. Its pull is above 0 if it favours the first."""
    errors, targets = problem.likelihood, problem.targets
    medians = np.array(
        [np.nanmedian(problem.plan.run(sets).values, axis=0) for sets in fits.values()]
    )
    squares, rows = errors.residuals(medians) ** 2, []
    for members in errors.series:
        own, (first, second) = targets.iloc[members], squares[:, members].sum(axis=1)
        sources = "; ".join(own["source"].str.partition(",")[0].unique())
        is_estimate = errors.kinds[members[0]] in ESTIMATES
        about = own.iloc[0][["indicator", "population"]]
        rows.append((*about, sources, is_estimate, len(members), first, second, second - first))
    return rows
