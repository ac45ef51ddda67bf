import itertools

import numpy as np
import pytest
from scipy.linalg import expm

from corridor.calibration.setting import model_inputs
from corridor.config.slices import model_slice
from corridor.engine.curves import Curve
from corridor.engine.reference import ReferenceSolver
from corridor.engine.solver import Figure
from corridor.errors import InputError
from corridor.ingest.evidence import Evidence
from helpers import with_values

WOMEN = ["general_women", "other_fsw", "corridor_fsw", "border_women"]
MEN = ["general_men", "clients", "truckers", "border_men"]


def figures(setting, sets, wanted, inputs=None):
    plan = setting.solver.for_figures([Figure(*f) for f in wanted], inputs or setting.inputs, 4)
    return plan.run(sets).values


def states(setting, sets, times, inputs=None):
    values = setting.solver.for_states(times, inputs or setting.inputs, 4).run(sets).values
    return values.reshape(len(sets), len(times), -1)


def test_people_are_conserved(setting, plausible_sets):
    """With the other exits shut, everyone is either still there or counted as an HIV death."""
    exits = dict.fromkeys(["death_rate", "older_death_rate", "ageing_rate_uninfected"], 0)
    # Children with HIV are among the entrants when they turn 15, and not before.
    adults = [not name.startswith("children") for name in setting.model.states]
    sets = with_values(setting.model, plausible_sets, **exits)
    inputs = setting.inputs | {"entrants": Curve.constant(500_000)}
    first, last = states(setting, sets, [1980, 2040], inputs)[..., adults].sum(axis=2).T
    wanted = [("aids_deaths", "adults", year) for year in range(1980, 2040)]
    deaths = figures(setting, sets, wanted, inputs).sum(axis=1)
    assert (deaths > 1e6).all()
    np.testing.assert_allclose(last, first + 60 * 500_000 - deaths, rtol=1e-12)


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
        parameters = with_values(model, plausible_sets[0], **level, **still, **changes)
        state = reference.initial_state(parameters)
        members = [i for i, name in enumerate(names) if name.startswith(partner)]
        size = state[members].sum()
        state[members[0]] -= 1
        state[names.index(f"{partner}_stage2")] += 1
        slope = reference.slope(2020.0, state, parameters)
        return slope[names.index(f"{group}_stage1")] * size, size

    return measure


def test_both_partners_count_the_same_acts(contacts):
    pairs = 0
    for women, men in itertools.product(WOMEN, MEN):
        hers, his = contacts(women, men)[0], contacts(men, women)[0]
        assert hers == pytest.approx(his, rel=1e-9)
        pairs += hers > 0
    assert pairs == 11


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
        "population_size",
        "condom_use",
        "oral_prep_use",
        "acts_per_year",
        "trucker_share_of_clients",
    ],
)
def test_inputs_come_from_the_tables(config, evidence, setting, plausible_sets, indicator):
    settings, table = model_slice(config, "combined"), evidence.table.copy()
    table.loc[(table["indicator"] == indicator) & (table["year"] < 2020), "value"] *= 0.9
    wanted = [("new_infections", "truckers", 2022)]
    changed = figures(setting, plausible_sets, wanted, model_inputs(settings, Evidence(table)))
    assert (changed != figures(setting, plausible_sets, wanted)).all()
    if indicator != "oral_prep_use":
        with pytest.raises(InputError, match=f"needs {indicator}"):
            model_inputs(settings, Evidence(table[table["indicator"] != indicator]))


def test_the_progression_prior_gives_the_survival_that_it_cites(config, setting, plausible_sets):
    """Todd 2007: a median of 11.1 years, from 8.7 to 14.2."""
    names, reference = list(setting.model.states), ReferenceSolver(setting.model, setting.inputs)
    stages = [names.index(f"older_men_{stage}") for stage in ("stage1", "stage2", "stage3", "aids")]
    for rate, years in zip(
        config.priors["combined"]["progression_rate"].range, (14.2, 8.7), strict=True
    ):
        parameters = with_values(
            setting.model, plausible_sets[0], progression_rate=rate, older_death_rate=0.004
        )
        start = reference.initial_state(parameters)
        rates = [
            reference.slope(1990, start + np.eye(len(start))[i], parameters)[stages] for i in stages
        ]
        assert expm(np.array(rates) * years)[0].sum() == pytest.approx(0.5, abs=0.01)


def test_spending_is_an_index_of_its_last_year(setting):
    index = setting.inputs["spending_index"]([2002, 2017.5, 2020.5, 2035])
    np.testing.assert_allclose(index, [0, 1174884586 / 795e6, 1, 1])
    assert setting.inputs["donor_share"](2030) == pytest.approx(390 / 795)
