"""A project that nobody edits, as the years pass. Every release after 2026 here is made up."""

import json
import re
import sys
from datetime import date

import pandas as pd
import pytest
import yaml
from pypdf import PdfReader

import corridor
import warm
from corridor.base.errors import InputError
from corridor.config.project import shipped_settings
from corridor.config.slices import plans_in_force
from corridor.ingest.tables import read_tables
from corridor.loading.data_years import data_years
from corridor.loading.load import checked
from corridor.loading.project_layers import project_layers
from helpers import ROOT, add_scenario, copy_project, lean_overlay, row, run_module, write_table


def add_release(project, year):
    """UNAIDS's release of that year, in which each series goes on as it last moved."""
    rows = pd.read_csv(ROOT / "data/unaids_2026.csv")
    series = rows.sort_values("year").groupby(["indicator", "population", "age"])
    last, before = (series.nth(at).set_index(["indicator", "population", "age"]) for at in (-1, -2))
    trend = (last["value"] / before["value"]).clip(0.95, 1).fillna(1)
    later = [
        last[["value", "lower", "upper"]]
        .mul(trend ** (own - 2025), axis=0)
        .join(last.drop(columns=["value", "lower", "upper"]))
        .query("year == 2025")
        .assign(year=own)
        .reset_index()
        for own in range(2026, year)
    ]
    table = pd.concat([rows, *later]).assign(release=year, note="")
    table.to_csv(project / f"data/incoming/unaids_{year}.csv", index=False)


def add_spending(project, year):
    about = {"population": "all_ages", "age": "all", "year": year, "release": year + 1}
    about |= {"source": "UNAIDS Global AIDS Monitoring"}
    write_table(
        project / f"data/incoming/spending_{year}.csv",
        row(indicator="spending", value=105e9, unit="KES", **about),
        row(indicator="donor_spending", value=330e6, unit="USD", **about),
    )


def loaded(project, **settings):
    layers = project_layers(project / "config", ())
    layers.add_values({"data": {"folder": str(project / "data")}} | settings, "--config")
    return checked(layers), layers.warnings


@pytest.fixture
def project(tmp_path):
    return copy_project(tmp_path)


@pytest.fixture
def today(monkeypatch):
    return lambda *day: warm.set_today(date(*day), monkeypatch.setattr)


def test_the_shipped_data_give_the_earliest_start_and_no_warning(config, project, today):
    today(2026, 12, 25)
    assert data_years(config.data) == (2025, shipped_settings()["forecast"]["earliest_year"])
    assert (config.forecast.from_year, config.forecast.to_year) == (2027, 2040)
    assert loaded(project)[1] == []


def test_old_data_are_warned_of_and_no_setting_moves_with_the_day(project, today):
    today(2027, 12, 31)
    before, warnings = loaded(project)
    assert warnings == []
    today(2031, 1, 1)
    after, [warning] = loaded(project)
    assert after == before and "It is 2031, and the data end in 2025" in warning


def test_a_fixed_start_stands_and_is_warned_of_once_overtaken(project, today):
    today(2028, 9, 1)
    add_release(project, 2028)
    config, [warning] = loaded(project, forecast={"from_year": 2027})
    assert config.forecast.from_year == 2027
    assert "the data have overtaken: they reach 2027" in warning and "or to 2029" in warning


