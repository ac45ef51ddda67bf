import json
import shutil

import numpy as np
import pandas as pd
import pytest

from corridor.base.files import read_json, read_result, write_csv, write_json
from corridor.calibration.intervals import intervals
from corridor.release.changes import as_markdown, compare
from corridor.release.run_summary import RunSummary
from helpers import MY_LABEL, unpacked

ENDS = ["median", "lower", "upper"]
TABLES = (
    "forecast",
    "impact",
    "costs",
    "allocation",
    "expected",
    "outcomes",
    "verdicts",
    "verdict_details",
    "programme_verdicts",
)


class Run:
    """The files that a comparison reads, as if from a long run that passed its checks."""

    def __init__(self, release, folder):
        self.folder = folder
        (folder / "combined").mkdir(parents=True)
        names = [
            *(f"{name}.csv" for name in TABLES),
            "scenarios.json",
            "diagnostics.json",
            "goal.json",
        ]
        shutil.copytree(release / "plans", folder / "plans")
        for name in ("manifest.json", "observations.csv", *(f"combined/{n}" for n in names)):
            shutil.copy(release / name, folder / name)
        self.set("combined/scenarios.json", "draws", to=1000)
        self.set("combined/diagnostics.json", "min_ess", to=2000)
        self.set("combined/diagnostics.json", "status", to="passed")

    def set(self, name, *keys, to):
        content = section = read_json(self.folder / name)
        for key in keys[:-1]:
            section = section[key]
        section[keys[-1]] = to
        write_json(self.folder / name, content)

    def put(self, name, where, columns, values):
        path = self.folder / f"{name}.csv"
        table = read_result(path)
        assert table.eval(where).any()
        table[columns] = table[columns].astype(object)
        table.loc[table.eval(where), columns] = values
        write_csv(path, table, 15)

    def averts(self, scenario, *limits):
        where = f"scenario == '{scenario}' and indicator == 'infections_averted'"
        self.put("combined/impact", where, ENDS, limits)
        error = (limits[2] - limits[1]) / 3.92 / 1000**0.5
        self.put("combined/expected", where, ["mean", "standard_error"], [limits[0], error])

    def revise(self, use):
        where = f"use == '{use}' and source == 'UNAIDS estimates' and year == 2020"
        self.put("observations", where, "n", 123)


@pytest.fixture
def runs(finished, tmp_path):
    return [Run(finished / "results/latest", tmp_path / name) for name in ("before", "after")]


def lead(runs):
    first = compare(*(run.folder for run in runs))[0]
    assert first["title"] == "In short"
    assert len(first["lines"]) <= 5
    return first["lines"]


def moves(runs):
    sections = {own["title"]: own["lines"] for own in compare(*(run.folder for run in runs))}
    return sections["Headline numbers"][:-1]


def test_a_move_within_monte_carlo_error_or_too_small_to_matter_is_left_out(runs):
    runs[0].averts("circumcision_truckers", 17, 2, 140)
    runs[1].averts("circumcision_truckers", 13.2, 1.5, 130)
    runs[0].averts("donor_cut_50", -12000, -96000, -2900)
    runs[1].averts("donor_cut_50", -13000, -99000, -3000)
    data, verdicts, plans, infections, goal = lead(runs)
    assert [data, verdicts, plans] == [
        "There are no new data.",
        "No verdict changed.",
        "No plan changed.",
    ]
    assert infections.startswith("New infections in 2026 stay at about")
    assert goal.startswith(
        "With today's money, the chance of 90% fewer infections by 2030 stays at"
    )
    assert "The scenario" not in json.dumps(compare(*(run.folder for run in runs)))


def test_monte_carlo_error_passes_noise_and_catches_a_move_even_with_a_long_tail(runs):
    summary, random = RunSummary(runs[0].folder), np.random.default_rng(5)

    def estimates(scale):
        draws = scale * random.lognormal(0, 1.5, (1000, 300))
        return [summary.estimate(row) for _, row in pd.DataFrame(intervals(draws)).iterrows()]

    def share_moved(scale):
        pairs = zip(estimates(1), estimates(scale), strict=True)
        return np.mean([old.differs_from(new) for old, new in pairs])

    assert share_moved(1) < 0.02
    assert share_moved(1.6) > 0.95


def test_the_largest_moves_come_first_rounded_and_with_their_cause(runs):
    before, after = runs
    for name, size in {"ring_25": 1, "mine": 100, "oral_50": 10, "ring_50": 5}.items():
        before.averts(name, *(size * np.array([123.4, 100, 150])))
        after.averts(name, *(size * np.array([-56.7, -70, -40])))
    after.revise("target")
    data, (first, *others) = lead(runs)[0], moves(runs)
    assert data.endswith("revised), from UNAIDS estimates.")
    assert first == (
        f'The scenario "{MY_LABEL}" now means 5,700 more infections, where it meant 12,000 fewer. '
        "The cause is a change in the data."
    )
    assert ["570 more" in others[0], "280 more" in others[1]] == [True, True]
    assert r"\*a\* \</script>" in as_markdown(compare(before.folder, after.folder))


