"""A scenario from config, as inputs to a model."""

from corridor.base.errors import InputError
from corridor.config.fields import BASELINE, PACKAGE
from corridor.config.schema import Scenario
from corridor.engine.curves import Curve
from corridor.engine.declaration import Lever, Model


def scenario_inputs(model: Model, scenario: Scenario) -> dict[str, Curve]:
    if scenario.counties is not None:
        raise InputError(
            "A scenario that is limited to counties cannot be run on the national model alone. "
            "Use `Release.run_scenario`, or remove its `counties`."
        )
    curves = {}
    ramped = (model.controls[name] for name, to in scenario.set.items() if not isinstance(to, dict))
    cut_ramps = any(own.is_spending and own.ramps and not own.is_share_of_cut for own in ramped)
    for name, value in scenario.set.items():
        control = model.controls[name]
        if isinstance(value, dict):
            is_set = {date: to != BASELINE for date, to in value.items()}
            curves[control.progress_input] = Curve.steps(is_set)
            levels = {date: to if is_set[date] else 0 for date, to in value.items()}
            curves[control.value_input] = Curve.steps(levels)
            continue
        years = (
            scenario.ramp_years
            if control.ramps and not (control.is_share_of_cut and cut_ramps)
            else 0
        )
        curves[control.progress_input] = Curve.ramp(scenario.start_year, years)
        curves[control.value_input] = Curve.constant(value)
    return curves


def is_a_choice(model: Model, scenario: Scenario) -> bool:
    """Not so if it supposes another value for a parameter, which nobody can choose."""
    return not scenario.set.keys() & model.parameters.keys()


def lever_of(model: Model, scenario: Scenario) -> tuple[str, Lever]:
    """The lever that a scenario moves, or the package if it is not exactly one."""
    names = {model.controls[control].lever for control in scenario.set}
    if len(names) == 1:
        name = names.pop()
        return name, model.levers[name]
    population = next(iter(model.levers.values())).population
    caveat = "A package rests on the assumptions of each lever in it."
    return PACKAGE, Lever("Several levers together", population, caveat)
