"""The county model: its fit, and how it divides the nation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from corridor.base.errors import CheckError, InputError
from corridor.base.files import write_json
from corridor.calibration.posterior import spread_draws
from corridor.catalogue.areas import county_names
from corridor.config import slices
from corridor.config.counties import CountySampling
from corridor.counties.density import Density, from_score
from corridor.counties.fit import Nation, shares_from
from corridor.counties.forecast import SCENARIO_OUTPUTS, CountyProjector
from corridor.counties.geography import COUNT, as_shares, correlation
from corridor.counties.hamiltonian import Chains, warmed_chains
from corridor.counties.readings import SURVEY, Readings
from corridor.counties.sampling import chains_for, sample_counties
from corridor.counties.shares import Shares
from corridor.counties.validation import Validation
from corridor.release.gate import give_county_verdict
from corridor.reporting.county_page import validation_scores
from corridor.reporting.plots.tiles import TILES
from county_helpers import LAKE, scenario

SHORT = CountySampling(chains=4, warmup_steps=40, steps=100, validation_steps=100)
INFECTIONS = ("new_infections", "all_ages")
PACKAGE = {
    "circumcision_scale": 2,
    "lenacapavir_coverage": 0.5,
    "clearance_days": 7,
    "donor_cut": 0.5,
}


@pytest.fixture(scope="module")
def rows(evidence):
    return evidence.for_counties().table


@pytest.fixture(scope="module")
def nation(setting, plausible_sets):
    return Nation(setting, plausible_sets, 2)


@pytest.fixture(scope="module")
def census(nation, rows):
    return nation.census(rows)


@pytest.fixture(scope="module")
def density(config, rows, census, nation):
    assumed = config.counties.assumptions
    return Density(Readings.of(rows, census, nation.prevalence, assumed), census.year, assumed)


@pytest.fixture(scope="module")
def short_fit(config, density):
    limits = config.checks.model_copy(update={"enforce": False})
    return sample_counties(density, SHORT, limits, np.random.default_rng(1))


@pytest.fixture(scope="module")
def shares(config, rows, census, density, short_fit):
    effects = density.effects(spread_draws(short_fit.points, 400))
    settings, random = slices.CountyFitSlice.of(config), np.random.default_rng(2)
    return shares_from(effects, rows, census, 2025, 0.9, settings, random)


@pytest.fixture(scope="module")
def counties(config, shares, setting, plausible_sets):
    return CountyProjector(shares, setting, plausible_sets, config.forecast, 2010)


def test_the_gradient_is_the_densitys(density):
    random, size = np.random.default_rng(3), len(density.names)
    point, used = random.normal(0, 0.3, size), random.integers(2, size=len(density.readings.table))
    up, down = (density(point + sign * 1e-5 * np.eye(size), used)[0] for sign in (1, -1))
    assert density(point[None], used)[1][0] == pytest.approx((up - down) / 2e-5, abs=1e-4)


def test_the_sampler_gives_a_known_skewed_distribution():
    def log_gamma(points):
        return (3 * points - np.exp(points)).sum(axis=1), 3 - np.exp(points)

    chains = warmed_chains(log_gamma, np.ones(10), 8, 60, np.random.default_rng(4))
    draws = np.exp(chains.sample(500))
    assert (draws.mean(), draws.var()) == pytest.approx((3, 3), rel=0.04)
    assert not chains.divergences.any()


def test_divergences_are_counted_where_leapfrog_is_unstable():
    """On a standard normal, that is at any step above 2."""

    def count(sd):
        def normal(points):
            return -(points**2).sum(axis=1) / sd**2 / 2, -points / sd**2

        chains = Chains(normal, np.full((4, 1), sd), np.eye(1), np.random.default_rng(0))
        chains.sample(50)
        return chains.divergences.sum()

    assert (count(sd=0.2), count(sd=0.02)) == (0, 200)


def test_known_effects_are_recovered_with_honest_intervals(config, density, census):
    """The truths come from the prior, and the data have the real surveys' and clinics' design."""
    random, assumed, readings = np.random.default_rng(5), density.assumed, density.readings
    inside, errors, plain = [], [], []
    for _ in range(6):
        truth = random.standard_normal((1, len(density.names)))
        spread = from_score(assumed.prevalence_sd, truth[0, -2])
        truth[0, :COUNT] = spread * np.linalg.cholesky(correlation(assumed)) @ truth[0, :COUNT]
        table, means = readings.table, density.predicted(truth)[0]
        noise = table["sd"].to_numpy() * random.standard_normal(len(table))
        heavy = table["sd"].to_numpy() * random.standard_t(4, len(table))
        noise = np.where(readings.are("positive_tests"), heavy, noise)
        noise = np.where(
            readings.are("on_art"), density.clinic_noise(truth, len(table), random)[0], noise
        )
        values, samples = means * np.exp(noise), table["sample"].fillna(1).round().to_numpy(int)
        surveyed = random.binomial(samples, np.minimum(values, 0.9)) / samples
        made_up = table.assign(value=np.where(readings.are(SURVEY), surveyed, values))
        own = Density(replace(readings, table=made_up), census.year, assumed)
        points = np.vstack(list(chains_for(own, np.ones(len(table)), SHORT, random).sample(100)))

        def relative(at):
            effects = density.effects(at)
            both = np.array([effects.prevalence, np.sum(effects, axis=0) - effects.trend])
            return both - both.mean(axis=-1, keepdims=True)

        lower, median, upper = np.quantile(relative(points), [0.025, 0.5, 0.975], axis=1)
        true = relative(truth)[:, 0]
        inside.append((lower <= true) & (true <= upper))
        errors.append(np.abs(median - true)[0].mean())
        plain.append(np.abs(true[0]).mean())
    for coverage in np.mean(inside, axis=(0, 2)):  # Of prevalence, then of incidence.
        assert 0.91 <= coverage <= 0.985
    assert np.mean(errors) < 0.4 * np.mean(plain)


def test_left_out_surveys_are_predicted_better_than_by_the_national_rate(density, census):
    table = Validation(density, census, SHORT, np.random.default_rng(6)).table()
    scores = validation_scores(table)
    model = scores.loc["left_out", "model"]
    assert (model["counties"], model["inside"] >= 43, model["error"] <= 0.011) == (47, True, True)
    assert scores.loc["left_out", "national_rate"]["error"] > 2 * model["error"]
    clinics = scores.loc["clinic_counts", "error"]
    assert set(clinics.index) == {"model", "national_rate", "own_survey"}
    assert clinics["model"] < clinics["national_rate"] / 2


def test_a_left_out_survey_has_no_say_in_its_own_prediction(density, census):
    readings = density.readings
    is_own = (readings.table["area"] == "Kitui county") & readings.are(SURVEY)
    table = readings.table.assign(value=readings.table["value"].mask(is_own, 0.4))
    moved = Density(replace(readings, table=table), census.year, density.assumed)
    briefly = SHORT.model_copy(update={"validation_steps": 30})
    found = next(Validation(moved, census, briefly, np.random.default_rng(7)).left_out())
    assert found.set_index("county").loc["Kitui", "upper"] < 0.08


def test_chains_that_have_not_converged_stop_the_run(config, short_fit, tmp_path):
    about = short_fit.diagnostics | {"national_status": "passed", "left_out_survey": None}
    write_json(tmp_path / "diagnostics.json", about)
    (tmp_path / "validation.csv").write_text("test,county,method,observed,median,lower,upper\n")
    with pytest.raises(CheckError, match=r"(?s)not converged.*effective sample.*counties.sampling"):
        give_county_verdict(config.checks, tmp_path / "diagnostics.json", tmp_path / "verdict.txt")
    assert "Do not use these numbers" in (tmp_path / "diagnostics.html").read_text()
    assert not (tmp_path / "verdict.txt").exists()


def test_the_baseline_adds_up_to_the_nation_in_each_draw_and_year(counties):
    projector = counties.projector
    national = projector.by_output(projector.from_the_start(projector.figures_for(counties.years)))
    people = as_shares(counties.history["population_size", "adults"])
    for key, draws in counties.history.items():
        assert draws.min() >= 0
        if key[0] != "incidence":
            total = (draws * (people if key[0] == "prevalence" else 1)).sum(axis=-1)
            np.testing.assert_allclose(total, national[key], rtol=1e-6, err_msg=str(key))
    assert (counties.history["on_art", "adults"] < counties.history["plhiv", "adults"]).all()


@pytest.mark.parametrize("limit", [None, ["lake", "Nairobi"]])
def test_a_scenario_adds_up_to_the_nation_in_each_draw_and_year(counties, limit):
    division = counties.divide(scenario(PACKAGE, limit))
    national = division.national()
    for key in SCENARIO_OUTPUTS[1:]:
        draws = counties.draws(division, key)
        assert draws.min() >= 0
        np.testing.assert_allclose(draws.sum(axis=-1), national[key][:, 1:], rtol=1e-9)


def test_all_counties_are_the_nation_and_none_avert_nothing(counties):
    projector, divide = counties.projector, lambda names: counties.divide(scenario(PACKAGE, names))
    whole = projector.by_output(projector.run(scenario(PACKAGE)))[INFECTIONS]
    usual = projector.by_output(projector.baseline)[INFECTIONS]
    assert (divide(county_names()).national()[INFECTIONS] == whole).all()
    assert (divide([]).national()[INFECTIONS] == usual).all()
    assert not counties.impact("none", divide([]))[["median", "lower", "upper"]].any(axis=None)
    halves = [
        divide(names).national()[INFECTIONS] for names in (county_names()[:20], county_names()[20:])
    ]
    np.testing.assert_allclose(sum(halves) - usual, whole, rtol=1e-9)


def test_the_national_model_alone_refuses_a_limited_scenario(counties):
    with pytest.raises(InputError, match="limited to counties"):
        counties.projector.run(scenario(PACKAGE, ["lake"]))


def test_each_lever_follows_the_countys_own_epidemic(counties):
    def shares_of(**controls):
        change = counties.divide(scenario(controls)).change(INFECTIONS).sum(axis=1)
        return pd.Series(as_shares(change).mean(axis=0), county_names())

    infections = pd.Series(as_shares(counties.history[INFECTIONS][:, -1]).mean(0), county_names())
    circumcision = shares_of(circumcision_scale=2) / infections
    assert circumcision[LAKE].min() > 10 * circumcision[["Kisii", "Nyamira"]].max()
    assert shares_of(lenacapavir_coverage=0.5)["Nairobi"] > 1.5 * infections["Nairobi"]
    waiting = shares_of(clearance_days=7)
    assert waiting.idxmax() == "Busia"
    assert waiting[waiting != 0].index.tolist() == counties.shares.groups["corridor"]


def test_incidence_is_less_sure_than_prevalence_in_every_county(shares):
    prevalence, incidence = (
        np.log(shares.weights[w]).std(axis=0) for w in ("with_hiv", "infections")
    )
    assert (incidence > 1.3 * prevalence).all()
    assert set(LAKE) < set(shares.groups["highest_incidence"])


def test_stored_shares_come_back_or_say_what_is_wrong(shares, tmp_path):
    shares.write(tmp_path / "shares.npz")
    stored = Shares.read(tmp_path / "shares.npz")
    assert stored.groups == shares.groups
    np.testing.assert_allclose(stored.of("untreated", 9), shares.of("untreated", 9), rtol=1e-6)
    (tmp_path / "shares.npz").write_bytes(b"PK")
    with pytest.raises(InputError, match="missing or damaged"):
        Shares.read(tmp_path / "shares.npz")


def test_every_county_has_a_tile_of_its_own():
    assert sorted(TILES) == sorted(county_names())
