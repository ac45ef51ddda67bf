import itertools
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator

import corridor
from corridor.base.errors import InputError
from corridor.config.futures import Future
from corridor.config.schema import Scenario
from corridor.economics.decisions.doubts import Watched
from corridor.economics.decisions.splitting import Ranking, minimax_split
from corridor.economics.decisions.tipping import tipping_rows
from corridor.economics.decisions.value_of_information import across_futures
from corridor.engine.solver import Observable
from corridor.loading.load import load_config
from corridor.models.combined.funding import PART_CONTROLS
from corridor.release.advice_changes import crossed_tipping_points
from corridor.release.run_summary import RunSummary
from helpers import ROOT


@pytest.fixture(scope="module")
def release(finished):
    return corridor.load_release(finished / "results/latest")


def from_2027(ramp_years=0, **controls):
    return Scenario(start_year=2027, ramp_years=ramp_years, set=controls)


def deaths(economy, scenario):
    course = economy.run(scenario, for_life=False)
    return (course.deaths - economy.baseline.within_forecast().deaths).sum(axis=1)


@pytest.mark.parametrize("fall", [0, 0.05])
def test_a_trend_holds_in_every_draw_and_leaves_history_alone(economy, fall):
    world = economy.in_future(Future(label="a", reason="b", source="c", incidence_fall=fall))
    wanted = [Observable("incidence", "adults", year) for year in (2026, 2030, 2040, 2035)]
    own, usual = (e.projector.run(None, wanted).values for e in (world, economy))
    np.testing.assert_array_equal(own[:, 0], usual[:, 0])
    expected = own[:, :1] * (1 - fall) ** np.array([4, 14, 9])
    # The search falls short in a draw whose key populations have an epidemic that grows by itself.
    groups = [Observable("new_infections", who, 2040) for who in ("msm", "pwid", "all_ages")]
    infections = world.projector.run(None, groups).values
    can_hold = infections[:, :2].sum(axis=1) < 0.75 * infections[:, 2]
    gaps = np.abs(own[:, 1:3] / expected[:, :2] - 1).max(axis=1)
    assert np.quantile(gaps, 0.9) < 2e-3 and gaps[can_hold].max() < 0.05 and can_hold.mean() > 0.9
    np.testing.assert_allclose(own[can_hold, 3], expected[can_hold, 2], rtol=0.12)


def test_stock_carries_a_pause_and_not_an_exit(config, economy):
    rigid = economy.in_future(config.futures["rigid_money"])
    np.testing.assert_array_equal(rigid.baseline.deaths, economy.baseline.deaths)
    pause = Scenario.model_validate({"set": {"us_scale": {2027: 0, 2027.25: "baseline"}}})
    no_stock = rigid.with_parameters_scaled({"stock_months": 0.25})
    assert deaths(rigid, pause).mean() < 1.05 * deaths(economy, pause).mean()
    assert deaths(no_stock, pause).mean() > 1.1 * deaths(rigid, pause).mean()
    assert (
        deaths(rigid, from_2027(us_scale=0)).mean()
        > 3 * deaths(economy, from_2027(us_scale=0)).mean()
    )


def test_with_rigid_money_treatment_settles_at_what_is_still_paid_for(config, economy):
    rigid = economy.in_future(config.futures["rigid_money"])
    on_art = sum(rigid.run(from_2027(donor_cut=0.5), for_life=False).years_on_art.values())
    before = sum(rigid.baseline.years_on_art.values())[:, 0]
    government = rigid.projector.sets[
        :, list(rigid.model.parameters).index("government_share_of_supplies")
    ]
    # Some more are on the books, since those who start wait for drugs like the rest.
    enrolled = on_art[:, 9] / before / (1 - 0.5 * (1 - government))
    assert ((enrolled > 1) & (enrolled < 1.15)).all()

    restored = deaths(rigid, from_2027(donor_cut=0.5, supplies_replaced=1))
    # What is left is the harm of losing staff and other services, as if money could move.
    np.testing.assert_allclose(restored, deaths(economy, from_2027(donor_cut=0.5)), rtol=0.1)
    assert (restored < 0.4 * deaths(rigid, from_2027(donor_cut=0.5))).all()


