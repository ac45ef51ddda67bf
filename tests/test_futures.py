import itertools
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator

import corridor
from corridor.base.errors import InputError
from corridor.config.futures import Future
from corridor.config.schema import Config, Scenario
from corridor.config.slices import CostSlice, brief_slice
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.splitting import Ranking, minimax_split
from corridor.economics.decisions.tipping import along
from corridor.economics.decisions.value_of_information import across_futures
from corridor.engine.solver import Observable
from corridor.loading.load import load_config
from corridor.release.advice_changes import crossed_tipping_points
from corridor.release.run_summary import RunSummary
from corridor.reporting.briefs import wording
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.national import compose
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
    # It is slow to reach in a draw where incidence hardly answers to sexual risk.
    gaps = np.abs(own[:, 1:3] / expected[:, :2] - 1).max(axis=1)
    assert np.quantile(gaps, 0.9) < 2e-3 and gaps.max() < 0.05
    np.testing.assert_allclose(own[:, 3], expected[:, 2], rtol=0.12)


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
    assert (restored < 0.3 * deaths(rigid, from_2027(donor_cut=0.5))).all()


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


@pytest.mark.parametrize(
    ("future", "name"),
    [
        ("plateau", "circumcision_stop"),
        ("rigid_money", "donor_cut_50"),
        ("revised_up", "circumcision_lake"),
    ],
)
def test_run_scenario_gives_the_tables_answer(release, future, name):
    own = release.manifest["config"]["scenarios"]["combined"][name]
    timing = {key: own.get(key) for key in ("start_year", "ramp_years", "counties")}
    result = release.run_scenario(own["set"], **timing, future=future)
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
        assert (
            1 - 1e-6
            <= 1
            + (best["central"] - published.loc[budget, "lifetime_dalys_averted_mean"])
            / abs(best["central"])
            < 1.3
        )
    sums = (
        release.table("future_splits")
        .groupby(["budget_usd_per_year", "split"])["usd_per_year"]
        .sum()
    )
    np.testing.assert_allclose(sums, sums.index.get_level_values(0), rtol=1e-6)


def test_each_tipping_point_has_the_other_verdict_just_either_side(release):
    config = Config.model_validate(release.manifest["config"])
    economy = Economy(CostSlice.of(config), release.folder / "combined", config.forecast.draws)
    points = release.table("tipping_points")
    assert points["future"].nunique() > 1
    for point in points.itertuples():
        future, scenario = (
            config.futures[point.future],
            config.scenarios["combined"][point.scenario],
        )
        is_trend = future.incidence_fall is not None
        step = 0.006 if is_trend else 0.06 * np.sign(next(iter(future.scale.values())) - 1)
        pays = []
        for side in (-1, 1):
            world = economy.in_future(along(future, point.position + side * step))
            course = world.run(scenario)
            dalys, cost = world.benefit(course, world.paid_for(scenario, course))
            pays.append(500 * dalys.mean() > cost.mean())
        assert pays == [point.pays_when == "below", point.pays_when == "above"], point


def test_the_incidence_to_watch_is_the_groups_own_in_the_forecast(release):
    today = release.table("watched").set_index("quantity")["today"]
    baseline = release.table("forecast").query(
        "scenario == 'baseline' and indicator == 'incidence' and year == 2026"
    )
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
    np.testing.assert_allclose(steps, -whole[steps.columns], rtol=1e-4)
    assert release.table("replacements")["part"].iloc[0] == "supplies"


def test_changes_say_when_new_data_cross_a_tipping_point(release, tmp_path):
    later = shutil.copytree(
        release.folder, tmp_path / "later", ignore=shutil.ignore_patterns("briefs", "*.png")
    )
    before = RunSummary(release.folder)
    assert crossed_tipping_points(before, RunSummary(later)) == []
    point = (
        release.table("tipping_points")
        .query("future == 'plateau'")
        .nlargest(1, "tipping_point")
        .iloc[0]
    )
    watched = release.table("watched")
    watched.loc[watched["quantity"] == point["quantity"], "today"] = point["tipping_point"] - 1e-3
    watched.to_csv(later / "combined/watched.csv", index=False)
    (line,) = crossed_tipping_points(before, RunSummary(later))
    assert before.labels[point["scenario"]] in line and "yearly fall" in line


def test_no_brief_is_sure_of_advice_that_a_future_reverses(release, tmp_path):
    folder = shutil.copytree(
        release.folder, tmp_path / "planted", ignore=shutil.ignore_patterns("briefs", "*.png")
    )
    settings = brief_slice(Config.model_validate(release.manifest["config"]))
    if not (folder / "run.json").exists():
        (folder / "run.json").write_text(json.dumps(release.manifest))
    futures, option = release.table("futures"), "ring_50"
    assert wording.sureness(Findings(settings, folder), option).startswith("Very sure")

    findings = Findings(settings, folder)
    leader = wording.best_value(findings, findings.of_lever("prep"))
    is_own = futures["scenario"].isin([option, leader]) & (futures["indicator"] == "net_benefit")
    futures.loc[is_own & (futures["future"] == "rigid_money"), "mean"] *= -1
    futures.to_csv(folder / "combined/futures.csv", index=False)
    planted = Findings(settings, folder)
    assert wording.sureness(planted, option).startswith(
        "Not sure: the verdict reverses if money cannot"
    )
    briefs = compose(planted)
    assert dict(briefs["prep"].messages)["How sure we are."].startswith(
        "Not sure: the verdict reverses"
    )
    assert planted.label(leader) not in briefs["summary"].headline
    assert (
        wording.lowered(planted.label(leader))
        not in dict(briefs["summary"].messages)["What we advise."]
    )
