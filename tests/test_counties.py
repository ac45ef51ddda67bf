"""The counties: their data, their model, limited scenarios, and allocation."""

import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from corridor.calibration.posterior import spread_draws
from corridor.config import slices
from corridor.config.counties import CountySampling
from corridor.config.load import load_config
from corridor.config.schema import Scenario
from corridor.counties.density import Density, from_score
from corridor.counties.fit import Nation, shares_from
from corridor.counties.forecast import SCENARIO_OUTPUTS, CountyProjector
from corridor.counties.geography import COUNT, among, as_shares, correlation
from corridor.counties.hamiltonian import warmed_chains
from corridor.counties.readings import SURVEY, Readings
from corridor.counties.sampling import chains_for, sample_counties
from corridor.counties.shares import Shares, shares_beside
from corridor.counties.validation import Validation
from corridor.economics.county_allocation import CountyAllocator
from corridor.economics.economy import Economy
from corridor.economics.programmes import Programmes
from corridor.errors import CheckError, InputError
from corridor.files import read_result, write_json
from corridor.ingest.areas import area_named, county_names
from corridor.ingest.report import gather, ingest
from corridor.ingest.tables import read_tables
from corridor.release.gate import give_county_verdict
from corridor.release.stored import Release
from corridor.reporting.county_page import validation_scores
from corridor.reporting.plots.tiles import TILES
from corridor.running.recipes import RULES, Inputs, Recipe
from helpers import ROOT, row, write_table

INPUTS = ROOT / "tests/inputs"
SHORT = CountySampling(chains=4, warmup_steps=40, steps=100, validation_steps=100)
INFECTIONS = ("new_infections", "all_ages")
LAKE = ["Siaya", "Kisumu", "Homa Bay", "Migori"]
PACKAGE = {
    "circumcision_scale": 2,
    "lenacapavir_coverage": 0.5,
    "clearance_days": 7,
    "donor_cut": 0.5,
}


def scenario(controls, counties=None):
    return Scenario(start_year=2027, ramp_years=1, set=controls, counties=counties)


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
    settings, random = slices.county_fit_slice(config), np.random.default_rng(2)
    return shares_from(effects, rows, census, 2025, 0.9, settings, random)


@pytest.fixture(scope="module")
def counties(config, shares, setting, plausible_sets):
    return CountyProjector(shares, setting, plausible_sets, config.forecast, 2010)


@pytest.fixture
def data(config, tmp_path):
    """Settings for a few of the shipped tables, with the folder that new files go in."""
    (tmp_path / "data/incoming").mkdir(parents=True)
    for name in ("counties", "county_surveys", "county_programme", "surveys"):
        shutil.copy(ROOT / f"data/{name}.csv", tmp_path / "data")
    settings = config.data.model_copy(update={"folder": str(tmp_path / "data")})
    return settings, tmp_path / "data/incoming"


@pytest.mark.parametrize(
    ("typed", "area"),
    [
        ("Homabay", "Homa Bay county"),
        ("MURANGA", "Murang'a county"),
        ("Murang\u2019a County", "Murang'a county"),
        ("Elgeyo/Marakwet", "Elgeyo Marakwet county"),
        ("Nairobi City County", "Nairobi county"),
        ("Nairobi province", "Nairobi county"),
        ("001", "Mombasa county"),
        ("47", "Nairobi county"),
        ("KE_County_40", "Busia county"),
        ("North-Eastern", "North Eastern province"),
        ("048", None),
        ("Kisumu East", None),
        ("Kenya", None),
    ],
)
def test_areas_are_matched_as_people_write_them(typed, area):
    assert area_named(typed) == area


