"""The model behind the forecasts: eight groups who infect each other, and four levers."""

from corridor.engine.declaration import Model
from corridor.models.combined.groups import declare_groups
from corridor.models.combined.inputs import build_inputs, declare_inputs
from corridor.models.combined.levers import declare_levers
from corridor.models.combined.life_course import declare_life_course
from corridor.models.combined.outputs import declare_outputs
from corridor.models.combined.parameters import WALK_KNOTS, declare_parameters
from corridor.models.combined.transmission import declare_transmission


def declare() -> Model:
    model = Model("combined", 1980, WALK_KNOTS[-1] - 1, build_inputs)
    parameters = declare_parameters(model)
    inputs = declare_inputs(model)
    levers = declare_levers(model, parameters, inputs)
    groups = declare_groups(model, parameters, inputs)
    infections = declare_transmission(model, groups, parameters, inputs, levers)
    events = declare_life_course(model, groups, parameters, inputs, levers)
    declare_outputs(model, groups, infections, events, levers.prep_coverage)
    return model