def test_shipped_scenarios_move_with_the_start_and_dated_ones_go_on_from_it(project):
    add_scenario(project, "ramp", start_year=2028, ramp_years=5, set={"ring_coverage": 0.5})
    add_scenario(project, "pause", set={"us_scale": {2028: 0, 2028.5: "baseline"}})
    (project / "data/budgets").mkdir()
    (project / "data/budgets/old.csv").write_text("Year,United States (USD million)\n2027,180\n")
    config, warnings = loaded(project, forecast={"from_year": 2031})
    scenarios = config.scenarios["combined"]
    assert config.forecast.to_year == 2044
    assert scenarios["donor_cut_50"].start_year == config.scenarios["prep"]["use_10"].start_year
    assert (scenarios["donor_cut_50"].start_year, scenarios["donor_cut_50"].ramp_years) == (2031, 1)
    assert scenarios["us_pause_90_days"].set == {"us_scale": {2031: 0, 2031.25: "baseline"}}
    assert (scenarios["ramp"].start_year, scenarios["ramp"].ramp_years) == (2031, 2)
    assert scenarios["old"].set == {"us_usd": {2031: 180e6}}
    agreed = shipped_settings()["scenarios"]["combined"]["agreed_funding"]["set"]["us_usd"]
    assert scenarios["agreed_funding"].set["us_usd"] == {2031: agreed[2030]}
    assert "pause" not in scenarios
    assert plans_in_force(config) == ["keep_treatment", "keep_services"]
    named = {name for warning in warnings for name in re.findall(r"'(\w+)' (?:is|began)", warning)}
    dated = {"agreed_funding", "pledged_transition", "three_95s", "goal_2030"}
    assert named == {"ramp", "pause", "old", *dated}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"costs": {"kes_per_usd": {"value": 0}}}, "costs.kes_per_usd.value"),
        ({"costs": {"threshold_usd_per_daly": {"value": 0}}}, "more than 0"),
        ({"briefs": {"goal": {"to_year": 2005}}}, "must end after it starts"),
        ({"forecast": {"from_year": 2020}}, "2020 is in the fitted past"),
        ({"forecast": {"from_year": "next year"}}, "forecast.from_year"),
        ({"plans": {"three_95s": {"goal": {"by": 2020}}}}, "before the forecast starts"),
        ({"scenarios": {"combined": {"us_exit": {"start_year": 2007}}}}, "outside the forecast"),
    ],
)
def test_a_setting_that_makes_nonsense_is_refused(project, settings, words):
    with pytest.raises(InputError, match=words):
        loaded(project, **settings)


def test_a_year_with_no_exchange_rate_takes_the_last_and_says_so(project, today):
    today(2030, 6, 1)
    add_spending(project, 2029)
    found = read_tables([project / "data/incoming/spending_2029.csv"]).table.iloc[0]
    assert found["value"] == pytest.approx(105e9 / 129)
    assert "for 2026" in found["note"] and "2029 has no rate yet" in found["note"]


@pytest.mark.skipif(sys.platform != "linux", reason="only the warm interpreter's date can be set")
def test_a_project_with_no_edits_keeps_up_through_the_years(project, monkeypatch):
    add_scenario(project, "mine", start_year=2028, ramp_years=2, set={"ring_coverage": 0.5})
    lean_overlay(project, "agreed_funding", "mine")
    lean = yaml.safe_load((project / "lean.yaml").read_text())
    del lean["plans"]["three_95s"]
    (project / "lean.yaml").write_text(yaml.safe_dump(lean))
    overlays = ["--configfile", "config/test.yaml", "--configfile", "lean.yaml"]
    for year in (2027, 2028, 2031):
        monkeypatch.setenv(warm.TODAY, f"{year}-09-01")
        add_release(project, year)
        add_spending(project, year - 1)
        done = run_module("corridor", "run", *overlays, cwd=project)
        assert done.returncode == 0, done.stdout
        release, first = corridor.load_release(project / "results/latest"), year + 1
        impact = release.table("impact")
        assert {*impact["from_year"], *impact["to_year"]} == {first, first + 13}
        assert release.table("plans/targets")["year"].min() == first
        goal = json.loads((release.folder / "combined/goal.json").read_text())
        assert goal["price_year"] == year - 1
        pages = PdfReader(release.folder / "briefs/summary.pdf").pages
        text = " ".join(" ".join(page.extract_text() for page in pages).split())
        assert f"deaths in {year}." in text and f"{first} to {first + 13}" in text
        assert f"at {year - 1} prices" in text
        assert ("In the model, infections in 2030 were" in text) == (year > 2030)
        warnings = " ".join(json.loads((project / "results/status.json").read_text())["warnings"])
        assert "'agreed_funding' began" in warnings and "out of date" not in warnings
        assert ("'mine' began" in warnings) == (first > 2028)
        assert ("three_95s" in set(release.table("plans/plans")["plan"])) == (year < 2030)
        assert ("'three_95s' is left out" in warnings) == (year > 2030)
