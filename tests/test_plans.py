"""Plans: against brute force, against ordinary scenarios, and against the ledger."""

import itertools
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from scipy.interpolate import PchipInterpolator

import corridor
from corridor.base.errors import InputError
from corridor.config.schema import Scenario
from corridor.engine.solver import Observable
from corridor.loading.load import load_config
from corridor.plans.search import Search
from helpers import ROOT, copy_project, printed, run_module, unpacked

SHIPPED = ("keep_treatment", "keep_services", "three_95s", "goal_2030")


@pytest.fixture(scope="module")
def release(finished):
    return corridor.load_release(finished / "results/latest")


def small_case(seed, needed):
    """Three choices with diminishing, overlapping effects on two figures."""
    random = np.random.default_rng(seed)
    effects, prices = (
        random.lognormal(0, 0.3, (200, 2, 3)) * random.uniform(0.2, 1, (2, 3)),
        random.uniform(1, 3, 3),
    )

    def margins(amounts):
        return -np.expm1(-effects @ np.log1p(2 * amounts)) - needed

    costs = [PchipInterpolator([0, 1], [0, price]) for price in prices]
    return Search(margins, margins, costs, np.zeros(3), np.ones(3), np.zeros(3), 0.8)


@pytest.mark.parametrize("seed", range(4))
def test_the_least_money_is_that_of_brute_force_and_a_harder_goal_costs_more(seed):
    search = small_case(seed, 0.5)
    grid = map(np.array, itertools.product(np.linspace(0, 1, 21), repeat=3))
    least = min(search.cost(amounts) for amounts in grid if search.meets(amounts))
    amounts, is_met = search.best()
    assert is_met and search.meets(amounts) and not search.meets(0.9 * amounts)
    assert 0.85 * least < search.cost(amounts) < 1.01 * least
    found = [small_case(seed, needed).best() for needed in (-0.1, 0.3, 0.5, 0.6, 0.99)]
    assert (np.diff([search.cost(amounts) for amounts, _ in found]) > 0).all()
    assert (found[0][0].sum(), found[-1][1]) == (0, False)


def chance_of(release, name, controls):
    """From the model's own outputs, and by the goal's own words."""
    projector = release._projector_in("pooled")

    def run(scenario, *figures):
        return projector.run(scenario, [Observable(*figure) for figure in figures]).values

    scenario = Scenario.model_validate({"set": controls})
    if name == "three_95s":
        steps = ("know_status", "on_art_among_diagnosed", "suppressed_among_on_art")
        return (
            (run(scenario, *((step, "all_ages", 2030) for step in steps)) >= 0.95)
            .all(axis=1)
            .mean()
        )
    if name == "goal_2030":
        return (run(scenario, ("new_infections", "all_ages", 2030)) <= 7700).mean()
    kept = [("on_art", "adults"), ("on_art", "children")]
    kept += [("tests", "all_ages"), ("circumcisions", "men")] if name == "keep_services" else []
    figures = [(*output, year) for output in kept for year in range(2027, 2041)]
    return (run(scenario, *figures) >= 0.99 * run(None, *figures)).all(axis=1).mean()


@pytest.mark.parametrize("name", SHIPPED)
def test_a_plan_meets_its_goal_as_a_scenario_and_with_a_tenth_less_does_not(release, name):
    plan = release.plan(name)
    chance = chance_of(release, name, plan.controls)
    assert plan.reachable == (chance >= 0.8)
    assert chance == pytest.approx(
        plan.about["chance"], abs=0.2 if name == "keep_services" else 1e-6
    )
    assert plan.reachable or (name in SHIPPED[2:] and "holds it back" in plan.about["binds"])
    less = plan.controls | {
        row.control: {
            year: row.usual + 0.9 * (level - row.usual)
            for year, level in plan.controls[row.control].items()
        }
        for row in plan.choices.itertuples()
    }
    assert chance_of(release, name, less) < 0.8


