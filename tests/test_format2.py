"""A project and a release that commit 667abf3 made (see format2/make.sh), under today's package.

These must pass whatever the model has become. Never remake the archive to make them pass.
"""

import pandas as pd
import pytest

import corridor
from corridor.base.files import read_json
from corridor.loading.load import load_config
from helpers import assert_same_table, checksums, lean_overlay, run_module, unpacked

ASKED = {"donor_cut": 0.3, "lenacapavir_coverage": 0.6, "clearance_days": 3}


@pytest.fixture
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(unpacked("format2", tmp_path))
    return tmp_path / "project"


def assert_has_the_analysts_changes(config):
    scenarios = config["scenarios"]["combined"]
    assert scenarios["western_push"]["counties"] == ["lake", "Kakamega"]
    assert list(scenarios["treasury_plan"]["set"]["us_usd"].values()) == [180e6, 120e6]
    costs = config["costs"]
    assert costs["unit_costs"]["finding"]["range"] == [400, 1500]
    assert costs["studies"]["sex_worker_incidence"]["label"] == "Our planned cohort"
    assert costs["other_baselines"]["no_global_fund_rise"]["spending"] == {"other_donors": 40e6}


def test_the_release_gives_the_answers_that_the_old_code_gave(old, no_installed_model):
    release = corridor.load_release()
    result = release.run_scenario(ASKED, start_year=2029, ramp_years=4)
    limited = release.run_scenario(ASKED, counties=["Homa Bay", "corridor"])
    for name, table in {
        "impact": result.impact,
        "forecast": result.forecast.query("year == 2040"),
        "county_impact": limited.county_impact,
    }.items():
        assert_same_table(table, pd.read_csv(old.parent / f"{name}.csv"))


@pytest.mark.parametrize("name", ["western_push", "treasury_plan", "donor_cut_50"])
def test_the_release_gives_its_published_impact(old, no_installed_model, name):
    release = corridor.load_release()
    scenario = dict(release.manifest["config"]["scenarios"]["combined"][name])
    scenario.pop("label")
    again = release.run_scenario(scenario.pop("set"), name=name, **scenario)
    assert_same_table(again.impact, release.table("impact").query("scenario == @name"), 1e-5)
    if "counties" in scenario:
        assert_same_table(again.county_impact, release.table("counties/impact"), 1e-5)


def test_the_project_runs_unedited_with_its_analysts_changes(old):
    before, earlier = checksums(old), corridor.load_release().manifest["id"]
    lean_overlay(old, "western_push")
    overlays = ["--configfile", "config/test.yaml", "--configfile", "lean.yaml"]
    done = run_module("corridor", "run", *overlays)
    assert done.returncode == 0, done.stdout
    assert "no longer has an effect" not in done.stdout
    release = corridor.load_release()
    assert release.manifest["previous"] == earlier
    assert_has_the_analysts_changes(release.manifest["config"])
    assert {"western_push", "treasury_plan"} < set(release.table("impact")["scenario"])
    assert "Example survey" in set(release.table("fit")["source"])
    assert earlier in str(read_json(release.folder / "changes.json"))
    after = checksums(old)
    assert [str(p) for p in before if after.get(p) != before[p]] == ["results/published.txt"]


def test_migrating_changes_no_setting(old):
    before = load_config()
    assert run_module("corridor", "migrate").returncode == 0
    assert load_config() == before


def test_a_project_started_from_the_old_release_has_its_settings(old, tmp_path, monkeypatch):
    assert run_module("corridor", "init", tmp_path / "again", "--from", "latest").returncode == 0
    monkeypatch.chdir(tmp_path / "again")
    assert_has_the_analysts_changes(load_config().model_dump())
    assert run_module("corridor", "check").returncode == 0
