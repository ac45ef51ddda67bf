"""From each payer's dollars to people on treatment."""

from copy import copy

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy.optimize import brentq

from corridor.base.errors import InputError
from corridor.catalogue.payers import ASSUMED, DONORS, PAYERS, REPORTED
from corridor.config.economics import OtherBaseline
from corridor.config.schema import Scenario
from corridor.economics.costing.cuts import deepest_safe_cut, other_baselines
from corridor.engine.curves import Curve
from corridor.ingest.evidence import Evidence
from corridor.models.combined.funding import effort, money_for
from corridor.models.combined.payers import payer_history, unmet_reports
from corridor.scenarios.levers import scenario_inputs
from helpers import figures, with_values


@pytest.mark.parametrize("steepness", [0, 0.3, 0.99])
@pytest.mark.parametrize("money", [0, 0.01, 0.6, 1, 4])
def test_effort_is_what_the_money_pays_for(money, steepness):
    bought = float(effort(sp.Float(money), steepness))
    assert money_for(bought, steepness) == pytest.approx(money, abs=1e-12)
    assert bought == pytest.approx(
        brentq(lambda e: money_for(e, steepness) - money, 0, 9), abs=1e-9
    )
    assert np.sign(bought - 1) == np.sign(money - 1)


def on_art(setting, sets, years, **controls):
    changes = scenario_inputs(setting.model, Scenario(start_year=2027, ramp_years=0, set=controls))
    wanted = [("on_art", "all_ages", year) for year in years]
    return figures(setting, sets, wanted, setting.inputs | changes)


def test_treatment_holds_through_the_fall_in_us_money(evidence, setting, plausible_sets):
    paid = evidence.series("us_disbursements", "all_ages")
    assert paid[2025.5] / paid[2019.5] == pytest.approx(0.41, abs=0.01)
    treated = on_art(setting, plausible_sets, [2019, 2024, 2025])
    assert (treated[:, 2] > treated[:, 0]).mean() > 0.8
    assert np.median(treated[:, 2] / treated[:, 1]) > 0.99


def test_treatment_holds_under_a_shallow_cut(setting, plausible_sets):
    usual, cut = (on_art(setting, plausible_sets, [2030], donor_cut=c) for c in (0, 0.05))
    assert (cut < usual).all()
    assert np.median(cut / usual) > 0.99


def test_a_deep_cut_brings_treatment_down_to_what_the_money_pays_for(setting, plausible_sets):
    known = {"treatment_floor_cost": 150, "domestic_treatment_share": 0.15}
    sets = with_values(setting.model, plausible_sets, **known, treatment_loss_rate=2)
    affordable = 0.15 * float(setting.inputs["latest_domestic"](2040)) / 150
    before, after = on_art(setting, sets, [2026, 2040], donor_cut=1).T
    assert (before > 2 * affordable).all()
    # Starts are rationed by degrees, so a few more stay on than the money covers.
    np.testing.assert_allclose(after, 1.1 * affordable, rtol=0.11)


def test_at_the_deepest_safe_cut_the_money_just_meets_the_need(economy):
    deepest = deepest_safe_cut(economy, {})
    draw = np.argmin(np.abs(deepest - 0.3))
    course = economy.run(Scenario(start_year=2027, ramp_years=1, set={"donor_cut": deepest[draw]}))
    need = economy.baseline.of("treatment_need", "all_ages")[draw, 1]
    assert course.of("treatment_money", "all_ages")[draw, 1] == pytest.approx(need)


def test_a_cut_that_is_replaced_in_full_moves_only_the_bill(economy):
    controls = {"donor_cut": {2027: 0.5}, "government_replaces": {2027: 1}}
    course = economy.run(Scenario(set=controls))
    np.testing.assert_allclose(course.deaths, economy.baseline.deaths)
    donors = economy.projector.setting.inputs["latest_donors"](2030)
    np.testing.assert_allclose(course.of("spending_change", "government"), donors / 2)
    np.testing.assert_allclose(course.spending_change, 0, atol=1e-3)


@pytest.mark.parametrize(
    ("control", "line"),
    [
        ("testing_cost", "women"),
        ("pregnancy_cost", "pregnant_women"),
        ("condom_cost", "fsw"),
        ("circumcision_cost", "men"),
        ("oral_users", "fsw"),
    ],
)
def test_a_cut_reaches_every_service(economy, control, line):
    cut = economy.run(Scenario(set={"donor_cut": {2027: 0.5}}), for_life=False)
    assert (cut.of(control, line)[:, 0] < 0.95 * economy.baseline.of(control, line)[:, 0]).all()


def reports(**series):
    rows = [(name, year, usd) for name, sums in series.items() for year, usd in sums.items()]
    table = pd.DataFrame(rows, columns=["indicator", "year", "value"])
    return Evidence(table.assign(use="input", population="all_ages", source="A report"))


def history(**series):
    return payer_history(reports(**series), Curve.through({2003: 0}), Curve.constant(0.25))


USUAL = {
    "spending": {2010: 400e6},
    "donor_spending": {2010: 300e6},
    "us_disbursements": {2010: 2e8},
}
MESSY = {
    "no payer's own figure": {"us_disbursements": {}},
    "a total with no donors' figure": {"spending": {2010: 400e6, 2015: 500e6}},
    "an earlier total with none": {"spending": {2006: 100e6, 2010: 400e6}},
    "a new year": {"spending": {2010: 4e8, 2026: 3e8}, "us_disbursements": {2010: 2e8, 2025: 1e8}},
    "a donors' figure with no total": {"donor_spending": {2010: 300e6, 2012: 100e6}},
    "parts that round above": {
        "government_spending": {2010: 70.2e6},
        "private_spending": {2010: 3e7},
    },
    "domestic sums too small": {
        "government_spending": {2010: 1e7},
        "private_spending": {2010: 1e7},
    },
    "domestic sums of nothing": {"government_spending": {2010: 0}, "private_spending": {2010: 0}},
    "a plan for a reported year": {"planned_other_donor_spending": {2010: 9e8, 2020: 5e7}},
    "donors pay for it all": {"donor_spending": {2010: 400e6}},
}


