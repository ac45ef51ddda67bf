"""The published models at real head counts, and the verdicts on their papers' claims."""

import re
import sys

import numpy as np
import pytest

import corridor.models
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.calibration.reproduction import reproduction_numbers
from corridor.config.papers import Claim
from corridor.config.slices import FitSlice, ModelSlice
from corridor.engine.analysis import Analysis
from corridor.engine.curves import Curve
from corridor.engine.reference import ReferenceSolver
from corridor.loading.load import load_config
from corridor.models import load_printed
from corridor.papers.claims import judge
from corridor.papers.printed import parameter_values
from helpers import ROOT, with_values

TRUCKERS, SEX_WORKERS, BORDER_WOMEN = 25_000, 167_900, 25_000
BOTH = {"beta_fu": TRUCKERS, "beta_fc": TRUCKERS, "beta_m": SEX_WORKERS}
# Each beta's head count, all the people, and the paper's `r`.
SCALES = {
    "circumcision": (BOTH, TRUCKERS + SEX_WORKERS, SEX_WORKERS / (TRUCKERS + SEX_WORKERS)),
    "funding": (BOTH, TRUCKERS + SEX_WORKERS, SEX_WORKERS / (TRUCKERS + SEX_WORKERS)),
    "border": ({"beta_fm": TRUCKERS, "beta_mf": BORDER_WOMEN}, TRUCKERS + BORDER_WOMEN, 0.5),
    "prep": ({"beta": SEX_WORKERS}, SEX_WORKERS, None),
}


@pytest.mark.parametrize("name", SCALES)
def test_tracking_origins_and_scaling_leave_the_dynamics_as_printed(config, evidence, name):
    setting, printed = BoundModel.build(ModelSlice.of(config, name), evidence), load_printed(name)
    scores = np.random.default_rng(0).standard_normal(len(setting.priors.names))
    sets = setting.priors.parameter_sets(scores)
    setting.inputs["spending_index"] = Curve.constant(1)
    tracked = setting.solver.for_states([1980, 2020], setting.inputs, 64).run(sets).values
    origins = [re.sub("_(truckers|fsw|border_community)$", "", s) for s in setting.model.states]
    start, end = tracked.reshape(2, -1) @ np.equal.outer(origins, list(printed.states))

    counts, everyone, share = SCALES[name]
    values = dict(zip(setting.model.parameters, sets[0], strict=True))
    values |= {beta: values[beta] / count for beta, count in counts.items()}
    values |= {"recruitment": values["mu"] * everyone, "r": share}
    parameters = parameter_values(printed, {key: values[key] for key in printed.parameters})
    assert start.sum() == pytest.approx(everyone)
    expected = ReferenceSolver(printed, {}).states(parameters, [40], start)[0]
    np.testing.assert_allclose(end, expected, rtol=1e-6, atol=1e-6)
    late = reproduction_numbers(setting, sets, [2040])["median"].item()
    assert late == pytest.approx(Analysis(printed).r0(parameters), rel=0.01)


def test_the_combined_reproduction_number_is_a_threshold(setting, plausible_sets):
    """A trace of infection grows when it is above 1, and dies out when it is below."""
    reference = ReferenceSolver(setting.model, setting.inputs)
    infected = np.flatnonzero([state.infected for state in setting.model.states.values()])
    seen = set()
    for year, draw in ((1985, 0), (2024, 0), (2024, 1), (2024, 2)):
        parameters = with_values(setting.model, plausible_sets[[draw]], fsw_infected_1980=0)
        state = setting.solver.for_states([year + 0.5], setting.inputs, 8).run(parameters).values[0]
        nudges = 1e-3 * np.eye(len(state))[infected]
        columns = [reference.slope(year + 0.5, state + n, parameters[0])[infected] for n in nudges]
        grows = np.linalg.eigvals(np.array(columns)).real.max() > 0
        assert (reproduction_numbers(setting, parameters, [year])["median"].item() > 1) == grows
        seen.add(grows)
    assert seen == {True, False}


def test_every_figure_of_every_paper_is_run(config):
    last = {"circumcision": 13, "funding": 22, "border": 9, "prep": 5}
    for name, paper in config.papers.items():
        figures = {n: f for sweep in paper.sweeps.values() for n, f in sweep.figures.items()}
        assert sorted(figures) == list(range(2, last[name] + 1))
        assert all(figure.claims for figure in figures.values())


@pytest.mark.parametrize(
    ("claim", "gap", "verdict"),
    [
        ({"effect": "raises"}, lambda t: t, "holds"),
        ({"effect": "lowers"}, lambda t: t, "contradicted"),
        ({"effect": "raises"}, lambda t: 0 * t, "contradicted"),
        ({"effect": "raises"}, lambda t: t * (3.05 - t), "holds only until year 3"),
        ({"effect": "lowers"}, lambda t: t * (3.05 - t), "contradicted"),
        ({"effect": "raises", "to_year": 2}, lambda t: t * (3.05 - t), "holds"),
    ],
)
def test_verdicts_on_known_curves(claim, gap, verdict):
    times = np.linspace(0, 10, 101)
    curves = 1000 + np.outer([0, 1, 2], gap(times))
    assert judge(Claim(**claim), times, curves).verdict == verdict


def test_verdicts_on_peaks():
    times = np.linspace(0, 10, 101)
    humps = np.array([times * np.exp(-times / peak) for peak in (2, 3)])
    assert judge(Claim(effect="peaks", from_year=1, to_year=4), times, humps).verdict == "holds"
    assert judge(Claim(effect="peaks", to_year=2.5), times, humps).verdict == "contradicted"
    assert judge(Claim(effect="peaks"), times, humps.cumsum(axis=1)).verdict == "contradicted"


def test_the_docs_sixth_model_calibrates_from_one_file_and_its_config(
    evidence, tmp_path, monkeypatch
):
    page = (ROOT / "docs/published-models.md").read_text().partition("## Adding a model")[2]
    (tmp_path / "simple.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
    (tmp_path / "simple.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
    monkeypatch.setattr(corridor.models, "__path__", [*corridor.models.__path__, str(tmp_path)])
    config = load_config(ROOT / "config", [tmp_path / "simple.yaml"])
    problem = Problem(FitSlice.of(config, "simple"), evidence)
    best = fit(problem.residuals, len(problem.names), 2, np.random.default_rng(0), "test")
    del sys.modules["corridor.models.simple"]
    assert problem.names == ["beta", "fsw_infected_1980"]
    assert np.sqrt(best.covariance[0, 0]) < 0.5
