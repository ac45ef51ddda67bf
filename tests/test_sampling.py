"""lmfit, the production sampler and the diagnostics, against known answers."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from corridor.base.errors import CheckError
from corridor.base.files import write_json
from corridor.calibration.diagnostics import (
    fit_checks,
    mixing,
    sampling_checks,
    series_checks,
    verdict,
    walker_check,
)
from corridor.calibration.least_squares import fit
from corridor.calibration.pcn import PCNProposal
from corridor.calibration.problem import Problem
from corridor.calibration.reparameterisation import Reparameterisation
from corridor.calibration.runs import ready_to_sample
from corridor.calibration.sampler import Sampler
from corridor.config.slices import FitSlice
from corridor.ingest.evidence import Evidence
from corridor.release.gate import give_verdict

# Enough for the tolerances below, whatever the defaults become.
LONG = {"walkers": 32, "warmup_steps": 2000, "steps": 6000, "thin": 5}


def sample(config, log_density, centre, covariance, seed=0, bend=None, **changes):
    settings = config.calibration.model_copy(update=changes)
    sampler = Sampler(log_density, settings, np.random.default_rng(seed), bend)
    sampler.warm_up(centre, covariance, "test")
    return sampler.sample("test").points.reshape(-1, len(centre))


def test_least_squares_matches_the_closed_form_without_rescaling():
    random = np.random.default_rng(0)
    design, observed = random.normal(size=(30, 4)), random.normal(0, 5, 30)
    best = fit(lambda points: points @ design.T - observed, 4, 2, random, "test")
    np.testing.assert_allclose(best.point, np.linalg.lstsq(design, observed)[0], atol=1e-7)
    np.testing.assert_allclose(best.covariance, np.linalg.inv(design.T @ design), atol=1e-8)


def test_least_squares_says_when_every_start_is_rejected():
    with pytest.raises(CheckError, match="No least-squares start"):
        fit(lambda points: points * np.nan, 3, 2, np.random.default_rng(0), "test")


def test_sampler_gets_a_35_dimensional_targets_variances_within_5_percent(config):
    """Skewed, correlated, badly scaled, and started from the wrong centre and shape."""
    shape = 4.0
    mixer = (np.eye(35) + np.tril(np.full((35, 35), 0.3), -1)) * np.geomspace(0.2, 3, 35)[:, None]
    unmixer = np.linalg.inv(mixer)

    def log_density(points):
        independent = points @ unmixer.T
        return (shape * independent - np.exp(independent)).sum(axis=1)

    mean, variance = stats.loggamma(shape).stats()
    centre, covariance = mixer @ np.full(35, mean), variance * mixer @ mixer.T
    guess = np.diag(np.diag(covariance)) / 4
    draws = sample(config, log_density, centre * 1.05, guess, **LONG)
    np.testing.assert_allclose(draws.var(axis=0), np.diag(covariance), rtol=0.05)
    assert (np.abs(draws.mean(axis=0) - centre) < 0.05 * draws.std(axis=0)).all()


def banana(points):
    """Residuals that are standard normal when y hugs x squared."""
    x, y = points.T
    return np.c_[x, (y - x**2) / 0.1]


BANANA_AT_0 = np.zeros(2), np.diag([1, 0.1**2])


def test_the_bend_can_be_undone_and_keeps_volumes(problem, best):
    bend = Reparameterisation.around(problem.residuals, best.point, best.covariance)
    straight = np.random.default_rng(0).standard_normal((5, len(best.point)))
    points = bend.points(straight)
    assert np.abs(points - bend.centre - straight @ bend.axes.T).max() > 0.1
    np.testing.assert_allclose(bend.straightened(points), straight, atol=1e-8)
    slopes = (bend.points(straight[0] + 1e-6 * np.eye(len(best.point))) - points[0]) / 1e-6
    volume = np.linalg.slogdet(best.covariance)[1] / 2
    assert np.linalg.slogdet(slopes)[1] == pytest.approx(volume, abs=1e-3)


def test_the_bend_straightens_a_parabola():
    straight = np.random.default_rng(0).standard_normal((50, 2))
    found = banana(Reparameterisation.around(banana, *BANANA_AT_0).points(straight))
    np.testing.assert_allclose(found, straight, atol=1e-9)


@pytest.mark.parametrize("quality", [1, 0.9])
def test_the_sampler_recovers_a_banana_even_with_a_poor_bend(config, quality):
    bend = Reparameterisation.around(banana, *BANANA_AT_0)
    bend = replace(bend, shifts=quality * bend.shifts)
    long = {"bend": bend, "warmup_steps": 1200, "steps": 5400, "thin": 20}
    x, y = sample(config, lambda at: -(banana(at) ** 2).sum(axis=1) / 2, *BANANA_AT_0, **long).T
    # Chi-square with one degree of freedom, plus the noise.
    assert [x.var(), y.mean(), y.var()] == pytest.approx([1, 1, 2.01], rel=0.12)
    assert stats.kstest(x, "norm").statistic < 0.03
    assert stats.kstest((y - x**2) / 0.1, "norm").statistic < 0.03


def test_a_move_leaves_exact_draws_exact_however_poor_the_proposal():
    random, target = np.random.RandomState(0), stats.loggamma(2)
    points = target.rvs((40_000, 3), random)
    first, proposal = points, PCNProposal.around(np.ones(3), 0.2 * np.eye(3) + 0.2, step=0.6)
    for _ in range(30):
        moved, log_ratio = proposal(points, random)
        gain = (target.logpdf(moved) - target.logpdf(points)).sum(axis=1) + log_ratio
        points = np.where((np.log(random.rand(len(points))) < gain)[:, None], moved, points)
    assert (points != first).mean() > 0.95
    assert (stats.kstest(points, target.cdf).pvalue > 0.001).all()


def test_sampler_respects_a_hard_edge(config):
    def half_normal(points):
        return np.where(points[:, 0] > 0, -(points[:, 0] ** 2) / 2, -np.inf)

    draws = sample(config, half_normal, np.array([0.1]), np.eye(1), steps=2000, thin=20)
    assert stats.kstest(draws[:, 0], stats.halfnorm.cdf).statistic < 0.03


def test_the_seed_alone_decides_the_draws(config):
    def draws(seed):
        # emcee falls back on NumPy's global generator if it is given none that it accepts.
        np.random.seed()  # noqa: NPY002
        short = {"warmup_steps": 20, "steps": 20, "thin": 1}
        return sample(config, lambda x: -(x**2).sum(axis=1), np.zeros(3), np.eye(3), seed, **short)

    assert (draws(1) == draws(1)).all()
    assert (draws(1) != draws(2)).all()


def autoregressive(correlation, steps=400):
    noise = np.random.default_rng(0).standard_normal((4, steps + 200, 16, 1))
    return signal.lfilter([1], [1, -correlation], noise, axis=1)[:, 200:]


def test_effective_sample_size_matches_theory():
    points = autoregressive(0.8)
    assert mixing(points)["autocorrelation"][0] == pytest.approx(1.8 / 0.2, rel=0.25)
    assert mixing(points)["ess"][0] == pytest.approx(points.size * 0.2 / 1.8, rel=0.15)


@pytest.mark.parametrize(
    ("fault", "failing"),
    [
        ("none", set()),
        ("two modes", {"r_hat"}),
        ("drift", {"r_hat"}),
        ("short", {"ess", "chain_length"}),
        ("stuck", {"stuck_walkers"}),
        ("nan", {"r_hat", "ess", "ess_tail"}),
    ],
)
def test_checks_catch_planted_faults(config, tmp_path, fault, failing):
    points, acceptance = autoregressive(0.5, 20 if fault == "short" else 400), np.full((4, 16), 0.3)
    if fault == "two modes":
        points[0] += 3
    elif fault == "drift":
        points += np.linspace(0, 2, 400)[:, None, None]
    elif fault == "stuck":
        points[1, :, 5], acceptance[1, 5] = 0.1, 0
    elif fault == "nan":
        points[2, 7, 3] = np.nan
    checks = sampling_checks(mixing(points), acceptance, config.checks)
    failed = {check.name for check in checks if not check.passed}
    assert failed >= failing
    assert bool(failed) == bool(failing)
    assert gate_passes(config, verdict(checks, []), tmp_path) == (not failing)


@pytest.mark.parametrize(("offset", "lower_by"), [(0, 0), (8, 0), (0, 10)])
def test_one_walker_of_128_in_a_distant_mode_fails_the_gate(config, tmp_path, offset, lower_by):
    random = np.random.default_rng(2)
    points, log_posterior = random.normal(size=(4, 400, 32, 3)), random.normal(size=(4, 400, 32))
    points[2, :, 7, 1] += offset
    log_posterior[2, :, 7] -= lower_by
    stray = walker_check(points, log_posterior, config.checks)
    assert stray.value == pytest.approx(offset + lower_by, abs=0.3)
    assert gate_passes(config, verdict([stray], []), tmp_path) == (offset + lower_by == 0)


def gate_passes(config, found, folder):
    write_json(folder / "diagnostics.json", found | {"max_r_hat": 1, "min_ess": 1})
    # Drawing the page needs a whole run; the scheduler's tests cover that.
    with (
        patch("corridor.reporting.pages.diagnostics.plot_calibration"),
        patch("corridor.reporting.pages.diagnostics.write_diagnostics"),
    ):
        try:
            give_verdict(config.checks, folder / "diagnostics.json", folder / "verdict.txt")
        except CheckError as error:
            assert "diagnostics.html" in str(error)
    return (folder / "verdict.txt").exists()


@pytest.mark.parametrize("fault", ["none", "zigzag", "one wild survey"])
def test_the_gate_fails_on_data_that_no_model_could_fit(config, evidence, tmp_path, fault):
    table = evidence.table.copy()
    if fault == "zigzag":
        rows = (table["indicator"] == "plhiv") & (table["year"] % 2 == 0)
        table.loc[rows, ["value", "lower", "upper"]] *= 1.3
    elif fault == "one wild survey":
        table.loc[
            (table["source"] == "KAIS 2007") & (table["indicator"] == "prevalence"), "value"
        ] = 0.2
    problem = Problem(FitSlice.of(config, "combined"), Evidence(table))
    best = fit(problem.residuals, len(problem.names), 2, np.random.default_rng(0), None)
    errors = problem.likelihood
    misses = errors.scaled(problem.predict(best.point[None])[0]) - errors.observed
    checks = fit_checks(
        best.chi_square, misses / np.sqrt(np.diag(errors.covariance)), config.checks
    )
    checks += series_checks(errors, problem.predict(best.point[None])[0], config.checks)
    assert gate_passes(config, verdict([], checks), tmp_path) == (fault == "none")


def test_known_parameters_are_recovered_from_synthetic_data(config, evidence, problem, best):
    random = np.random.default_rng(4)
    truth = best.point.copy()
    moved = ["kappa_women", "kappa_men", "noncommercial_rate", "kappa_circumcision"]
    columns = [problem.names.index(name) for name in moved]
    truth[columns] = [-1.2, 0.6, 0.7, -0.6]

    # The same rows as the real targets, with their errors drawn from the likelihood.
    settings = FitSlice.of(config, "combined")
    targets = problem.targets.assign(lower=np.nan, upper=np.nan, n=np.nan)
    inputs = evidence.table[evidence.table["use"] == "input"]
    likelihood = Problem(settings, Evidence(pd.concat([targets, inputs]))).likelihood
    exact = likelihood.scaled(problem.predict(truth[None])[0])
    noisy = np.exp(random.multivariate_normal(exact, likelihood.covariance))
    targets["value"] = noisy / (1 + noisy * (targets["unit"] == "proportion"))
    synthetic = Problem(settings, Evidence(pd.concat([targets, inputs])))

    found = fit(synthetic.residuals, len(truth), 2, random, "test")
    short = {"warmup_steps": 600, "steps": 800, "thin": 10}
    short["bend"] = Reparameterisation.around(synthetic.residuals, found.point, found.covariance)
    draws = sample(config, synthetic.log_posterior, found.point, found.covariance, **short)
    errors = np.abs(draws.mean(axis=0) - truth) / draws.std(axis=0)
    assert (errors < 1.96).mean() >= 0.85
    assert errors.max() < 3.5
    # A posterior that stayed at its prior, or at the real data's fit, would fail here.
    assert (draws.var(axis=0)[columns] < 0.5).all()
    assert (errors[columns] < 2.6).all()


def test_single_precision_hardly_moves_the_posterior_and_is_refused_where_it_would(
    problem, best, monkeypatch
):
    quick, bend = ready_to_sample(problem, best.point, best.covariance)
    assert [problem.names[at][-5:] for at in bend.order[: bend.dates]] == ["_year"] * 4
    straight = np.random.default_rng(3).normal(scale=0.7, size=(64, len(best.point)))
    points = bend.points(straight)
    moves = np.abs(quick.log_posterior(points) - problem.log_posterior(points))
    assert 0 < np.median(moves) < 0.01
    np.testing.assert_allclose(bend.straightened(points), straight, atol=1e-3)
    monkeypatch.setattr("corridor.calibration.problem._MOST_ROUNDING", 1e-9)
    assert problem.for_sampling(points) is problem


def test_steps_of_one_coordinate_alone_keep_a_skewed_distribution():
    """Against the moments of a Gumbel distribution, beside a normal."""
    proposal = replace(PCNProposal.around(np.zeros(2), np.eye(2), 0.5), loners=1)
    random = np.random.RandomState(0)
    points = np.column_stack([random.gumbel(size=20_000), random.standard_normal(20_000)])

    def log_density(at):
        return -at[:, 0] - np.exp(-at[:, 0]) - at[:, 1] ** 2 / 2

    for _ in range(40):
        proposed, ratio = proposal(points, random)
        gain = log_density(proposed) - log_density(points) + ratio
        taken = np.log(random.random_sample(len(points))) < gain
        points[taken] = proposed[taken]
    assert ((proposed[:, 1] == points[:, 1]) & ~taken).any()
    np.testing.assert_allclose(points.mean(axis=0), [np.euler_gamma, 0], atol=0.03)
    np.testing.assert_allclose(points.var(axis=0), [np.pi**2 / 6, 1], rtol=0.05)


def test_a_shear_that_throws_typical_points_out_of_reach_is_weakened():
    def log_density(points):
        return np.where(np.abs(points).max(axis=1) < 6, -(points**2).sum(axis=1) / 2, -np.inf)

    straight = Reparameterisation.around(lambda points: points, np.zeros(2), np.eye(2))
    assert straight.tamed(log_density) is straight
    wild = replace(straight, shifts=np.array([[0, 500.0], [0, 0], [0, 0]]))
    typical = np.random.default_rng(3).standard_normal((100, 2))
    assert np.isfinite(log_density(wild.points(typical))).mean() < 0.2
    np.testing.assert_allclose(
        wild.tamed(log_density).points(typical), straight.points(typical), atol=1e-9
    )
