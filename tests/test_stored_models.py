"""A declaration as data: it comes back the same, and nothing in it is ever run."""

import json

import numpy as np
import pytest
import sympy as sp

from corridor.calibration.problem import observable_for
from corridor.engine.as_data import model_as_data, model_from_data
from corridor.engine.codegen import kernel_source
from corridor.engine.declaration import TIME, Model
from corridor.engine.solver import Observable, Solver
from corridor.models import load_model, model_names


def as_stored(model):
    return json.loads(json.dumps(model_as_data(model)))


def two_ages():
    model = Model("ages", 2000, 2010)
    young, old = model.state("young", 100), model.state("old", 0)
    model.flow(young, old, model.parameter("ageing", "per year", "Ageing"))
    for age, people in (("15+", young + old), ("15-24", young), ("25+", old)):
        model.output("plhiv", "adults", age, "people", "year-end", people)
    return model


@pytest.mark.parametrize("name", model_names())
def test_every_model_comes_back_with_the_same_kernel_and_controls(name):
    model = load_model(name)
    again = model_from_data(as_stored(model))
    assert kernel_source(again) == kernel_source(model)
    assert (again.controls, again.levers) == (model.controls, model.levers)
    assert again.parameters == model.parameters


def test_a_users_model_with_other_functions_comes_back_too():
    model = two_ages()
    model.entry(sp.Symbol("young"), sp.Piecewise((sp.log(TIME) / 3, TIME < 2005), (sp.pi, True)))
    again = model_from_data(as_stored(model))
    for year in (2001, 2007):
        values = (float(m.entries[0][1].subs(TIME, year)) for m in (model, again))
        assert next(values) == pytest.approx(next(values))


@pytest.mark.parametrize(
    "text", ["open('ran', 'w')", "x\nopen('ran', 'w')", "x;import os", "../x", "x\n", ""]
)
@pytest.mark.parametrize("place", ["name", "rate", "operation", "state", "input"])
def test_text_that_is_more_than_a_name_is_refused(in_tmp, place, text):
    data = as_stored(two_ages())
    data |= {
        "name": {"name": text},
        "rate": {"flows": [["young", "old", ["*", 2, text]]]},
        "operation": {"flows": [["young", "old", [text, 2]]]},
        "state": {"states": {text: [0, False, ""]}},
        "input": {"inputs": [text]},
    }[place]
    with pytest.raises(ValueError, match=r"is not a name|is not part of an equation"):
        model_from_data(data)
    assert not (in_tmp / "ran").exists()


def test_a_second_age_stands_beside_the_first():
    model = two_ages()
    figures = [Observable("plhiv", "adults", 2004, age) for age in ("", "15-24", "25+")]
    found = Solver(model).for_figures(figures, {}, 16).run([[0.1]]).values[0]
    np.testing.assert_allclose(found, 100 * np.array([1, np.exp(-0.5), 1 - np.exp(-0.5)]))
    with pytest.raises(ValueError, match="reported twice"):
        model.output("plhiv", "adults", "25+", "people", "year-end", 0)


@pytest.mark.parametrize(("age", "fitted_to"), [("15-24", "15-24"), ("18+", "15+"), ("50+", None)])
def test_a_target_for_some_ages_is_never_fitted_to_others(age, fitted_to):
    figure = observable_for(two_ages(), Observable("plhiv", "adults", 2004, age))
    assert (figure and figure.age) == fitted_to
