import itertools
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import expm

from corridor.base.errors import InputError
from corridor.calibration.bound_model import model_inputs
from corridor.config.slices import ModelSlice
from corridor.engine.curves import Curve
from corridor.engine.reference import ReferenceSolver
from corridor.ingest.evidence import Evidence
from corridor.models.combined.groups import HARD_TO_REACH, STAGES
from corridor.models.combined.transmission import Mixing
from corridor.populations.declaration import DECLARED, own_steps
from helpers import figures, with_values

WOMEN = ["young_women", "general_women", "other_fsw", "corridor_fsw", "border_women"]
MEN = ["older_men", "general_men", "clients", "truckers", "border_men"]


def states(setting, sets, times, inputs=None):
    values = setting.solver.for_states(times, inputs or setting.inputs, 4).run(sets).values
    return values.reshape(len(sets), len(times), -1)


def test_people_are_conserved_across_ages(setting, plausible_sets):
    """With the other exits shut, everyone is either still there or counted as an HIV death."""
    exits = ["death_rate", "older_death_rate", "oldest_death_rate", "excess_death_rate"]
    # Children with HIV are among the entrants when they turn 15, and not before.
    adults = [
        state.is_people and not name.startswith("children")
        for name, state in setting.model.states.items()
    ]
    sets = with_values(setting.model, plausible_sets, **dict.fromkeys(exits, 0))
    inputs = setting.inputs | {"entrants": Curve.constant(500_000)}
    first, last = states(setting, sets, [1980, 2040], inputs)[..., adults].sum(axis=2).T
    wanted = [("aids_deaths", "adults", year) for year in range(1980, 2040)]
    deaths = figures(setting, sets, wanted, inputs).sum(axis=1)
    assert (deaths > 1e6).all()
    np.testing.assert_allclose(last, first + 60 * 500_000 - deaths, rtol=1e-12)


def test_everyone_ever_infected_is_alive_or_counted_as_dead(setting, plausible_sets):
    """Children too, so none is lost or counted twice on turning 15."""
    exits = ["death_rate", "older_death_rate", "oldest_death_rate", "excess_death_rate"]
    exits += ["child_other_death_rate"]
    sets = with_values(setting.model, plausible_sets, **dict.fromkeys(exits, 0))
    infected = [state.infected for state in setting.model.states.values()]
    first, last = states(setting, sets, [1980, 2040])[..., infected].sum(axis=2).T
    new, died = (
        figures(setting, sets, [(what, "all_ages", year) for year in range(1980, 2040)]).sum(axis=1)
        for what in ("new_infections", "aids_deaths")
    )
    np.testing.assert_allclose(last, first + new - died, rtol=1e-10)


BANDS = ("15-24", "25-49", "50+")


@pytest.mark.parametrize("what", ["plhiv", "new_infections", "aids_deaths", "on_art"])
def test_ages_and_sexes_add_up_to_the_totals(setting, plausible_sets, what):
    cells = [(who, age) for who in ("women", "men", "adults") for age in (*BANDS, "15+")]
    cells += [("children", "0-14"), ("all_ages", "all")]
    wanted = [(what, who, 2030, age) for who, age in cells]
    found = figures(setting, plausible_sets, wanted).T
    assert (found > 0).all()
    table, (children, everyone) = found[:12].reshape(3, 4, -1), found[12:]
    np.testing.assert_allclose(table[:, :3].sum(axis=1), table[:, 3])
    np.testing.assert_allclose(table[:2].sum(axis=0), table[2])
    np.testing.assert_allclose(table[2, 3] + children, everyone)


def test_prevalence_at_15_to_49_is_that_of_its_two_bands(setting, plausible_sets):
    wanted = [(what, "women", 2018, a) for what in ("plhiv", "population_size") for a in BANDS[:2]]
    *counts, prevalence = figures(
        setting, plausible_sets, [*wanted, ("prevalence", "women", 2018)]
    ).T
    np.testing.assert_allclose(sum(counts[:2]) / sum(counts[2:]), prevalence)


@pytest.mark.parametrize("who", ["adults", "men", "fsw", "all_ages"])
def test_the_cascades_shares_multiply_to_coverage(setting, plausible_sets, who):
    steps = ("know_status", "on_art_among_diagnosed", "art_coverage")
    aware, treated, covered = figures(setting, plausible_sets, [(s, who, 2025) for s in steps]).T
    assert ((covered < aware) & (aware < 1)).all()
    np.testing.assert_allclose(aware * treated, covered)


