"""The one rule, on made-up draws whose answer is known."""

import numpy as np
import pytest

from corridor.calibration.stored import StoredCalibration
from corridor.config.futures import Future, PooledSettings
from corridor.economics.costing.gains import Gains
from corridor.economics.decisions.verdicts import Judge
from corridor.scenarios.futures import factor_on
from corridor.scenarios.outlook import outlook

DRAWS = 1000
IS_MEASURED = np.arange(DRAWS) % 2 == 1
ASSUMED, OTHER = np.random.default_rng(0).uniform(-1, 1, (2, DRAWS))
JUDGE = Judge(500, IS_MEASURED, ASSUMED[:, None])


def gains(dalys, cost):
    dalys, cost = np.broadcast_arrays(np.array(dalys, float), np.array(cost, float), OTHER)[:2]
    return Gains(dalys, cost, dalys / 4, cost, cost, dalys, dalys)


@pytest.mark.parametrize(
    ("dalys", "cost", "verdict"),
    [
        (10 + OTHER, 3000, "fund"),
        (np.where(IS_MEASURED, 16, 4) + OTHER, 3000, "pilot"),
        (10 + ASSUMED, 3000, "pilot"),
        (10 + OTHER, 6000, "not now"),
        (-10 + OTHER, -3000, "keep"),
        (-10 + OTHER, -6000, "review"),
        (-10 + OTHER, 3000, "keep"),
    ],
)
def test_each_verdict(dalys, cost, verdict):
    found = JUDGE(gains(dalys, cost))
    assert (found.verdict, found.is_close) == (verdict, False)
    assert found.icer == pytest.approx(cost / np.mean(dalys))
    assert found.icer_20_years == pytest.approx(4 * found.icer)


def test_the_assumed_share_is_the_share_of_variance_that_assumptions_explain():
    random = np.random.default_rng(1)
    assumed, other = random.standard_normal((2, DRAWS))
    judge = Judge(
        500, IS_MEASURED, np.column_stack([assumed, *random.standard_normal((30, DRAWS))])
    )
    for share in (0, 0.3, 0.8):
        dalys = 10 + np.sqrt(share) * assumed + np.sqrt(1 - share) * other
        assert judge(gains(dalys, 3000)).assumed_share == pytest.approx(share, abs=0.05)


def test_a_verdict_within_monte_carlo_error_is_close():
    assert JUDGE(gains(10 + 5 * (OTHER - OTHER.mean()), 4990)).is_close


def test_with_one_fit_nothing_new_is_funded_outright():
    alone = Judge(500, np.zeros(DRAWS, dtype=bool), ASSUMED[:, None])
    assert alone(gains(10 + OTHER, 3000)).verdict == "pilot"


def test_it_says_how_the_verdict_moves_if_either_fit_has_three_quarters():
    found = JUDGE(gains(np.where(IS_MEASURED, 16, 4), 4500))
    assert (found.verdict_if_mostly_all, found.verdict_if_mostly_measured) == ("not now", "pilot")


def test_two_doubts_that_reverse_an_option_only_together_reverse_its_verdict(
    calibrated, monkeypatch
):
    about = {"label": "a", "reason": "b", "source": "c", "span": (0, 1)}
    doubts = {
        "weaker": Future(**about, scale={"effect": 0.7}),
        "dearer": Future(**about, scale={"price": 1.4}),
    }
    first = StoredCalibration.open(calibrated)
    sets = np.resize(first.parameter_sets(24), (DRAWS, len(first.setting.model.parameters)))
    monkeypatch.setattr(StoredCalibration, "parameter_sets", lambda _, draws: sets[:draws])

    def verdict(*names):
        drawn = outlook(
            first,
            "pooled",
            {name: doubts[name] for name in names},
            PooledSettings(draws=DRAWS),
            DRAWS,
        )
        effect, price = (factor_on(name, drawn.changes) for name in ("effect", "price"))
        return JUDGE(gains(10 * effect, 3800 * price)).verdict, drawn

    assert {verdict("weaker")[0], verdict("dearer")[0]} <= {"fund", "pilot"}
    found, drawn = verdict("weaker", "dearer")
    assert found == "not now"
    assert abs(np.corrcoef([way for _, way in drawn.changes])[0, 1]) < 0.1
