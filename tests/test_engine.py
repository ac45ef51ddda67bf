from functools import partial

import numpy as np
import pytest
import sympy as sp
from scipy import special
from scipy.integrate import solve_ivp

from corridor import models
from corridor.engine import as_data, compiler
from corridor.engine.codegen import kernel_source
from corridor.engine.curves import Curve
from corridor.engine.declaration import Model
from corridor.engine.reference import ReferenceSolver
from corridor.engine.solver import Observable, Solver
from corridor.models import combined


@pytest.fixture(scope="module")
def logistic():
    """Infection with no recovery, which has a closed form. `lane` is also the kernel's word."""
    model = Model("logistic", 2000, 2050)
    rate = model.parameter("lane", "per year", "Transmission")
    drain = model.parameter("drain", "people per year", "A fixed outflow")
    switch = model.input("switch")
    well, ill = model.state("well", 990), model.state("ill", 10, infected=True)
    force = model.define("force", switch * rate * ill / (well + ill))
    model.flow(well, ill, force)
    model.entry(well, -drain)
    new = model.yearly_total("new", force * well)
    model.output("prevalence", "all", "", "proportion", "mid-year", ill / (well + ill))
    model.output("new_infections", "all", "", "people", "year-end", new)
    return Solver(model)


ALWAYS = {"switch": Curve.constant(1)}


def prevalence(rate, years):
    return 1 / (1 + 99 * np.exp(-rate * years))


def test_outputs_match_the_closed_form_at_their_own_time_of_year(logistic):
    figures = [Observable("new_infections", "all", 2005), Observable("prevalence", "all", 2003)]
    rates = np.linspace(0.2, 1.0, 37)
    values = logistic.for_figures(figures, ALWAYS, 64).run(np.c_[rates, 0 * rates]).values
    new = 1000 * (prevalence(rates, 6) - prevalence(rates, 5))
    np.testing.assert_allclose(values, np.c_[new, prevalence(rates, 3.5)], rtol=1e-8)


def test_halving_the_step_cuts_the_error_sixteenfold(logistic):
    def error(steps_per_year):
        plan = logistic.for_figures([Observable("prevalence", "all", 2004)], ALWAYS, steps_per_year)
        return plan.run([1.0, 0]).values[0, 0] - prevalence(1.0, 4.5)

    assert error(16) / error(32) == pytest.approx(16, rel=0.05)


def test_a_jump_is_not_felt_before_its_date(logistic):
    plan = logistic.for_states([2003, 2005], {"switch": Curve.ramp(2003, 0)}, 32)
    before, after = plan.run([1.0, 0]).values.reshape(2, 2)
    assert before.tolist() == [990, 10]
    assert after[1] == pytest.approx(1000 * prevalence(1.0, 2), rel=1e-7)


def test_a_bad_set_is_rejected_alone_and_never_clipped(logistic):
    sets = [[0.5, 0], [0.5, 500], [np.nan, 0], [1e200, 0], [0.5, 0]]
    solution = logistic.for_states([2010], ALWAYS, 2).run(sets)
    assert solution.failed.tolist() == [False, True, True, True, False]
    assert np.isnan(solution.values[1:4]).all()
    assert solution.values[0].tolist() == solution.values[4].tolist()


def test_running_on_from_a_saved_state_changes_nothing(logistic):
    figures, sets = [Observable("new_infections", "all", 2007)], [[0.5, 0], [0.9, 0]]
    saved = logistic.for_states([2005], ALWAYS, 4).run(sets).values
    resumed = logistic.for_figures(figures, ALWAYS, 4, from_year=2005).run(sets, saved)
    assert (resumed.values == logistic.for_figures(figures, ALWAYS, 4).run(sets).values).all()


def test_the_kernels_own_exponential_matches_numpys():
    model = Model("exponential", 0, 1)
    model.state("value", sp.exp(model.parameter("power", "ratio", "Power")))
    powers = np.linspace(-40, 40, 1001)[:, None]
    values = Solver(model).for_states([0], {}, 2).run(powers).values
    np.testing.assert_allclose(values, np.exp(powers), rtol=1e-12)


