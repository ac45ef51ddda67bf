"""What a scenario costs and gains: by hand, to the end of life, and through the ledger."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from corridor.catalogue.products import PRODUCTS
from corridor.config.schema import Scenario
from corridor.config.slices import CostSlice
from corridor.economics.costing.appraisal import appraise, ratio
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.incremental import Costing
from corridor.economics.costing.ledger import Ledger
from corridor.economics.costing.thresholds import USERS, threshold_table
from corridor.economics.costing.trajectory import Trajectory
from corridor.engine.declaration import WORKING
from corridor.engine.solver import Observable


@pytest.fixture
def costing(config):
    prices = dict.fromkeys([*config.costs.unit_costs, *config.costs.weights], 0.0) | {
        "art": 200,
        "circumcision": 30,
        "finding": 500,
        "lenacapavir_product": 50,
        "lenacapavir_delivery": 100,
        "last_person_ratio": 4,
        "disability_on_art": 0.1,
    }
    prices = {name: np.array([value]) for name, value in prices.items()}
    return Costing(prices, 0.25, {"25-49": 30}, {"women": np.array([40])}, is_by_diagnosis=True)


HEALTH = "new_infections aids_deaths excess_deaths on_art plhiv with_symptoms with_aids"


def made_up(years=2, **changes):
    """Two years of forecast. A list starts the year before; a number holds throughout."""
    published = {
        **{("new_infections", "all_ages"): 100, ("aids_deaths", "all_ages"): 20},
        **{("with_symptoms", "adults"): 0, ("with_aids", "adults"): 0},
        **{("plhiv", "children"): 0, ("population_size", "fsw"): 2000},
    }
    working = {
        **{("on_art", "women"): 500, ("aids_deaths", "25-49"): 20, ("excess_deaths", "25-49"): 0},
        **{("testing_cost", "women"): 1, ("retention_cost", "all_ages"): 1},
        **{("condom_cost", "fsw"): 1, ("pregnancy_cost", "pregnant_women"): 1},
        **{("circumcision_cost", "men"): 10, ("spending_change", "government"): 0},
        **{(f"{product}_users", "fsw"): 0 for product in PRODUCTS},
        **{("suppression_cost", "all_ages"): 0, ("harm_reduction_cost", "pwid"): 0},
        **{("peer_support_cost", "women"): 0, ("could_use_prep", "fsw"): 2000},
        ("stopping_prep", "fsw"): 0,
    }
    outputs = published | {(*key, WORKING): value for key, value in working.items()}
    outputs = {key: changes.get(key[0], value) for key, value in outputs.items()}
    outputs["on_art", "children", WORKING] = 0
    # Services and money end with the forecast.
    lengths = {key: years + 1 if key[0] in HEALTH.split() else 3 for key in outputs}
    return Trajectory(
        {key: value * np.ones((1, lengths[key])) for key, value in outputs.items()}, 2
    )


BASELINE = made_up()


def test_a_prep_programme_worked_by_hand(config, costing):
    course = made_up(
        new_infections=[100, 90, 75],
        aids_deaths=[20, 18, 20],
        on_art=[500, 500, 450],
        lenacapavir_users=1000,
    )
    rows = appraise(costing, config.costs, course, BASELINE, BASELINE, is_free=False)
    found = {row["indicator"]: row["median"] for row in rows}
    # The second year weighs 0.8, so 1,800 person-years. Half cost 1 + 3 x 0.25 / 3 = 1.25.
    assert found["extra_cost"] == pytest.approx(1800 * (50 + 100 * 1.25))
    assert found["art_cost_saved"] == pytest.approx(25 * 0.8 * 200)
    assert found["cost_per_infection_averted"] == pytest.approx((315_000 - 4000) / (10 + 25 * 0.8))
    assert found["cost_per_death_averted"] == pytest.approx(311_000 / 2)
    # Two people live half of year one and all of year two; 25 are spared a year on treatment.
    assert found["dalys_averted"] == pytest.approx(1 + 2 * 0.8 + 25 * 0.1 * 0.8)
    assert found["break_even_price_lenacapavir"] == pytest.approx((500 * 4.6 + 4000) / 1800 - 125)
    assert found["probability_cost_effective"] == 0


def test_faster_treatment_pays_for_the_search_and_for_the_people_found(costing):
    course = made_up(testing_cost=2, on_art=550)
    assert costing.purchases(course, BASELINE) == pytest.approx(40 * 1.8 * 500)
    assert costing.net_cost(course, BASELINE, BASELINE) == pytest.approx(
        40 * 1.8 * 500 + 50 * 1.8 * 200
    )


def test_a_cut_is_counted_once_and_is_never_called_cost_effective(config, costing):
    cut = made_up(spending_change=-5e5, aids_deaths=60, on_art=400, testing_cost=0.5)
    found = {
        r["indicator"]: r
        for r in appraise(costing, config.costs, cut, BASELINE, cut, is_free=False)
    }
    assert found["net_cost"]["median"] == -900_000
    assert np.isnan(found["probability_cost_effective"]["median"])


def test_lifetime_values_by_hand(config, costing):
    """In the year after the forecast, one death is averted and 25 are spared treatment."""
    course = made_up(3, aids_deaths=[20, 20, 20, 19], on_art=[500, 500, 500, 450])
    rows = appraise(costing, config.costs, course, made_up(3), BASELINE, is_free=False)
    found = {row["indicator"]: row.get("median") for row in rows}
    life = quad(lambda years: 1.25**-years, 0, 30)[0]
    assert found["dalys_averted"] == pytest.approx(0.64 * (life + 25 * 0.1))
    assert found["net_cost"] == pytest.approx(-0.64 * 25 * 200)


@pytest.mark.parametrize(
    ("cost", "gain", "reading"),
    [
        (-5, 2, "saves money and helps"),
        (-5, -2, "does harm"),
        (5, -2, "does harm"),
        (5, 0, "effect unclear"),
    ],
)
def test_no_ratio_is_given_where_its_sign_would_mislead(cost, gain, reading):
    spread = np.linspace(-1, 1, 100)
    assert ratio(cost + spread, gain + spread) == {"reading": reading}


def valued(economy, scenario):
    course = economy.run(scenario)
    return economy.benefit(course, economy.paid_for(scenario, course))


@pytest.fixture(scope="module")
def twice_as_long(config, calibrated):
    settings = CostSlice.of(config)
    longer = {"years_after_forecast": 2 * config.costs.years_after_forecast + 14}
    costs = settings.costs.model_copy(update=longer)
    return Economy(settings.model_copy(update={"costs": costs}), calibrated, 24)


@pytest.mark.parametrize(
    "name",
    [
        "circumcision_young",
        "young_women_aimed",
        "donor_cut_100",
        "funding_pregnancy",
        "testing_up_50",
    ],
)
def test_lifetime_values_agree_with_a_run_twice_as_long(config, economy, twice_as_long, name):
    scenario = config.scenarios["combined"][name]
    ours, longer = (np.median(valued(e, scenario), axis=1) for e in (economy, twice_as_long))
    assert (ours != longer).all()
    np.testing.assert_allclose(ours, longer, rtol=0.05)


def test_the_run_past_the_forecast_carries_on_from_it(economy):
    """Against one unbroken run."""
    years = range(2027, 2061)
    figures = [Observable("new_infections", "all_ages", year) for year in years]
    unbroken = economy.projector.from_the_start(figures).values
    np.testing.assert_allclose(economy.baseline.infections[:, : len(years)], unbroken, rtol=2e-3)


@pytest.mark.parametrize("users", USERS)
def test_prep_pays_where_incidence_is_above_its_threshold(config, economy, users):
    """On one draw, a DALY's value is put a tenth to each side of breaking even."""
    one, costs = economy.on_draws(np.array([0])), config.costs
    control = f"{users}_lenacapavir_coverage".removeprefix("fsw_")
    gain, net = valued(one, Scenario(start_year=2027, ramp_years=0, set={control: 0.02}))
    who, age = USERS[users]
    yearly = one.projector.run(
        None, [Observable("incidence", who, y, age) for y in range(2027, 2041)]
    )
    # Incidence falls, so a programme that runs to 2040 meets less of it than today's.
    incidence = np.average(yearly.values[0], weights=1.03 ** -np.arange(14))
    for by in (0.9, 1.1):
        worth = costs.threshold_usd_per_daly.model_copy(update={"value": by * net[0] / gain[0]})
        one.settings = costs.model_copy(update={"threshold_usd_per_daly": worth})
        rows = threshold_table(one).query("product == 'lenacapavir' and users == @users")
        assert rows["median"].is_monotonic_increasing
        (today,) = rows.query("is_todays_price").itertuples()
        assert (incidence > today.median) == (by > 1)
        assert today.break_even == pytest.approx(today.median)
        assert today.incidence_median == yearly.values[0, 0]


