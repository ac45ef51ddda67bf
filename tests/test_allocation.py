"""The best split of a budget: against a search, a scenario, and draws that it did not see."""

import itertools

import numpy as np
import pandas as pd
import pytest

import corridor
from corridor.config.schema import Scenario
from corridor.config.slices import AllocationSlice
from corridor.economics.costing.ledger import Ledger
from corridor.economics.decisions.allocation import Allocator
from corridor.economics.decisions.curves import Programmes
from corridor.economics.decisions.splitting import Ranking, best_split

BUDGETS = [-60e6, -10e6, 2e6, 10e6, 50e6]


def with_allocation(config, kept=None, **changes):
    programmes = {n: p for n, p in config.allocation.programmes.items() if not kept or n in kept}
    changes = {"draws": 16, "budgets_usd_per_year": BUDGETS, "programmes": programmes} | changes
    wanted = config.allocation.model_copy(update=changes)
    return AllocationSlice.of(config).model_copy(update={"allocation": wanted})


@pytest.fixture(scope="module")
def allocator(config, economy):
    return Allocator(economy, with_allocation(config))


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
def test_the_optimiser_matches_an_exhaustive_search(config, economy, objective, money):
    kept = ("men", "women", "retention") if money > 0 else ("oral", "women", "circumcision")
    settings = with_allocation(config, kept, objective=objective, draws=8)
    allocator = Allocator(economy, settings)
    programmes, money = allocator.more if money > 0 else allocator.less, abs(money)

    def value(shares):
        return programmes.outcome(programmes.scale_ups(money * np.array(shares))).gain.mean()

    grid = np.array([p for p in itertools.product(range(7), repeat=4) if sum(p) == 6]) / 6
    searched = [value(shares) for shares in grid if (shares * money <= programmes.most_money).all()]
    found = allocator.best_shares(programmes, money)[0]
    assert found.sum() == pytest.approx(1)
    assert value(found) >= max(searched) - 1e-3 * abs(max(searched))
    assert value(found) == pytest.approx(max(searched), rel=0.05)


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


def test_a_split_holds_on_draws_that_it_did_not_see(config, economy, allocator, allocated):
    """It gets nearly all that a split chosen on those very draws would."""
    assert (allocated[1]["unseen_gain_mean"] > 0).all()
    unseen = economy.on_draws(np.flatnonzero(allocator.unseen))
    assert len(unseen.baseline.infections) == 8
    chosen = allocator.best_shares(allocator.more, 10e6)[0] * 10e6
    sums = dict(zip(allocator.more.members, chosen, strict=True))
    kept = ("women", "men", "fsw", "retention", *(name for name in sums if sums[name] > 0))
    other = Allocator(unseen, with_allocation(config, kept))
    splits = [np.array([sums[name] for name in other.more.members])]
    splits.append(other.best_shares(other.more, 10e6)[0] * 10e6)
    ours, theirs = (other.more.outcome(other.more.scale_ups(s)).gain.mean() for s in splits)
    assert ours > 0.95 * theirs


@pytest.mark.parametrize(("draws", "within"), [("chosen", 0.015), ("all", 0.1)])
def test_a_split_costs_its_budget_through_the_ledger(config, allocator, allocated, draws, within):
    """Programmes are priced alone, so a mix is about 1% out. Other draws add their noise,
    which is greatest where the size of a key population sets the cost."""
    economy = allocator.more.economy if draws == "chosen" else allocator.economy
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
        assert spent == pytest.approx(budget, rel=within)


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
    outcome = programmes.outcome(programmes.scale_ups(np.array([8e6, 8e6, 0])))
    assert outcome.cost.mean() == pytest.approx(16e6, rel=0.02)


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


def test_a_budget_does_the_same_as_a_scenario_and_as_a_proportional_allocation(finished):
    release = corridor.load_release(finished / "results/latest")
    for row in release.table("allocation_outcomes").to_dict("records"):
        controls = {"spending_scale": row["spending_scale"]}
        impact = release.run_scenario(controls, ramp_years=row["ramp_years"]).impact
        medians = impact.query("population == 'all_ages'").set_index("indicator")["median"]
        for name in ("infections_averted", "deaths_averted"):
            assert medians[name] == pytest.approx(row[f"proportional_{name}_median"], rel=0.01)