def operations(x, y):
    """Each as SymPy writes it, and as NumPy or SciPy works it out."""
    same = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "floor")
    return {
        **{getattr(sp, n)(x): lambda x, y, n=n: getattr(np, n)(x) for n in same},
        **{getattr(sp, n)(x): lambda x, y, n=n: getattr(special, n)(x) for n in ("erf", "erfc")},
        sp.gamma(y): lambda x, y: special.gamma(y),
        sp.log(y): lambda x, y: np.log(y),
        sp.asin(x / 4): lambda x, y: np.arcsin(x / 4),
        sp.acos(x / 4): lambda x, y: np.arccos(x / 4),
        sp.atan(x): lambda x, y: np.arctan(x),
        sp.Abs(x): lambda x, y: np.abs(x),
        sp.ceiling(x): lambda x, y: np.ceil(x),
        sp.Mod(x, y): np.mod,
        sp.Min(x, y, 1): lambda x, y: np.min([x, y, 1 + 0 * x], axis=0),
        sp.Max(x, y, 1): lambda x, y: np.max([x, y, 1 + 0 * x], axis=0),
        sp.sqrt(y) - 1 / sp.sqrt(y): lambda x, y: np.sqrt(y) - 1 / np.sqrt(y),
        x**3 / y**2 - x**5: lambda x, y: x**3 / y**2 - x**5,
        y**x + y**-1.5 + 2**-x: lambda x, y: y**x + y**-1.5 + 2**-x,
        -x - y * x: lambda x, y: -x - y * x,
        sp.pi * x / 3: lambda x, y: np.pi * x / 3,
        **{
            sp.Piecewise((x, condition), (-y, True)): lambda x, y, f=f: np.where(f(x, y), x, -y)
            for condition, f in {
                x < y: np.less,
                x <= y: np.less_equal,
                x > y: np.greater,
                x >= y: np.greater_equal,
                sp.Eq(x, y): np.equal,
                sp.Ne(x, y): np.not_equal,
                (x > 0) & (y > 1): lambda x, y: (x > 0) & (y > 1),
                (x > 0) | (y > 1): lambda x, y: (x > 0) | (y > 1),
                ~((x > 0) & (y > 1)): lambda x, y: ~((x > 0) & (y > 1)),
            }.items()
        },
        sp.Piecewise((1, x < 0), (2, x < 1), (3, True)): lambda x, y: 1 + (x >= 0) + (x >= 1),
    }


def test_every_function_of_the_kernel_matches_numpys_even_when_stored():
    model = Model("functions", 0, 1)
    model.state("people", 1)
    known = operations(*(model.parameter(name, "ratio", name) for name in "xy"))
    for index, expression in enumerate(known):
        model.output(f"f{index}", "all", "", "ratio", "mid-year", expression)
    used = {type(part).__name__ for e in known for part in sp.preorder_traversal(e)}
    assert used >= set(as_data._FUNCTIONS) - {"Not"}
    # Ties, whole numbers and zero among them.
    sets = np.array([(x, y) for x in np.linspace(-3, 3, 25) for y in (0.25, 1, 2.5)])
    wanted = [Observable(f"f{index}", "all", 0) for index in range(len(known))]
    for version in (model, as_data.model_from_data(as_data.model_as_data(model))):
        found = Solver(version).for_figures(wanted, {}, 2).run(sets).values
        for (expression, function), values in zip(known.items(), found.T, strict=True):
            expected = function(*sets.T)
            np.testing.assert_allclose(values, expected, 1e-11, 1e-13, err_msg=str(expression))


@pytest.mark.parametrize("limit", [sp.Min, sp.Max])
def test_a_limit_does_not_hide_a_nan(limit):
    model = Model("hidden", 0, 1)
    one, other = (model.parameter(name, "ratio", name) for name in "xy")
    model.state("value", limit(one, other, 1))
    solution = Solver(model).for_states([0], {}, 2).run([[np.nan, 2], [2, np.nan], [2, 3]])
    assert solution.failed.tolist() == [True, True, False]


