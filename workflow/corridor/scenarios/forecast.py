"""The forecast job: every scenario over the posterior, written as tables."""

import io
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.errors import CheckError
from corridor.base.files import csv_text, read_result, replacing, write_csv, write_json
from corridor.base.progress import Progress
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.intervals import figure_table
from corridor.calibration.posterior import read_draws
from corridor.calibration.stored import stored_setting
from corridor.catalogue.tables import columns_of
from corridor.config.fields import BASELINE
from corridor.config.schema import Scenario
from corridor.config.slices import ForecastSlice
from corridor.engine.curves import Array
from corridor.engine.solver import Solution
from corridor.ingest.evidence import Evidence
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.scenarios.drivers import Drivers
from corridor.scenarios.levers import is_a_choice, lever_of
from corridor.scenarios.projection import Projector

_STRETCH_YEARS = 16
AGES = ("0-14", "15-24", "25-49", "50+")
_HAVE_AGES = ("adults", "women", "men", "children")
_BY_AGE = ["scenario", "population", "age", "indicator", "year", "median", "lower", "upper", "unit"]


def forecast(
    settings: ForecastSlice,
    observations: Path,
    posterior: Path,
    to: Path,
    run_limited: Callable[[Projector, Scenario], Solution] = Projector.run,
    spending: Path | None = None,
) -> None:
    """`run_limited` runs a scenario that is limited to some counties.

    `spending` has the ledger's totals, which count what a scenario buys as well as its budget.
    """
    setting = stored_setting(posterior.parent) or BoundModel.build(
        settings, Evidence.read(observations)
    )
    model, priors = setting.model, setting.priors
    draws = read_draws(posterior, priors.names, settings.forecast.draws)
    sets = priors.with_fixed(draws)
    by_age = [key for key in model.reported if key.age in AGES and key[:2] in model.outputs]
    extra = [key for key in by_age if key.age != model.outputs[key[:2]].age]
    projector = Projector(setting, sets, settings.forecast, [*model.outputs, *extra])
    progress = Progress(f"{model.name}, scenarios", 1 + len(settings.scenarios))

    def entry_of(name: str, scenario: Scenario | None) -> CacheEntry:
        run = run_limited if scenario and scenario.counties is not None else Projector.run
        solution = run(projector, scenario) if scenario else projector.baseline
        rejected = count_rejected(name, solution, settings.max_rejected_share)
        solved = solution.values[~solution.failed]
        paths = (
            figure_table(model, projector.figures, solved) if scenario else _with_history(projector)
        )
        by_year, means = projector.impact_by_year(solution), projector.expected_impact(solution)
        for table in (paths, by_year, means):
            table.insert(0, "scenario", name)
        keys = pd.MultiIndex.from_frame(paths[["indicator", "population", "age"]])
        is_by_age = paths["age"].isin(AGES) & paths["population"].isin(_HAVE_AGES)
        infections = projector.infections(solution)
        return {
            "forecast": csv_text(paths[~keys.isin(extra)] if extra else paths),
            "forecast_by_age": csv_text(paths.loc[is_by_age, _BY_AGE]),
            "impact": csv_text(by_year[by_year["to_year"] == settings.forecast.to_year]),
            "impact_by_year": csv_text(by_year),
            "expected_impact": csv_text(means),
            "rejected": np.array(rejected),
            "populations": np.array(list(infections)),
            "infections": np.array(list(infections.values())),
        }

    kept, entries = ResultCache(settings, is_national=True, ignoring="spending.csv"), []
    infections: dict[str, Array] = {}
    about: dict[str, Any] = {"draws": len(sets), "levers": {}, "scenarios": {}}
    about["baseline_inputs"] = {
        name: float(curve(settings.forecast.from_year)) for name, curve in setting.inputs.items()
    }
    about["controls"] = {
        name: {"unit": control.unit, "service": control.buys.service, "serves": control.buys.users}
        for name, control in model.controls.items()
        if control.buys
    }
    for name, scenario in {BASELINE: None, **settings.scenarios}.items():
        description: dict[str, Any] = {"label": "Baseline", "lever": None}
        if scenario:
            lever_name, lever = lever_of(model, scenario)
            about["levers"][lever_name] = asdict(lever)
            description = dict(scenario) | {"label": scenario.label or name, "lever": lever_name}
            description["is_a_choice"] = is_a_choice(model, scenario)
        entries.append(entry := kept.of([name, scenario], partial(entry_of, name, scenario)))
        about["scenarios"][name] = description | {"rejected_draws": int(entry["rejected"])}
        by_population = zip(entry["populations"], entry["infections"], strict=True)
        infections |= {f"{name} {who}": counts for who, counts in by_population}
        progress.advance()
    kept.forget_the_rest()

    if spending:
        totals = read_result(spending)
        for name, entry in zip([BASELINE, *settings.scenarios], entries, strict=True):
            entry["forecast"] = _with_totals(entry["forecast"], totals[totals["scenario"] == name])
    for table in ("forecast", "forecast_by_age", "impact", "impact_by_year", "expected_impact"):
        write_joined(to / f"{table}.csv", entries)
    write_csv(to / "drivers.csv", _drivers(Drivers(priors.names, draws), about, infections))
    write_json(to / "scenarios.json", about)
    with replacing(to / "infections.npz") as temporary:
        np.savez(
            temporary,
            allow_pickle=False,
            **{k: v.astype(np.float32) for k, v in infections.items()},
        )