@pytest.mark.parametrize("how", ["a share", "every part", "dollars"])
def test_making_up_all_of_a_phased_cut_leaves_no_harm_and_costs_the_cut(config, economy, how):
    rigid = economy.in_future(config.futures["rigid_money"])
    usual = {
        payer: economy.projector.setting.inputs[payer].values[-1]
        for payer in ("government", "united_states")
    }
    controls = {
        "a share": {"donor_cut": 0.5, "government_replaces": 1},
        "every part": {"us_scale": 0.3} | dict.fromkeys(PART_CONTROLS, 1),
        "dollars": {"us_usd": 0, "government_usd": sum(usual.values())},
    }[how]
    assert np.abs(deaths(rigid, from_2027(4, **controls))).max() < 1
    assert np.abs(rigid.run(from_2027(4, **controls)).spending_change).max() < 100


def test_a_cut_to_staff_and_systems_hurts_and_a_sudden_one_closes_more_clinics(economy):
    services = {
        f"{part}_replaced": 1
        for part in ("supplies", "staff", "testing", "pregnancy", "prevention")
    }
    assert (deaths(economy, from_2027(donor_cut=0.5, **services)) > 100).all()
    wanted = [Observable("clinics_disrupted", "all_ages", year) for year in range(2027, 2035)]
    sudden, slow = (
        economy.projector.run(from_2027(years, us_scale=0), wanted).values.max(axis=1)
        for years in (0, 6)
    )
    assert (sudden > 1.5 * slow).all()


def test_withholding_a_tenth_of_the_drugs_takes_about_a_tenth_off_treatment(economy):
    runs = (
        economy.run(from_2027(treatment_withheld=0.1), for_life=False),
        economy.baseline.within_forecast(),
    )
    own, usual = (sum(run.years_on_art.values()) for run in runs)
    assert 0.05 < np.median(1 - (own / usual).min(axis=1)) < 0.13


def test_the_global_funds_controls_move_its_own_share_of_other_donors_money(economy):
    fund, others = (
        economy.run(from_2027(**{name: 0})) for name in ("global_fund_scale", "other_donor_scale")
    )
    share = economy.projector.setting.inputs["global_fund_share"].values[-1]
    np.testing.assert_allclose(
        fund.of("spending_change", "other_donors"), share * others.spending_change, rtol=1e-6
    )


def test_replacing_nothing_that_was_cut_changes_nothing(economy):
    parts = ("supplies", "staff", "testing", "pregnancy", "prevention")
    assert not deaths(economy, from_2027(**{f"{part}_replaced": 1 for part in parts})).any()


def test_help_with_suppression_follows_its_formula_and_may_do_nothing(economy):
    effect = economy.projector.sets[:, list(economy.model.parameters).index("suppression_effect")]
    wanted = [Observable("suppressed_among_on_art", "fsw", 2030)]
    usual, more = (
        economy.projector.run(s, wanted).values[:, 0]
        for s in (None, from_2027(suppression_scale=2))
    )
    odds = (1 / more - 1) / (1 / usual - 1)
    np.testing.assert_allclose(odds, np.exp(-np.maximum(effect, 0)), rtol=1e-6)
    assert 0 < (effect <= 0).mean() < 0.4


@pytest.mark.parametrize("seed", range(6))
def test_the_robust_split_is_that_of_brute_force(seed):
    random, money = np.random.default_rng(seed), np.linspace(0, 10, 7)
    gains = [
        [random.uniform(1, 9) * -np.expm1(-money / random.uniform(1, 6)) for _ in range(3)]
        for _ in range(3)
    ]
    # Half are cuts, whose harm grows with their size.
    gains = [[own[::-1] - own[-1] if seed % 2 else own for own in future] for future in gains]
    grid = (
        np.array(
            [(a, b, 60 - a - b) for a, b in itertools.product(range(61), repeat=2) if a + b <= 60]
        )
        / 10
    )

    def values(splits):
        return np.array(
            [
                sum(PchipInterpolator(money, g)(splits[:, at]) for at, g in enumerate(own))
                for own in gains
            ]
        )

    best = values(grid).max(axis=1, keepdims=True)
    futures = [[(money, own) for own in future] for future in gains]
    found = minimax_split(futures, 6)
    assert found.sum() == pytest.approx(6) and (found >= -1e-9).all()
    assert [Ranking(own).gain(6) for own in futures] == pytest.approx(best[:, 0], abs=0.01)
    least = (best - values(grid)).max(axis=0).min()
    assert least - 0.05 < (best - values(found[None])).max() < least + 0.01