@pytest.mark.parametrize("damage", ["empty", "cut short", "a changed byte"])
def test_a_damaged_cache_file_is_compiled_again(logistic, tmp_path, monkeypatch, damage):
    monkeypatch.setenv(compiler.CACHE_VARIABLE, str(tmp_path))
    # As in a later job, which has only the file.
    monkeypatch.setattr(compiler, "_kernel", compiler._kernel.__wrapped__)
    Solver(logistic.model)
    (path,) = tmp_path.glob("*.kernel")
    whole = path.read_bytes()
    changed = whole[:500] + bytes([whole[500] ^ 1]) + whole[501:]
    path.write_bytes({"empty": b"", "cut short": whole[:-99], "a changed byte": changed}[damage])
    found = Solver(logistic.model).for_states([2005], ALWAYS, 32).run([1.0, 0]).values
    assert found[0, 1] == pytest.approx(1000 * prevalence(1.0, 5), rel=1e-7)
    assert path.read_bytes() == whole

    monkeypatch.delattr(compiler, "_compiled")
    assert (
        Solver(logistic.model).for_states([2005], ALWAYS, 32).run([1.0, 0]).values == found
    ).all()


def test_a_kept_declaration_is_the_declared_one(tmp_path, monkeypatch):
    monkeypatch.setenv(compiler.CACHE_VARIABLE, str(tmp_path))
    load, declared = partial(models._declared.__wrapped__, additions=()), combined.declare()
    monkeypatch.setattr(combined, "declare", lambda: declared)
    load("combined")
    monkeypatch.setattr(combined, "declare", lambda: "declared afresh")
    assert load("combined") == declared
    assert kernel_source(load("combined")) == kernel_source(declared)

    with monkeypatch.context() as edited:
        edited.setattr(models, "code_fingerprint", lambda *_: "edited since its import")
        assert load("combined") == "declared afresh"
        edited.setattr(models, "_AS_IMPORTED", models.code_fingerprint())
        assert load("combined") == "declared afresh"
    (tmp_path / "a file").touch()
    monkeypatch.setenv(compiler.CACHE_VARIABLE, str(tmp_path / "a file"))
    assert load("combined") == "declared afresh"


def test_misuse_is_refused(logistic):
    with pytest.raises(ValueError, match="2 parameters"):
        logistic.for_states([2001], ALWAYS, 2).run([1.0])
    with pytest.raises(ValueError, match="solver's steps"):
        logistic.for_states([2000.3], ALWAYS, 2)
    model = Model("typo", 0, 1)
    model.flow(model.state("people", 1), None, sp.Symbol("undeclared"))
    with pytest.raises(ValueError, match="undeclared"):
        Solver(model)


def test_a_result_does_not_depend_on_the_sets_beside_it(problem, plausible_sets):
    together = problem.plan.run(plausible_sets).values
    for index in (0, 15, 16, 23):
        assert (problem.plan.run(plausible_sets[index]).values[0] == together[index]).all()


def test_combined_model_matches_scipy_on_draws_from_the_prior(setting):
    priors, times = setting.priors, [1990, 2005, 2025, 2041]
    sets = priors.parameter_sets(np.random.default_rng(3).standard_normal((4, len(priors.names))))
    reference = ReferenceSolver(setting.model, setting.inputs)
    span, close = (setting.model.first_year, times[-1]), {"rtol": 1e-9, "atol": 1e-9}
    expected = [
        solve_ivp(reference.slope, span, start, "LSODA", times, args=(one,), **close).y.T.ravel()
        for one, start in zip(sets, map(reference.initial_state, sets), strict=True)
    ]
    solution = setting.solver.for_states(times, setting.inputs, 128).run(sets)
    np.testing.assert_allclose(solution.values, expected, rtol=1e-6, atol=1e-6)


def test_the_step_used_in_calibration_is_accurate_near_the_fit(problem, plausible_sets):
    setting = problem.setting
    fine = setting.solver.for_means(problem.spans, setting.inputs, 128).run(plausible_sets)
    np.testing.assert_allclose(problem.plan.run(plausible_sets).values, fine.values, rtol=2e-3)


def test_rejected_points_are_counted_and_get_no_probability(problem, best):
    too_fast = best.point.copy()
    too_fast[problem.names.index("progression_rate")] = 30
    before = problem.rejected
    log_posterior = problem.log_posterior(np.array([best.point, too_fast]))
    assert log_posterior.tolist() == [pytest.approx(-best.chi_square / 2), -np.inf]
    assert problem.rejected == before + 1
