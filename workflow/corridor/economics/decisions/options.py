"""Which scenarios are set against each other."""

from corridor.config.fields import PACKAGE
from corridor.config.readings import making_up
from corridor.config.slices import CostSlice
from corridor.engine.declaration import Model
from corridor.scenarios.levers import is_a_choice, lever_of


def decisions_of(settings: CostSlice, model: Model, name: str, *, is_cut: bool) -> list[str]:
    """The decisions, as information.csv names them, in which the scenario `name` is an option."""
    scenario = settings.scenarios[name]
    lever = lever_of(model, scenario)[0]
    if lever == PACKAGE or not is_a_choice(model, scenario):
        return []
    # Nobody chooses a cut. The choice is whether to make it up.
    decisions = [making_up(name) if is_cut else lever]
    if name in settings.corridor:
        decisions.append("corridor")
    return decisions
