"""The forecast job: every scenario over the posterior, written as tables."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.calibration.intervals import figure_table
from corridor.calibration.posterior import read_draws
from corridor.calibration.setting import Setting
from corridor.config.fields import BASELINE
from corridor.config.slices import ForecastSlice
from corridor.engine.curves import Array
from corridor.engine.solver import Solution
from corridor.errors import CheckError
from corridor.files import replacing, write_csv, write_json
from corridor.ingest.evidence import Evidence
from corridor.progress import Progress
from corridor.scenarios.drivers import Drivers
from corridor.scenarios.levers import lever_of
from corridor.scenarios.projection import Projector


def forecast(settings: ForecastSlice, observations: Path, posterior: Path, to: Path) -> None:
    setting = Setting.build(settings, Evidence.read(observations))
    model, priors = setting.model, setting.priors
    draws = read_draws(posterior, priors.names, settings.forecast.draws)
    sets = priors.with_fixed(draws)
    projector = Projector(setting, sets, settings.forecast)
    progress = Progress(f"{model.name}, scenarios", 1 + len(settings.scenarios))

    paths, impacts = {}, {}
    infections: dict[str, Array] = {}
    about: dict[str, Any] = {"draws": len(sets), "levers": {}, "scenarios": {}}
    for name, scenario in {BASELINE: None, **settings.scenarios}.items():
        if scenario is None:
            figures = projector.figures_for(range(model.first_year, projector.years.stop))
            solution, compared = projector.from_the_start(figures), projector.baseline
            description: dict[str, Any] = {"label": "Baseline", "lever": None}
        else:
            figures = projector.figures
            solution = compared = projector.run(scenario)
            lever_name, lever = lever_of(model, scenario)
            about["levers"][lever_name] = asdict(lever)
            description = dict(scenario) | {"label": scenario.label or name, "lever": lever_name}
        rejected = count_rejected(name, solution, settings.max_rejected_share)
        about["scenarios"][name] = description | {"rejected_draws": rejected}
        paths[name] = figure_table(model, figures, solution.values[~solution.failed])
        impacts[name] = projector.impact_by_year(compared)
        infections |= {f"{name} {who}": n for who, n in projector.infections(compared).items()}
        progress.advance()

    by_year = _joined(impacts)
    write_csv(to / "forecast.csv", _joined(paths))
    write_csv(to / "impact.csv", by_year[by_year["to_year"] == settings.forecast.to_year])
    write_csv(to / "impact_by_year.csv", by_year)
    write_csv(to / "drivers.csv", _drivers(Drivers(priors.names, draws), about, infections))
    write_json(to / "scenarios.json", about)
    with replacing(to / "infections.npz") as temporary:
        np.savez(temporary, allow_pickle=False, **infections)


def count_rejected(name: str, solution: Solution, most: float) -> int:
    # The draws that fail are the fastest ones, so losing many would bias the rest.
    if solution.failed.mean() > most:
        raise CheckError(
            f"Scenario '{name}': the solver went negative or overflowed in "
            f"{solution.failed.sum()} of {len(solution.failed)} draws. Check its values in "
            "config/scenarios.yaml, or raise `forecast.steps_per_year` if they are meant."
        )
    return int(solution.failed.sum())


def _drivers(drivers: Drivers, about: dict[str, Any], infections: dict[str, Array]) -> pd.DataFrame:
    tables = {}
    for name, scenario in about["scenarios"].items():
        lever = about["levers"].get(scenario["lever"])
        if lever:
            who = "adults" if f"{BASELINE} adults" in infections else lever["population"]
            averted = infections[f"{BASELINE} {who}"] - infections[f"{name} {who}"]
            tables[name] = drivers.of(averted).assign(population=who)
    return _joined(tables) if tables else pd.DataFrame(columns=["scenario", "parameter"])


def _joined(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["scenario"]).reset_index(level="scenario")