def test_the_published_thresholds_agree_with_the_lifetime_values(finished):
    expected, thresholds = (
        pd.read_csv(finished / f"results/combined/{name}.csv")
        for name in ("expected", "thresholds_by_group")
    )
    benefits = expected.query("indicator == 'net_benefit'").set_index("scenario")["mean"]
    today = thresholds.query("is_todays_price").set_index(["users", "product"])
    for name, key in {
        "oral_50": ("fsw", "oral"),
        "ring_25": ("fsw", "ring"),
        "lenacapavir_25": ("fsw", "lenacapavir"),
        "young_women_lenacapavir": ("young_women", "lenacapavir"),
    }.items():
        assert (today["incidence_mean"][key] > today["break_even"][key]) == (benefits[name] > 0)


@pytest.fixture(scope="module")
def ledger(economy):
    return Ledger(economy)


def test_the_ledger_sums_to_the_reported_total_in_every_reported_year(evidence, ledger):
    table = ledger.of_baseline()
    totals = table.query("status == 'reported'").groupby("year")["usd"].sum()
    reported = {int(time): usd for time, usd in evidence.series("spending", "all_ages").items()}
    # Kenya's report for 2022 has all donors below the United States alone.
    assert reported.pop(2022) < table.query("status == 'reconciled' and year == 2022")["usd"].sum()
    assert totals.to_dict() == pytest.approx(reported, abs=1)
    donors = table.query("payer in ('united_states', 'other_donors')").groupby("year")["usd"].sum()
    for time, usd in evidence.series("donor_spending", "all_ages").items():
        assert (donors[int(time)] == pytest.approx(usd, abs=1)) == (int(time) != 2022)
    assert ledger.reconciliation.query("indicator == 'spending'")["year"].tolist() == [2022]
    assert (table["usd"] >= 0).all()
    assert (table.query("programme == 'unexplained'").groupby("year")["usd"].sum() > 0).all()


