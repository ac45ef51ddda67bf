"""The whole DAG on the small config, in a folder whose name needs quoting."""

import json
import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from arviz_stats.base import array_stats
from matplotlib.image import imread

from helpers import copy_project, row, run_module, write_table

COLUMNS = {
    "fit": "indicator,population,year,source,observed,observed_lower,observed_upper,median,lower,"
    "upper",
    "parameters": "parameter,unit,prior_lower,prior_upper,best_fit,median,lower,upper,r_hat,ess,"
    "contraction",
    "forecast": "scenario,population,indicator,year,median,lower,upper,unit",
    "impact": "scenario,population,indicator,from_year,to_year,median,lower,upper,"
    "probability_positive",
}
MY_SCENARIO = """
    mine:
      label: "$5 & <more>_{x} for $6"
      start_year: 2030
      ramp_years: 0
      set: {spending_scale: 1.1}
"""


def snakemake(project, *arguments, cores=2):
    small = ["--configfile", "config/test.yaml"]
    return run_module("snakemake", *arguments, "--cores", cores, *small, cwd=project)


def planned(project, *arguments):
    done = snakemake(project, *arguments, "--dry-run")
    assert done.returncode == 0, done.stdout
    return set(re.findall(r"^(?:local)?rule (\w+):", done.stdout, re.MULTILINE))


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def table(project, name):
    return pd.read_csv(project / f"results/combined/{name}.csv")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("analyst's project"))
    done = snakemake(project, cores=4)
    assert done.returncode == 0, done.stdout
    assert "ensemble 4, sampling" in done.stdout
    return project


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy", symlinks=True)


@pytest.mark.parametrize("name", COLUMNS)
def test_tables_have_the_promised_columns_and_ordered_intervals(finished, name):
    rows = table(finished, name)
    assert (",".join(rows.columns) + ",").startswith(COLUMNS[name] + ",")
    assert ((rows["lower"] <= rows["median"]) & (rows["median"] <= rows["upper"])).all()


def test_results_cover_every_target_scenario_and_population(finished, config):
    observations = pd.read_csv(finished / "results/observations.csv")
    assert len(table(finished, "fit")) == (observations["use"] == "target").sum()
    populations = "adults women men fsw corridor_fsw truckers border_community"
    for name in ("forecast", "impact"):
        rows = table(finished, name)
        assert set(rows["scenario"]) == {"baseline", *config.scenarios["combined"]}
        assert set(rows["population"]) >= set(populations.split())


def test_the_posterior_file_gives_back_the_parameter_table(finished):
    tree = xr.load_datatree(finished / "results/combined/posterior.nc")
    assert tree["posterior"].sizes["chain"] == 4
    for parameter in table(finished, "parameters").itertuples():
        draws = tree["posterior"][parameter.parameter].to_numpy()
        assert np.quantile(draws, 0.975) == pytest.approx(parameter.upper, rel=1e-5)
        assert array_stats.ess(draws) == pytest.approx(parameter.ess, rel=1e-4)
    assert len(np.unique(tree["sample_stats"]["lp"][:, 0])) == 4


def test_every_plot_is_drawn(finished):
    plots = finished / "results/combined/plots"
    levers = ("baseline", "circumcision", "funding", "clearance", "prep", "package")
    for name in ("fit", "prior_posterior", "traces", "corner", *(f"forecasts/{n}" for n in levers)):
        assert imread(plots / f"{name}.png").std() > 0.05


def test_a_published_model_has_the_same_results_and_is_compared(finished):
    results = finished / "results"
    for name in COLUMNS:
        assert pd.read_csv(results / f"border/{name}.csv").columns.equals(
            table(finished, name).columns
        )
    assert set(pd.read_csv(results / "claims.csv")["figure"]) == set(range(2, 10))
    assert set(pd.read_csv(results / "comparison/fit.csv")["model"]) == {"combined", "border"}
    answers = pd.read_csv(results / "comparison/levers.csv").query("model == 'border'")
    impact = pd.read_csv(results / "border/impact.csv").set_index(
        ["scenario", "population", "indicator"]
    )
    assert answers["median"].item() == impact["median"]["tau_14", "truckers", "infections_averted"]


def test_the_reproduction_number_is_given_for_a_chosen_year(finished):
    done = run_module("corridor", "analyse", "combined", "--year", 2005, cwd=finished)
    found = json.loads(done.stdout)
    assert found["lower"] < found["r0"] < found["upper"]
    stored = table(finished, "reproduction").set_index("year")["median"]
    assert found["r0"] == pytest.approx(stored[2005], rel=1e-5)


def test_a_second_run_has_nothing_to_do(project):
    (project / "data/surveys.csv").touch()
    assert "Nothing to be done" in snakemake(project).stdout


def test_one_core_gives_the_same_numbers(finished, tmp_path):
    project = copy_project(tmp_path)
    assert snakemake(project, "results/combined/impact.csv", cores=1).returncode == 0
    for name in COLUMNS:
        pd.testing.assert_frame_equal(table(project, name), table(finished, name), check_exact=True)


def test_a_new_scenario_does_not_recalibrate(project):
    edit(project / "config/scenarios.yaml", "  combined:\n", "  combined:" + MY_SCENARIO)
    done = snakemake(project)
    assert done.returncode == 0, done.stdout
    assert "sampling" not in done.stdout
    mine = table(project, "impact").query("scenario == 'mine' and population == 'adults'")
    assert (mine["median"] > 0).tolist() == [True, True]


def test_new_data_with_an_old_timestamp_recalibrates(project):
    os.utime(write_table(project / "data/incoming/survey.csv", row()), (0, 0))
    assert {"ingest", "sample"} <= planned(project)


def test_a_changed_prior_recalibrates(project):
    edit(project / "config/priors.yaml", "[0.15, 1.2]", "[0.15, 1.3]")
    assert "sample" in planned(project)


def test_bad_config_stops_before_any_job(tmp_path):
    project = copy_project(tmp_path)
    edit(project / "config/scenarios.yaml", "clearance_days: 4", "clearance_days: -4")
    done = snakemake(project)
    assert done.returncode != 0
    assert re.search(r"scenarios.yaml, line \d+: .*clearance_days: -4 .* 0 or more", done.stdout)
    assert "Traceback" not in done.stdout
    assert not (project / "results").exists()


def test_a_run_that_has_not_converged_fails(project):
    assert not json.loads((project / "results/combined/diagnostics.json").read_text())["converged"]
    edit(project / "config/test.yaml", "enforce: false", "enforce: true")
    done = snakemake(project)
    assert done.returncode != 0
    assert "Smallest effective sample size" in done.stdout
    assert (project / "results/combined/plots/traces.png").exists()
