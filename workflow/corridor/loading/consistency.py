"""Checks the config against the models' declarations."""

import math
import re
from collections.abc import Mapping
from typing import Any

from corridor.catalogue.areas import HIGHEST_INCIDENCE, area_named, counties_in, fixed_groups
from corridor.catalogue.products import PRODUCTS
from corridor.config.fields import BASELINE, values_in
from corridor.config.papers import Paper
from corridor.config.schema import Config, ForecastSettings, Scenario
from corridor.config.sources import Key
from corridor.engine.declaration import POSITIVE, Model
from corridor.ingest.checks.sizes import why_too_much
from corridor.loading.economics_faults import economics_faults
from corridor.loading.faults import (
    Faults,
    is_default,
    name_and_unit_faults,
    out_of_range,
    prior_faults,
    unknown,
)
from corridor.loading.plan_faults import planning_faults
from corridor.models import load_model, load_printed, model_names, published_names
from corridor.models.combined.programmes.declaration import national_controls
from corridor.populations.declaration import POPULATIONS

_LEAST_SPENDING = 100_000


def consistency_faults(config: Config) -> Faults:
    known = model_names()
    for section in (
        "models",
        "model_settings",
        "priors",
        "assumptions",
        "scenarios",
        "papers",
        "cross_checks",
    ):
        yield from unknown((section,), getattr(config, section), known, "model")
    yield from unknown(("backtests", "models"), config.backtests.models, known, "model")
    for name in dict.fromkeys(config.models):
        if name in known:
            yield from _model_faults(config.for_model(name), load_model(name))
            if name in config.papers:
                yield from paper_faults(name, config.papers[name])
    if config.costs.model in set(config.models) & set(known):
        yield from economics_faults(config, load_model(config.costs.model))
        yield from planning_faults(config, load_model(config.costs.model))
    else:
        yield ("models",), f"the briefs rest on '{config.costs.model}'. Add it to this list."
    yield from _county_faults(config)
    for name, question in config.comparisons.items():
        yield from unknown(("comparisons", name, "answers"), question.answers, known, "model")
        yield from unknown(("comparisons", name), [question.population], POPULATIONS, "population")
        for model in question.answers.keys() & config.models:
            yield from _answer_faults(config, name, model)


def _county_faults(config: Config) -> Faults:
    own = config.counties
    taken: dict[str, list[str]] = fixed_groups({}) | {HIGHEST_INCIDENCE: []}
    for name, members in own.groups.items():
        yield from _no_such_counties(("counties", "groups", name), members, {})
        if name in taken or area_named(name):
            yield ("counties", "groups", name), "this name is taken. Choose another."
    for name in ("not_circumcising", "border"):
        members = getattr(own.assumptions, name).counties
        yield from _no_such_counties(("counties", "assumptions", name, "counties"), members, {})
    yield from _no_such_counties(
        ("briefs", "counties"), config.briefs.counties, fixed_groups({}) | own.groups
    )
    for model, scenarios in config.scenarios.items():
        for name, scenario in scenarios.items():
            key = ("scenarios", model, name, "counties")
            if scenario.counties is not None and model != config.costs.model:
                yield key, f"only the model '{config.costs.model}' has counties. Remove this key."
            yield from _no_such_counties(key, scenario.counties or [], taken | own.groups)


def _no_such_counties(key: Key, names: list[str], groups: Mapping[str, list[str]]) -> Faults:
    for name in names:
        try:
            counties_in([name], groups)
        except ValueError as error:
            yield key, str(error)


def _answer_faults(config: Config, name: str, model: str) -> Faults:
    question, key = config.comparisons[name], ("comparisons", name, "answers", model)
    for part, scenario in question.answers[model]:
        if not is_default((*key, part), scenario):
            known = [BASELINE, *config.scenarios.get(model, {})]
            yield from unknown((*key, part), [scenario], known, "scenario")
    if model in model_names() and question.population in POPULATIONS:
        reported = {who for _, who in load_model(model).outputs}
        yield from unknown(key, [question.population], reported, "population for this model")


def paper_faults(name: str, paper: Paper) -> Faults:
    key = ("papers", name)
    if name not in published_names():
        yield key, "this model has no printed form to run. Remove it from `papers`."
        return
    model = load_printed(name)
    yield from unknown((*key, "initial"), paper.initial, model.states, "state")
    for state, value in paper.initial.items():
        yield from out_of_range((*key, "initial", state), value, POSITIVE)
    for sweep_name, sweep in paper.sweeps.items():
        at = (*key, "sweeps", sweep_name)
        yield from unknown((*at, "values"), sweep.values, model.parameters, "parameter")
        for parameter in sweep.values.keys() & model.parameters.keys():
            for value in sweep.values[parameter]:
                domain = model.parameters[parameter].domain
                yield from out_of_range((*at, "values", parameter), value, domain)
        for number, figure in sweep.figures.items():
            yield from unknown((*at, "figures", number), [figure.state], model.states, "state")


