"""Gives the settings their dates: when the forecast starts, and all that is relative to that."""

import copy
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from corridor.base.errors import InputError
from corridor.base.plugins import load_plugins
from corridor.catalogue.payers import GLOBAL_FUND, PAYER_BY_NAME
from corridor.config.fields import BASELINE
from corridor.config.plans import BY
from corridor.config.schema import Config, DataSettings, Scenario
from corridor.config.slices import plans_in_force
from corridor.loading.data_years import DataYears, data_years
from corridor.loading.faults import Faults

AFTER_THE_DATA = "after the data"
_RELATIVE = re.compile(r"from_year(?: ?\+ ?(\d+(?:\.\d+)?))?")
_OF_SPENDING = {
    *("donor_cut", "spending_scale"),
    *(payer.scale_control for payer in (*PAYER_BY_NAME.values(), GLOBAL_FUND)),
}


@dataclass
class Calendar:
    """`content` is the settings, not yet checked. What it cannot date, the schema then refuses."""

    content: dict[str, Any]
    years: DataYears | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Calendar":
        content = copy.deepcopy(given)
        forecast, years = _section(content, "forecast"), _years_of(content)
        earliest = forecast.get("earliest_year")
        if forecast.get("from_year") == AFTER_THE_DATA and isinstance(earliest, int):
            forecast["from_year"] = max(earliest, years.next_to_plan if years else earliest)
        if isinstance(forecast.get("from_year"), int):
            _resolve(content, forecast["from_year"])
        return cls(content, years)

    def faults(self, config: Config) -> Faults:
        first, goal = config.forecast.from_year, config.briefs.goal
        if self.years and first <= self.years.last and first < config.forecast.earliest_year:
            problem = f"{first} is in the fitted past, since the data reach {self.years.last}."
            yield ("forecast", "from_year"), f"{problem} Give a later year, or '{AFTER_THE_DATA}'."
        if goal.to_year <= goal.from_year:
            problem = f"the goal must end after it starts, in {goal.from_year}. Give a later year."
            yield ("briefs", "goal", "to_year"), problem
        for name, plan in config.plans.items():
            year = plan.year(first)
            if year and year < min(first, config.forecast.earliest_year):
                problem = f"{year} is before the forecast starts, in {first}. Give a later year."
                yield ("plans", name, "goal", BY), problem

    def caught_up(self, config: Config) -> Config:
        """With each scenario whose dates have passed as it now stands."""
        scenarios: dict[str, dict[str, Scenario]] = {}
        for model, declared in config.scenarios.items():
            forecast, scenarios[model] = config.for_model(model).forecast, {}
            for name, scenario in declared.items():
                # An earlier date was never in any forecast. It is a slip, and is refused.
                if forecast.earliest_year <= scenario.start_year < forecast.from_year:
                    scenario = _from_now_on(scenario, forecast.from_year)
                    self.notes.append(_passed(name, scenario))
                    if not scenario.set:
                        continue
                scenarios[model][name] = scenario
        return config.model_copy(update={"scenarios": scenarios})

    def warnings(self, config: Config) -> Iterator[str]:
        """Only these words depend on today's date. No number does."""
        first, years = config.forecast.from_year, self.years
        if years and first < years.next_to_plan:
            yield (
                f"The forecast starts in {first}, which the data have overtaken: they reach "
                f"{years.last}. It counts gains in years that have begun. Set "
                f"`forecast.from_year` to '{AFTER_THE_DATA}', or to {years.next_to_plan}."
            )
        if years and date.today().year > years.next_to_plan:
            yield (
                f"It is {date.today().year}, and the data end in {years.last}, so the advice is "
                "out of date. Add UNAIDS's newest release to data/incoming/."
            )
        yield from self.notes
        for name in (name for name in config.plans if name not in plans_in_force(config)):
            year = config.plans[name].year(config.briefs.goal.to_year)
            yield f"The plan '{name}' is left out, since its goal's year, {year}, is not forecast."


def as_first_dated(content: dict[str, Any]) -> dict[str, Any]:
    """With the forecast at its earliest start, so that a budget's years pass as any scenario's."""
    forecast = _section(content, "forecast")
    starts = (forecast.get(key) for key in ("from_year", "earliest_year"))
    first = min((year for year in starts if isinstance(year, int)), default=None)
    return content | {"forecast": forecast | {"from_year": first}}


def _section(content: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content if isinstance(content, dict) else {}


def _years_of(content: dict[str, Any]) -> DataYears | None:
    with suppress(InputError, ValueError, TypeError, AttributeError):
        load_plugins(content.get("plugins") or ())
        return data_years(DataSettings.model_validate(content.get("data")))
    return None


def _resolve(content: dict[str, Any], first: int) -> None:
    """Turns each `from_year + N` into a date."""

    def dated(given: Any, start: Any = first) -> Any:
        found = _RELATIVE.fullmatch(given) if isinstance(given, str) else None
        if not found or not isinstance(start, int):
            return given
        years = float(found[1] or 0)
        return start + (int(years) if years.is_integer() else years)

    def date_key(section: dict[str, Any], key: str, start: Any = first) -> None:
        if key in section:
            section[key] = dated(section[key], start)

    date_key(content["forecast"], "to_year")
    for name in _section(content, "plans"):
        date_key(_section(content, "plans", name, "goal"), BY)
    for model in _section(content, "scenarios"):
        start = _section(content, "model_settings", model, "forecast").get("from_year", first)
        for name in _section(content, "scenarios", model):
            date_key(_section(content, "scenarios", model, name), "start_year", start)
            controls = _section(content, "scenarios", model, name, "set")
            for control, path in controls.items():
                if isinstance(path, dict):
                    controls[control] = {dated(when, start): to for when, to in path.items()}


def _from_now_on(scenario: Scenario, first: int) -> Scenario:
    """A path holds the value that it has reached, and a ramp ends when it was to end."""
    controls = {}
    for control, setting in scenario.set.items():
        if isinstance(setting, dict):
            setting = {max(when, float(first)): to for when, to in setting.items()}
            if set(setting.values()) == {BASELINE}:
                continue
        controls[control] = setting
    ramp = max(0, scenario.start_year + scenario.ramp_years - first)
    return scenario.model_copy(update={"start_year": first, "ramp_years": ramp, "set": controls})


def _passed(name: str, scenario: Scenario) -> str:
    if not scenario.set:
        return f"The scenario '{name}' is left out, since it ends before the forecast starts."
    note = f"The scenario '{name}' began before {scenario.start_year}, and goes on from there."
    if _OF_SPENDING & scenario.set.keys():
        note += " It scales the latest reported spending, which may already hold that change."
    return note
