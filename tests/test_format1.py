"""A project and a release that commit 60c5238 made (see format1/make.sh), under today's package.

These must pass whatever the model has become. Never remake the archive to make them pass.
"""

import json
import shutil

import pandas as pd
import pytest
import yaml

import corridor
from corridor.base import template
from corridor.base.errors import InputError
from corridor.config import project as project_settings
from corridor.config.slices import AllocationSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.allocation import Allocator
from corridor.ingest.files import folder as data_folder
from corridor.ingest.files.literature import literature_table
from corridor.ingest.report import gather
from corridor.loading.load import checked, load_config, project_layers
from corridor.upgrading import format1
from helpers import (
    ROOT,
    checksums,
    edit,
    lean_overlay,
    printed,
    row,
    run_module,
    unpacked,
    write_table,
)

ASKED = {"donor_cut": 0.3, "lenacapavir_coverage": 0.6, "clearance_days": 3}


@pytest.fixture
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(unpacked("format1", tmp_path))
    return tmp_path / "project"


@pytest.fixture
def later_package(tmp_path, monkeypatch):
    """The defaults and the data of some later version, for a test to edit."""
    for part in ("config", "data"):
        skipped = shutil.ignore_patterns("incoming")
        shutil.copytree(ROOT / part, tmp_path / "package" / part, ignore=skipped)
    for module in (template, project_settings, data_folder):
        monkeypatch.setattr(module, "template_folder", lambda: tmp_path / "package")
    return tmp_path / "package"


def change_default(package, file, *key, to):
    path = package / "config" / file
    section = content = yaml.safe_load(yaml.safe_dump(yaml.safe_load(path.read_text())))
    for part in key[:-1]:
        section = section[part]
    if to is None:
        del section[key[-1]]
    else:
        section[key[-1]] = to
    path.write_text(yaml.safe_dump(content, sort_keys=False))


def assert_has_the_analysts_changes(config):
    scenarios = config.scenarios["combined"]
    assert scenarios["ring_from_2030"].set == {"ring_coverage": 0.4}
    assert scenarios["circumcision_double"].set == {"circumcision_scale": 2.5}
    assert "donor_cut_25_low_loss" not in scenarios
    assert config.costs.unit_costs["circumcision"].range == [25, 50]
    assert config.priors["combined"]["border_rate_ratio"].range == [0.9, 2.5]
    assert (config.seed, config.costs.threshold_usd_per_daly.value) == (7, 700)


def test_the_release_gives_the_answers_that_the_old_code_gave(old, no_installed_model):
    result = corridor.load_release().run_scenario(ASKED, start_year=2029, ramp_years=4)
    for name, table in (("impact", result.impact), ("forecast", result.forecast)):
        expected = pd.read_csv(old.parent / f"{name}.csv")
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=1e-7, atol=1e-6)


@pytest.mark.parametrize("model", ["combined", "circumcision", "funding", "border", "prep"])
def test_each_model_in_the_release_gives_its_published_impact(old, no_installed_model, model):
    release = corridor.load_release("results/latest", model)
    name, scenario = list(release.manifest["config"]["scenarios"][model].items())[-1]
    timing = {key: scenario[key] for key in ("start_year", "ramp_years")}
    again = release.run_scenario(scenario["set"], name=name, **timing).impact
    published = release.table("impact").query("scenario == @name").reset_index(drop=True)
    assert published["median"].abs().max() > 0
    pd.testing.assert_frame_equal(again, published, check_dtype=False, rtol=1e-5, atol=1e-6)


def test_the_release_gives_its_old_reproduction_number(old):
    asked = ("analyse", "combined", "--year", 2010, "--results", "results/latest")
    found = json.loads(printed(*asked))
    assert found == pytest.approx(json.loads((old.parent / "r0.json").read_text()))


def test_a_release_whose_draws_no_longer_give_its_baseline_is_refused(old):
    edit(old / "results/latest/evidence/fitted.csv", ",5600,", ",9600,")
    with pytest.raises(InputError, match="do not give its own baseline"):
        corridor.load_release().run_scenario(ASKED)


