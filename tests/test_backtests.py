import numpy as np
import pandas as pd
import pytest
from scipy import stats

from corridor.calibration.bound_model import model_inputs
from corridor.calibration.discrepancy import as_published
from corridor.calibration.intervals import intervals
from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.payers import PAYERS
from corridor.config.schema import ShortSampling
from corridor.config.slices import backtest_slice, synthetic_slice
from corridor.ingest.evidence import Evidence
from corridor.ingest.selection.revisions import expected_revisions, revision_table
from corridor.scenarios.drivers import Drivers
from corridor.scenarios.projection import Projector
from corridor.validation.backtest import crps, no_change, scores, trend
from corridor.validation.hindcast import Hindcast, frozen_at, known_at
from corridor.validation.synthetic import rank_truths, score_ranks

SHORT = ShortSampling(starts=1, warmup_steps=40, steps=20, thin=5)


@pytest.fixture(scope="module")
def settings(config):
    full = backtest_slice(config, "combined")
    return full.model_copy(
        update={"backtests": full.backtests.model_copy(update={"sampling": SHORT})}
    )


def test_nothing_after_the_cutoff_reaches_the_prediction(settings, evidence):
    def prediction(table, assumed):
        known = known_at(Evidence(table), assumed, 2010, None)
        hindcast = Hindcast(frozen_at(assumed, 2010), known, np.random.default_rng(0))
        past = known.targets().query("indicator == 'aids_deaths'")
        return hindcast.predict(past, [2011, 2016])

    table = evidence.as_input().table
    changed = table.copy()
    changed.loc[changed["year"] > 2010, ["value", "lower", "upper"]] *= 0.5
    never = settings.assumptions["stage1_eligible"].model_copy(update={"points": {2013: 0}})
    other = settings.model_copy(
        update={"assumptions": settings.assumptions | {"stage1_eligible": never}}
    )
    assert (prediction(table, settings) == prediction(changed, other)).all()


def test_a_backtest_predicts_what_a_run_at_its_cutoff_would_publish(config, settings, evidence):
    known = known_at(evidence.as_input(), settings, 2012, None)
    hindcast = Hindcast(frozen_at(settings, 2012), known, np.random.default_rng(0), 2026)
    revisions = expected_revisions(revision_table(known.table, settings.estimate_sources), 2026)
    carried, gaps = as_published(hindcast.problem, hindcast.sets, config.calibration, revisions)
    forecast = config.forecast.model_copy(update={"from_year": 2013, "to_year": 2016})
    for indicator in ("incidence", "aids_deaths", "prevalence"):
        past = known.targets().query(
            "indicator == @indicator and population == 'adults' and source == 'UNAIDS estimates'"
        )
        predicted = hindcast.predict(past, [*range(2012, 2017)])
        published = Projector(carried, hindcast.sets, forecast, [(indicator, "adults")]).baseline
        if indicator == "prevalence":  # UNAIDS's is for the year's end, and ours for its middle.
            at_end = (published.values[:, 1:] + published.values[:, :-1]) / 2
            np.testing.assert_allclose(predicted[:, 1:-1], at_end[:, 1:], rtol=3e-3)
        else:
            np.testing.assert_allclose(predicted, published.values, rtol=3e-3)
        (gap,) = gaps.query("indicator == @indicator").itertuples()
        assert gap.observed == past["value"].iloc[-1]
        assert np.median(predicted[:, 0]) == pytest.approx(gap.published, rel=1e-4)
        # It lies between the fit and the newest estimate, moved as estimates have been revised.
        if indicator != "prevalence":
            revised = np.exp(config.calibration.revision_carried * revisions[indicator].mean)
            low, high = sorted([gap.fitted, gap.observed])
            assert 0.99 * low < gap.published / revised < 1.01 * high


def test_spending_is_held_at_the_cutoff(settings, evidence):
    inputs = model_inputs(
        frozen_at(settings, 2010), known_at(evidence.as_input(), settings, 2010, None)
    )
    spent = sum(inputs[payer]([2010.5, 2016]) for payer in PAYERS)
    np.testing.assert_allclose(spent, evidence.series("spending", "all_ages")[2010.5])
    assert inputs["stage2_eligible"](2016) == 0


def test_an_older_release_comes_back_into_force_with_nothing_published_later(settings, evidence):
    targets = known_at(evidence.as_input(), settings, 2018, 2019).targets()
    assert set(targets.query("source == 'UNAIDS estimates'")["release"]) == {"2019"}
    # Clinics' counts are known at once, whenever our copy of them was made.
    assert targets[~targets["indicator"].isin(CLINIC_COUNTS)]["release"].max() == "2019"
    assert targets["year"].max() == 2018


def test_the_simple_rules_match_their_formulas():
    past = pd.DataFrame({"year": range(2000, 2007), "value": [1, 1, 9, 8.5, 7, 6.6, 5]})
    line = stats.linregress(past["year"][2:], np.log(past["value"][2:]))
    random = np.random.default_rng(0)
    assert np.median(trend(past, [2010], random)) == pytest.approx(
        np.exp(line.intercept + line.slope * 2010)
    )
    assert np.median(no_change(past, [2010], random)) == pytest.approx(5)


def test_crps_matches_the_normals_closed_form():
    draws, z = stats.norm.ppf((np.arange(20000) + 0.5) / 20000)[:, None], 0.7
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / np.sqrt(np.pi)
    assert crps(draws, np.array([z]))[0] == pytest.approx(exact, rel=1e-4)


def test_scores_by_hand():
    rows = pd.DataFrame(
        {"median": [2, 1], "observed": [1, 1], "lower": [1.5, 0], "upper": 3, "crps": 0}
    )
    found = scores(rows.assign(test="a", indicator="b", method="c")).iloc[0]
    assert (found["mean_absolute_log_error"], found["coverage"]) == (np.log(2) / 2, 0.5)


def test_intervals_match_numpys_and_keep_a_nan():
    draws = np.random.default_rng(0).normal(size=(77, 150))
    draws[5, 1] = np.nan
    expected = np.quantile(draws, [0.5, 0.025, 0.975], axis=0)
    np.testing.assert_allclose(list(intervals(draws).values()), expected)


def test_drivers_are_ranked_by_their_swing():
    values = np.random.default_rng(0).normal(size=(20000, 3))
    table = Drivers(["weak", "none", "strong"], values).of(values @ [1, 0, -3])
    assert table["parameter"].tolist() == ["strong", "weak", "none"]
    assert table["when_high"].iloc[0] == pytest.approx(-3 * 1.35, rel=0.05)


def test_simulation_based_calibration_covers_the_truth(config, evidence, tmp_path):
    full = synthetic_slice(config, "prep")
    sampling = ShortSampling(starts=3, warmup_steps=40, steps=40, thin=5)
    stop_at = full.synthetic.stop_at.model_copy(update={"max_r_hat": 1.1, "min_ess": 50})
    few = full.synthetic.model_copy(
        update={"data_sets": 32, "batches": 1, "sampling": sampling, "stop_at": stop_at}
    )
    evidence.write(tmp_path / "rows.csv")
    rank_truths(
        full.model_copy(update={"synthetic": few}), tmp_path / "rows.csv", 0, tmp_path / "a.csv"
    )
    score_ranks([tmp_path / "a.csv"], tmp_path / "scores.csv")
    overall = pd.read_csv(tmp_path / "scores.csv").iloc[0]
    assert overall["coverage_95"] > 0.87
    assert overall["coverage_50"] == pytest.approx(0.5, abs=0.13)