@pytest.mark.parametrize("name", SHIPPED)
def test_a_plans_money_and_gains_are_those_of_the_ledger_and_of_run_scenario(release, name):
    plan, funding = (
        release.plan(name),
        release.manifest["config"]["scenarios"]["combined"]["agreed_funding"],
    )
    own, promised = (
        release.run_scenario(controls, future="pooled")
        for controls in (plan.controls, funding["set"])
    )
    is_extra = plan.money["payer"] == "extra"
    for rows, result in ((plan.money, own), (plan.money[~is_extra], promised)):
        np.testing.assert_allclose(
            *(table.groupby("year")["usd"].sum() for table in (rows, result.ledger)), rtol=1e-6
        )
    sums = [plan.money.loc[is_extra, "kes"], plan.extra["kes"], plan.fiscal_years["extra_kes"]]
    assert [own.sum() for own in sums] == pytest.approx([plan.about["extra_kes"]] * 3)
    assert plan.money.query("payer == 'global_fund' and year == 2030")[
        "usd"
    ].sum() == pytest.approx(0.95 * 0.63 * 147.9e6, rel=0.001)
    deaths = [
        r.expected_impact.set_index(["indicator", "population"])["mean"][
            "deaths_averted", "all_ages"
        ]
        for r in (own, promised)
    ]
    assert plan.about["deaths_averted"] == pytest.approx(deaths[0] - deaths[1], rel=1e-5)


def test_targets_start_from_the_last_count_and_counties_add_up(release):
    targets, quantities = release.table("plans/targets"), release.table("plans/quantities")
    for rows, what in ((targets, "indicator"), (quantities, "item")):
        key = ["plan", "year", what, "population"]
        nation, counties = (
            own.groupby(key)["value"].sum() for _, own in rows.groupby(rows["area"] != "Kenya")
        )
        np.testing.assert_allclose(counties, nation[counties.index], rtol=1e-7)
        assert {who for *_, who in nation.index.difference(counties.index)} <= {"msm", "pwid"}
        assert not {"msm", "pwid"} & set(rows.loc[rows["area"] != "Kenya", "population"])
        assert (rows["value"].between(rows["lower"], rows["upper"])).all()
    first = targets.query(
        "plan == 'keep_services' and year == 2027 and indicator == 'on_art' and population == "
        "'adults'"
    ).set_index("area")
    # From data/county_programme.csv.
    assert first["last_counted"][["Kenya", "Turkana"]].tolist() == [1_309_900, 9410]
    np.testing.assert_allclose(first["value"], first["last_counted"], rtol=0.04)


def test_quantities_follow_the_targets_and_gaps_add_up_to_them(release):
    plan = release.plan("keep_services")
    targets = (
        plan.targets.query("area == 'Kenya'")
        .set_index(["indicator", "population", "year"])["value"]
        .sort_index()
    )
    used = plan.quantities.query("area == 'Kenya' and year == 2029").set_index(
        ["item", "population"]
    )
    children = targets["on_art", "children"].loc[2028:2029].mean()
    expected = {
        ("drugs", "children"): children,
        ("viral_loads", "children"): 2 * children,
        ("oral", "fsw"): 12.2 * targets["oral_users", "fsw", 2029],
    }
    assert used["value"][list(expected)].tolist() == pytest.approx(list(expected.values()))
    np.testing.assert_allclose(used["with_buffer"], 1.25 * used["value"])
    gaps = release.table("plans/gaps")
    parts = gaps[["government", "united_states", "global_fund", "other", "gap"]]
    np.testing.assert_allclose(parts.sum(axis=1), gaps["target"], rtol=1e-7)
    assert (parts >= 0).all(axis=None) and (gaps["need"] > gaps["target"]).all()
    adults = plan.gaps.query("service == 'adult_treatment'").set_index("year")
    np.testing.assert_allclose(adults["target"], targets["on_art", "adults"])
    paid = plan.money.query("programme == 'treatment' and year == 2031").set_index("payer")["usd"]
    assert adults["global_fund"][2031] / adults["united_states"][2031] == pytest.approx(
        paid["global_fund"] / paid["united_states"]
    )
    assert adults["gap"][2031] > 3 * adults["gap"][2027]


def test_a_new_goal_costs_nothing_if_it_is_met_and_says_so_if_no_sum_meets_it(release):
    easy, impossible = (
        release.plan(goal={"by": 2030, "know_status": value}) for value in (0.5, 0.9999)
    )
    assert (easy.reachable, easy.about["extra_kes"], easy.about["chance"]) == (True, 0, 1)
    assert (impossible.reachable, impossible.about["chance"]) == (False, 0)
    (goal,) = impossible.goals.itertuples()
    assert goal.with_nothing_added < goal.reached < goal.wanted
    assert "its limit" in impossible.about["binds"] and impossible.about["extra_kes"] > 0
    same = release.plan(goal="keep_treatment", funding="agreed_funding")
    assert same.about["extra_kes"] == pytest.approx(
        release.plan("keep_treatment").about["extra_kes"]
    )