def _model_faults(config: Config, model: Model) -> Faults:
    priors = config.priors.get(model.name, {})
    curves = config.assumptions.get(model.name, {})
    yield from name_and_unit_faults(("priors", model.name), priors, model.parameters)
    yield from name_and_unit_faults(("assumptions", model.name), curves, model.assumptions)
    for name in (name for name in priors if name in model.parameters):
        yield from prior_faults(("priors", model.name, name), priors[name], model.parameters[name])
    for name in (name for name in curves if name in model.assumptions):
        for time, value in curves[name].points.items():
            key = ("assumptions", model.name, name, "points", f"{time:g}")
            yield from out_of_range(key, value, model.assumptions[name].domain)
            yield from out_of_range(key, time, (1900, 2100))
    for name, scenario in config.scenarios.get(model.name, {}).items():
        yield from scenario_faults(config, model, name, scenario)
    for name, check in config.cross_checks.get(model.name, {}).items():
        at = ("cross_checks", model.name, name)
        yield from unknown((*at, "averted_by"), check.averted_by, model.controls, "control")
        yield from unknown((*at, "caused_by"), check.caused_by, model.controls, "control")
        priced = check.break_even_price_of
        yield from unknown((*at, "break_even_price_of"), priced, model.controls, "control")
        bought = (model.controls[n].buys for n in priced if n in model.controls)
        has_product = any(buys and buys.of in PRODUCTS for buys in bought)
        if priced and (model.name != config.costs.model or not has_product):
            yield (
                (*at, "break_even_price_of"),
                "give a PrEP product's coverage, in the costed model.",
            )
        yield from unknown(at, filter(None, [check.per]), dict(model.outputs.keys()), "indicator")
        reported = [who for what, who in model.outputs if what == check.indicator]
        yield from unknown(at, [check.indicator], {what for what, _ in model.outputs}, "indicator")
        named = [*check.populations, *filter(None, [check.percent_of])]
        yield from unknown(at, named if reported else [], reported, "population")
        for who in check.populations if check.age and reported else ():
            ages = [key.age for key in model.reported if key[:2] == (check.indicator, who)]
            yield from unknown((*at, "age"), [check.age], ages, "range of ages")
        for year in check.years or ():
            yield from out_of_range((*at, "years"), year, (model.first_year, model.last_year))

    years = (model.first_year + 1, model.last_year)
    yield from out_of_range(("forecast", "from_year"), config.forecast.from_year, years)
    yield from out_of_range(("forecast", "to_year"), config.forecast.to_year, years)
    for year in config.forecast.reproduction_years:
        yield from out_of_range(
            ("forecast", "reproduction_years"), year, (model.first_year, years[1])
        )


def scenario_faults(config: Config, model: Model, name: str, scenario: Scenario) -> Faults:
    return faults_in_forecast(config.forecast, model, name, scenario)


def faults_in_forecast(
    forecast: ForecastSettings, model: Model, name: str, scenario: Scenario
) -> Faults:
    key = ("scenarios", model.name, name)
    if name == BASELINE:
        yield key, "the baseline is always run, and sets nothing. Give this scenario another name."
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", name):
        yield key, "use letters, digits and underscores in a name. Other text goes in `label`."
    first, last = forecast.from_year, forecast.to_year
    if not first <= scenario.start_year <= last:
        problem = f"{scenario.start_year} is outside the forecast, {first} to {last}."
        yield (*key, "start_year"), f"{problem} Change it, or the years under `forecast`."
    yield from unknown((*key, "set"), scenario.set, model.controls, "control")
    for control in (name for name in scenario.set if name in model.controls):
        at, setting = (*key, "set", control), scenario.set[control]
        for value in values_in(setting):
            yield from out_of_range(at, value, model.controls[control].domain)
            if model.controls[control].unit == "USD" and 0 < value < _LEAST_SPENDING:
                yield at, f"{value:g} is too few dollars. Write 5 million as 5000000."
            if model.controls[control].unit == "USD" and (problem := why_too_much(value)):
                yield at, f"{problem} If it is in shillings, give it in dollars."
        # Services are costed at mid-year, so only money can move within a year.
        parts = forecast.steps_per_year if model.controls[control].buys is None else 1
        for date in setting if isinstance(setting, dict) else ():
            if not max(first, scenario.start_year) <= date < last + 1:
                yield at, f"{date:g} is outside {max(first, scenario.start_year)} to {last}."
            elif abs(date * parts - round(date * parts)) > 1e-6:
                yield at, f"this can change only every {1 / parts:g} years. Round {date:g}."
    for control in national_controls(model, scenario.set) if scenario.counties is not None else ():
        yield (*key, "set", control), "this group is never shown by county. Remove `counties`."
    for shares in model.exclusive_shares:
        used = [control for control in shares if control in scenario.set]
        total = _most_at_once([scenario.set[control] for control in used])
        if len(used) > 1 and total > 1 + 1e-9:
            problem = f"{' + '.join(used)} come to {total:.1%}. Lower them to 100% or less."
            yield (*key, "set"), problem


def _most_at_once(settings: list[Any]) -> float:
    paths = [s if isinstance(s, dict) else {0: s} for s in settings]

    def at(path: dict, date: float) -> float:
        return sum(values_in(path.get(max((d for d in path if d <= date), default=None), 0)))

    return max((math.fsum(at(p, d) for p in paths) for path in paths for d in path), default=0)
