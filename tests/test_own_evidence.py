"""Clinics' counts, the groups at highest risk, means over years, and revisions."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import corridor
from corridor.base.errors import InputError
from corridor.calibration.discrepancy import as_published
from corridor.calibration.least_squares import minimise
from corridor.calibration.likelihood import Likelihood
from corridor.calibration.problem import Problem
from corridor.config.schema import Scenario
from corridor.config.slices import CostSlice, FitSlice, backtest_slice
from corridor.economics.costing.economy import Economy
from corridor.ingest.evidence import Evidence
from corridor.ingest.selection.revisions import (
    Revision,
    agreement_of_releases,
    revision_table,
    revisions_in,
)
from corridor.ingest.selection.uses import reassign_uses
from corridor.ingest.tables import read_tables
from corridor.ingest.text.names import part_of_kenya_in
from corridor.scenarios.levers import scenario_inputs
from corridor.validation.hindcast import known_at
from helpers import figures, row, with_values, write_table

HIDDEN = ["msm", "pwid"]


def changed(setting, **controls):
    scenario = Scenario(start_year=2027, ramp_years=0, set=controls)
    return setting.inputs | scenario_inputs(setting.model, scenario)


def with_rows(evidence, config, path, *rows):
    added = read_tables([write_table(path, *rows)]).table.assign(use="")
    table = pd.concat([evidence.as_input().table, added[evidence.table.columns]])
    return Evidence(reassign_uses(table, config.data))


def test_clinics_counts_are_fitted_through_their_reporting_factors(problem, plausible_sets):
    setting, targets = problem.setting, problem.targets
    counts = targets[targets["indicator"].isin(["on_art", "tests", "positive_tests"])]
    is_pepfars = counts["source"].str.contains("PEPFAR")
    assert len(counts[~is_pepfars].query("population != 'all_ages'")) == 6 and is_pepfars.sum() > 30
    assert not counts["source"].str.contains("UNAIDS estimates").any()
    fitted = problem.plan.run(plausible_sets).values
    # The count on treatment also drifts from its factor.
    steps = {name: 0 for name in setting.model.parameters if name.startswith("overcount_step")}
    steady = with_values(setting.model, plausible_sets, **steps)
    counted = problem.plan.run(steady).values
    for count in counts.itertuples():
        years = [count.year - 1, count.year] if "at mid-year" in count.note else [count.year]
        true = figures(setting, steady, [(count.indicator, count.population, y) for y in years])
        factor = plausible_sets[
            :,
            list(setting.model.parameters).index(
                f"{'pepfar_' * is_pepfars[count.Index].item()}{count.indicator}_reporting"
            ),
        ]
        np.testing.assert_allclose(counted[:, count.Index], factor * true.mean(axis=1), rtol=5e-3)
        assert np.median(fitted[:, count.Index]) == pytest.approx(count.value, rel=0.15)


def test_more_testing_finds_fewer_for_each_test_and_never_the_hard_to_reach(
    setting, plausible_sets
):
    wanted = [(what, "men", 2027) for what in ("tests", "new_diagnoses")]
    usual, more = (
        figures(setting, plausible_sets, wanted, changed(setting, testing_scale=s)) for s in (1, 2)
    )
    assert ((more - usual)[:, 1] / (more - usual)[:, 0] < usual[:, 1] / usual[:, 0]).all()

    def unaware(share):
        sets = with_values(setting.model, plausible_sets, hard_to_reach_share=share)
        inputs = changed(setting, testing_scale=50)
        return 1 - figures(setting, sets, [("know_status", "men", 2032)], inputs)

    # Key populations have hard-to-reach men of their own, whatever this share is.
    times = unaware(0.2) / unaware(0)
    assert times.min() > 2 and np.median(times) > 5


def test_testing_costs_its_tests_unless_a_project_has_its_own_cost_of_finding(
    config, calibrated, economy
):
    costing, tests = economy.costing, economy.baseline.by_group("tests")
    by_outreach = sum(tests[who] for who in ("fsw", *HIDDEN))
    everyone = figures(
        economy.projector.setting, economy.projector.sets, [("tests", "adults", 2027)]
    )[:, 0]
    expected = (
        costing.prices["test"] * (everyone - by_outreach[:, 0])
        + costing.prices["outreach_test"] * by_outreach[:, 0]
    )
    np.testing.assert_allclose(
        costing.services(economy.baseline)["testing"][:, 0], expected, rtol=1e-6
    )

    costs = config.costs
    finding = costs.unit_costs["finding"].model_copy(
        update={"value": 900, "range": None, "distribution": None, "price_year": 2025}
    )
    costs = costs.model_copy(update={"unit_costs": costs.unit_costs | {"finding": finding}})
    own = Economy(CostSlice.of(config, costs=costs), calibrated, 24)
    found = figures(own.projector.setting, own.projector.sets, [("new_diagnoses", "adults", 2026)])[
        :, 0
    ]
    np.testing.assert_allclose(
        own.costing.services(own.baseline)["testing"][:, 0], 900 * found, rtol=1e-6
    )


def test_a_mean_over_years_is_compared_with_the_models_mean(problem, plausible_sets, tmp_path):
    (at,) = problem.targets.query("population == 'fsw' and source.str.startswith('Babu')").index
    years = [("incidence", "fsw", year) for year in range(2009, 2022)]
    by_year = figures(problem.setting, plausible_sets, years)
    fitted = problem.plan.run(plausible_sets).values[:, at]
    np.testing.assert_allclose(fitted, by_year.mean(axis=1), rtol=5e-3)
    assert (abs(fitted / by_year[:, 6] - 1) > 0.02).mean() > 0.5

    typed = read_tables(
        [write_table(tmp_path / "t.csv", row(year="2010-2016"), row(year="2017-18"))]
    ).table
    assert typed[["year", "note"]].to_numpy().tolist() == [[2013, "mean of 2010-2016"], [2017, ""]]


def test_a_good_new_cohort_of_sex_workers_moves_their_published_incidence(
    config, evidence, problem, best, tmp_path
):
    cohort = row(
        indicator="incidence",
        population="fsw",
        age="",
        year=2025,
        value=15,
        unit="per 1000",
        n=8000,
        release=2026,
    )
    new = Problem(FitSlice.of(config), with_rows(evidence, config, tmp_path / "cohort.csv", cohort))
    point, _ = minimise(new.residuals, best.point)
    published = []
    for own, at in ((problem, best.point), (new, point)):
        sets = own.setting.priors.parameter_sets(own.scores(at[None]))
        # As hard a national correction as there can be.
        pinned = config.calibration.model_copy(update={"gap_closed": 1})
        setting, gaps = as_published(own, sets, pinned, {"incidence": Revision(-0.8, 0)})
        published.append(figures(setting, sets, [("incidence", "fsw", 2025)]).item())
    assert gaps.set_index("rate")["factor"]["infection_factor"] < 0.7
    assert published[0] < 5 and 10 < published[1] < 16


def test_circumcision_does_not_protect_from_injecting_and_harm_reduction_does(
    setting, plausible_sets
):
    def infections(**controls):
        return figures(
            setting,
            plausible_sets,
            [("new_infections", "pwid", 2027)],
            changed(setting, **controls),
        )

    sets = with_values(setting.model, plausible_sets, pwid_women_activity=0)
    hazards = {
        n: e
        for n, e in setting.model.definitions.items()
        if re.fullmatch("pwid_.*circumcised.*_hazard", n.name)
    }
    assert len(hazards) == 3
    wanted = [("incidence", "pwid", 1981)]
    low, high = (
        figures(setting, with_values(setting.model, sets, circumcision_efficacy=e), wanted)
        for e in (0, 0.01)
    )
    np.testing.assert_allclose(low, high, rtol=0.05)
    assert (infections(harm_reduction_scale=0) > 1.15 * infections()).all()
    assert (infections(harm_reduction_scale=3) < infections()).all()


def test_infections_among_men_who_have_sex_with_men_reach_women(setting, plausible_sets):
    wanted, inputs = (
        [("new_infections", "women", 2035)],
        changed(setting, msm_lenacapavir_coverage=0.5),
    )
    assert (
        figures(setting, plausible_sets, wanted, inputs) < figures(setting, plausible_sets, wanted)
    ).all()


def test_their_rows_lose_their_places_as_they_are_read(tmp_path):
    study = {
        "age": "",
        "source": "Survey of Kisumu and Mtwapa",
        "note": "at a bar in Mtwapa",
        "n": 200,
    }
    rows = [
        row(population="men who have sex with men", area="Kisumu", value=0.11, **study),
        row(population="PWID", area="Mtwapa", value=0.2, **study),
        row(
            population="msm",
            indicator="population_size",
            area="Kisumu",
            value=900,
            unit="people",
            age="",
        ),
    ]
    intake = read_tables([write_table(tmp_path / "study.csv", *rows)])
    assert intake.table[["population", "value"]].to_numpy().tolist() == [
        ["msm", 0.11],
        ["pwid", 0.2],
    ]
    assert not re.search("Kisumu|Mtwapa", intake.table.to_csv() + str(intake.accounts))


def test_no_result_places_them_below_the_nation(finished):
    folder = finished / "results/latest"
    named = re.compile(r"\bmsm|\bpwid|sex with men|inject drugs|harm.reduction", re.IGNORECASE)
    for path in (folder / "counties").glob("*.csv"):
        assert not named.search(path.read_text()), path.name
    for path in (folder / "briefs/counties").glob("[KM]*.pdf"):
        assert not named.search(" ".join(page.extract_text() for page in PdfReader(path).pages))
    for name in ("observations", "combined/fit", "inputs/data/observations"):
        rows = pd.read_csv(folder / f"{name}.csv").query("population in @HIDDEN")
        assert len(rows) > 30 and rows["area"].str.fullmatch(r"Kenya|study site \d{5}").all()
        assert not any(map(part_of_kenya_in, rows["source"]))
    assert not any(
        part_of_kenya_in(line)
        for line in (folder / "inputs/data/literature.csv").read_text().splitlines()
        if re.search("MSM|sex with men|sex to men|who inject", line)
    )
    release = corridor.load_release(folder)
    assert set(HIDDEN) < set(release.table("forecast")["population"])
    with pytest.raises(InputError, match="never shown by county"):
        release.run_scenario({"msm_lenacapavir_coverage": 0.2}, counties=["Kisumu"])


def test_an_estimate_that_the_surveys_contradict_counts_for_less(config, evidence, problem):
    assert problem.likelihood.conflicts == []
    targets = known_at(
        evidence.as_input(), backtest_slice(config, "combined"), 2024, 2025
    ).targets()
    sources = config.data.estimate_sources
    lenient = config.likelihood.model_copy(update={"conflict_limit": 100})
    ruled, plain = (Likelihood(targets, own, sources) for own in (config.likelihood, lenient))
    ((source, indicator, _, _, gap, _),) = ruled.conflicts
    assert (source, indicator) == ("UNAIDS estimates", "know_status")
    added = np.diag(ruled.covariance - plain.covariance)
    is_own = (targets["source"] == source) & (targets["indicator"] == indicator)
    np.testing.assert_allclose(added, gap**2 * is_own, atol=1e-12)


def test_revisions_are_those_of_the_published_releases(config, evidence):
    table = revision_table(evidence.as_input().table, config.data.estimate_sources)
    incidence = table.query("indicator == 'incidence'")
    ratios = (incidence["published"] / incidence["revised"]).round(2).tolist()
    assert ratios == [1.5, 1.6, 1.63, 1.54, 0.83, 1.13]
    logs = -np.log(ratios)
    assert revisions_in(table)["incidence"] == pytest.approx(
        (logs.mean(), math.sqrt((logs**2).mean())), abs=0.005
    )

    known = known_at(evidence.as_input(), backtest_slice(config, "combined"), 2018, 2019)
    then = revision_table(known.table, config.data.estimate_sources).query(
        "indicator == 'incidence'"
    )
    assert then[["published", "revised"]].to_numpy().tolist() == [[1.95, 1.7]]


def test_a_revision_moves_the_level_and_widens_it(config, problem, plausible_sets):
    sets = np.tile(plausible_sets, (20, 1))
    scores = np.random.default_rng(3).standard_normal(len(sets))
    sets = with_values(problem.setting.model, sets, incidence_estimate_error=scores)
    setting, _ = as_published(
        problem, sets, config.calibration, {"incidence": Revision(-0.4, 0.45)}
    )
    fitted, published = (
        np.log(figures(s, sets, [("incidence", "adults", 2025)]))
        for s in (problem.setting, setting)
    )
    assert np.median(published) - np.median(fitted) == pytest.approx(-0.4, abs=0.02)
    assert published.std() == pytest.approx(0.45, rel=0.15)


def test_care_improves_no_further_than_the_data_go(setting, plausible_sets):
    sets = with_values(setting.model, plausible_sets, quality_gain_year=2030)
    years = [("suppressed_among_on_art", "fsw", year) for year in (2022, 2026, 2035)]
    early, last, later = figures(setting, sets, years).T
    assert (last > early).all()
    np.testing.assert_allclose(later, last, rtol=1e-9)


def test_a_direction_of_revision_is_carried_only_as_far_as_releases_agree():
    assert agreement_of_releases(pd.Series([-0.1, -0.1, -0.1])) == pytest.approx(1)
    # A mean of 0.2, with a standard error of 0.1.
    assert agreement_of_releases(pd.Series([0.1, 0.3])) == pytest.approx(0.75)
    assert agreement_of_releases(pd.Series([0.02, -0.35])) == 0
    assert agreement_of_releases(pd.Series([-0.35])) == 0