def with_spending(table: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """One scenario's forecast, with these totals in place of the model's own."""
    rows = (table["indicator"] == "spending") & table["year"].isin(totals["year"])
    table, ends = table.copy(), ["median", "lower", "upper"]
    table.loc[rows, ends] = totals.set_index("year").loc[table.loc[rows, "year"], ends].to_numpy()
    return table


def _with_totals(text: str, totals: pd.DataFrame) -> str:
    """The same for a table as text, of which only those few lines are parsed."""
    if totals.empty:
        return text
    header, *lines = text.splitlines(keepends=True)
    at = [number for number, line in enumerate(lines) if ",all_ages,spending," in line]
    own = pd.read_csv(
        io.StringIO("".join([header, *(lines[n] for n in at)])),
        dtype={"scenario": str, "median": float, "lower": float, "upper": float},
        keep_default_na=False,
    )
    lines[at[0] : at[-1] + 1] = csv_text(with_spending(own, totals)).splitlines(keepends=True)[1:]
    return "".join([header, *lines])


def _with_history(projector: Projector) -> pd.DataFrame:
    """The baseline from the model's first year, in stretches that keep its memory small."""
    model, solved = projector.setting.model, ~projector.baseline.failed
    past = range(model.first_year, projector.years.start)
    tables = []
    for start in range(0, len(past), _STRETCH_YEARS):
        figures = projector.figures_for(past[start : start + _STRETCH_YEARS])
        tables.append(
            figure_table(model, figures, projector.from_the_start(figures).values[solved])
        )
    tables.append(figure_table(model, projector.figures, projector.baseline.values[solved]))
    outputs = np.arange(len(projector.outputs))
    order = np.concatenate([outputs.repeat(len(table) // len(outputs)) for table in tables])
    return pd.concat(tables).iloc[np.argsort(order, kind="stable")]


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
            widest = ("all_ages", "adults", lever["population"])
            who = next(who for who in widest if f"{BASELINE} {who}" in infections)
            averted = infections[f"{BASELINE} {who}"] - infections[f"{name} {who}"]
            tables[name] = drivers.of(averted).assign(population=who)
    if not tables:
        return pd.DataFrame(columns=columns_of("drivers"))
    return pd.concat(tables, names=["scenario"]).reset_index(level="scenario")
