"""The county fit job: shares.npz, validation.csv, and the checks that go to the gate."""

import numpy as np
import pandas as pd

from corridor.base.files import read_json, write_csv, write_json
from corridor.base.progress import Progress
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.posterior import spread_draws
from corridor.calibration.stored import StoredCalibration
from corridor.calibration.streams import Stream, random_stream
from corridor.catalogue.areas import HIGHEST_INCIDENCE, county_names, fixed_groups
from corridor.config.slices import CountyFitSlice
from corridor.counties.census import ADULT_CELLS, Census, census_counts
from corridor.counties.density import Density, Effects
from corridor.counties.geography import COUNT, local_spread
from corridor.counties.readings import Readings
from corridor.counties.sampling import sample_counties
from corridor.counties.shares import Shares
from corridor.counties.validation import Validation
from corridor.counties.weights import Weights
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence
from corridor.jobs.declaration import Task

_NATIONAL_DRAWS, _EARLIEST_YEAR = 64, 1990


class Nation:
    """The national model's medians, which set the scale of the county data."""

    def __init__(self, setting: BoundModel, sets: Array, steps_per_year: int) -> None:
        self._setting, self._sets, self._steps_per_year = setting, sets, steps_per_year

    def medians(self, figures: list[Observable]) -> list[float]:
        setting = self._setting
        plan = setting.solver.for_figures(figures, setting.inputs, self._steps_per_year)
        return np.nanmedian(plan.run(self._sets).values, axis=0).tolist()

    def prevalence(self, who: str, ages: str, year: int) -> float:
        return self.medians([Observable("prevalence", who, max(year, _EARLIEST_YEAR), ages)])[0]

    def census(self, rows: pd.DataFrame) -> Census:
        year, counts = census_counts(rows)
        rates = self.medians([Observable("prevalence", sex, year, age) for sex, age in ADULT_CELLS])
        return Census(year, counts, dict(zip(ADULT_CELLS, rates, strict=True)))


def write_county_fit(task: Task[CountyFitSlice]) -> None:
    settings, assumed = task.settings, task.settings.assumptions
    rows, stored = (
        Evidence.read(task.file("counties.csv")).table,
        StoredCalibration.open(task.folder),
    )
    sets = stored.parameter_sets(_NATIONAL_DRAWS)
    nation = Nation(stored.setting, sets, settings.forecast.steps_per_year)
    census = nation.census(rows)
    readings = Readings.of(rows, census, nation.prevalence, assumed)
    density = Density(readings, census.year, assumed)
    sampling, filling, testing = (
        random_stream(settings.seed, Stream.COUNTIES, n) for n in range(3)
    )
    progress = Progress("Counties, fitting and testing", 2)

    fit = sample_counties(density, settings.sampling, settings.checks, sampling)
    draws = settings.forecast.draws
    points = np.resize(spread_draws(fit.points, draws), (draws, len(density.names)))
    last_year = max(panel.year for panel in readings.panels)
    [coverage] = nation.medians([Observable("art_coverage", "adults", max(last_year, census.year))])
    effects = density.effects(points)
    shares_from(effects, rows, census, last_year, coverage, settings, filling).write(
        task.file("shares.npz")
    )
    progress.advance()

    validation = Validation(density, census, settings.sampling, testing)
    write_csv(task.file("validation.csv"), validation.table())
    about = fit.diagnostics | {"left_out_survey": next(iter(validation.survey["source"]), None)}
    # Shares of a national model that failed its checks are no better than it is.
    whole = read_json(task.file(f"{task.model}/diagnostics.json"))
    about |= {} if whole["passed"] else {"passed": False, "status": whole["status"]}
    write_json(task.file("counties/diagnostics.json"), about | {"national_status": whole["status"]})
    progress.advance()


def shares_from(
    fitted: Effects,
    rows: pd.DataFrame,
    census: Census,
    last_year: int,
    coverage: float,
    settings: CountyFitSlice,
    random: np.random.Generator,
) -> Shares:
    assumed, draws = settings.assumptions, len(fitted.prevalence)
    weights = Weights(rows, census, assumed, draws, random).at(fitted, last_year, coverage)
    # No data bear on these two, so they come from their priors.
    drift, deaths = random.standard_normal((2, draws, COUNT)) @ local_spread(assumed)
    part = assumed.untreated_part_of_deaths.value
    dying = part * weights["untreated"] + (1 - part) * weights["treated"]
    effects = fitted._asdict() | {
        "transmission_drift": assumed.transmission_drift_sd.value * drift,
        "deaths": np.log(dying / weights["with_hiv"]) + assumed.deaths_sd.value * deaths,
    }
    counts = {f"expected {ages}": census.expected("adults", ages) for ages in ("15-49", "15+")}
    counts |= {f"people {ages}": census.people("adults", ages) for ages in ("15-49", "0-14")}
    incidence = np.median(weights["infections"] / weights["adults"], axis=0)
    highest = [county_names()[at] for at in np.argsort(-incidence)[: settings.highest_incidence]]
    groups = fixed_groups(settings.groups) | {HIGHEST_INCIDENCE: highest}
    return Shares(census.year, last_year, effects, counts, weights, groups)