def test_the_project_runs_unedited_with_its_analysts_changes(old):
    before = checksums(old)
    lean_overlay(old, "ring_from_2030", "circumcision_double")
    overlays = ["--configfile", "config/test.yaml", "lean.yaml"]
    done = run_module("snakemake", "results/mine.txt", "--cores", 2, *overlays)
    assert done.returncode == 0, done.stdout
    assert int((old / "results/mine.txt").read_text()) > 600

    done = run_module("corridor", "run", *overlays[:2], "--configfile", "lean.yaml")
    assert done.returncode == 0, done.stdout
    assert "Warning: workflow/rules/ingest.smk: your edits no longer have an effect" in done.stdout
    release = corridor.load_release()
    assert release.manifest["format_version"] > 1
    assert release.manifest["config"]["costs"]["unit_costs"]["circumcision"]["range"] == [25, 50]
    assert {"ring_from_2030", "circumcision_double"} < set(release.table("impact")["scenario"])
    prior = release.table("parameters").set_index("parameter").loc["border_rate_ratio"]
    assert [prior["prior_lower"], prior["prior_upper"]] == [0.9, 2.5]
    fit = release.table("fit")
    assert fit.query("area == 'Athi River' and year == 1990")["observed"].tolist() == [0.19]
    assert "Example survey" in set(fit["source"])
    assert fit.query("source == 'KAIS 2012' and indicator == 'incidence'").empty
    assert "20261220T" in (old / "results/latest/changes.md").read_text()

    done = run_module("snakemake", "--cores", 2, *overlays)
    assert "Nothing to be done" in done.stdout
    assert done.stdout.endswith("Open results/latest/index.html\n")
    after = checksums(old)
    assert [str(p) for p in before if after.get(p) != before[p]] == ["results/published.txt"]


def test_an_improved_default_applies_unless_the_analyst_changed_it(old, later_package):
    change_default(later_package, "config.yaml", "seed", to=1)
    change_default(later_package, "config.yaml", "calibration", "walkers", to=48)
    fixed = {"value": 1.5, "unit": "ratio", "source": "assumption"}
    for name in ("border_rate_ratio", "fsw_rate_ratio"):
        change_default(later_package, "priors.yaml", "priors", "combined", name, to=fixed)
    new = {"start_year": 2030, "ramp_years": 0, "set": {"donor_cut": 0.1}}
    for name in ("newly_shipped", "circumcision_double", "ring_from_2030"):
        change_default(later_package, "scenarios.yaml", "scenarios", "combined", name, to=new)
    config = load_config()
    assert_has_the_analysts_changes(config)
    assert config.calibration.walkers == 48
    assert config.priors["combined"]["fsw_rate_ratio"].value == 1.5
    assert "newly_shipped" in config.scenarios["combined"]


def test_a_changed_setting_that_a_later_version_drops_is_named(old, later_package):
    edit(old / "config/config.yaml", "settle_seconds: 3", "settle_seconds: 9")
    change_default(later_package, "config.yaml", "schedule", "settle_seconds", to=None)
    for name in ("circumcision_double", "donor_cut_25_low_loss"):
        change_default(later_package, "scenarios.yaml", "scenarios", "combined", name, to=None)
    layers = project_layers(old / "config", ())
    assert_has_the_analysts_changes(checked(layers))
    (said,) = (line for line in layers.retired if "schedule" in line)
    assert "config.yaml, line 70: schedule.settle_seconds: this no longer has an effect" in said


def test_every_prior_curve_and_cost_that_an_analyst_changed_applies_or_is_named(old):
    changed = []
    for file, *key in (
        ("priors", "priors", "combined"),
        ("assumptions", "assumptions", "combined"),
        ("costs", "costs", "unit_costs"),
        ("costs", "costs", "weights"),
    ):
        entries = format1.defaults()[key[0]][key[1]]
        own = {name: entry | {"source": "our own"} for name, entry in entries.items()}
        change_default(old, f"{file}.yaml", *key, to=own)
        changed += [(*key, name) for name in own]
    layers = project_layers(old / "config", ())
    settings = checked(layers).model_dump()
    retired = [key for key in changed if key[2] not in settings[key[0]][key[1]]]
    assert ("priors", "combined", "ageing_rate_uninfected") in retired
    for section, part, name in changed:
        if (section, part, name) in retired:
            assert any(f"{part}.{name}: this no longer has an effect" in s for s in layers.retired)
        else:
            assert settings[section][part][name]["source"] == "our own"


