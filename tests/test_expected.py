"""Expected values: against closed forms, and against other tables of the same thing."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from corridor.economics.costing.expected import expected_rows, icer, outcome_rows


def test_the_icer_is_a_ratio_of_means_and_its_error_is_its_spread_over_repeats():
    random = np.random.default_rng(1)
    dalys = random.lognormal(0, 1, (400, 1000))
    costs = 3000 * random.lognormal(0, 0.3, dalys.shape) - 200 * dalys
    found = pd.DataFrame(map(icer, costs, dalys))
    exact = 3000 * np.exp(0.3**2 / 2) / np.exp(1 / 2) - 200
    assert found["mean"].mean() == pytest.approx(exact, rel=0.01)
    assert np.median(costs / dalys) > 1.5 * exact
    assert found["standard_error"].mean() == pytest.approx(found["mean"].std(), rel=0.1)


@pytest.mark.parametrize(
    ("cost", "gain", "reading", "ratio"),
    [
        (6, 2, "costs more and helps", 3),
        (-6, 2, "saves money and helps", np.nan),
        (-6, -2, "does harm", 3),
        (6, -2, "does harm", np.nan),
        (6, 0.01, "effect unclear", np.nan),
    ],
)
def test_there_is_a_ratio_only_where_it_is_a_price(cost, gain, reading, ratio):
    spread = np.linspace(-5, 5, 100)
    found = icer(cost + spread, gain + spread)
    assert (found["reading"], found["mean"]) == (reading, pytest.approx(ratio, nan_ok=True))


def test_rejected_draws_are_left_out_and_the_worst_tenth_is_on_the_bad_side():
    sizes = stats.lognorm(1).ppf((np.arange(5000) + 0.5) / 5000)
    sizes[2500] = np.nan
    outcomes = np.column_stack([-sizes, -sizes, sizes])
    rows = pd.DataFrame(outcome_rows(outcomes))
    assert rows["worst_tenth"].tolist() == pytest.approx(np.exp(1.2816) * np.r_[-1, -1, 1], 0.01)
    means = {
        r["indicator"]: r["mean"] for r in expected_rows(outcomes, sizes, sizes, 4, is_free=False)
    }
    assert means["net_benefit"] == pytest.approx(3 * np.exp(0.5), rel=0.01)
    assert means["icer"] == pytest.approx(1)


def test_the_published_means_agree_wherever_they_stand(finished):
    def read(name):
        return pd.read_csv(finished / f"results/latest/{name}.csv")

    def assert_agree(found, expected):
        assert len(found) > 0
        np.testing.assert_allclose(found, expected[found.index], rtol=2e-3, atol=0.01)

    table, keys = read("combined/expected"), ["scenario", "indicator"]
    assert list(table) == [*keys, "mean", "standard_error", "reading"]
    means = table.set_index(keys)["mean"]
    for name, where in {
        "combined/expected_impact": "population == 'all_ages'",
        "combined/outcomes": "indicator != 'net_cost'",
        "counties/expected_impact": "county == county",
    }.items():
        rows = read(name).query(f"{where} and scenario != 'baseline'")
        assert_agree(rows.groupby(keys)["mean"].sum(), means)

    wide = means.unstack()
    assert_agree(wide["net_benefit"], 500 * wide["dalys_averted"] - wide["net_cost"])
    assert_agree(wide["icer"].dropna(), wide["net_cost"] / wide["dalys_averted"])
    halved = read("combined/other_baselines").query("baseline == 'baseline'").set_index("indicator")
    depths = read("combined/cut_depths").set_index(["donor_cut", "indicator"])["mean"]
    assert [
        halved["mean"]["icer_at_50%"],
        halved["mean"]["more_deaths_at_50%"],
        depths[0.5, "more_deaths"],
    ] == pytest.approx(
        [means["donor_cut_50", "icer"], *[-means["donor_cut_50", "deaths_averted"]] * 2], rel=1e-4
    )
    with np.load(finished / "results/latest/combined/infections.npz") as draws:
        averted = draws["baseline all_ages"] - draws["donor_cut_50 all_ages"]
    row = table.set_index(keys).loc["donor_cut_50", "infections_averted"]
    assert [row["mean"], row["standard_error"]] == pytest.approx(
        [averted.mean(), stats.sem(averted)], rel=1e-4
    )
