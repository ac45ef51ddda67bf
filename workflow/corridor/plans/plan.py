"""One finished plan."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError, suggestion
from corridor.base.files import read_json, read_result
from corridor.config.schema import Scenario

FOLDER, SCENARIOS = "plans", "scenarios.json"
# The payer of what a plan asks for; and the kinds of plan, as details.csv has them.
EXTRA = "extra"
KEEPING, REACHING, FIXED_SUM, OPTION = "keep", "reach", "fixed sum", "option"
# Each has a column `plan`.
TABLES = (
    "plans",
    "details",
    "goals",
    "choices",
    "money",
    "extra",
    "fiscal_years",
    "targets",
    "quantities",
    "gaps",
)


@dataclass(frozen=True)
class Plan:
    """Its tables are its own rows of those in plans/."""

    name: str
    scenario: Scenario
    plans: pd.DataFrame
    details: pd.DataFrame
    goals: pd.DataFrame
    choices: pd.DataFrame
    money: pd.DataFrame
    extra: pd.DataFrame
    fiscal_years: pd.DataFrame
    targets: pd.DataFrame
    quantities: pd.DataFrame
    gaps: pd.DataFrame
    starting_points: pd.DataFrame

    @property
    def controls(self) -> dict[str, Any]:
        """For `run_scenario`. They hold its funding too."""
        return dict(self.scenario.set)

    @property
    def about(self) -> dict[str, Any]:
        """Its one row of `plans` and of `details`."""
        return self.plans.iloc[0].to_dict() | self.details.iloc[0].to_dict()

    @property
    def reachable(self) -> bool:
        return bool(self.about["reachable"])


def stored_plans(folder: Path) -> dict[str, Plan]:
    tables = {name: read_result(folder / f"{name}.csv") for name in TABLES}
    start = read_result(folder / "starting_points.csv")
    return {
        name: Plan(
            name,
            Scenario.model_validate(scenario),
            **{
                own: rows[rows["plan"].astype(str) == name].reset_index(drop=True)
                for own, rows in tables.items()
            },
            starting_points=start,
        )
        for name, scenario in read_json(folder / SCENARIOS).items()
    }


def stored_plan(folder: Path, name: str) -> Plan:
    plans = stored_plans(folder)
    if name not in plans:
        raise InputError(f"This release has no plan '{name}'. {suggestion(name, plans)}")
    return plans[name]