def test_a_plan_keeps_its_floors_and_its_limit_on_growth(release):
    plan = release.plan("keep_treatment", floors={"prevention_replaced": 0.7, "pmtct_scale": 1.3})
    assert plan.choices.set_index("control")["level"][
        ["prevention_replaced", "pmtct_scale"]
    ].tolist() == pytest.approx([0.7, 1.3])
    assert plan.about["extra_kes"] > release.plan("keep_treatment").about["extra_kes"]
    quick = release.plan(goal={"by": 2028, "new_infections": 1}, funding="baseline")
    assert quick.controls["suppression_scale"] == pytest.approx({2027: 1.5, 2028: 2})
    assert "how fast it can grow" in quick.about["binds"]


def test_a_fixed_sum_is_spent_and_does_more_than_an_option_of_that_size(release):
    best = release.plan(goal={"kes_per_year": 1e9})
    option = release.plan(
        spend={"lenacapavir": 4e8, "testing_replaced": 6e8}, paid_by="global_fund"
    )
    for plan in (best, option):
        assert plan.reachable and plan.about["extra_kes"] == pytest.approx(14e9, rel=0.005)
    assert best.about["dalys_averted"] > option.about["dalys_averted"] > 0
    assert "extra" not in set(option.money["payer"]) and not option.gaps["gap"].any()
    too_much = release.plan(spend={"pwid_treatment": 5e9, "circumcision": 1e8})
    assert not too_much.reachable and "Peer support" in too_much.about["binds"]
    assert too_much.extra.query("programme == 'circumcision'")["kes"].max() < 2e8


def test_a_sum_is_split_as_the_priorities_are_and_a_countys_is_all_spent_there(release):
    steps, split = release.table("priorities"), release.allocate(129 * 5e6)
    taken = (5e6 - steps["cumulative_usd_per_year"] + steps["usd_per_year"]).clip(
        0, steps["usd_per_year"]
    )
    expected = 129 * taken.groupby(steps["programme"]).sum()
    found = split.groupby("programme")["kes_per_year"].sum()
    np.testing.assert_allclose(found, expected[found.index], rtol=1e-5)
    turkana, homa_bay = (release.allocate(1e8, county=name) for name in ("turkana", "Homabay"))
    assert [own["kes_per_year"].sum() for own in (turkana, homa_bay)] == pytest.approx([1e8, 1e8])
    assert homa_bay["dalys_averted"].sum() > turkana["dalys_averted"].sum() > 0
    assert not turkana["programme"].str.contains("msm|pwid").any()


def test_a_stock_goes_first_where_it_averts_most_and_places_no_protected_group(release):
    small, large = (release.allocate_supply("lenacapavir", size) for size in (1e4, 1e5))
    assert large["person_years"].sum() == pytest.approx(1e5)
    assert 1 < large["infections_averted"].sum() / small["infections_averted"].sum() < 10
    assert set(large.loc[large["population"].isin(["msm", "pwid"]), "area"]) == {"Kenya"}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("allocate 1e8 --county Turkanna", "Did you mean 'Turkana'"),
        ("allocate -5000000", "not a sum to plan with"),
        ("allocate lots", "not an amount"),
        ("allocate 1000 --product lenacapvir", "Did you mean 'lenacapavir'"),
        ("plan keep_treatmnt", "Did you mean 'keep_treatment'"),
        ("plan --goal by=2030 --goal know_status=95", "Write 95% as 0.95"),
        ("plan --goal by=2020 --goal know_status=0.9", "Give a year from 2027 to 2040"),
        ("plan --goal keep_treatment --funding agreed", "Did you mean 'agreed_funding'"),
    ],
)
def test_a_slip_gets_a_clear_message(finished, command, message):
    done = run_module("corridor", *command.split(), cwd=finished)
    assert done.returncode == 2 and message in done.stdout and "Traceback" not in done.stdout