def test_an_analysts_own_programmes_floors_and_costs_are_allocated(old, calibrated):
    costs = old / "config/costs.yaml"
    edit(costs, "women_treatment_scale, most: 3, least: 0.25", "women_treatment_scale, most: 2")
    edit(costs, "most: 0.95, least: 0", "most: 0.95, least: 0.2")
    edit(costs, "ring_coverage, most: 0.7", "ring_coverage, most: 0.7, least: 0")
    own = {"label": "Truckers", "control": "trucker_circumcision_rate", "most": 0.5, "least": 0}
    change_default(old, "costs.yaml", "allocation", "programmes", "campaign", to=own)
    change_default(old, "costs.yaml", "allocation", "programmes", "cabotegravir", to=None)
    change_default(old, "costs.yaml", "costs", "unit_costs", "art", "range", to=[90, 110])
    settings = AllocationSlice.of(load_config(overrides={"allocation": {"draws": 16}}))
    allocator = Allocator(Economy(settings, calibrated, 16), settings)
    cut, rise = (allocator.of_budget(b)[0].set_index("programme") for b in (-10e6, 5e6))
    assert [cut["usd_per_year"].sum(), rise["usd_per_year"].sum()] == pytest.approx([-10e6, 5e6])
    assert "women" not in cut.index and cut["level"]["oral"] >= 0.2 - 1e-9
    assert "campaign" in rise.index and "cabotegravir" not in rise.index
    assert settings.costs.unit_costs["art"].range == [90, 110]


def test_new_shipped_data_reach_the_project_and_its_own_edits_stand(old, later_package):
    (old / "data/unaids_2019.csv").unlink()
    edit(old / "data/literature.csv", "0.0063,0.0035", "0.0064,0.0035")
    write_table(later_package / "data/later.csv", row(source="In a new table"))
    for table, source in (("surveys", "In an unedited table"), ("key_populations", "In an edited")):
        with (later_package / f"data/{table}.csv").open("a") as file:
            file.write(row(source=source) + "\n")
    with (later_package / "data/literature.csv").open("a") as file:
        file.write("later,figure,adults,Kenya,2026,1,,,,ratio,A later study,the source,\n")
    settings = load_config().data
    rows = gather(settings)[0].table
    assert {"In a new table", "In an unedited table", "In an edited"} < set(rows["source"])
    assert rows.query("area == 'Athi River' and year == 1990")["value"].tolist() == [0.19]
    assert "data/unaids_2019.csv" not in set(rows["file"])
    literature = literature_table(data_folder.literature_files(settings))
    assert "A later study" in set(literature["source"])
    assert literature.query("lower == 0.0035")["value"].tolist() == [0.0064]


def test_migrating_keeps_a_backup_and_changes_no_setting_figure_or_release(old):
    (old / "data/unaids_2019.csv").unlink()
    before, config = checksums(old), load_config()
    figures = gather(config.data)[0].table
    said = run_module("corridor", "migrate").stdout
    for part in ("seed", "ring_from_2030", "donor_cut_25_low_loss (removed)", "ingest.smk: your"):
        assert part in said
    assert load_config() == config
    assert_has_the_analysts_changes(config)
    pd.testing.assert_frame_equal(gather(config.data)[0].table, figures)

    (backup,) = (old / "backups").iterdir()
    assert backup.name in said
    now, saved = checksums(old), checksums(backup)
    assert all(was in (now.get(path), saved.get(path)) for path, was in before.items())
    assert all(now[path] == was for path, was in before.items() if "releases" in path.parts)
    assert {p.name for p in (old / "data").glob("*.csv")} == {
        "key_populations.csv",
        "corrections.csv",
    }
    assert len((old / "config/priors.yaml").read_text().splitlines()) < 10
    assert "rule mine" in run_module("snakemake", "-n", "results/mine.txt").stdout
    assert run_module("corridor", "migrate").stdout == "This project is up to date.\n"


def test_a_project_started_from_the_old_release_has_its_settings_and_data(
    old, tmp_path, monkeypatch
):
    assert run_module("corridor", "init", tmp_path / "again", "--from", "latest").returncode == 0
    stored = corridor.load_release().table("observations")
    monkeypatch.chdir(tmp_path / "again")
    config = load_config()
    assert_has_the_analysts_changes(config)
    rows = gather(config.data)[0].table.query("file == 'data/observations.csv'")
    assert len(rows) == (~stored["use"].str.startswith("unused: excluded")).sum()


def test_the_record_of_format_1_is_what_the_old_code_wrote(old):
    edited = {"Snakefile", "workflow/rules/ingest.smk", "data/corrections.csv"}
    edited |= {"data/key_populations.csv"}
    edited |= {f"config/{name}.yaml" for name in ("config", "costs", "priors", "scenarios")}
    there = [name for name in format1.shipped_files() if (old / name).exists()]
    assert {n for n in there if not format1.is_unedited(n, (old / n).read_bytes())} == edited
