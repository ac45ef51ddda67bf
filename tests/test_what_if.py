import shutil
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
import sympy as sp
import yaml
from playwright.sync_api import expect, sync_playwright

import corridor
from corridor.base.errors import InputError
from corridor.config.schema import Config
from corridor.config.slices import CostSlice
from corridor.economics.costing.appraisal import appraise
from corridor.economics.costing.economy import Economy
from corridor.economics.what_if.sliders import sliders_by_heading
from corridor.economics.what_if.subsample import representative_draws
from corridor.engine.curves import Curve
from corridor.engine.declaration import Model
from corridor.engine.javascript import solver_source
from corridor.engine.solver import Observable, Solver
from corridor.loading.load import load_config, scenario_for
from corridor.reporting.plain_figures import rounded
from corridor.scenarios.levers import lever_of
from helpers import MY_LABEL, copy_project

ENDS = ["median", "lower", "upper"]
SLIDERS = [slider for sliders in sliders_by_heading().values() for slider in sliders]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def release(finished):
    return corridor.load_release(finished / "results/latest")


@pytest.fixture(scope="module")
def address(release, tmp_path_factory):
    """The page alone, as it would come by email."""
    alone = tmp_path_factory.mktemp("mail") / "what_if.html"
    shutil.copy(release.folder / alone.name, alone)
    assert alone.stat().st_size < 10e6
    return alone.as_uri()


@pytest.fixture
def page(browser, address):
    page = browser.new_page(viewport={"width": 360, "height": 740}, offline=True)
    errors, requests = [], set()
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message))
    page.on("request", lambda request: requests.add(request.url.partition("#")[0]))
    page.goto(f"{address}#start_year=2027")
    yield settled(page)
    page.close()
    assert (errors, requests) == ([], {address})


def settled(page):
    """With every section unfolded."""
    page.evaluate("document.querySelectorAll('.fold').forEach((own) => { own.open = true; })")
    page.wait_for_selector("#answer[aria-busy=false]")
    return page


def follow(page, link):
    page.goto(link)
    page.reload()
    return settled(page)


def random_setting(random):
    moved = [SLIDERS[at] for at in random.choice(len(SLIDERS), 6, replace=False)]
    values = {slider.control: round(random.uniform(0, slider.most), 3) for slider in moved}
    return {
        "start_year": int(random.integers(2027, 2036)),
        "ramp_years": int(random.integers(0, 5)),
        # Four products are for the same women.
        "set": {name: to / 4 if "coverage" in name else to for name, to in values.items()},
    }


def test_it_agrees_with_run_scenario_and_the_costs_on_the_same_draws(page, release):
    draws = release.table("what_if_draws")["draw"].to_numpy()
    settings = CostSlice.of(Config.model_validate(release.manifest["config"]))
    economy = Economy(settings, release.folder / "combined", settings.forecast.draws)
    economy, random = economy.on_draws(draws), np.random.default_rng(16)
    for setting in (random_setting(random) for _ in range(10)):
        found = page.evaluate("answer", setting)
        timing = {key: setting[key] for key in ("start_year", "ramp_years")}
        result = release.run_scenario(setting["set"], **timing, draws=draws)
        impact = result.impact.query("population == 'all_ages'").set_index("indicator")
        means = result.expected_impact.query("population == 'all_ages'").set_index("indicator")
        for name in ("infections_averted", "deaths_averted"):
            assert found[name].pop("mean") == pytest.approx(means["mean"][name], 1e-6, abs=1e-4)
            assert found[name] == pytest.approx(dict(impact.loc[name, ENDS]), rel=1e-6, abs=1e-4)
        for name in ("new_infections", "aids_deaths"):
            path = result.forecast.query(f"population == 'all_ages' and indicator == '{name}'")
            shown = pd.DataFrame(found[name]["setting"])[ENDS]
            np.testing.assert_allclose(shown, path[ENDS][1:], rtol=1e-6)

        scenario = scenario_for(economy.model, settings.forecast, "random", setting)
        course = economy.run(scenario, for_life=False)
        rows = appraise(
            *(economy.costing, settings.costs, course, economy.baseline.within_forecast()),
            economy.paid_for(scenario, course),
            not lever_of(economy.model, scenario)[1].paid_by_health,
        )
        cost = next(row for row in rows if row["indicator"] == "net_cost")
        del found["net_cost"]["mean"]
        assert found["net_cost"] == pytest.approx({end: cost[end] for end in ENDS}, rel=1e-6)


