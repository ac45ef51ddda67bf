"""Plans, sums and stocks, on a stored release."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError, suggestion
from corridor.catalogue.areas import county_named, county_names
from corridor.config.plans import checked_sum
from corridor.config.schema import Config
from corridor.config.slices import PlanSlice
from corridor.counties.shares import shares_beside
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import CURVES, Curves
from corridor.economics.decisions.sums import allocate_sum, allocate_supply
from corridor.loading.load import checked_plan
from corridor.plans.plan import FOLDER, SCENARIOS, Plan, stored_plan
from corridor.plans.planner import Planner


class Planning:
    def __init__(self, release: Path, manifest: dict[str, Any]) -> None:
        if not (release / FOLDER / SCENARIOS).exists():
            raise InputError(
                f"{release}: this release was made before there were plans and priorities. Run "
                "`corridor run` "
                "to make a new one, or calibrate it again with `corridor init DIR --from RELEASE`."
            )
        self.release, self.config = release, Config.model_validate(manifest["config"])
        self.folder = release / self.config.costs.model

    @cached_property
    def curves(self) -> Curves:
        return Curves.read(self.folder / CURVES)

    @cached_property
    def _planner(self) -> Planner:
        return Planner(PlanSlice.of(self.config), self.folder)

    def plan(self, name: str, changes: dict[str, Any]) -> Plan:
        """With no changes it is the stored one."""
        if not changes:
            return stored_plan(self.release / FOLDER, name)
        usual = (
            self.config.plans[name].model_dump(exclude_defaults=True)
            if name in self.config.plans
            else {}
        )
        asked = checked_plan(self.config, self._planner.economy.model, name, usual | changes)
        year, forecast = asked.year(self.config.briefs.goal.to_year), self.config.forecast
        if year and not forecast.from_year <= year <= forecast.to_year:
            raise InputError(
                f"The goal is for {year}. Give a year from {forecast.from_year} to "
                f"{forecast.to_year}."
            )
        return self._planner.plan(name, asked)

    def steps(self, county: str | None) -> Steps:
        steps = Steps.of(self.curves.side(is_cut=False), self.curves.objective)
        if county is None:
            return steps
        return steps.in_county(
            shares_beside(self.folder), county_names().index(known_county(county))
        )

    def allocate(self, kes_per_year: float, county: str | None) -> pd.DataFrame:
        try:
            checked_sum(float(kes_per_year))
        except (TypeError, ValueError) as error:
            raise InputError(f"kes_per_year: {error}.") from error
        return allocate_sum(
            self.steps(county),
            self.curves.judge,
            float(kes_per_year),
            self.config.costs.kes_per_usd.value,
        )

    def allocate_supply(self, product: str, person_years: float) -> pd.DataFrame:
        if not 1 <= person_years < float("inf"):
            raise InputError(f"person_years: {person_years} is no stock. Give 1 or more.")
        years = self.config.forecast.to_year - self.config.forecast.from_year + 1
        return allocate_supply(
            self.curves, shares_beside(self.folder), product, person_years, years
        )


def known_county(name: str) -> str:
    if not (found := county_named(str(name))):
        raise InputError(f"'{name}' is no county. {suggestion(name, county_names())}")
    return found
