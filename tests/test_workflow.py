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

from corridor.reporting.plots.canvas import Canvas
from corridor.reporting.plots.fit import plot_fit
from corridor.reporting.plots.forecasts import ForecastPlots
from helpers import (
    ROOT,
    add_scenario,
    checksums,
    copy_project,
    edit,
    printed,
    row,
    snakemake,
    write_table,
)

COLUMNS = {
    "fit": "indicator,population,year,source,observed,observed_lower,observed_upper,median,lower,"
    "upper",
    "parameters": "parameter,unit,prior_lower,prior_upper,best_fit,median,lower,upper,r_hat,ess,"
    "contraction",
    "forecast": "scenario,population,indicator,year,median,lower,upper,unit",
    "impact": "scenario,population,indicator,from_year,to_year,median,lower,upper,"
    "probability_positive",
}


def rules_run(project, *targets):
    done = snakemake(project, *targets)
    assert done.returncode == 0, done.stdout
    return set(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", done.stdout))


def table(project, name):
    return pd.read_csv(project / f"results/combined/{name}.csv")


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
        assert set(rows["scenario"]) == {"baseline", "mine", *config.scenarios["combined"]}
        assert set(rows["population"]) >= set(populations.split())


def test_the_ages_of_the_published_forecast_add_up(finished):
    """Medians of 64 draws do so only roughly. Each draw does exactly, as the model's tests show."""
    ages, totals = (
        table(finished, name).query(
            "scenario == 'baseline' and population == 'women' and indicator == 'plhiv'"
        )
        for name in ("forecast_by_age", "forecast")
    )
    summed = ages.query("age in ('15-24', '25-49', '50+')").groupby("year")["median"].sum()
    assert len(summed) > 14
    np.testing.assert_allclose(summed, totals.set_index("year")["median"][summed.index], rtol=0.05)


def test_the_posterior_file_gives_back_the_parameter_table(finished):
    tree = xr.load_datatree(finished / "results/combined/posterior.nc")
    assert tree["posterior"].sizes["chain"] == 4
    for parameter in table(finished, "parameters").itertuples():
        draws = tree["posterior"][parameter.parameter].to_numpy()
        assert np.quantile(draws, 0.975) == pytest.approx(parameter.upper, rel=1e-5)
        assert array_stats.ess(draws) == pytest.approx(parameter.ess, rel=2e-3)
    assert len(np.unique(tree["sample_stats"]["lp"][:, 0])) == 4


def test_the_charts_show_the_tables_figures(project, monkeypatch):
    folder, panels, save = project / "results/combined", {}, Canvas.save

    def noting(canvas, path, *others):
        panels[path.stem] = canvas.axes
        save(canvas, path, *others)

    monkeypatch.setattr(Canvas, "save", noting)
    made = checksums(folder / "plots")
    plot_fit(folder, folder / "plots/fit.png")
    ForecastPlots(folder).draw_all(folder / "plots/forecasts")
    # So the figures that are examined here are the ones that the run saved.
    assert checksums(folder / "plots") == made

    marks = [bars[0].get_xydata() for axes in panels["fit"] for bars in axes.containers]
    targets = table(project, "fit")[["year", "observed"]].to_numpy()
    np.testing.assert_allclose(sorted(np.vstack(marks).tolist()), sorted(targets.tolist()))
    about, forecast = (
        json.loads((folder / "scenarios.json").read_text()),
        table(project, "forecast"),
    )
    for lever, declared in about["levers"].items():
        who = declared["population"]
        rows = forecast.query(f"indicator == 'new_infections' and population == '{who}'")
        names = [name for name, own in about["scenarios"].items() if own["lever"] == lever]
        for name, axes in zip(names, panels[lever], strict=True):
            path = rows.loc[rows["scenario"] == name, ["year", "median"]]
            np.testing.assert_allclose(axes.lines[0].get_xydata(), path)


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
    found = json.loads(printed("analyse", "combined", "--year", 2005, cwd=finished))
    assert found["lower"] < found["r0"] < found["upper"]
    stored = table(finished, "reproduction").set_index("year")["median"]
    assert found["r0"] == pytest.approx(stored[2005], rel=1e-5)


def test_sampling_extends_itself_to_the_cap_and_the_page_gives_the_verdict(finished, config):
    results = finished / "results/combined"
    found = json.loads((results / "diagnostics.json").read_text())
    assert (found["steps"], found["converged"]) == (120, False)
    page = (results / "diagnostics.html").read_text()
    assert page.index("has not converged") < page.index("<h2>")
    for image in re.findall(r'<img src="([^"]+)"', page):
        assert (results / image).exists()
    assert set(table(finished, "backtest")["release"]) == {2019, 2020, 2026}
    assert table(finished, "cross_checks")["check"].tolist() == [*config.cross_checks["combined"]]
    drivers = table(finished, "drivers").query("scenario == 'clearance_14_days'")
    assert "acts_per_waiting_day" in set(drivers["parameter"])


def test_a_second_run_has_nothing_to_do(project):
    shutil.copyfile(ROOT / "data/surveys.csv", project / "data/surveys.csv")
    assert "Nothing to be done" in snakemake(project).stdout


def test_a_new_scenario_does_not_recalibrate(project):
    add_scenario(project, "more", start_year=2030, ramp_years=0, set={"spending_scale": 1.1})
    # Nor does the loss of Snakemake's own records.
    shutil.rmtree(project / ".snakemake")
    assert rules_run(project, "results/combined/impact.csv") == {"costs", "forecast"}
    more = table(project, "impact").query("scenario == 'more' and population == 'adults'")
    assert (more["median"] > 0).tolist() == [True, True]


def pieces(project, job):
    folder = project / "results/.receipts" / job
    return {path.name: path.stat().st_mtime_ns for path in folder.iterdir()}


def test_a_changed_scenario_reruns_only_itself_and_gives_what_a_fresh_run_gives(project):
    jobs = ("combined/forecast", "costs")
    targets = [f"results/combined/{name}.csv" for name in ("forecast", "costs")]
    before = [pieces(project, job) for job in jobs]
    edit(project / "config/scenarios.yaml", '"ring_coverage": 0.7', '"ring_coverage": 0.2')
    assert rules_run(project, *targets) == {"forecast", "costs"}
    for job, was in zip(jobs, before, strict=True):
        now = pieces(project, job)
        assert (len(now.items() - was.items()), len(now)) == (1, len(was))

    made = {name: (project / name).read_bytes() for name in targets}
    for job in jobs:
        for path in (project / "results/.receipts" / job).iterdir():
            path.write_bytes(path.read_bytes()[:-100])
    for name in targets:
        (project / name).unlink()
    assert snakemake(project, *targets).returncode == 0
    assert {name: (project / name).read_bytes() for name in targets} == made


def test_a_changed_scenario_draws_no_county_map_and_values_only_its_own_decision(project):
    targets = ["results/counties/diagnostics.html", "results/combined/information.csv"]
    maps, values = (pieces(project, job) for job in ("county_report", "value_information"))
    image = (project / "results/counties/plots/map.png").read_bytes()
    edit(project / "config/scenarios.yaml", '"ring_coverage": 0.7', '"ring_coverage": 0.2')
    assert {"county_report", "value_information"} < rules_run(project, *targets)
    assert pieces(project, "county_report") == maps
    assert (project / "results/counties/plots/map.png").read_bytes() == image
    assert len(pieces(project, "value_information").items() - values.items()) == 1 < len(values)


def test_the_comparison_is_drawn_again_only_if_an_answer_in_it_changes(project):
    chart, kept = project / "results/comparison/levers.png", pieces(project, "compare_models")
    image = chart.read_bytes()
    edit(project / "config/scenarios.yaml", '"ring_coverage": 0.7', '"ring_coverage": 0.2')
    assert "compare_models" in rules_run(project, "results/comparison/levers.png")
    assert (pieces(project, "compare_models"), chart.read_bytes()) == (kept, image)
    add_scenario(project, "clearance_14_days", ramp_years=10)
    rules_run(project, "results/comparison/levers.png")
    assert chart.read_bytes() != image


def test_a_changed_cost_redoes_the_costs_of_every_scenario_and_moves_no_impact(finished, project):
    (project / "config/costs.yaml").write_text("costs: {unit_costs: {art: {range: [300, 400]}}}")
    assert rules_run(project, "results/combined/impact.csv", "results/combined/costs.csv") == {
        "costs",
        "forecast",
    }
    # The forecast's `spending` is the ledger's.
    assert table(project, "impact").equals(table(finished, "impact"))
    was, now = (
        table(p, "costs").query("indicator == 'art_cost_saved'") for p in (finished, project)
    )
    saves = was["median"] > 0
    assert saves.sum() > 40 and (now["median"] > was["median"])[saves].all()


def test_reruns_follow_the_figures_and_not_the_files(project):
    target, surveys = "results/border/best_fit.json", ROOT / "data/surveys.csv"
    pd.read_csv(surveys, dtype=str)[::-1].to_csv(
        project / "data/incoming/saved again.txt", sep=";", index=False
    )
    (project / "config/config.yaml").write_text("data: {skip: [data/surveys.csv]}")
    assert rules_run(project, target) == {"ingest"}

    added = write_table(project / "data/incoming/new.csv", row(population="truckers", area="Busia"))
    os.utime(added, (0, 0))
    assert rules_run(project, target) == {"ingest", "calibrate"}
    added.unlink()
    assert rules_run(project, target) == {"ingest", "calibrate"}
    (project / "config/priors.yaml").write_text("priors: {border: {beta_fm: {range: [0.02, 0.9]}}}")
    assert rules_run(project, target) == {"calibrate"}


def test_forcerun_takes_nothing_from_the_cache(project):
    before = pieces(project, "combined/forecast")
    assert rules_run(project, "results/combined/impact.csv", "--forcerun", "forecast") == {
        "forecast"
    }
    after = pieces(project, "combined/forecast")
    assert after.keys() == before.keys() and not after.items() & before.items()


@pytest.mark.parametrize("option", [["--touch"], ["--sdm", "conda"], ["--use-conda"]])
def test_an_option_that_cannot_work_is_refused_with_a_remedy(tmp_path, option):
    done = snakemake(copy_project(tmp_path), *option)
    assert done.returncode and "Traceback" not in done.stdout
    assert re.search("Run without it|leave the option out", done.stdout)


def test_lint_is_clean_and_the_report_is_written(project):
    assert snakemake(project, "--lint").returncode == 0
    done = snakemake(project, "--report", "report.html")
    assert done.returncode == 0, done.stdout
    assert "summary.pdf" in (project / "report.html").read_text(encoding="utf-8")


def test_bad_config_stops_before_any_job(tmp_path):
    project = copy_project(tmp_path)
    add_scenario(project, "slow", start_year=2030, ramp_years=0, set={"clearance_days": -4})
    done = snakemake(project)
    assert done.returncode != 0
    assert re.search(r"scenarios.yaml, line \d+: .*clearance_days: -4 .* 0 or more", done.stdout)
    assert "Traceback" not in done.stdout
    assert not (project / "results/logs").exists()