def test_every_published_scenario_survives_its_link_and_gives_the_published_medians(page, release):
    answers = page.evaluate(
        "Object.fromEntries(data.scenarios.map((s) => [s.name, answer(fromLink(toLink(s)))]))"
    )
    tables = [
        release.table("impact").query("population == 'all_ages' and scenario != 'baseline'"),
        release.table("costs").query("indicator == 'net_cost' and unit == 'USD'"),
    ]
    published = pd.concat(tables).set_index(["scenario", "indicator"])["median"]
    scenarios = release.manifest["config"]["scenarios"]["combined"]
    limited = [name for name, own in scenarios.items() if own.get("counties")]
    assert "circumcision_lake" in limited
    published = published.drop(limited, level="scenario", errors="ignore")
    assert not set(limited) & set(answers)
    agreement = release.table("what_if_agreement").set_index(["scenario", "indicator"])
    assert set(agreement.index) == set(published.index)
    assert {"us_pause_90_days", "clearance_4_days", "mine"} < set(answers)
    for (name, indicator), median in published.items():
        shown, stated = answers[name][indicator]["median"], agreement.loc[name, indicator]
        assert shown == pytest.approx(median, rel=0.1)
        assert [shown, median] == pytest.approx(stated[["page_median", "median"]].tolist(), 1e-4)


def test_a_future_gives_the_same_answer_on_the_page_in_the_table_and_in_run_scenario(page, release):
    draws = release.table("what_if_draws")["draw"].to_numpy()
    assert len(draws) == release.manifest["config"]["forecast"]["draws"]
    table = release.table("futures").set_index(["future", "scenario", "indicator"])["mean"]
    # The other futures' rows are for fewer draws.
    for future in ("central", "pooled", "measured_only"):
        for name in ("donor_cut_50", "testing_up_50"):
            setting = page.evaluate("(name) => data.scenarios.find((s) => s.name === name)", name)
            found = page.evaluate("answer", setting | {"future": future})
            for what in ("infections_averted", "deaths_averted"):
                assert found[what]["mean"] == pytest.approx(table[future, name, what], rel=1e-4)

    page.select_option("#future", "plateau")
    page.press("#testing_scale", "End")
    setting = page.evaluate("setting")
    timing = {key: setting[key] for key in ("start_year", "ramp_years")}
    result = release.run_scenario(setting["set"], **timing, future="plateau").expected_impact
    means = result.query("population == 'all_ages'").set_index("indicator")["mean"]
    follow(page, settled(page).input_value("#link"))
    assert page.inner_text("#deaths") == f"About {rounded(means['deaths_averted'])} fewer deaths"


def test_a_countys_part_is_that_of_its_table_and_no_hidden_group_has_one(page, release):
    table = pd.read_csv(release.folder / "counties/impact.csv").query("county == 'Kisumu'")
    medians = table.set_index(["scenario", "indicator"])["median"]
    for name in ("donor_cut_50", "circumcision_double", "package"):
        setting = page.evaluate("(name) => data.scenarios.find((s) => s.name === name)", name)
        found = page.evaluate("answer", setting | {"county": "Kisumu"})["county"]
        for what, own in found.items():
            assert own["median"] == pytest.approx(medians[name, what], rel=1e-3)
    page.select_option("#county", "Kisumu")
    page.press("#msm_lenacapavir_coverage", "End")
    assert "never shown by county" in settled(page).inner_text("#in-county")


def test_a_budget_in_shillings_is_that_budget_in_dollars(page, release):
    control = page.evaluate("data.budgets[0].control")
    page.fill(f"#{control}", "12.9")
    setting = page.evaluate("setting")
    assert setting["set"] == {control: pytest.approx(12.9e9 / 129)}
    timing = {key: setting[key] for key in ("start_year", "ramp_years")}
    result = release.run_scenario(setting["set"], **timing).expected_impact
    means = result.query("population == 'all_ages'").set_index("indicator")["mean"]
    assert rounded(abs(means["deaths_averted"])) in settled(page).inner_text("#deaths")
    assert "KES\u00a012.9\u00a0billion a\u00a0year" in page.inner_text("#changes")