def test_the_worth_of_knowing_the_future_has_its_closed_form():
    benefits = np.zeros((2, 4, 2))
    benefits[0, :, 1], benefits[1, :, 1] = [-10, -10, -10, 10], 30
    found = across_futures(benefits, np.array([0.8, 0.2]))
    # Acting is worth 0.8 x -5 + 0.2 x 30 = 2; only in the second future, 6; only where it pays, 8.
    assert (found["future"][0], found["all_with_future"][0]) == pytest.approx((4, 6))


@pytest.mark.parametrize(
    ("futures", "message"),
    [
        ({"central": {"scale": {"art": 2}}}, "the run as fitted"),
        ({"plateau": {"scale": {"atr": 2}}}, "Did you mean 'art'"),
        ({"plateau": {"incidence_fall": 5}}, "incidence_fall"),
        ({"lower_msm_risk": {"watch_incidence": "msn"}}, "Did you mean 'msm'"),
        ({"mine": {"label": "a", "reason": "b", "source": "c"}}, "changes nothing"),
    ],
)
def test_a_faulty_future_is_refused(futures, message):
    with pytest.raises(InputError, match=message):
        load_config(
            ROOT / "config", overrides={"futures": futures, "data": {"folder": str(ROOT / "data")}}
        )


def test_the_central_future_is_the_published_run(release):
    futures, key = release.table("futures"), ["scenario", "indicator"]
    assert list(futures) == ["future", *key, "mean", "median", "lower", "upper"]
    expected = release.table("expected").set_index(key)["mean"]
    for name, rows in futures.groupby("future"):
        own = rows.set_index(key)["mean"]
        assert own.index.equals(expected.index)
        assert own.equals(expected) == (name == "central")
    assert {"pooled", "measured_only"} < set(futures["future"])


@pytest.mark.parametrize(
    ("future", "name"),
    [
        ("plateau", "circumcision_stop"),
        ("rigid_money", "donor_cut_50"),
        ("pooled", "agreed_funding"),
        ("measured_only", "testing_up_50"),
        ("pooled", "circumcision_lake"),
    ],
)
def test_run_scenario_gives_the_tables_answer(release, future, name):
    own = release.manifest["config"]["scenarios"]["combined"][name]
    timing = {key: own.get(key) for key in ("start_year", "ramp_years", "counties")}
    is_a_stress_test = future in release.manifest["config"]["futures"]
    draws = release.table("stress_draws")["draw"] if is_a_stress_test else None
    result = release.run_scenario(own["set"], **timing, future=future, draws=draws)
    found = (
        result.impact.merge(result.expected_impact)
        .query("population == 'all_ages'")
        .set_index("indicator")
    )
    table = (
        release.table("futures")
        .query("future == @future and scenario == @name")
        .set_index("indicator")
    )
    ends = ["mean", "median", "lower", "upper"]
    pd.testing.assert_frame_equal(found[ends], table.loc[found.index, ends], rtol=1e-5)
    with pytest.raises(InputError, match="Did you mean 'plateau'"):
        release.run_scenario(own["set"], future="plato")


def test_regret_is_against_each_futures_best_and_the_robust_split_has_least(release):
    published = release.table("allocation_outcomes").set_index("budget_usd_per_year")
    for budget, rows in release.table("regret").groupby("budget_usd_per_year"):
        dalys, regret = (
            rows.pivot(index="split", columns="future", values=v)
            for v in ("dalys_averted", "regret")
        )
        best = pd.Series({future: dalys.loc[future, future] for future in dalys})
        np.testing.assert_allclose(regret, best - dalys, atol=0.01)
        assert regret.min(axis=None) >= 0 and regret.loc["robust"].max() == regret.max(axis=1).min()
        assert best["pooled"] == pytest.approx(
            published.loc[budget, "lifetime_dalys_averted_mean"], rel=0.05
        )
    sums = (
        release.table("future_splits")
        .groupby(["budget_usd_per_year", "split"])["usd_per_year"]
        .sum()
    )
    np.testing.assert_allclose(sums, sums.index.get_level_values(0), rtol=1e-6)