def test_the_ledgers_treatment_is_its_unit_cost_times_those_treated(economy, ledger):
    figures = [Observable("on_art", "all_ages", year) for year in (2029, 2030)]
    treated = economy.projector.from_the_start(figures).values.mean(axis=1)
    line = ledger.of_baseline().query("year == 2030 and programme == 'treatment'")["usd"].sum()
    assert line == pytest.approx((treated * economy.costing.prices["art"]).mean())


def test_each_scenarios_change_to_the_ledger_is_its_net_cost(config, economy, ledger):
    def by_year(table):
        return table.query("year >= 2027").groupby("year")["usd"].sum().to_numpy()

    usual = by_year(ledger.of_baseline())
    mixed = {"donor_cut": 0.8, "testing_scale": 2, "lenacapavir_coverage": 0.3}
    others = {"mixed": mixed, "no money": {"spending_scale": 0}}
    others |= {"clinics": {"treatment_budget_scale": 0.5}}
    scenarios = {n: Scenario(start_year=2028, ramp_years=2, set=c) for n, c in others.items()}
    scenarios |= {n: s for n, s in config.scenarios["combined"].items() if s.counties is None}
    for name, scenario in scenarios.items():
        course = economy.run(scenario, for_life=False)
        paid_for = economy.paid_for(scenario, course)
        table = ledger.of_scenario(course, paid_for)
        net = economy.costing.net_cost(course, paid_for, economy.baseline).mean()
        assert (table["usd"] >= 0).all(), name
        change = economy.costing.present(by_year(table) - usual)
        assert change == pytest.approx(net, rel=1e-6, abs=100), name


def test_the_published_ledger_and_costs_agree(finished):
    ledger, costs = (
        pd.read_csv(finished / f"results/combined/{n}.csv") for n in ("ledger", "costs")
    )
    totals = ledger.groupby(["scenario", "year"])["usd"].sum()
    assert totals["baseline", 2024] == pytest.approx(907_786_863, abs=1)
    change = (totals["donor_cut_50"] - totals["baseline"]).dropna()
    net = costs.query("scenario == 'donor_cut_50' and indicator == 'net_cost'").set_index("unit")
    assert change @ 1.03 ** -np.arange(14) == pytest.approx(net["median"]["USD"], rel=1e-5)
    assert net["median"]["KES"] == pytest.approx(129 * net["median"]["USD"], rel=1e-5)