@pytest.mark.parametrize("residual", [0, 0.02])
def test_full_prevention_of_vertical_transmission_leaves_only_its_residual_risk(
    setting, plausible_sets, residual
):
    """Every mother is found, and treated in time. None acquires HIV while pregnant or nursing."""
    full = {"kappa_pregnancy": 100, "late_start_efficacy": 1, "treatment_floor_cost": 0.01}
    sets = with_values(
        setting.model, plausible_sets, **full, risk_on_art=residual, years_of_exposure=0
    )
    wanted = [("new_infections", "children", 2030)]
    wanted += [(what, "pregnant_women", 2030) for what in ("pmtct_need", "pmtct_coverage")]
    infected, mothers, covered = figures(setting, sets, wanted).T
    np.testing.assert_allclose(covered, 1, atol=1e-6)
    # Mothers are counted at mid-year, and infections over the year.
    np.testing.assert_allclose(infected, residual * mothers, rtol=2e-3, atol=1e-3)
    assert (figures(setting, plausible_sets, wanted)[:, 0] > infected).all()


def test_with_no_treatment_or_prevention_babies_run_the_whole_risk(setting, plausible_sets):
    sets = with_values(setting.model, plausible_sets, mother_to_child_risk=0.3, years_of_exposure=0)
    wanted = [("new_infections", "children", 1999), ("pmtct_need", "pregnant_women", 1999)]
    infected, mothers = figures(setting, sets, wanted).T
    np.testing.assert_allclose(infected, 0.3 * mothers, rtol=5e-3)


def test_with_no_infection_none_appears(setting, plausible_sets):
    sets = with_values(setting.model, plausible_sets, fsw_infected_1980=0)
    infected = [state.infected for state in setting.model.states.values()]
    assert (states(setting, sets, [1990, 2040])[..., infected] == 0).all()
    assert (figures(setting, sets, [("new_infections", "adults", 2030)]) == 0).all()


@pytest.fixture(scope="module")
def contacts(setting, plausible_sets):
    """Infections a year in one group per unit of prevalence in another, with all risks equal.

    That is the number of contacts between the two times the risk of each, as the first sees it.
    """
    model, names = setting.model, list(setting.model.states)
    reference = ReferenceSolver(model, setting.inputs)

    def measure(group, partner, **changes):
        level = {"women_risk_ratio": 1, "regional_risk_ratio": 1, "circumcision_efficacy": 0}
        still = {"fsw_infected_1980": 0, "oral_adherence": 0}
        # A key population's own trend is no part of the count of acts.
        still |= {
            name: 0 for own in DECLARED for name in own_steps(own) if name in model.parameters
        }
        parameters = with_values(model, plausible_sets[0], **level, **still, **changes)
        state = reference.initial_state(parameters)
        members = [i for i, name in enumerate(names) if name.startswith(partner)]
        size = state[members].sum()
        state[members[0]] -= 1
        state[names.index(f"{partner}_stage2")] += 1
        slope = reference.slope(2020.0, state, parameters)
        newly = [names.index(f"{group}_{stage}") for stage in ("stage1", HARD_TO_REACH[STAGES[0]])]
        return slope[newly].sum() * size, size

    return measure


def test_both_partners_count_the_same_acts(contacts):
    pairs = 0
    for women, men in itertools.product(WOMEN, MEN):
        hers, his = contacts(women, men)[0], contacts(men, women)[0]
        assert hers == pytest.approx(his, rel=1e-9)
        pairs += hers > 0
    assert pairs == 18


def test_corridor_acts_are_those_of_the_highway_studies(contacts):
    bare = {
        "noncommercial_rate": 0,
        "risk_per_act": 1,
        "risk_per_act_final_level": 1,
        "condom_efficacy": 0,
    }
    acts, women = contacts("truckers", "corridor_fsw", **bare, acts_per_waiting_day=0)
    assert acts == pytest.approx(634 * 0.3 * women)
    assert contacts("clients", "corridor_fsw", **bare)[0] == pytest.approx(634 * 0.7 * women)
    trucks = np.interp(2020, [2012, 2023], [1600, 3000])
    waiting = contacts("truckers", "border_women", **bare, acts_per_waiting_day=0.1)[0]
    assert waiting == pytest.approx(365 * trucks * 0.25 * 0.1 * 0.3)