def test_an_option_pays_on_the_stated_side_of_its_tipping_point_and_not_on_the_other():
    random = np.random.default_rng(1)
    values, unrelated = random.uniform(0, 10, (2, 2000))
    quantities = [
        Watched("a", "linked", "", values, 2),
        Watched("b", "unrelated", "", unrelated, 2),
    ]
    for sign, side in ((1, "above"), (-1, "below")):
        (found,) = tipping_rows(sign * (values - 7) + random.normal(0, 2, 2000), quantities)
        assert (found["quantity"], found["pays_when"]) == ("linked", side)
        assert found["tipping_point"] == pytest.approx(7, abs=0.5)
    assert not list(tipping_rows(values + 1, quantities))


def test_the_incidence_to_watch_is_the_groups_own_in_the_forecast(release):
    today = release.table("watched").set_index("quantity")["today"]
    forecast = release.run_scenario({}, future="pooled").forecast
    baseline = forecast.query("indicator == 'incidence' and year == 2026")
    medians = baseline.set_index("population")["median"]
    assert today["adults' incidence in 2026"] == pytest.approx(medians["adults"], rel=1e-3)
    own = today["incidence among men who have sex with men in 2026"]
    assert own == pytest.approx(medians["msm"], rel=1e-3)


def test_the_steps_of_replacing_add_up_to_the_whole_cut(release):
    steps = (
        release.table("replacements")
        .groupby("future")[["deaths_averted", "dalys_averted", "net_cost"]]
        .sum()
    )
    whole = (
        release.table("futures")
        .query("scenario == 'donor_cut_50'")
        .pivot(index="future", columns="indicator", values="mean")
    )
    # A future that changes only prices has every draw in one table, and a few in the other.
    same = ["pooled", "central", "measured_only", "plateau", "rigid_money"]
    np.testing.assert_allclose(steps.loc[same], -whole.loc[same, steps.columns], rtol=1e-4)
    assert set(release.table("replacements")["part"].head(2)) == {"supplies", "staff"}


def test_changes_say_when_new_data_cross_a_tipping_point(release, tmp_path):
    later = shutil.copytree(
        release.folder, tmp_path / "later", ignore=shutil.ignore_patterns("briefs", "*.png")
    )
    before = RunSummary(release.folder)
    assert crossed_tipping_points(before, RunSummary(later)) == []
    point = release.table("tipping_points").iloc[0]
    watched = release.table("watched")
    just_past = point["tipping_point"] + 1e-3 * (point["tipping_point"] - point["today"])
    watched.loc[watched["quantity"] == point["quantity"], "today"] = just_past
    watched.to_csv(later / "combined/watched.csv", index=False)
    line = crossed_tipping_points(before, RunSummary(later))[0]
    assert before.labels[point["scenario"]] in line and point["quantity"] in line


def test_a_scenarios_spending_is_its_ledgers_total_in_the_tables_and_in_a_notebook(release):
    own = release.manifest["config"]["scenarios"]["combined"]["package"]
    result = release.run_scenario(
        own["set"], start_year=own["start_year"], ramp_years=own["ramp_years"]
    )
    tables = [
        release.table(name).query("scenario == 'package'")
        for name in ("forecast", "ledger", "expected")
    ]
    for forecast, ledger, expected in (tables, (result.forecast, result.ledger, result.expected)):
        spending = forecast.query("indicator == 'spending' and year > 2026")["median"]
        np.testing.assert_allclose(spending, ledger.groupby("year")["usd"].sum(), rtol=1e-4)
        np.testing.assert_allclose(expected["mean"], tables[2]["mean"], rtol=1e-4)
    assert spending.iloc[-1] > 1.01 * release.table("budget_today")["usd"].sum()
