import numpy as np
import pytest
from scipy import special, stats

from corridor.calibration.likelihood import Likelihood, roughness
from corridor.calibration.priors import Z_95
from corridor.ingest.tables import read_tables
from helpers import row, write_table

LOCAL = {"population": "fsw", "age": "", "value": 0.3, "n": 200}


@pytest.fixture
def likelihood(config, tmp_path):
    def build(*rows):
        targets = read_tables([write_table(tmp_path / "t.csv", *rows)]).table
        return Likelihood(targets, config.likelihood, config.data.estimate_sources)

    return build


def test_each_prior_has_the_range_that_config_gives(config, setting):
    priors = setting.priors
    lower, upper = priors.values(np.outer([-Z_95, Z_95], np.ones(len(priors.names))))
    for name, ends in zip(priors.names, zip(lower, upper, strict=True), strict=True):
        prior = config.priors["combined"][name]
        expected = prior.range
        if prior.distribution == "uniform":
            expected = stats.uniform(expected[0], expected[1] - expected[0]).interval(0.95)
        assert ends == pytest.approx(tuple(expected))


def test_whitened_residuals_give_scipys_multivariate_normal(problem, best):
    points = best.point + np.random.default_rng(0).normal(0, 0.05, (5, len(best.point)))
    predicted, targets = problem.predict(points), problem.targets
    is_share = (targets["unit"] == "proportion").to_numpy()

    def scaled(values):
        return np.where(is_share, special.logit(np.where(is_share, values, 0.5)), np.log(values))

    errors = stats.multivariate_normal(scaled(targets["value"]), problem.likelihood.covariance)
    expected = errors.logpdf(scaled(predicted)) + stats.norm.logpdf(points).sum(axis=1)
    np.testing.assert_allclose(np.diff(problem.log_posterior(points)), np.diff(expected))


def test_estimates_share_their_errors_from_year_to_year(likelihood):
    deaths = {"indicator": "aids_deaths", "unit": "people", "source": "UNAIDS estimates"}
    rows = [row(**deaths, year=year, value=100, lower=50, upper=200) for year in (2000, 2002)]
    sampling = (np.log(2) / 1.959964) ** 2
    expected = [sampling + 0.08**2 + 0.03**2, sampling * 0.9**2 + 0.08**2 * 0.7**2]
    np.testing.assert_allclose(likelihood(*rows).covariance[0], expected, rtol=1e-6)


def test_local_studies_share_a_site_effect_with_their_own_site_alone(likelihood):
    places = [("Mombasa", 2000), ("Mombasa", 2005), ("Kisumu", 2000)]
    rows = [row(**LOCAL, area=area, year=year) for area, year in places]
    expected = [2 / (200 * 0.3 * 0.7) + 0.5**2 + 0.2**2, 0.5**2 * 0.9**5, 0]
    np.testing.assert_allclose(likelihood(*rows).covariance[0], expected)


def test_a_study_with_no_cases_still_has_a_finite_residual(likelihood):
    empty = likelihood(row(**LOCAL | {"value": 0}, lower=0, upper=0.02, area="Lamu"))
    assert np.isfinite(empty.residuals(np.array([[0.1]]))).all()


def test_transmission_and_funding_are_fitted_but_unseen_parameters_are_not(problem):
    assert {"risk_per_act", "noncommercial_rate", "kappa_women", "kappa_fsw"} <= set(problem.names)
    # History holds a cut, so it bears on what a cut does.
    assert {"treatment_floor_cost", "treatment_loss_rate"} <= set(problem.names)
    assert not {"fsw_risk_spread", "ring_efficacy", "walk_step_2040"} & set(problem.names)


def test_roughness_is_the_spread_of_jumps_about_a_smooth_path():
    years = np.arange(4000)
    values = 0.02 * years + np.random.default_rng(0).normal(0, 0.1, len(years))
    assert roughness(years[::-1], values[::-1]) == pytest.approx(0.1, rel=0.05)
    assert roughness(years, 0.02 * years) == pytest.approx(0, abs=1e-9)
    assert roughness(years[:9], values[:9]) == roughness(years[::2], values[::2]) == 0


def test_no_estimates_error_is_taken_as_wider_than_its_series_median(likelihood):
    deaths = {"indicator": "aids_deaths", "unit": "people", "source": "UNAIDS estimates"}
    widths = {2000: 1.25, 2005: 2, 2010: 4}
    rows = [
        row(**deaths, year=y, value=100, lower=100 / w, upper=100 * w) for y, w in widths.items()
    ]
    expected = (np.log([1.25, 2, 2]) / 1.959964) ** 2 + 0.08**2 + 0.03**2
    np.testing.assert_allclose(np.diag(likelihood(*rows).covariance), expected, rtol=1e-6)