@pytest.mark.parametrize("case", MESSY)
def test_the_payers_meet_every_reported_total(case):
    series = USUAL | MESSY[case]
    found = history(**series)
    for name, payers in (("spending", PAYERS), ("donor_spending", DONORS)):
        for year, usd in series[name].items():
            assert sum(found[payer][year + 0.5].usd for payer in payers) == pytest.approx(usd)
    assert all(known.usd >= 0 for sums in found.values() for known in sums.values())


def test_payers_by_hand():
    found = history(**USUAL | {"us_disbursements": {2010: 200e6, 2012: 100e6}})
    assert [found[payer][2010.5].usd for payer in PAYERS] == pytest.approx([75e6, 25e6, 2e8, 1e8])
    assert found["united_states"][2011.5] == (150e6, ASSUMED)
    assert found["united_states"][2012.5] == (100e6, REPORTED)
    assert found["government"][2012.5] == (pytest.approx(75e6), ASSUMED)


def test_a_total_below_its_payers_own_reports_is_set_aside_and_shown():
    series = {
        "spending": {2010: 400e6, 2011: 250e6, 2012: 500e6, 2013: 100e6},
        "donor_spending": {2010: 300e6, 2011: 150e6, 2012: 400e6},
        "us_disbursements": dict.fromkeys(range(2010, 2014), 200e6),
    }
    found = history(**series)
    assert [found[payer][2011.5].usd for payer in PAYERS] == pytest.approx([75e6, 25e6, 2e8, 15e7])
    assert found["other_donors"][2011.5].evidence == ASSUMED
    shown = {(d.year, d.indicator): d.used_usd for d in unmet_reports(reports(**series), found)}
    assert shown == pytest.approx(
        {(2011, "spending"): 450e6, (2011, "donor_spending"): 350e6, (2013, "spending"): 500e6}
    )


def test_a_plan_gives_its_change_if_it_overlaps_the_reports_and_otherwise_its_level():
    def in_2012(plan):
        return history(**USUAL, planned_other_donor_spending=plan)["other_donors"][2012.5].usd

    assert in_2012({2010: 60e6, 2012: 45e6}) == pytest.approx(100e6 - 15e6)
    assert in_2012({2012: 45e6}) == pytest.approx(45e6)


def test_every_report_is_either_met_or_shown():
    random = np.random.default_rng(7)
    parts = {"spending": PAYERS, "donor_spending": DONORS, "us_disbursements": ["united_states"]}
    parts |= {"government_spending": ["government"], "private_spending": ["private"]}
    for _ in range(60):
        series = {name: dict(USUAL.get(name, {})) for name in parts}
        for year in range(2011, 2016):
            total, donors, *own = (
                np.sort(random.uniform(1e7, 5e8, 2))[::-1].tolist()
                + random.uniform(1e7, 2e8, 3).tolist()
            )
            for name, usd in zip(parts, (total, donors, *own), strict=True):
                series[name] |= {year: usd} if random.random() < 0.6 else {}
        found = history(**series)
        shown = {(d.year, d.indicator): d for d in unmet_reports(reports(**series), found)}
        for name, payers in parts.items():
            for year, usd in series[name].items():
                used = sum(found[payer][year + 0.5].usd for payer in payers)
                assert (used == pytest.approx(usd, rel=0.005)) != ((year, name) in shown)
                # No rule may take a report down: only an incomplete one is overruled.
                assert used >= 0.995 * usd


def test_the_baseline_budget_follows_kenyas_report_for_2024(setting):
    """From data/spending_2021_on.csv, data/programme.csv and data/funding.csv."""
    others = 435_831_027 - 277_766_959 + (67.3e6 - 77.5e6)
    expected = [353_466_234, 118_489_602, 219_610_056, others]
    assert [setting.inputs[payer](2030) for payer in PAYERS] == pytest.approx(expected)
    assert setting.inputs["other_donors"](2022.5) > 100e6


def test_without_a_reserve_any_cut_reaches_treatment(economy):
    economy, none = copy(economy), OtherBaseline(label="a", source="b", treatment_has_reserve=False)
    economy.settings = economy.settings.model_copy(update={"other_baselines": {"no_reserve": none}})
    rows = other_baselines(economy).set_index(["baseline", "indicator"])["mean"]
    assert rows["no_reserve", "deepest_safe_cut"] < 0.05 < rows["baseline", "deepest_safe_cut"]
    assert rows["no_reserve", "more_deaths_at_50%"] > 2 * rows["baseline", "more_deaths_at_50%"]
    assert 0 < rows["no_reserve", "icer_at_50%"] < rows["baseline", "icer_at_50%"]


@pytest.mark.parametrize(
    ("donors", "said"),
    [
        ({2010: 5e8}, "2010 is more than spending"),
        ({2011: 1e8}, "Add both"),
        ({2010: 1e8}, "that covers that year's us_disbursements"),
    ],
)
def test_donors_sums_that_cannot_be_used_are_refused(donors, said):
    with pytest.raises(InputError, match=said):
        history(**USUAL | {"donor_spending": donors})
