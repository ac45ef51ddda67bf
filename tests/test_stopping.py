"""The stopping rule, on a target whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from corridor.calibration.diagnostics import Check, mixing, sampling_checks
from corridor.calibration.runs import Run, stacked
from corridor.calibration.sampler import Sampler
from corridor.calibration.stopping_rule import MARGIN, growth_needed, sampled_enough

SKEWED = stats.loggamma(2)
FEW = {"walkers": 16, "warmup_steps": 20, "steps": 16, "thin": 2, "max_steps": 4000}


def log_density(points):
    return (2 * points - np.exp(points)).sum(axis=1)


def stopped(config, seed, **changes):
    settings = config.calibration.model_copy(update=FEW | changes)
    random = np.random.default_rng(seed)
    samplers = [Sampler(log_density, settings, random) for _ in range(4)]

    def more_of(index, run, longer):
        samplers[index].settings = longer
        drawn = vars(samplers[index].sample(None))
        return Run(**drawn, evaluated=0, rejected=0, proposal=samplers[index].proposal)

    for sampler in samplers:
        sampler.warm_up(np.full(2, np.log(2)), np.eye(2) / 2, None)
    runs = [more_of(index, None, settings) for index in range(4)]
    return sampled_enough(runs, more_of, settings, config.checks, None)


def test_it_stops_soon_after_the_checks_pass_and_biases_nothing(config):
    levels, found = [0.025, 0.5, 0.975], []
    for seed in range(40):
        runs = stopped(config, seed)
        points = stacked(runs, "points")
        table = mixing(points)
        checks = sampling_checks(table, stacked(runs, "acceptance"), config.checks)
        assert all(check.passed for check in checks)
        assert MARGIN * config.checks.min_ess <= table["ess"].min() < 8 * config.checks.min_ess
        found.append([points.mean(), points.var(), *np.quantile(points, levels)])
    errors = np.array(found) - [*SKEWED.stats(), *SKEWED.ppf(levels)]
    assert (stats.ttest_1samp(errors, 0).pvalue > 0.002).all()
    assert np.abs(errors.mean(axis=0)).max() < 0.03


def test_it_stops_at_the_cap(config):
    assert len(stopped(config, 0, max_steps=25)[0].points) == 12


@pytest.mark.parametrize(
    ("name", "value", "limit", "growth"),
    [
        ("ess", 1200, 1000, 0),
        ("ess", 1050, 1000, 0.2),
        ("ess", 687.5, 1000, 0.6),
        ("ess", 10, 1000, 1),
        ("ess", np.nan, 1000, 1),
        ("r_hat", 1.005, 1.01, 0),
        ("r_hat", 1.015, 1.01, 0.65),
        ("stuck_walkers", 0, 0, 0),
        ("stuck_walkers", 1, 0, 1),
    ],
)
def test_the_chains_grow_by_as_much_as_they_fall_short(name, value, limit, growth):
    check = Check(name, "", value, "at least" if name == "ess" else "at most", limit)
    assert growth_needed([check]) == pytest.approx(growth)
