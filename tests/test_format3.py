"""A project and a release that commit 66b1fbc made (see format3/make.sh), under today's package.

It has a plugin, a future of its own, a mapping and a budget. These tests must pass whatever the
model has become. Never remake the archive to make them pass.
"""

import pandas as pd
import pytest

import corridor
from corridor.base.files import read_json
from helpers import assert_same_table, checksums, lean_overlay, printed, run_module, unpacked

ASKED = {"donor_cut": 0.3, "lenacapavir_coverage": 0.6, "beach_coverage": 0.5}
pytestmark = pytest.mark.xdist_group("format3")


@pytest.fixture
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(unpacked("format3", tmp_path))
    return tmp_path / "project"


def test_the_release_gives_the_old_codes_answers_in_each_future(old, no_installed_model):
    """The plugin is not loaded here: a release holds its own equations."""
    release = corridor.load_release()
    futures = list(release.manifest["config"]["futures"])
    assert len(futures) == 8 and "busy_beaches" in futures
    for future in futures:
        result = release.run_scenario(ASKED, start_year=2029, ramp_years=4, future=future)
        limited = release.run_scenario(ASKED, counties=["Homa Bay", "corridor"], future=future)
        for name, table in {
            "impact": result.impact,
            "expected_impact": result.expected_impact,
            "forecast": result.forecast.query("year == 2040"),
            "county_impact": limited.county_impact.query("county in ['Homa Bay','Busia','Wajir']"),
        }.items():
            expected = pd.read_csv(old.parent / f"{name}.csv").query("future == @future")
            assert_same_table(table, expected.drop(columns="future"))


@pytest.mark.parametrize("name", ["beach_clinics", "treasury_plan", "donor_cut_50"])
def test_the_release_gives_its_published_impact(old, no_installed_model, name):
    release = corridor.load_release()
    scenario = dict(release.manifest["config"]["scenarios"]["combined"][name])
    scenario.pop("label")
    again = release.run_scenario(scenario.pop("set"), name=name, **scenario)
    assert_same_table(again.impact, release.table("impact").query("scenario == @name"), 1e-5)


def test_the_project_runs_unedited_with_its_plugin_future_mapping_and_budget(old):
    before, earlier = checksums(old), corridor.load_release().manifest["id"]
    lean_overlay(old, "beach_clinics", futures=["busy_beaches"])
    overlays = ["--configfile", "config/test.yaml", "--configfile", "lean.yaml"]
    done = run_module("corridor", "run", *overlays)
    assert done.returncode == 0, done.stdout
    assert "no longer has an effect" not in done.stdout and "not declare" not in done.stdout
    release = corridor.load_release()
    assert release.manifest["previous"] == earlier
    assert earlier in str(read_json(release.folder / "changes.json"))
    averted = release.table("beaches").set_index(["scenario", "indicator"])["lower"]
    assert averted["beach_clinics", "infections_averted"] > 0
    assert "busy_beaches" in set(release.table("futures")["future"])
    assert release.table("fit").query("population == 'fishermen'")["observed"].tolist() == [0.125]
    budget = release.manifest["config"]["scenarios"]["combined"]["treasury_plan"]["set"]
    assert list(budget["other_donor_usd"].values()) == [90e6, 80e6]
    after = checksums(old)
    assert [str(p) for p in before if after.get(p) != before[p]] == ["results/published.txt"]


def test_migrating_changes_no_setting(old):
    before = printed("config")
    assert run_module("corridor", "migrate").returncode == 0
    assert printed("config") == before
