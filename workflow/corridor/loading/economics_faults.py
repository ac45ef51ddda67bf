"""Checks the costs, the allocation and the futures against the model."""

from collections.abc import Mapping

from corridor.base.errors import suggestion
from corridor.catalogue.payers import PAYERS
from corridor.config.economics import WEIGHTS
from corridor.config.futures import BUILT_IN, CENTRAL, ROBUST, Future
from corridor.config.project import shipped_settings
from corridor.config.schema import Config
from corridor.engine.declaration import POSITIVE, SHARE, WORKING, Model, Quantity
from corridor.ingest.files.prices import POSSIBLE_RATES
from corridor.loading.faults import (
    Faults,
    is_default,
    name_and_unit_faults,
    out_of_range,
    prior_faults,
    unknown,
)
from corridor.models.combined.programmes import PROGRAMMES

_LEAST_BUDGET = 1000


def economics_faults(config: Config, model: Model) -> Faults:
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
        yield from name_and_unit_faults(("costs", section), given, declared)
        for name in (name for name in given if name in declared):
            yield from prior_faults(("costs", section, name), given[name], declared[name])
    yield from out_of_range(("costs", "discount_rate", "value"), costs.discount_rate.value, SHARE)
    rate = costs.kes_per_usd.value
    yield from out_of_range(("costs", "kes_per_usd", "value"), rate, POSSIBLE_RATES)
    if not costs.threshold_usd_per_daly.value:
        problem = "at 0, no gain in health has any worth. Give more than 0."
        yield ("costs", "threshold_usd_per_daly", "value"), problem
    payable = [name for name, control in model.controls.items() if control.buys]
    yield from unknown(("allocation", "given"), config.allocation.given, model.controls, "control")
    for name in config.allocation.given.keys() & model.controls.keys():
        domain = model.controls[name].domain
        yield from out_of_range(
            ("allocation", "given", name), config.allocation.given[name], domain
        )
    ages = [who for what, who, age in model.reported if (what, age) == ("excess_deaths", WORKING)]
    yield from unknown(("costs", "years_left", "by_age"), costs.years_left.by_age, ages, "age")
    for age in (age for age in ages if age not in costs.years_left.by_age):
        yield ("costs", "years_left", "by_age", age), "this key is missing. Add it."
    learnable = [*model.parameters, *unit_costs, *WEIGHTS, *map(" ".join, model.outputs)]
    for name, study in costs.studies.items():
        yield from unknown(
            ("costs", "studies", name, "measures"), study.measures, learnable, "input"
        )
    yield from future_faults(config.futures, model, [*unit_costs, *WEIGHTS])
    defaults = shipped_settings()["briefs"]["corridor"]
    named = [name for name in config.briefs.corridor if name not in defaults]
    yield from unknown(
        ("briefs", "corridor"), named, config.scenarios.get(model.name, {}), "scenario"
    )
    for name, other in costs.other_baselines.items():
        at = ("costs", "other_baselines", name, "spending")
        yield from unknown(at, other.spending, PAYERS, "payer")
    for name, programme in config.allocation.programmes.items():
        key = ("allocation", "programmes", name)
        yield from unknown((*key, "control"), [programme.control], payable, "control")
        for end in ("most", "least"):
            if programme.control in payable and (value := getattr(programme, end)) is not None:
                yield from out_of_range(
                    (*key, end), value, model.controls[programme.control].domain
                )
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
    yield from unknown(("briefs", "headlines"), config.briefs.headlines, model.levers, "lever")
    yield from _headline_faults(config, model)
    for end in ("from_year", "to_year"):
        yield from out_of_range(
            ("briefs", "goal", end),
            getattr(config.briefs.goal, end),
            (model.first_year, model.last_year),
        )


def _headline_faults(config: Config, model: Model) -> Faults:
    scenarios = config.scenarios.get(model.name, {})
    for lever, name in config.briefs.headlines.items():
        key = ("briefs", "headlines", lever)
        if lever not in model.levers or is_default(key, name):
            continue
        own = [
            other
            for other, scenario in scenarios.items()
            if {model.controls[c].lever for c in scenario.set if c in model.controls} == {lever}
        ]
        if name not in own:
            yield key, f"'{name}' is no scenario of this lever alone. {suggestion(name, own)}"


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
        yield from unknown(("futures", name, "scale"), future.scale, scalable, "parameter or cost")
        watched = [future.watch_incidence] if future.watch_incidence else []
        yield from unknown(("futures", name, "watch_incidence"), watched, watchable, "population")
        if name != CENTRAL and not future.scale and future.incidence_fall is None:
            yield (
                ("futures", name),
                "this future changes nothing. Give `scale` or `incidence_fall`.",
            )
