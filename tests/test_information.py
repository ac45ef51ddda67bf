"""The value of information, where it has a closed form."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from corridor.economics.decisions.studies import measured_by_studies
from corridor.economics.decisions.value_of_information import evppi, save_draws, value_information

INPUTS = np.random.default_rng(0).standard_normal((4000, 3))
# Doing nothing, or acting for a net benefit that is linear in two of the three inputs.
BENEFITS = np.c_[np.zeros(4000), 1 + INPUTS @ [4, 3, 0]]


def normal_loss(spread, mean=1):
    return spread * stats.norm.pdf(mean / spread) - mean * stats.norm.sf(mean / spread)


@pytest.mark.parametrize(("known", "spread"), [([0], 4), ([1], 3), ([0, 1], 5), (None, 5)])
def test_it_matches_the_normal_linear_case(known, spread):
    worth, error = evppi(BENEFITS, INPUTS[:, known] if known else None)
    assert worth == pytest.approx(normal_loss(spread), abs=3 * error)
    assert 0.01 < error < 0.07


def test_it_follows_a_benefit_that_is_not_linear():
    """E max(0, x squared - 1) is twice the normal density at 1."""
    benefits = np.c_[np.zeros(4000), INPUTS[:, 0] ** 2 - 1 + INPUTS[:, 1]]
    worth, error = evppi(benefits, INPUTS[:, :1])
    assert worth == pytest.approx(2 * stats.norm.pdf(1), abs=3 * error)


def test_what_cannot_change_the_choice_is_worth_nothing():
    assert evppi(BENEFITS, INPUTS[:, 2:])[0] == pytest.approx(0, abs=0.01)
    assert evppi(BENEFITS, np.ones((4000, 1)))[0] == pytest.approx(0, abs=1e-9)
    assert evppi(BENEFITS + np.array([0, 100]), INPUTS)[0] == pytest.approx(0, abs=1e-9)


def test_a_study_gets_no_credit_for_standing_in_for_something_else():
    nation = INPUTS[:, :1]
    group = (nation + INPUTS[:, 1:2]) / np.sqrt(2)

    def acting_on(known):
        return np.c_[np.zeros(4000), 1 + 4 * known]

    assert evppi(acting_on(nation), group)[0] == pytest.approx(normal_loss(8**0.5), abs=0.1)
    assert evppi(acting_on(nation), group, nation)[0] == pytest.approx(0, abs=1e-6)
    assert evppi(acting_on(group), group, nation)[0] == pytest.approx(normal_loss(4), abs=0.1)


def test_only_a_study_of_one_group_has_the_nation_held_fixed(economy):
    measured, covariates = measured_by_studies(economy)
    assert set(covariates) == {
        "sex_worker_incidence",
        "msm_incidence",
        "trucker_incidence",
        "trucker_prevalence",
    }
    np.testing.assert_array_equal(
        covariates["sex_worker_incidence"], measured["national_incidence"]
    )


def test_studies_are_ranked_and_rejected_draws_are_left_out(tmp_path):
    benefits = BENEFITS.copy()
    benefits[7] = np.nan
    studies = {"idle": INPUTS[:, 2:], "second": INPUTS[:, 1:2], "first": INPUTS[:, :1]}
    save_draws(tmp_path / "a.npz", {"act": benefits})
    save_draws(tmp_path / "b.npz", {}, studies)
    value_information([tmp_path / "a.npz", tmp_path / "b.npz"], tmp_path / "information.csv")
    table = pd.read_csv(tmp_path / "information.csv")
    assert table["inputs"].tolist() == ["all", "first", "second", "idle"]
    np.testing.assert_allclose(table["usd"], [*map(normal_loss, (5, 4, 3)), 0], atol=0.12)