def test_both_khis_layouts_are_read_and_a_stock_is_never_summed():
    download = read_tables([INPUTS / "khis_by_county.csv"]).table
    totals = download.groupby(["area", "year"])["value"].sum().to_dict()
    assert totals == {("Homa Bay county", 2025): 121_473, ("Murang'a county", 2025): 17_864}
    pivot = read_tables([INPUTS / "dhis2_pivot.csv"]).table
    assert pivot[["area", "population", "age", "value"]].values.tolist() == [
        ["Busia county", "women", "25+", 23_538],
        ["Busia county", "men", "25+", 11_203],
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("December 2025,Homa", "2025,Homa", "row 3: the period '2025' is not one month"),
        ("Homa Bay County", "Homa Bey County", "row 3: .* Did you mean 'Homa Bay'"),
        ("2606", "26.06", "row 3: '26.06' is not a count"),
        ("Muranga", "Homa Bay", "row 4: row 3 is for the same county and month"),
    ],
)
def test_a_bad_khis_table_is_explained(tmp_path, old, new, message):
    path = tmp_path / "khis.csv"
    path.write_text((INPUTS / "khis_by_county.csv").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_tables([path])


def test_real_surprises_get_in(rows):
    kenphia = rows[rows["source"] == "KENPHIA 2018"].set_index("area")["value"]
    assert (len(kenphia), kenphia["Garissa county"], kenphia["Wajir county"]) == (47, 0, 0.002)


def test_new_county_data_reach_the_county_model_alone(config, data, tmp_path):
    settings, incoming = data

    def evidence():
        ingest(settings, tmp_path / "observations.csv", tmp_path / "report.json")
        return [
            read_result(tmp_path / f"evidence/{n}.csv") for n in ("fitted", "history", "counties")
        ]

    before = evidence()
    (incoming / "survey.csv").write_text(
        "County,Population,Year,Source,HIV prevalence (%),n\n"
        "Homabay,adults,2025,Example,15.0,900\n008,adults,2025,Example,0,400\n"
        "Kakamega,adults,2025,Example,3.0,500\n"
    )
    shutil.copy(INPUTS / "khis_by_county.csv", incoming)
    (incoming / "codes.csv").write_text(
        "County code,Population,Year,Source,HIV prevalence (%),n\n040,adults,2025,Example,8,500\n"
    )
    fitted, history, local = evidence()
    assert fitted.equals(before[0])
    assert history.equals(before[1])
    assert len(local) == len(before[2]) + 4
    assert {"Homa Bay county", "Wajir county"} < set(local.query("source == 'Example'")["area"])

    changed = config.model_copy(
        update={"counties": config.counties.model_copy(update={"highest_incidence": 3})}
    )
    rerun = {
        name
        for name in ("best_fit", "sample", "summarise", "backtest", "county_fit")
        if Recipe.of(RULES[name], config, "combined", Inputs())
        != Recipe.of(RULES[name], changed, "combined", Inputs())
    }
    assert rerun == {"county_fit"}


def test_a_slip_in_a_county_stops_the_run_and_a_misspelt_name_is_pointed_out(data):
    settings, incoming = data
    write_table(incoming / "new.csv", row(area="Homa Bay", value=0.0018, n=900))
    with pytest.raises(InputError, match=r"row 2: prevalence of 0.0018 in Homa Bay county is far"):
        gather(settings)
    write_table(incoming / "new.csv", row(area="Homa Bey", value=0.18, n=900))
    assert "If it is Homa Bay county" in gather(settings)[1]["warnings"][0]


@pytest.mark.parametrize(
    ("model", "names", "message"),
    [("combined", ["Kisumo"], "Did you mean 'Kisumu'"), ("border", ["lake"], "only the model")],
)
def test_a_scenario_must_name_real_counties(model, names, message):
    name = {"combined": "donor_cut_50", "border": "tau_7"}[model]
    with pytest.raises(InputError, match=message):
        load_config(ROOT / "config", overrides={"scenarios": {model: {name: {"counties": names}}}})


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


def test_a_release_runs_limited_scenarios_that_match_its_tables(finished):
    release = Release((finished / "results/latest").resolve())
    run = partial(release.run_scenario, {"circumcision_scale": 2}, ramp_years=2)

    def averted(impact):
        return impact.query("population == 'all_ages' and indicator == 'infections_averted'")

    lake, national = run(counties=["lake"]), release.table("impact")
    published = averted(national).set_index("scenario")["median"]
    assert averted(lake.impact)["median"].item() == pytest.approx(
        published["circumcision_lake"], 1e-5
    )
    assert 0 < published["circumcision_lake"] < published["circumcision_double"]
    by_county = release.table("counties/impact").query("scenario == 'circumcision_lake'")
    assert lake.county_impact["median"].tolist() == pytest.approx(
        by_county["median"].tolist(), 1e-5
    )
    assert set(by_county.query("median != 0")["county"]) == {"Busia", *LAKE}
    pd.testing.assert_frame_equal(run(counties=range(1, 48)).impact, run().impact)
    assert not run(counties=[]).impact["upper"].any()
    one = run(counties="Homabay")
    own = one.county_impact.query("county == 'Homa Bay'")["median"].iloc[0]
    assert averted(one.impact)["median"].item() == pytest.approx(own)
    with pytest.raises(InputError, match="Did you mean 'Kisumu'"):
        run(counties=["Kisumo"])


@pytest.fixture(scope="module")
def economy(config, finished):
    return Economy(slices.allocation_slice(config), finished / "results/combined", 16)


def test_a_limited_scenario_costs_its_counties_share(finished, economy):
    shares, controls = shares_beside(finished / "results/combined"), {"lenacapavir_coverage": 0.7}

    def cost(names):
        course = economy.run(scenario(controls, names))
        prep = (economy.costing.services(c)["prep"] for c in (course, economy.baseline))
        return np.subtract(*prep).sum(axis=1)

    expected = cost(None) * (shares.of("sex_workers", 16) @ among(LAKE))
    np.testing.assert_allclose(cost(LAKE), expected, rtol=1e-9)


def test_aiming_beats_a_uniform_programme_and_a_floor_is_kept(config, finished, economy):
    kept = {
        name: config.allocation.programmes[name] for name in ("men", "circumcision", "truckers")
    }
    settings = config.allocation.model_copy(update={"programmes": kept})
    shares = shares_beside(finished / "results/combined")
    allocator = CountyAllocator(Programmes(economy, settings, is_cut=False), shares)
    splits = [allocator.aimed(5e6, floor) for floor in (0, 0.8, 1)]
    gains = [allocator.gain(split, "dalys").mean() for split in splits]
    assert gains[0] > gains[1] > gains[2]
    assert gains[0] > allocator.gain(allocator.uniform(5e6), "dalys").mean()
    assert [split.sum() for split in splits] == pytest.approx([5e6] * 3)
    need = 5e6 * shares.of("with_hiv", 16).mean(axis=0)
    assert (splits[1].sum(axis=1) >= 0.8 * need - 1e-3).all()
    assert (splits[0].sum(axis=1) < 0.8 * need).any()
    assert not splits[0][shares.chosen(["corridor"]) == 0, 2].any()


def test_the_published_tables_have_their_columns_and_spend_each_budget(finished):
    release = Release((finished / "results/latest").resolve())
    for name, columns in {
        "forecast": "scenario,county,population,indicator,year,median,lower,upper,unit",
        "impact": "scenario,county,indicator,from_year,to_year,median,lower,upper,"
        "probability_positive",
        "validation": "test,county,method,observed,median,lower,upper",
        "allocation": "budget_usd_per_year,county,programme,usd_per_year",
    }.items():
        table = release.table(f"counties/{name}")
        assert (",".join(table.columns), set(table["county"])) == (columns, set(county_names()))
    spent = table.groupby("budget_usd_per_year")["usd_per_year"].sum()
    assert spent.tolist() == pytest.approx(spent.index.tolist())
    buys = release.table("counties/best_buys").query("programme == 'circumcision'")
    assert buys.set_index("county")["net_benefit_per_usd_median"].idxmax() in LAKE
