"""The priorities, and each budget that is read from them: against brute force and whole runs."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import corridor
from corridor.config.schema import Scenario
from corridor.config.slices import AllocationSlice
from corridor.economics.costing.ledger import Ledger
from corridor.economics.decisions.allocation import Allocator
from corridor.economics.decisions.curves import Programmes
from corridor.economics.decisions.priorities import Steps, controls_for, gains_for
from corridor.economics.decisions.splitting import Ranking, best_split

BUDGETS = [-60e6, -10e6, 2e6, 10e6, 50e6]


def with_allocation(config, kept=None, **changes):
    programmes = {n: p for n, p in config.allocation.programmes.items() if not kept or n in kept}
    changes = {"draws": 16, "budgets_usd_per_year": BUDGETS, "programmes": programmes} | changes
    wanted = config.allocation.model_copy(update=changes)
    return AllocationSlice.of(config).model_copy(update={"allocation": wanted})


@pytest.fixture(scope="module")
def allocator(config, wide_economy):
    return Allocator(wide_economy, with_allocation(config))


@pytest.fixture(scope="module")
def allocated(allocator):
    splits, outcomes = zip(*map(allocator.of_budget, BUDGETS), strict=True)
    return pd.concat(splits), pd.DataFrame(outcomes)


def test_the_optimiser_finds_a_known_optimum_between_grid_points():
    weights = np.array([1.0, 2, 5])
    best, on_grid = best_split(lambda x: weights @ np.log(x + 0.05), np.ones(3), [np.ones(3) / 3])
    np.testing.assert_allclose(best, 1.15 * weights / 8 - 0.05, atol=2e-3)
    assert on_grid < weights @ np.log(best + 0.05)
    assert best_split(lambda x: weights @ x, np.array([1, 1, 0.4]), [np.ones(3) / 3])[
        0
    ] == pytest.approx([0, 0.6, 0.4], abs=1e-6)


def test_the_ranking_equalises_the_last_dollars_worth_among_many_uses():
    """With gains of w log(1 + x), the best split has 1 + x in proportion to w."""
    weights, money = np.linspace(1, 2, 47), np.linspace(0, 10, 30)
    ranking = Ranking([(money, weight * np.log1p(money)) for weight in weights])
    best = (47 + 150) * weights / weights.sum() - 1
    np.testing.assert_allclose(ranking.split(150), best, atol=0.06)
    assert ranking.gain(150) == pytest.approx(weights @ np.log1p(best), rel=1e-3)


@pytest.mark.parametrize(("objective", "money"), [("dalys", 20e6), ("infections", -6e6)])
def test_the_order_of_steps_matches_an_exhaustive_search(config, economy, objective, money):
    kept = ("men", "women", "retention") if money > 0 else ("oral", "women", "circumcision")
    settings = with_allocation(config, kept, objective=objective).allocation
    programmes = Programmes(economy.on_draws(np.arange(8)), settings, is_cut=money < 0)
    curves, money = programmes.responses(), abs(money)

    def value(sums):
        return getattr(programmes.outcome_of(controls_for(curves, sums)).gains, objective).mean()

    grid = money * np.array([p for p in itertools.product(range(7), repeat=4) if sum(p) == 6]) / 6
    searched = [value(sums) for sums in grid if (sums <= [own.most_money for own in curves]).all()]
    found = Steps.of(curves, objective).split(money)
    assert found.sum() == pytest.approx(money)
    assert value(found) >= max(searched) - 0.01 * abs(max(searched))
    assert value(found) == pytest.approx(max(searched), rel=0.05)


def test_a_budget_read_from_the_steps_gains_what_a_whole_run_does(allocated):
    rows = allocated[1].query("-10e6 <= budget_usd_per_year <= 10e6")
    np.testing.assert_allclose(rows["gain_from_the_steps"], rows["gain_in_a_whole_run"], rtol=0.05)


def test_good_value_ends_where_the_verdicts_do(allocator, allocated):
    table = allocator.steps[False].table(allocator.curves.judge)
    assert table["icer"].dropna().is_monotonic_increasing
    good = table.loc[table["verdict"] != "not now", "usd_per_year"].sum()
    assert (table["verdict"] != "not now").tolist() == (table["icer"] < 500).tolist()
    rises = allocated[1].query("budget_usd_per_year > 0")
    past = (rises["budget_usd_per_year"] - good).clip(lower=0)
    np.testing.assert_allclose(rises["past_good_value_usd_per_year"], past, atol=1)


def test_the_best_split_is_never_worse_than_the_proportional_one(allocated):
    outcomes = allocated[1]
    assert (outcomes["gain_over_proportional_median"] >= 0).all()
    best, even = (outcomes[f"{n}lifetime_dalys_averted_median"] for n in ("", "proportional_"))
    assert (best >= even).all()


@pytest.mark.parametrize(
    "column", ["best_mean", "lifetime_dalys_averted_median", "proportional_median"]
)
def test_more_money_never_does_worse(allocated, column):
    gains = allocated[1][column]
    assert (np.diff(gains) > 0).all()
    assert (np.sign(gains) == np.sign(BUDGETS)).all()


def test_a_split_holds_on_draws_that_it_did_not_see(allocator):
    """It gets nearly all that a split chosen on those very draws would."""

    def steps(draws):
        curves = allocator.steps[False].responses
        return Steps.of(
            [replace(own, gains=own.gains.map(lambda rows: rows[:, draws])) for own in curves]
        )

    random, gains = np.random.default_rng(1), []
    for _ in range(6):
        seen, unseen = map(steps, random.permutation(256).reshape(2, -1))
        splits = (own.split(10e6) for own in (seen, unseen))
        gains.append([gains_for(unseen.responses, split).dalys.mean() for split in splits])
    ours, theirs = np.mean(gains, axis=0)
    assert ours > 0.95 * theirs


def test_a_split_costs_its_budget_through_the_ledger(config, allocator, allocated):
    """Programmes are priced alone, so a mix is about 1% out."""
    economy = allocator.economy
    ledger, weights = Ledger(economy), 1.03 ** -np.arange(14)

    def yearly(course, paid_for):
        totals = ledger.of_scenario(course, paid_for).groupby("year")["usd"].sum()
        return np.average(totals, weights=weights)

    usual = yearly(economy.baseline, economy.baseline)
    for budget, split in allocated[0].query("share > 0").groupby("budget_usd_per_year"):
        controls = dict(zip(split["control"], split["level"], strict=True))
        scenario = Scenario(start_year=2027, ramp_years=3, set=controls | config.allocation.given)
        course = economy.run(scenario, for_life=False)
        spent = yearly(course, economy.paid_for(scenario, course)) - usual
        assert split["usd_per_year"].sum() == pytest.approx(budget)
        assert spent == pytest.approx(budget, rel=0.015)


def test_by_default_no_split_goes_below_a_floor_or_cuts_treatment(config, allocator, allocated):
    moves, gained = allocator.of_todays_money()
    assert moves["usd_per_year"].sum() == pytest.approx(0, abs=1)
    assert gained["lifetime_dalys_averted_median"] > 0
    cuts = pd.concat([allocated[0], moves]).query("usd_per_year < 0 and programme != 'every_line'")
    assert not {"treatment", "retention"} & set(cuts["programme"])
    floors = [config.allocation.programmes[name].least for name in cuts["programme"]]
    assert len(floors) > 2
    assert (cuts["level"] >= np.array(floors) - 1e-9).all()


def test_money_buys_what_it_costs_even_when_prep_products_are_mixed(config, economy):
    settings = with_allocation(config, ("lenacapavir", "ring"))
    programmes = Programmes(economy, settings.allocation, is_cut=False)
    outcome = programmes.outcome_of(controls_for(programmes.responses(), np.array([8e6, 8e6, 0])))
    assert outcome.cost.mean() == pytest.approx(16e6, rel=0.02)


def test_every_budget_is_spent_and_beats_the_proportional_split(finished):
    splits, outcomes = (
        pd.read_csv(finished / f"results/combined/allocation{n}.csv") for n in ("", "_outcomes")
    )
    spent = splits.groupby("budget_usd_per_year")[
        ["usd_per_year", "probability_first_choice"]
    ].sum()
    np.testing.assert_allclose(spent, np.c_[spent.index, np.ones(len(spent))], rtol=1e-5)
    np.testing.assert_allclose(outcomes["best_mean"], outcomes["grid_mean"], rtol=0.05)
    assert (outcomes["gain_over_proportional_median"] > 0).all()
    assert np.sign(outcomes["infections_averted_median"]).tolist() == [-1, 1]


def test_a_budget_does_the_same_as_a_scenario_and_as_a_proportional_allocation(finished):
    release = corridor.load_release(finished / "results/latest")
    for row in release.table("allocation_outcomes").to_dict("records"):
        controls = {"spending_scale": row["spending_scale"]}
        impact = release.run_scenario(
            controls, ramp_years=row["ramp_years"], future="pooled"
        ).impact
        medians = impact.query("population == 'all_ages'").set_index("indicator")["median"]
        for name in ("infections_averted", "deaths_averted"):
            assert medians[name] == pytest.approx(row[f"proportional_{name}_median"], rel=0.01)
