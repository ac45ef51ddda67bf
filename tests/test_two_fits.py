"""The fit to measurements alone, clinics' counts, and the scorecard."""

import shutil

import numpy as np
import pandas as pd
import pytest

import corridor
from corridor.base.files import read_json, write_json
from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.calibration.second_fit import calibrate_or_explain, has_second_fit
from corridor.config.slices import FitSlice, second_fit_slice
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence
from corridor.release.run_summary import RunSummary
from corridor.release.scorecard import score_lines, scorecard


@pytest.fixture(scope="module")
def release(finished):
    return corridor.load_release(finished / "results/latest")


def test_a_large_survey_moves_the_second_fit_most_of_the_way_to_what_it_measured(config, evidence):
    measured = evidence.as_measured(config.data.estimate_sources)
    assert not measured.targets()["source"].isin(config.data.estimate_sources).any()

    def incidence(rows):
        problem = Problem(FitSlice.of(config, "combined"), Evidence(rows))
        best = fit(problem.residuals, len(problem.names), 1, np.random.default_rng(1), "test")
        setting = problem.setting
        sets = setting.priors.parameter_sets(problem.scores(best.point[None]))
        return (
            setting.solver.for_figures([Observable("incidence", "adults", 2025)], setting.inputs, 2)
            .run(sets)
            .values.item()
        )

    before = incidence(measured.table)
    kenphia = measured.table.query(
        "indicator == 'incidence' and source.str.contains('KENPHIA')"
    ).tail(1)
    found = 2 * before
    survey = kenphia.assign(
        population="adults",
        age="15-49",
        year=2025,
        source="A made-up survey",
        value=found,
        lower=0.85 * found,
        upper=found / 0.85,
        n=np.nan,
    )
    assert incidence(pd.concat([measured.table, survey], ignore_index=True)) > before + 0.6 * (
        found - before
    )


def test_a_new_release_of_estimates_leaves_the_second_fits_evidence_as_it_was(config, evidence):
    sources, rows = config.data.estimate_sources, evidence.table.copy()
    is_estimate = rows["source"].isin(sources) & (rows["use"] == "target")
    rows.loc[is_estimate, "value"] *= 1.1
    before, after = (own.as_measured(sources).table for own in (evidence, Evidence(rows)))
    assert is_estimate.sum() > 300 and before.equals(after)


def test_a_second_fit_that_fails_its_gate_is_left_out_with_a_warning(config, tmp_path, capsys):
    folder, settings = tmp_path / "measured_only", second_fit_slice(config, "combined")
    for passed in (True, False):
        found = {"passed": passed, "status": "passed" if passed else "not converged"}
        found["checks"] = [{"name": "r_hat", "passed": passed}]
        calibrate_or_explain(
            settings, folder, lambda _, found=found: write_json(folder / "diagnostics.json", found)
        )
        assert has_second_fit(tmp_path / "combined") == passed
        assert ("goes on without it" in capsys.readouterr().err) != passed


@pytest.mark.parametrize(("enough", "is_used"), [(4, True), (8, False)])
def test_a_second_fit_whose_step_is_too_long_is_tried_once_more(config, tmp_path, enough, is_used):
    folder, tried = tmp_path / "measured_only", []

    def calibrate(steps_per_year):
        tried.append(steps_per_year)
        passed = steps_per_year >= enough
        checks = [{"name": "r_hat", "passed": True}, {"name": "solver_error", "passed": passed}]
        write_json(folder / "diagnostics.json", {"passed": passed, "status": "", "checks": checks})

    calibrate_or_explain(second_fit_slice(config, "combined"), folder, calibrate)
    assert tried == [2, 4] and has_second_fit(tmp_path / "combined") == is_used


def test_the_two_fits_are_set_side_by_side(release):
    both = (
        release.table("two_fits")
        .query("indicator == 'incidence' and population == 'adults' and year == 2030")
        .set_index("fit")["median"]
    )
    for name, future in (("all", "central"), ("measured_only", "measured_only")):
        forecast = release.run_scenario({}, future=future).forecast
        own = forecast.query("indicator == 'incidence' and population == 'adults' and year == 2030")
        assert both[name] == pytest.approx(own["median"].item(), rel=1e-4)
    assert release.table("pulls")["is_estimate"].iloc[0]
    page = (release.folder / "combined/diagnostics.html").read_text(encoding="utf-8")
    assert "These series pull them apart" in page


def test_the_best_fit_follows_the_count_on_treatment(problem, best):
    rows = problem.targets.assign(model=problem.predict(best.point[None])[0])
    counts = (
        rows[(rows["indicator"] == "on_art") & rows["source"].str.contains("PEPFAR")]
        .groupby("year")[["value", "model"]]
        .sum()
    )
    errors = counts["model"] / counts["value"] - 1
    assert len(errors) >= 7 and errors.abs().max() < 0.05 and errors.abs().median() < 0.03


def test_counts_are_backtested_beside_no_change_and_a_trend(release):
    rows = release.table("backtest_counts").query(
        "indicator == 'on_art' and population == 'all_ages'"
    )
    medians = rows.pivot(index="year", columns="method", values="median")
    assert list(medians.index) == [2020, 2021, 2022] and list(medians) == [
        "model",
        "no_change",
        "trend",
    ]
    assert medians["no_change"].nunique() == 1 and np.diff(np.log(medians["trend"])).std() < 1e-6


def test_a_count_that_comes_in_is_scored_against_the_forecast_that_a_release_stored(
    release, tmp_path
):
    stored = shutil.copytree(
        release.folder,
        tmp_path / "releases" / release.manifest["id"],
        ignore=shutil.ignore_patterns("briefs", "*.png"),
    )
    before, after = RunSummary(stored), RunSummary(stored)
    after.run = read_json(stored / "manifest.json") | {"previous": release.manifest["id"]}
    assert scorecard(tmp_path, after).empty
    forecast = (
        release.table("count_forecast")
        .query("counted_by == 'all clinics' and indicator == 'tests' and population == 'all_ages'")
        .iloc[0]
    )
    last = after.observations.query(
        "indicator == 'tests' and area == 'Kenya' and source.str.contains('KHIS')"
    )
    after.observations = pd.concat(
        [
            after.observations,
            last.assign(year=forecast["year"], value=forecast["median"] / 2, note=""),
        ]
    )
    (row,) = (table := scorecard(tmp_path, after)).itertuples()
    assert (row.year, row.observed, row.median) == pytest.approx(
        (2026, forecast["median"] / 2, forecast["median"])
    )
    table.to_csv(stored / "combined/scorecard.csv", index=False)
    assert score_lines(before, after)[0].endswith(
        "or 100% too high, and its range missed the count."
    )