def test_turnover_holds_each_groups_share(setting, plausible_sets):
    for group, sex in (("fsw", "women"), ("truckers", "men"), ("clients", "men")):
        wanted = [("population_size", who, year) for year in (1980, 2030) for who in (group, sex)]
        early, early_all, late, late_all = figures(setting, plausible_sets, wanted).T
        np.testing.assert_allclose(late / late_all, early / early_all, rtol=1e-6)


def test_head_counts_follow_the_published_ones(setting, plausible_sets):
    published = {
        ("population_size", "adults", 2000): 14_411_407,
        ("population_size", "adults", 2024): 29_651_239,
        ("population_size", "fsw", 2018): 167_900,
        ("population_size", "corridor_fsw", 2005): 5_600,
    }
    modelled = np.median(figures(setting, plausible_sets, published), axis=0)
    # Sex workers are a fixed share of women, who fall below half of adults as HIV deaths mount.
    np.testing.assert_allclose(modelled[:2], list(published.values())[:2], rtol=0.04)
    np.testing.assert_allclose(modelled[2:], list(published.values())[2:], rtol=0.08)


@pytest.mark.parametrize(
    "indicator",
    [
        "spending",
        "us_disbursements",
        "price_index",
        "births",
        "population_size",
        "condom_use",
        "oral_prep_use",
        "acts_per_year",
        "trucker_share_of_clients",
    ],
)
def test_inputs_come_from_the_tables(config, evidence, setting, plausible_sets, indicator):
    settings, table = ModelSlice.of(config, "combined"), evidence.table.copy()
    table.loc[(table["indicator"] == indicator) & (table["year"] < 2020), "value"] *= 0.9
    wanted = [("new_infections", "truckers", 2022)]
    changed = figures(setting, plausible_sets, wanted, model_inputs(settings, Evidence(table)))
    assert (changed != figures(setting, plausible_sets, wanted)).all()
    if indicator not in ("oral_prep_use", "us_disbursements"):
        with pytest.raises(InputError, match=f"needs {indicator}"):
            model_inputs(settings, Evidence(table[table["indicator"] != indicator]))


def test_the_progression_prior_gives_the_survival_that_it_cites(config, setting, plausible_sets):
    """Todd 2007: a median of 11.1 years, from 8.7 to 14.2."""
    names, reference = list(setting.model.states), ReferenceSolver(setting.model, setting.inputs)
    stages = [names.index(f"oldest_men_{s}") for s in ("stage1", "stage2", "stage3", "aids")]
    for rate, years in zip(
        config.priors["combined"]["progression_rate"].range, (14.2, 8.7), strict=True
    ):
        others = {"oldest_death_rate": 0.004, "excess_death_rate": 0, "fsw_infected_1980": 0}
        parameters = with_values(setting.model, plausible_sets[0], progression_rate=rate, **others)
        start = reference.initial_state(parameters)
        rates = [
            reference.slope(1990, start + np.eye(len(start))[i], parameters)[stages] for i in stages
        ]
        assert expm(np.array(rates) * years)[0].sum() == pytest.approx(0.5, abs=0.01)


def test_the_model_spends_what_was_reported(evidence, setting, plausible_sets):
    reported = evidence.series("spending", "all_ages")
    wanted = [("spending", "all_ages", int(time)) for time in reported]
    is_met = np.isclose(figures(setting, plausible_sets[0], wanted)[0], [*reported.values()], 1e-7)
    # That report has all donors below the United States alone.
    assert [int(time) for time, met in zip(reported, is_met, strict=True) if not met] == [2022]
    assert reported[2024.5] == 907_786_863


def test_contacts_within_one_pool_give_proportionate_mixings_force_of_infection():
    """rate x own activity x sum(activity x infectious) / sum(activity x size)"""
    mixing = Mixing.__new__(Mixing)
    mixing.model = SimpleNamespace(define=lambda _, term: term, shared=lambda _, term: term)
    mixing.groups = {"a": SimpleNamespace(size=100), "b": SimpleNamespace(size=300)}
    mixing.infectious, mixing.hazards = {"a": 10, "b": 60}, defaultdict(dict)
    mixing.within("pool", {"a": 2, "b": 1}, 0.5)
    found = [float(mixing.hazards[name]["pool"]) for name in "ab"]
    assert found == pytest.approx([0.5 * 2 * 80 / 500, 0.5 * 80 / 500])