def test_a_typed_budget_is_read_or_its_error_stays_and_names_the_box(page):
    for text, billions in {"KES 50": 50, "15,5": 15.5, "500 million": 0.5}.items():
        page.fill("#us_usd", text)
        page.press("#us_usd", "Tab")
        assert page.evaluate("setting.set.us_usd") == pytest.approx(billions * 1e9 / 129)
    for text in ("500", "1,500", "a lot"):
        page.fill("#us_usd", text)
        page.fill("#private_usd", "10")
        assert "from the United States cannot be" in settled(page).inner_text("#problem")
        assert page.input_value("#us_usd") == text and not page.is_visible("#figures")
    page.fill("#us_usd", "15")
    page.fill("#donor_cut", "0.5")
    assert "KES\u00a07.5\u00a0billion from the United States" in settled(page).inner_text(
        "#changes"
    )


def test_making_up_all_of_a_cut_leaves_no_harm(page):
    page.fill("#donor_cut", "0.5")
    page.press("#government_replaces", "End")
    assert settled(page).inner_text("#deaths") == "No change in deaths"


def test_it_opens_on_the_briefs_figures_and_can_start_from_a_plan(page, address, release):
    assert page.input_value("#future") == "central"
    follow(page, address)
    table = release.table("futures").set_index(["future", "scenario", "indicator"])["mean"]
    deaths = rounded(-table["pooled", "agreed_funding", "deaths_averted"])
    assert page.inner_text(
        "#deaths"
    ) == f"About {deaths} more deaths" and "as in the briefs" in page.inner_text("#basis")
    page.select_option("#county", "Kisumu")
    assert "can differ from its brief" in settled(page).inner_text("#basis")
    assert page.locator("#county option").all_inner_texts()[1:3] == ["Baringo", "Bomet"]
    page.select_option("#scenario", "plan keep_treatment")
    plan = release.plan("keep_treatment")
    follow(page, settled(page).input_value("#link"))
    assert f"{rounded(plan.about['deaths_averted'])} fewer deaths" in page.inner_text("#of-plan")
    assert page.evaluate("shown.deaths_averted.mean") == pytest.approx(
        table["pooled", "agreed_funding", "deaths_averted"] + plan.about["deaths_averted"], rel=1e-3
    )
    assert "future pooled" in page.input_value("#yaml")
    page.click("#reset")
    assert "Every doubt at once" in settled(page).inner_text(".glance")


