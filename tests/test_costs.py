from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from corridor.economics.volumes import Service, Volumes

from corridor.config.economics import PRODUCTS
from corridor.config.slices import allocation_slice
from corridor.economics.allocation import best_split
from corridor.economics.costing import Costing
from corridor.economics.costs import appraise, ratio
from corridor.economics.economy import Economy
from corridor.economics.programmes import Programmes


def years(*values):
    return np.array([values], dtype=float)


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
    return Costing({name: np.array([value]) for name, value in prices.items()}, discount_rate=0.25)


BASELINE = Volumes(
    infections=years(100, 100),
    deaths=years(20, 20),
    with_symptoms=years(0, 0),
    with_aids=years(0, 0),
    treatment={"women": Service(years(500, 500), years(0.2, 0.2))},
    art_starts={"women": years(40, 40)},
    treatment_pace={"women": years(1, 1)},
    circumcision={"men": Service(years(10, 10), years(0.1, 0.1))},
    prep_users={product: years(0, 0) for product in PRODUCTS},
    prep_coverage=years(0, 0),
    spending=years(1e6, 1e6),
)


def test_a_prep_programme_worked_by_hand(config, costing):
    course = replace(
        BASELINE,
        infections=years(90, 75),
        deaths=years(18, 20),
        treatment={"women": Service(years(500, 475), years(0.2, 0.2))},
        prep_users=BASELINE.prep_users | {"lenacapavir": years(1000, 1000)},
        prep_coverage=years(0.5, 0.5),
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
    treated = {"women": Service(years(550, 550), years(0.1, 0.1))}
    course = replace(BASELINE, treatment=treated, treatment_pace={"women": years(2, 2)})
    assert costing.finding(course, BASELINE) == pytest.approx(40 * 1.8 * 500)
    assert costing.treatment(course, BASELINE)[0] == pytest.approx(50 * 1.8 * 200 * 1.25)


def test_a_cut_is_counted_once_and_is_never_called_cost_effective(config, costing):
    fewer = {"women": Service(years(400, 400), years(0.4, 0.4))}
    cut = replace(BASELINE, spending=years(5e5, 5e5), deaths=years(60, 60), treatment=fewer)
    found = {
        r["indicator"]: r
        for r in appraise(costing, config.costs, cut, BASELINE, cut, is_free=False)
    }
    assert found["net_cost"]["median"] == -900_000
    assert np.isnan(found["probability_cost_effective"]["median"])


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


def test_the_optimiser_finds_a_known_optimum_between_grid_points():
    weights = np.array([1.0, 2, 5])
    best, on_grid = best_split(lambda x: weights @ np.log(x + 0.05), np.ones(3), [np.ones(3) / 3])
    np.testing.assert_allclose(best, 1.15 * weights / 8 - 0.05, atol=2e-3)
    assert on_grid < weights @ np.log(best + 0.05)
    assert best_split(lambda x: weights @ x, np.array([1, 1, 0.4]), [np.ones(3) / 3])[
        0
    ] == pytest.approx([0, 0.6, 0.4], abs=1e-6)


def test_money_buys_what_it_costs_even_when_prep_products_are_mixed(config, finished):
    settings = allocation_slice(config)
    economy = Economy(settings, finished / "results/combined", 16)
    programmes = Programmes(economy, settings.allocation, is_cut=False)
    money = np.array([8e6 * (name in ("lenacapavir", "ring")) for name in programmes.members])
    course = programmes.run(programmes.stretches(money))
    assert economy.costing.prep(
        course, economy.baseline
    ).mean() / programmes.years == pytest.approx(16e6, rel=0.02)


def test_every_budget_is_spent_and_beats_the_grid_and_the_proportional_split(finished):
    splits, outcomes = (
        pd.read_csv(finished / f"results/combined/allocation{n}.csv") for n in ("", "_outcomes")
    )
    spent = splits.groupby("budget_usd_per_year")[
        ["usd_per_year", "probability_first_choice"]
    ].sum()
    np.testing.assert_allclose(spent, np.c_[spent.index, np.ones(len(spent))], rtol=1e-5)
    assert (outcomes["best_mean"] >= outcomes["grid_mean"]).all()
    assert (outcomes["gain_over_proportional_median"] > 0).all()
    assert np.sign(outcomes["infections_averted_median"]).tolist() == [-1, 1]
