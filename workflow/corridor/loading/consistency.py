"""Checks the config against the models' declarations."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from corridor.base.errors import suggestion
from corridor.catalogue.areas import HIGHEST_INCIDENCE, area_named, counties_in, fixed_groups
from corridor.catalogue.payers import PAYERS
from corridor.catalogue.products import PRODUCTS
from corridor.config.economics import WEIGHTS
from corridor.config.fields import BASELINE, values_in
from corridor.config.futures import BUILT_IN, CENTRAL, ROBUST, Future
from corridor.config.papers import Paper
from corridor.config.priors import Prior
from corridor.config.project import shipped_settings
from corridor.config.schema import AssumedCurve, Config, ForecastSettings, Scenario
from corridor.config.sources import Key
from corridor.engine.declaration import POSITIVE, SHARE, WORKING, Domain, Model, Quantity, outside
from corridor.ingest.checks.sizes import why_too_much
from corridor.models import load_model, load_printed, model_names, published_names
from corridor.models.combined.programmes import PROGRAMMES
from corridor.models.combined.programmes.declaration import national_controls
from corridor.populations.declaration import POPULATIONS

Faults = Iterator[tuple[Key, str]]

_LEAST_BUDGET, _LEAST_SPENDING = 1000, 100_000
_SUPPORT = {
    "normal": (-math.inf, math.inf),
    "lognormal": (0.0, math.inf),
    "logitnormal": (0.0, 1.0),
}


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
        yield from _unknown((section,), getattr(config, section), known, "model")
    yield from _unknown(("backtests", "models"), config.backtests.models, known, "model")
    for name in dict.fromkeys(config.models):
        if name in known:
            yield from _model_faults(config.for_model(name), load_model(name))
            if name in config.papers:
                yield from paper_faults(name, config.papers[name])
    if config.costs.model in set(config.models) & set(known):
        yield from _economics_faults(config, load_model(config.costs.model))
    else:
        yield ("models",), f"the briefs rest on '{config.costs.model}'. Add it to this list."
    yield from _county_faults(config)
    for name, question in config.comparisons.items():
        yield from _unknown(("comparisons", name, "answers"), question.answers, known, "model")
        yield from _unknown(("comparisons", name), [question.population], POPULATIONS, "population")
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
        if not _is_default((*key, part), scenario):
            known = [BASELINE, *config.scenarios.get(model, {})]
            yield from _unknown((*key, part), [scenario], known, "scenario")
    if model in model_names() and question.population in POPULATIONS:
        reported = {who for _, who in load_model(model).outputs}
        yield from _unknown(key, [question.population], reported, "population for this model")


def _headline_faults(config: Config, model: Model) -> Faults:
    scenarios = config.scenarios.get(model.name, {})
    for lever, name in config.briefs.headlines.items():
        key = ("briefs", "headlines", lever)
        if lever not in model.levers or _is_default(key, name):
            continue
        own = [
            other
            for other, scenario in scenarios.items()
            if {model.controls[c].lever for c in scenario.set if c in model.controls} == {lever}
        ]
        if name not in own:
            yield key, f"'{name}' is no scenario of this lever alone. {suggestion(name, own)}"


def _is_default(key: Key, value: object) -> bool:
    """A default may name a scenario that the user has removed, and then gives way."""
    found: Any = shipped_settings()
    for part in key:
        found = found.get(part) if isinstance(found, dict) else None
    return found == value


def paper_faults(name: str, paper: Paper) -> Faults:
    key = ("papers", name)
    if name not in published_names():
        yield key, "this model has no printed form to run. Remove it from `papers`."
        return
    model = load_printed(name)
    yield from _unknown((*key, "initial"), paper.initial, model.states, "state")
    for state, value in paper.initial.items():
        yield from _outside((*key, "initial", state), value, POSITIVE)
    for sweep_name, sweep in paper.sweeps.items():
        at = (*key, "sweeps", sweep_name)
        yield from _unknown((*at, "values"), sweep.values, model.parameters, "parameter")
        for parameter in sweep.values.keys() & model.parameters.keys():
            for value in sweep.values[parameter]:
                domain = model.parameters[parameter].domain
                yield from _outside((*at, "values", parameter), value, domain)
        for number, figure in sweep.figures.items():
            yield from _unknown((*at, "figures", number), [figure.state], model.states, "state")


def _economics_faults(config: Config, model: Model) -> Faults:
    costs, unit_costs = config.costs, {"art": "USD per person-year"}
    unit_costs |= {n: unit for own in PROGRAMMES.values() for n, unit in own.unit_costs.items()}
    for section, given, units in (
        ("unit_costs", costs.unit_costs, unit_costs),
        ("weights", costs.weights, WEIGHTS),
    ):
        declared = {
            name: Quantity(name, name, unit, SHARE if unit == "proportion" else POSITIVE)
            for name, unit in units.items()
        }
        yield from _name_and_unit_faults(("costs", section), given, declared)
        for name in (name for name in given if name in declared):
            yield from _prior_faults(("costs", section, name), given[name], declared[name])
    yield from _outside(("costs", "discount_rate", "value"), costs.discount_rate.value, SHARE)
    payable = [name for name, control in model.controls.items() if control.buys]
    yield from _unknown(("allocation", "given"), config.allocation.given, model.controls, "control")
    for name in config.allocation.given.keys() & model.controls.keys():
        domain = model.controls[name].domain
        yield from _outside(("allocation", "given", name), config.allocation.given[name], domain)
    ages = [who for what, who, age in model.reported if (what, age) == ("excess_deaths", WORKING)]
    yield from _unknown(("costs", "years_left", "by_age"), costs.years_left.by_age, ages, "age")
    for age in (age for age in ages if age not in costs.years_left.by_age):
        yield ("costs", "years_left", "by_age", age), "this key is missing. Add it."
    learnable = [*model.parameters, *unit_costs, *WEIGHTS, *map(" ".join, model.outputs)]
    for name, study in costs.studies.items():
        yield from _unknown(
            ("costs", "studies", name, "measures"), study.measures, learnable, "input"
        )
    yield from future_faults(config.futures, model, [*unit_costs, *WEIGHTS])
    defaults = shipped_settings()["briefs"]["corridor"]
    named = [name for name in config.briefs.corridor if name not in defaults]
    yield from _unknown(
        ("briefs", "corridor"), named, config.scenarios.get(model.name, {}), "scenario"
    )
    for name, other in costs.other_baselines.items():
        at = ("costs", "other_baselines", name, "spending")
        yield from _unknown(at, other.spending, PAYERS, "payer")
    for name, programme in config.allocation.programmes.items():
        key = ("allocation", "programmes", name)
        yield from _unknown((*key, "control"), [programme.control], payable, "control")
        for end in ("most", "least"):
            if programme.control in payable and (value := getattr(programme, end)) is not None:
                yield from _outside((*key, end), value, model.controls[programme.control].domain)
    budgets = config.allocation.budgets_usd_per_year
    can_cut = any(p.least is not None for p in config.allocation.programmes.values())
    if any(0 < abs(budget) < _LEAST_BUDGET for budget in budgets):
        problem = "a budget is in whole dollars, with no commas: write 5 million as 5000000."
        yield ("allocation", "budgets_usd_per_year"), problem
    if 0 in budgets or (min(budgets) < 0 and not can_cut):
        yield (
            ("allocation", "budgets_usd_per_year"),
            "remove any 0; and a cut needs a programme with `least`.",
        )
    yield from _unknown(("briefs", "headlines"), config.briefs.headlines, model.levers, "lever")
    yield from _headline_faults(config, model)
    for end in ("from_year", "to_year"):
        yield from _outside(
            ("briefs", "goal", end),
            getattr(config.briefs.goal, end),
            (model.first_year, model.last_year),
        )


def future_faults(futures: Mapping[str, Future], model: Model, costs: list[str]) -> Faults:
    scalable = [*model.parameters, *costs]
    watchable = [key[1] for key in model.outputs if key[0] == "incidence"]
    central = futures.get(CENTRAL)
    if not central or central.scale or central.incidence_fall is not None:
        yield ("futures", CENTRAL), "this is the run as fitted. Keep it, with no change of its own."
    if not sum(future.weight for future in futures.values()):
        yield ("futures",), "every weight is 0. Give at least one future a weight."
    for name, future in futures.items():
        if not name.isidentifier():
            yield ("futures", name), "use letters, digits and underscores."
        if name in (ROBUST, *BUILT_IN):
            yield ("futures", name), "corridor uses this name itself. Choose another."
        yield from _unknown(("futures", name, "scale"), future.scale, scalable, "parameter or cost")
        watched = [future.watch_incidence] if future.watch_incidence else []
        yield from _unknown(("futures", name, "watch_incidence"), watched, watchable, "population")
        if name != CENTRAL and not future.scale and future.incidence_fall is None:
            yield (
                ("futures", name),
                "this future changes nothing. Give `scale` or `incidence_fall`.",
            )


def _model_faults(config: Config, model: Model) -> Faults:
    priors = config.priors.get(model.name, {})
    curves = config.assumptions.get(model.name, {})
    yield from _name_and_unit_faults(("priors", model.name), priors, model.parameters)
    yield from _name_and_unit_faults(("assumptions", model.name), curves, model.assumptions)
    for name in (name for name in priors if name in model.parameters):
        yield from _prior_faults(("priors", model.name, name), priors[name], model.parameters[name])
    for name in (name for name in curves if name in model.assumptions):
        for time, value in curves[name].points.items():
            key = ("assumptions", model.name, name, "points", f"{time:g}")
            yield from _outside(key, value, model.assumptions[name].domain)
            yield from _outside(key, time, (1900, 2100))
    for name, scenario in config.scenarios.get(model.name, {}).items():
        yield from scenario_faults(config, model, name, scenario)
    for name, check in config.cross_checks.get(model.name, {}).items():
        at = ("cross_checks", model.name, name)
        yield from _unknown((*at, "averted_by"), check.averted_by, model.controls, "control")
        yield from _unknown((*at, "caused_by"), check.caused_by, model.controls, "control")
        priced = check.break_even_price_of
        yield from _unknown((*at, "break_even_price_of"), priced, model.controls, "control")
        bought = (model.controls[n].buys for n in priced if n in model.controls)
        has_product = any(buys and buys.of in PRODUCTS for buys in bought)
        if priced and (model.name != config.costs.model or not has_product):
            yield (
                (*at, "break_even_price_of"),
                "give a PrEP product's coverage, in the costed model.",
            )
        yield from _unknown(at, filter(None, [check.per]), dict(model.outputs.keys()), "indicator")
        reported = [who for what, who in model.outputs if what == check.indicator]
        yield from _unknown(at, [check.indicator], {what for what, _ in model.outputs}, "indicator")
        named = [*check.populations, *filter(None, [check.percent_of])]
        yield from _unknown(at, named if reported else [], reported, "population")
        for who in check.populations if check.age and reported else ():
            ages = [key.age for key in model.reported if key[:2] == (check.indicator, who)]
            yield from _unknown((*at, "age"), [check.age], ages, "range of ages")
        for year in check.years or ():
            yield from _outside((*at, "years"), year, (model.first_year, model.last_year))

    years = (model.first_year + 1, model.last_year)
    yield from _outside(("forecast", "from_year"), config.forecast.from_year, years)
    yield from _outside(("forecast", "to_year"), config.forecast.to_year, years)
    for year in config.forecast.reproduction_years:
        yield from _outside(("forecast", "reproduction_years"), year, (model.first_year, years[1]))


def _name_and_unit_faults(
    key: Key, given: Mapping[str, Prior | AssumedCurve], declared: Mapping[str, Quantity]
) -> Faults:
    yield from _unknown(key, given, declared, "key")
    for name, quantity in declared.items():
        if name not in given and quantity.default is None:
            yield (*key, name), f"this key is missing. Add it, with `unit: {quantity.unit}`."
        elif name in given and given[name].unit != quantity.unit:
            problem = f"the model takes this in '{quantity.unit}'. Convert it, and write that unit."
            yield (*key, name, "unit"), problem


def _prior_faults(key: Key, prior: Prior, parameter: Quantity) -> Faults:
    if prior.value is not None:
        yield from _outside((*key, "value"), prior.value, parameter.domain)
        return
    for end in prior.range or ():
        yield from _outside((*key, "range"), end, parameter.domain)
    lowest, highest = parameter.domain
    fitting = [name for name, (low, high) in _SUPPORT.items() if lowest <= low and high <= highest]
    if prior.distribution not in (*fitting, "uniform"):
        choices = " or ".join([*fitting[:1], "uniform"])
        yield (*key, "distribution"), f"this could draw impossible values. Use {choices}."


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
    yield from _unknown((*key, "set"), scenario.set, model.controls, "control")
    for control in (name for name in scenario.set if name in model.controls):
        at, setting = (*key, "set", control), scenario.set[control]
        for value in values_in(setting):
            yield from _outside(at, value, model.controls[control].domain)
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


def _unknown(key: Key, given: Iterable[str], known: Iterable[str], what: str) -> Faults:
    for name in given:
        if name not in known:
            yield (*key, name), f"unknown {what}. {suggestion(name, known)}"


def _outside(key: Key, value: float, domain: Domain) -> Faults:
    if problem := outside(value, domain):
        yield key, problem