def test_a_release_too_old_for_plans_says_so(tmp_path):
    old = corridor.load_release(unpacked("format3", tmp_path) / "results/latest")
    for ask in (
        lambda: old.plan("keep_treatment"),
        lambda: old.allocate(1e8),
        lambda: old.allocate_supply("ring", 10),
    ):
        with pytest.raises(InputError, match="before there were plans"):
            ask()


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"goal": {"know_status": 0.9}}, "needs the year"),
        ({"goal": {"by": 2030, "know_stats": 0.9}}, "Did you mean 'know_status'"),
        ({"goal": {"by": 2050, "know_status": 0.9}}, "after the forecast ends"),
        ({"goal": {"by": 2030, "incidence": {"womn": 0.2}}}, "Did you mean 'women'"),
        ({"goal": "keep_treatment", "chance": 80}, "too large"),
        ({"goal": "keep_treatment", "funding": "circumcision_lake"}, "limited to some counties"),
        ({"spend": {"circumcison": 1e8}}, "Did you mean 'circumcision'"),
        ({"spend": {"circumcision": 100}}, "whole shillings"),
        ({"floors": {"pmtct_scale": 30}}, "pmtct_scale"),
        ({"label": "Nothing"}, "asks for nothing"),
    ],
)
def test_a_faulty_plan_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        load_config(
            ROOT / "config",
            overrides={"plans": {"mine": plan}, "data": {"folder": str(ROOT / "data")}},
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            (
                'Our request\nProgramme,KES million a year\nCircumcision,"1,200"\n lenacapavir '
                ",50.5\nTotal,1250.5\n"
            ),
            {"circumcision": 1.2e9, "lenacapavir": 50.5e6},
        ),
        (
            "programme;USD per year\nDrugs and laboratory supplies;1 000 000\n",
            {"supplies_replaced": 129e6},
        ),
        ("programme,KES\ncircumcision,100000000\n", "headed 'programme' and 'KES a year'"),
        (
            "programme,KES a year\ncircumcision,1e8\ncircumcision,2e8\n",
            "row 3: 'circumcision' has more than one sum",
        ),
        ("programme,KES a year\ncircumcision,-1e8\n", "row 2: '-1e8' is not a sum"),
        ("programme,KES a year\ncircumcision,1e8\nTotal,2e8\n", "do not add up"),
    ],
)
def test_a_spreadsheet_by_programme_is_an_option(in_tmp, text, expected):
    (copy_project(in_tmp) / "data/options").mkdir()
    (in_tmp / "data/options/Request A.csv").write_text(text)
    (in_tmp / "config/plans.yaml").write_text("plans: {Request_A: {paid_by: global_fund}}\n")
    if isinstance(expected, str):
        with pytest.raises(InputError, match=re.escape(expected)):
            load_config()
    else:
        plan = load_config().plans["Request_A"]
        assert (plan.spend, plan.label, plan.paid_by) == (expected, "Request A", "global_fund")


def test_a_plans_workbook_and_page_hold_its_figures(release):
    book, plan = (
        CalamineWorkbook.from_path(release.folder / "plans/keep_services.xlsx"),
        release.plan("keep_services"),
    )
    notes = dict(book.get_sheet_by_name("Notes").to_python())
    assert (
        "do not replace it" in notes["Quantities"]
        and "not the Global Fund's template" in notes["Gaps"]
    )
    header, *rows = book.get_sheet_by_name("Counties").to_python()
    counties = pd.DataFrame(rows, columns=header)
    assert counties["County"].nunique() == 47
    assert counties["2028"].sum() == pytest.approx(
        plan.targets.query("area != 'Kenya' and year == 2028")["value"].sum(), rel=1e-4
    )
    total = book.get_sheet_by_name("Extra money").to_python()[-1]
    assert sum(total[1:]) == pytest.approx(plan.about["extra_kes"] / 1e6, rel=1e-3)
    page = (release.folder / "plans.html").read_text(encoding="utf-8")
    assert (
        all(f'href="plans/{name}.xlsx"' in page for name in SHIPPED) and f"{total[2]:,.0f}" in page
    )


def test_every_example_in_the_manual_runs(finished, tmp_path, monkeypatch):
    (copy_project(tmp_path) / "results/latest").symlink_to((finished / "results/latest").resolve())
    monkeypatch.chdir(tmp_path)
    blocks, names = (
        re.findall(
            r"```(\w+)\n(.*?)```", (ROOT / "docs/plans.md").read_text(encoding="utf-8"), re.DOTALL
        ),
        {},
    )
    assert {kind for kind, _ in blocks} >= {"yaml", "python", "sh"}
    for kind, text in blocks:
        if kind == "python":
            exec(text, names)
        elif kind == "yaml":
            (tmp_path / "config/plans.yaml").write_text(text)
            assert len(load_config().plans) > len(SHIPPED)
        for line in text.splitlines() if kind == "sh" else ():
            assert len(printed(*shlex.split(line)[1:], cwd=tmp_path).splitlines()) > 4
    assert (tmp_path / "treasury.xlsx").exists()