def test_on_a_phone_scrolling_moves_no_slider_and_the_answer_stays_in_view(browser, address):
    page = browser.new_page(viewport={"width": 390, "height": 720}, has_touch=True, is_mobile=True)
    page.goto(f"{address}#donor_cut=0.5&county=Kisumu")
    screen, before = page.context.new_cdp_session(page), settled(page).evaluate("setting")

    def swipe(control, across, down):
        page.evaluate("(id) => byId(id).scrollIntoView({block: 'center'})", control)
        box = page.locator(f"#{control}").bounding_box()
        x, y, top = (
            box["x"] + box["width"] / 2,
            box["y"] + box["height"] / 2,
            page.evaluate("scrollY"),
        )
        for step in range(9):
            point = {"x": x + across * step / 8, "y": y + down * step / 8}
            screen.send(
                "Input.dispatchTouchEvent",
                {"type": "touchMove" if step else "touchStart", "touchPoints": [point]},
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return top

    for control in ("donor_cut", "clearance_days", "testing_scale"):
        page.wait_for_function("(top) => scrollY > top", arg=swipe(control, 12, -200))
        assert page.evaluate("setting") == before
        glance = page.locator(".glance")
        assert "Kisumu's part" in glance.inner_text() and 0 < glance.bounding_box()["y"] < 720
    follow(page, page.url)
    swipe("donor_cut", 80, 0)
    page.wait_for_function("setting.set.donor_cut > 0.7")
    page.close()


def test_a_published_scenario_reads_as_it_does_in_the_briefs(page, release):
    agreement = release.table("what_if_agreement")
    np.testing.assert_allclose(agreement["page_mean"], agreement["mean"], rtol=0.1)
    # As if the page's few draws disagreed with the run.
    page.evaluate(
        "data.scenarios.find((s) => s.name === 'donor_cut_50').published.deaths_averted.mean *= 3"
    )
    page.select_option("#scenario", "donor_cut_50")
    means = (
        release.table("expected").query("scenario == 'donor_cut_50'").set_index("indicator")["mean"]
    )
    for what, factor in (("infections", 1), ("deaths", 3)):
        size = rounded(-factor * means[f"{what}_averted"])
        assert settled(page).inner_text(f"#{what}") == f"About {size} more {what}"
    assert "are the full run's" in page.inner_text("#basis")
    page.press("#donor_cut", "ArrowLeft")
    assert settled(page).inner_text("#basis") == ""


def test_the_page_rounds_as_the_briefs_do(page):
    numbers = (10 ** np.random.default_rng(4).uniform(-1, 7, 500)).tolist()
    assert page.evaluate("(all) => all.map(people)", numbers) == [*map(rounded, numbers)]


def test_a_few_draws_keep_the_medians_of_heavy_tailed_results():
    random = np.random.default_rng(3)
    results = np.exp(random.normal(size=(1000, 12)) @ random.normal(size=(12, 60)) * 0.6)
    results[::97, 5] = np.nan
    chosen = representative_draws(results, 200)
    assert len(set(chosen)) == 200
    assert np.isfinite(results[chosen]).all()

    def worst_gap(rows):
        return np.abs(np.nanmedian(results[rows], 0) / np.nanmedian(results, 0) - 1).max()

    assert worst_gap(chosen) < 0.1 < worst_gap(np.arange(0, 1000, 5))


def test_a_few_draws_keep_the_means_of_skewed_results():
    random = np.random.default_rng(3)
    results = np.exp(random.normal(size=(1000, 12)) @ random.normal(size=(12, 60)) * 0.3)

    def typical_gap(rows):
        return np.abs(results[rows].mean(axis=0) / results.mean(axis=0) - 1).mean()

    chosen = representative_draws(results, 200)
    assert typical_gap(chosen) < 0.025 < 0.05 < typical_gap(np.arange(0, 1000, 5))


def test_from_very_many_draws_half_of_the_few_still_lie_below_each_median():
    random = np.random.default_rng(3)
    results = random.normal(size=(5000, 12)) @ random.normal(size=(12, 60))

    def worst_share(rows):
        return np.abs((results[rows] < np.median(results, 0)).mean(axis=0) - 0.5).max()

    chosen = representative_draws(results, 200)
    assert len(set(chosen)) == 200
    assert worst_share(chosen) < 0.025 < worst_share(np.arange(0, 5000, 25))


def test_any_declaration_solves_in_the_browser_whatever_its_names(browser):
    model = Model("decay", 2000, 2010)
    rate, left = model.parameter("Math", "per year", ""), model.state("memory", 100)
    speed = model.define("document", rate * sp.sqrt(model.input("window")))
    model.flow(left, None, speed)
    model.output("left", "all", "all", "people", "mid-year", left)
    model.output(
        "gone", "all", "all", "people", "year-end", model.yearly_total("solve", speed * left)
    )
    figures = [Observable(what, "all", year) for year in (2000, 2001) for what in ("left", "gone")]
    plan = Solver(model).for_figures(figures, {"window": Curve.steps({2000: 1, 2001: 4})}, 4)
    source = solver_source(model, list(model.reported.values()))
    assert "document" not in source
    slow, too_fast = browser.new_page().evaluate(
        f"(inputs) => [0.3, 1e200].map((rate) => {source}([rate], [100], inputs, 4))",
        plan.inputs.tolist(),
    )
    np.testing.assert_allclose(np.ravel(slow), plan.run([0.3]).values[0], rtol=1e-12)
    assert too_fast is None


def test_it_works_by_keyboard_on_a_phone_and_keeps_the_setting_in_the_link(page):
    assert page.inner_text("#infections") == "No change in infections"
    assert "Do not use these numbers" in page.inner_text(".glance")
    assert page.locator("[type=range]").count() == len(SLIDERS) + 2
    before = page.locator("a, select, button, input").evaluate_all(
        "all => all.findIndex((one) => one.id === 'donor_cut')"
    )
    for key in (*["Tab"] * (before + 1), "End", "ArrowLeft"):
        page.keyboard.press(key)
    assert "donor_cut=0.95" in settled(page).url
    words = page.inner_text("#figures")
    assert all(part in words for part in ("more infections", "more deaths", "KES", "USD"))
    assert "less is spent but more people are infected or die." in words
    assert page.locator("#chart polyline").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    assert follow(page, page.input_value("#link")).inner_text("#figures") == words
    page.press("#donor_cut", "Home")
    page.press("#oral_coverage", "ArrowRight")
    page.press("#oral_coverage", "ArrowLeft")
    assert settled(page).inner_text("#cost") == "No change in spending"


def test_its_yaml_is_a_scenario_and_users_text_stays_text(page, tmp_path):
    page.select_option("#scenario", "mine")
    assert page.locator("#scenario option:checked").inner_text() == MY_LABEL
    assert settled(page).input_value("#label") == MY_LABEL
    page.select_option("#scenario", "us_pause_90_days")
    assert "as in the baseline from April 2027" in settled(page).inner_text("#changes")
    assert "less spent" in page.inner_text("#cost")

    label = '<img src=x> "a": b #c \\ Murang\u2019a'
    controls = {"us_scale": "2029_0*2029.25_baseline", "ring_coverage": "0.0000001"}
    link = urlencode({"start_year": 2029, "ramp_years": 2.5, "label": label} | controls)
    follow(page, f"{page.url.partition('#')[0]}#{link}")
    assert page.locator("img").count() == 0
    text = page.input_value("#yaml")
    (name,) = yaml.safe_load(text)["scenarios"]["combined"]
    (copy_project(tmp_path) / "config/scenarios.yaml").write_text(text, encoding="utf-8")
    config = load_config(tmp_path / "config", overrides={"data": {"folder": f"{tmp_path}/data"}})
    assert config.scenarios["combined"][name].model_dump(exclude_none=True) == {
        "label": label,
        "start_year": 2029,
        "ramp_years": 2.5,
        "paid_by": "government",
        "set": {"us_scale": {2029: 0, 2029.25: "baseline"}, "ring_coverage": 1e-7},
    }


def test_a_setting_that_corridor_would_refuse_gets_no_answer(page):
    refused = {
        "donor_cut=50": "cannot read",
        "ring_coverage=0.6&lenacapavir_coverage=0.6": "come to 120%",
        "donor_cut=0.5&lenacapavir_cov": "cannot read",
        "us_scale=2027_0&start_year=2030": "Start in 2027",
        "donor_cut=0.5&start_year=2020": "cannot read",
        "trucker_circumcision_rate=1000": "cannot solve",
    }
    for link, problem in refused.items():
        page.evaluate("(link) => { location.hash = link; }", link)
        expect(page.locator("#problem")).to_contain_text(problem, timeout=30_000)
        assert not page.is_visible("#figures")
        assert not page.is_visible("#yaml")
    page.click("#reset")
    assert settled(page).is_visible("#figures")


def test_the_words_follow_the_sign_and_the_range(page):
    def words(call, *limits):
        return page.evaluate(
            f"(x) => {call}.whole", dict(zip(["mean", *ENDS[1:]], limits, strict=True))
        )

    deaths, cost = "avertedInWords(x, 'deaths')", "costInWords(x, 'USD')"
    assert words(deaths, 5234, 2115, 13383) == "About 5,200 fewer deaths (2,100 to 13,000)"
    assert words(deaths, -57.6, -412, -7.2) == "About 58 more deaths (7 to 410)"
    assert words(deaths, 10, -120, 340) == "Between 340 fewer and 120 more deaths"
    assert words(deaths, 1.02, 0.6, 3) == "About 1 fewer death (under 1 to 3)"
    assert words(deaths, 0.2, 0.1, 3) == "Almost no change in deaths (under 1 to 3)"
    spanning = words(cost, 1e6, -2.34e6, 999.9e6).replace("\u00a0", " ")
    assert spanning == "Between USD 2.3 million less and USD 1 billion more spent"


def test_run_scenario_takes_some_of_the_draws(release):
    def averted(draws):
        impact = release.run_scenario({"donor_cut": 0.5}, draws=draws).impact
        return impact["median"].iloc[0]

    assert averted([3]) != averted([7])
    assert averted([3, 7]) == pytest.approx((averted([3]) + averted([7])) / 2)
    for draws in ([], [-1], [10**6], [0.5]):
        with pytest.raises(InputError, match="whole numbers from 0"):
            averted(draws)
    with pytest.raises(InputError, match="for a national scenario"):
        release.run_scenario({"testing_scale": 2}, draws=[3], counties=["Busia"])
