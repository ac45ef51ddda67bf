"""Checks the plans against the model, the scenarios and the programmes."""

import re

from corridor.base.errors import suggestion
from corridor.catalogue.observations import PROPORTION
from corridor.config.economics import Programme
from corridor.config.fields import BASELINE
from corridor.config.plans import BY, PlanSettings
from corridor.config.project import shipped_settings
from corridor.config.schema import Config
from corridor.config.sources import Key
from corridor.engine.declaration import SHARE, Model
from corridor.loading.faults import Faults, is_default, out_of_range, unknown
from corridor.models.combined.funding import PART_CONTROLS


def planning_faults(config: Config, model: Model) -> Faults:
    key = ("planning", "funding")
    if not is_default(key, config.planning.funding):
        yield from _funding_faults(key, config.planning.funding, config)
    yield from _floor_faults(("planning", "floors"), config.planning.floors, config, model)
    rates = shipped_settings()["planning"]["rates"]
    yield from unknown(("planning", "rates"), config.planning.rates, rates, "rate")
    for name in (name for name in rates if name not in config.planning.rates):
        yield ("planning", "rates", name), "this key is missing. Add it."
    for name, plan in config.plans.items():
        if sum(name.casefold() == other.casefold() for other in config.plans) > 1:
            yield (
                ("plans", name),
                "another plan's name differs from this only in capitals. Rename one.",
            )
        yield from plan_faults(config, model, name, plan)


def plan_faults(config: Config, model: Model, name: str, plan: PlanSettings) -> Faults:
    key = ("plans", name)
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name):
        yield (
            key,
            "start a name with a letter, and use letters, digits and underscores. Other text goes "
            "in `label`.",
        )
    if plan.funding:
        yield from _funding_faults((*key, "funding"), plan.funding, config)
    bought = _programmes(config, model)
    yield from unknown((*key, "spend"), plan.spend, [*bought, *PART_CONTROLS], "programme")
    yield from _floor_faults((*key, "floors"), plan.floors, config, model)
    funding = config.scenarios.get(model.name, {}).get(plan.funding or config.planning.funding)
    for control in (*plan.floors, *(bought[n].control if n in bought else n for n in plan.spend)):
        if funding and control in funding.set:
            yield key, f"its funding already sets `{control}`. Remove it from one of them."
    if isinstance(plan.goal, dict) and BY in plan.goal:
        yield from _goal_faults((*key, "goal"), plan.goal, config, model)


def _programmes(config: Config, model: Model) -> dict[str, Programme]:
    """Those that buy a service, and not the whole budget."""
    known = config.allocation.programmes.items()
    return {
        n: own
        for n, own in known
        if own.control in model.controls and not model.controls[own.control].is_spending
    }


def _floor_faults(key: Key, floors: dict[str, float], config: Config, model: Model) -> Faults:
    limits = dict.fromkeys(PART_CONTROLS, SHARE) | {
        own.control: (0, own.most) for own in _programmes(config, model).values()
    }
    yield from unknown(key, floors, limits, "control")
    for control in (control for control in floors if control in limits):
        yield from out_of_range((*key, control), floors[control], limits[control])


def _funding_faults(key: Key, name: str, config: Config) -> Faults:
    scenarios = config.scenarios.get(config.costs.model, {})
    if name not in (BASELINE, *scenarios):
        yield (
            key,
            f"'{name}' is no scenario or budget file. {suggestion(name, [BASELINE, *scenarios])}",
        )
    elif name in scenarios and scenarios[name].counties is not None:
        yield key, f"'{name}' is limited to some counties, and a plan is national. Name another."


def _goal_faults(key: Key, goal: dict, config: Config, model: Model) -> Faults:
    last = config.forecast.to_year
    if goal[BY] > last and not is_default((*key, BY), goal[BY]):
        yield (
            (*key, BY),
            f"{goal[BY]:g} is after the forecast ends, in {last}. Change it, or "
            "`forecast.to_year`.",
        )
    indicators = {what: value for what, value in goal.items() if what != BY}
    yield from unknown(key, indicators, {what for what, _ in model.outputs}, "indicator")
    for what, given in indicators.items():
        reported = {who: output for (own, who), output in model.outputs.items() if own == what}
        if not reported:
            continue
        if isinstance(given, dict):
            yield from unknown((*key, what), given, reported, "population")
        values = list(given.values()) if isinstance(given, dict) else [given]
        if not values or min(values) < 0:
            yield (*key, what), "give a value of 0 or more."
        elif next(iter(reported.values())).unit == PROPORTION and max(values) > 1:
            yield (*key, what), "this is a proportion. Write 95% as 0.95."
