"""The gap between the fitted model and the newest estimates, as forecasts carry it."""

import numpy as np
import pytest

from corridor.calibration.discrepancy import with_discrepancy_factors
from corridor.calibration.problem import observable_for
from corridor.calibration.stored import StoredCalibration
from helpers import figures

CARRIED = ("aids_deaths", "incidence", "prevalence")


def test_the_stored_forecast_meets_the_newest_estimates(calibrated, evidence, problem):
    stored = StoredCalibration.open(calibrated)
    rows = evidence.targets().query("source == 'UNAIDS estimates' and population == 'adults'")
    newest = rows.groupby("indicator").last().loc[list(CARRIED)]
    wanted = [
        observable_for(problem.setting.model, row) for row in newest.reset_index().itertuples()
    ]
    sets = stored.parameter_sets(24)
    fitted, published = (figures(s, sets, wanted) for s in (problem.setting, stored.setting))
    assert np.abs(np.median(fitted, axis=0) / newest["value"] - 1).max() > 0.02
    np.testing.assert_allclose(np.median(published, axis=0), newest["value"], rtol=3e-3)


def test_history_is_left_alone_and_the_table_gives_the_gaps_size(problem, plausible_sets):
    setting, table = with_discrepancy_factors(problem, plausible_sets, 4)
    year = table["year"].max()
    before = [(what, "adults", year - 5) for what in table["indicator"]]
    last = [problem.figures[row] for row in table.index]
    same = [figures(s, plausible_sets, before) for s in (setting, problem.setting)]
    assert (same[0] == same[1]).all()
    for column, source in (("fitted", problem.setting), ("published", setting)):
        found = np.median(figures(source, plausible_sets, last), axis=0)
        np.testing.assert_allclose(table[column], found, rtol=3e-3)
    assert table["indicator"].tolist() == list(CARRIED)


def test_counts_still_add_up_with_the_gap_carried(economy):
    """Deaths by age, as the costs use them, against the published total."""
    by_age = economy.baseline.by_group("aids_deaths").values()
    assert sum(by_age) == pytest.approx(economy.baseline.deaths)


def test_with_no_years_the_gap_is_left_open(problem, plausible_sets):
    setting, table = with_discrepancy_factors(problem, plausible_sets, 0)
    assert setting is problem.setting
    assert table.empty