def test_a_cause_is_something_that_the_number_depends_on(runs):
    before, after = runs
    before.averts("oral_50", 1000, 800, 1200)
    after.averts("oral_50", 2000, 1800, 2200)
    where = "scenario == 'oral_50' and indicator == 'net_cost'"
    after.put("combined/outcomes", where, ["mean", *ENDS[1:]], [9e9, 8e9, 10e9])
    scenarios = ("manifest.json", "config", "scenarios", "combined")
    after.revise("check")
    after.set("manifest.json", "code", "reporting", to="other")
    after.set("manifest.json", "config", "costs", "discount_rate", "value", to=0.05)
    after.set(*scenarios, "ring_25", "ramp_years", to=9)
    infections, cost = moves(runs)
    assert infections.endswith("so it may be chance.")
    assert cost.endswith("The cause is a change in the settings (costs.discount_rate.value).")

    after.set(*scenarios, "oral_50", "ramp_years", to=9)
    after.set("manifest.json", "code", "models", to="other")
    assert moves(runs)[0].endswith(
        "the settings (scenarios.combined.oral_50) or the code, which both changed."
    )


def test_the_counties_are_a_cause_only_for_a_scenario_that_is_limited_to_some(runs):
    for name, size in (("circumcision_lake", 2000), ("circumcision_double", 1000)):
        runs[0].averts(name, size, size - 100, size + 100)
        runs[1].averts(name, 2 * size, 2 * size - 100, 2 * size + 100)
    runs[1].set("manifest.json", "code", "counties", to="other")
    limited, national = moves(runs)
    assert limited.endswith("The cause is a change in the code.")
    assert national.endswith("so it may be chance.")


def test_the_lead_gives_a_verdict_a_plan_todays_infections_and_the_goal_with_their_cause(runs):
    before, after = runs
    today = "scenario == 'baseline' and indicator == 'new_infections' and year == 2026"
    for run, verdict, size, chance in ((before, "keep", 1, 0.35), (after, "review", 1.5, 0.1)):
        run.put("combined/verdicts", "scenario == 'circumcision_stop'", "verdict", verdict)
        run.put("combined/verdict_details", "scenario == 'circumcision_stop'", "is_close", False)
        run.put("plans/plans", "plan == 'keep_treatment'", "extra_kes", size * 100e9)
        run.put("combined/forecast", today, ENDS, size * np.array([12e3, 8e3, 20e3]))
        run.set("combined/goal.json", "probability_met", to=chance)
    after.revise("target")
    # Another scenario moves none of them.
    after.set("manifest.json", "config", "scenarios", "combined", "ring_25", "ramp_years", to=9)
    assert [
        line.removesuffix(" The cause is a change in the data.") for line in lead(runs)[1:]
    ] == [
        'The verdict on the scenario "The circumcision programme stops" went from "keep" to '
        '"review".',
        'The plan "Keep people on treatment" is now KES 150 billion in all, where it was '
        "KES 100 billion in all.",
        "New infections in 2026 are now put at about 18,000, up from 12,000.",
        "With today's money, the chance of 90% fewer infections by 2030 fell from about 35% to "
        "about 10%.",
    ]
    after.set(
        "manifest.json", "config", "scenarios", "combined", "agreed_funding", "ramp_years", to=9
    )
    assert "the settings (scenarios.combined.agreed_funding)" in lead(runs)[2]
    assert "settings" not in lead(runs)[1]


def test_a_new_scenario_is_its_own_cause_and_a_shift_in_the_split_is_listed(runs):
    path = runs[0].folder / "combined/verdicts.csv"
    write_csv(path, read_result(path).query("scenario != 'oral_50'"))
    runs[1].revise("target")
    assert lead(runs)[1].endswith('use oral PrEP", which is new, is "not now".')
    for run, men in zip(runs, (0.9, 0.3), strict=True):
        budget = "budget_usd_per_year == 5000000"
        run.put("combined/allocation", budget, "share", 0)
        for programme, share in (("men", men), ("circumcision", 1 - men)):
            run.put(
                "combined/allocation", f"{budget} and programme == '{programme}'", "share", share
            )
    advice = compare(*(run.folder for run in runs))[1]["lines"]
    assert advice[1].startswith(
        'Of an extra USD 5 million a year, "Circumcision" now gets about 70% (it was about 10%)'
    )


def test_against_a_release_with_no_means_medians_are_compared(runs):
    (runs[0].folder / "combined/expected.csv").unlink()
    for run, size in zip(runs, (1000, 2000), strict=True):
        run.put("combined/impact", "scenario == 'oral_50'", ENDS, [size, size - 100, size + 100])
    move = moves(runs)[0]
    assert "2,000 fewer infections, where it meant 1,000 fewer. These are middle estimates" in move


def test_a_revised_table_of_counties_takes_one_line(runs):
    runs[1].put("observations", "use == 'county' and indicator == 'prevalence'", "n", 123)
    sections = {s["title"]: s["lines"] for s in compare(*(run.folder for run in runs))}
    lines = sections["Observations"]
    assert 0 < len(lines) < 10
    assert any(line.startswith("Revised:") and "for 47 areas" in line for line in lines)


def test_a_run_that_failed_its_checks_says_so_first(runs):
    runs[1].set("combined/diagnostics.json", "status", to="not converged")
    assert lead(runs)[0].startswith("Do not use these numbers.")


def test_a_format_1_release_is_compared_on_what_it_has(runs, tmp_path):
    sections = compare(unpacked("format1", tmp_path) / "results/latest", runs[1].folder)
    assert len(sections[0]["lines"]) == 5
    assert "cannot be compared on their verdicts" in sections[0]["lines"][1]
    assert "more adult infections" in as_markdown(sections)
