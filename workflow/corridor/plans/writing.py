"""The plans job: every plan in the config, as tables."""

from functools import partial

import pandas as pd

from corridor.base.files import csv_text, write_json
from corridor.base.progress import Progress
from corridor.catalogue.tables import TABLES as DECLARED
from corridor.config.plans import PlanSettings
from corridor.config.schema import Scenario
from corridor.config.slices import PlanSlice, plans_in_force
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined
from corridor.jobs.declaration import Task
from corridor.plans.choices import funding_of
from corridor.plans.plan import SCENARIOS, TABLES
from corridor.plans.planner import Planner

_DIGITS = 10


def write_plans(task: Task[PlanSlice]) -> None:
    settings, kept = task.settings, ResultCache(task.settings)
    planner = Planner(settings, task.folder)
    progress, entries = Progress("Plans", len(settings.plans)), {}
    for name, asked in settings.plans.items():
        if name in plans_in_force(settings):
            entries[name] = kept.of(
                [name, asked, *funding_of(asked, settings)], partial(_entry, planner, name, asked)
            )
        progress.advance()
    usual = kept.of(["of no plan"], partial(_of_no_plan, planner))
    kept.forget_the_rest()
    for table in usual:
        write_joined(task.file(f"plans/{table}.csv"), [usual, *entries.values()])
    scenarios = {
        name: Scenario.model_validate_json(entry["scenario"]).model_dump()
        for name, entry in entries.items()
    }
    write_json(task.file(SCENARIOS), scenarios)


def _of_no_plan(planner: Planner) -> CacheEntry:
    empty = {name: pd.DataFrame(columns=DECLARED[f"plans/{name}.csv"].names) for name in TABLES}
    return {
        name: csv_text(rows, _DIGITS)
        for name, rows in (empty | {"starting_points": planner.starting_points()}).items()
    }


def _entry(planner: Planner, name: str, asked: PlanSettings) -> CacheEntry:
    plan = planner.plan(name, asked)
    return {table: csv_text(getattr(plan, table), _DIGITS) for table in TABLES} | {
        "scenario": plan.scenario.model_dump_json()
    }
