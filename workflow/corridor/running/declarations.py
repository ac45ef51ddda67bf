"""Checks what plugins declare, so that a slip stops a run before its first job."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from corridor.base import plugins
from corridor.base.errors import SettingError, suggestion
from corridor.catalogue.areas import county_named, county_names
from corridor.catalogue.county_weights import OTHER_WEIGHTS, PEOPLE_WEIGHTS, at_risk
from corridor.catalogue.indicators import INDICATORS
from corridor.config.schema import Config
from corridor.economics.costing.incremental import Costing
from corridor.economics.costing.trajectory import Trajectory, all_outputs
from corridor.engine.declaration import Model
from corridor.models import load_model
from corridor.models.combined.programmes import PROGRAMMES, SHIPPED_PROGRAMMES, Programme
from corridor.populations.declaration import DECLARED, LABELS, subgroups, with_own_county_weights
from corridor.running.registry import JOBS


def check_declarations(config: Config) -> None:
    if not plugins.LOADED:
        return
    model = load_model(config.costs.model)
    problems = [*_job_problems(config), *_population_problems(), *_control_problems(model)]
    for name, programme in PROGRAMMES.items():
        if name not in SHIPPED_PROGRAMMES:
            problems += _programme_problems(programme, model)
            _try_its_cost(programme, model, config)
    if problems:
        raise SettingError(("plugins",), " ".join(dict.fromkeys(problems)))


def _unknown(owner: str, what: str, names: Iterable[str], known: Iterable[str]) -> Iterator[str]:
    known = list(known)
    for name in names:
        if name not in known:
            yield f"{owner} names the {what} '{name}', and there is none. {suggestion(name, known)}"


def _job_problems(config: Config) -> Iterator[str]:
    for job in JOBS.values():
        owner = f"The job '{job.name}'"
        for read in (read for read in job.reads if isinstance(read, str)):
            name, _, part = read.partition(".")
            yield from _unknown(owner, "job", [name], JOBS)
            if part and name in JOBS:
                parts = JOBS[name].outputs(config, config.costs.model)
                yield from _unknown(owner, "file", [read], (f"{name}.{own}" for own in parts))


def _population_problems() -> Iterator[str]:
    for name, population in DECLARED.items():
        owner, counties = f"The population '{name}'", population.counties
        yield from _unknown(owner, "indicator", population.uses, INDICATORS)
        if isinstance(counties, str):
            known = [*PEOPLE_WEIGHTS, *with_own_county_weights()]
            yield from _unknown(owner, "county weight", [counties], known)
        elif isinstance(counties, Mapping):
            named = [county_named(county) or county for county in counties]
            yield from _unknown(owner, "county", named, county_names())
            if len(set(named)) < len(named):
                yield f"{owner} gives one county two weights. Remove one."
            if not _are_weights(list(counties.values())):
                yield f"{owner} needs county weights that are 0 or more, and not all 0."


def _are_weights(values: list[object]) -> bool:
    numbers = [value for value in values if isinstance(value, int | float) and 0 <= value < np.inf]
    return len(numbers) == len(values) and any(numbers)


def _control_problems(model: Model) -> Iterator[str]:
    people = [*PEOPLE_WEIGHTS, *with_own_county_weights()]
    weights = [*people, *map(at_risk, people), *OTHER_WEIGHTS]
    for name, control in model.controls.items():
        owner = f"The control '{name}'"
        yield from _unknown(owner, "lever", [control.lever], model.levers)
        if control.buys:
            yield from _unknown(owner, "county weight", control.buys.county_weights, weights)


def _programme_problems(programme: Programme, model: Model) -> Iterator[str]:
    owner = f"The programme '{programme.name}'"
    if programme.serves:
        yield from _unknown(owner, "population", [programme.serves], [*LABELS, *subgroups()])
    if programme.donor_tilt:
        yield from _unknown(owner, "parameter", [programme.donor_tilt], model.parameters)
    for sliders in programme.sliders.values():
        for slider in sliders:
            inputs = [name for name in (slider.usual, *slider.payers) if isinstance(name, str)]
            yield from _unknown(
                f"{owner}, in a slider,", "control", [slider.control], model.controls
            )
            yield from _unknown(f"{owner}, in a slider,", "input", inputs, model.inputs)


def _try_its_cost(programme: Programme, model: Model, config: Config) -> None:
    """On a trajectory of ones, which has every output that a real one has."""
    trajectory = Trajectory({key: np.ones((1, 3)) for key in all_outputs(model)}, 2)
    prices = {name: np.ones(1) for name in (*config.costs.unit_costs, *config.costs.weights)}
    today = {who: found[:, 0] for who, found in trajectory.by_group("new_diagnoses").items()}
    costing = Costing(prices, 0, config.costs.years_left.by_age, today)
    doing = f"the programme '{programme.name}' cannot be costed"
    with plugins.placing_slips(doing), np.errstate(all="ignore"):
        programme.cost(trajectory, costing)
