"""Backtests: the model's predictions from past cut-offs, scored beside two simple rules."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import csv_text, write_csv
from corridor.base.progress import Progress, warn
from corridor.calibration.intervals import intervals
from corridor.calibration.streams import Stream, random_stream
from corridor.config.fields import Section
from corridor.config.readings import OLDER_RELEASE
from corridor.config.slices import BacktestSlice
from corridor.engine.curves import Array
from corridor.ingest.checks.settings_in_data import check_releases
from corridor.ingest.evidence import DIGITS, Evidence
from corridor.ingest.selection.revisions import revision_table
from corridor.ingest.text.rows import release_order
from corridor.jobs.cache import CacheEntry, ResultCache
from corridor.validation.hindcast import Hindcast, frozen_at, known_at

INDICATORS = ("prevalence", "incidence", "aids_deaths")
COLUMNS = "cutoff release indicator year method observed median lower upper crps test".split()  # noqa: SIM905
_TREND_YEARS = 5
_RULE_DRAWS = 2000
CUT_OFFS, HELD_OUT = "cut-offs", "held-out cut-offs"


def run_backtests(settings: BacktestSlice, observations: Path, to: Path) -> None:
    evidence, wanted = Evidence.read(observations), settings.backtests
    check_releases(wanted.releases, evidence.table, settings.estimate_sources)
    releases = _older_releases(evidence, settings) if wanted.releases == "all" else wanted.releases
    tests: list[tuple[str, int, int | None]] = [
        *((CUT_OFFS, year, None) for year in sorted({*wanted.cutoffs, *wanted.held_out_cutoffs})),
        *((OLDER_RELEASE, release - 1, release) for release in releases),
    ]
    progress = Progress(f"{settings.model}, backtests", len(tests))
    tables, kept = [], ResultCache(keys_hold_the_data=True)
    for test, cutoff, release in tests:
        try:
            found = _backtest(settings, evidence, cutoff, release, kept)
            tables += [table.assign(test=test) for table in found]
        except InputError as error:
            raise InputError(
                f"The backtest from {cutoff} cannot run. {error} Or change `backtests`."
            ) from error
        progress.advance()
    kept.forget_the_rest()
    table = pd.concat(tables)[COLUMNS] if tables else pd.DataFrame(columns=COLUMNS)
    is_held_out = (table["test"] == CUT_OFFS) & table["cutoff"].isin(wanted.held_out_cutoffs)
    held_out = table[is_held_out].assign(test=HELD_OUT)
    write_csv(to / "backtest.csv", table)
    write_csv(to / "backtest_held_out.csv", held_out)
    write_csv(to / "backtest_scores.csv", scores(pd.concat([table, held_out])))


def _older_releases(evidence: Evidence, settings: BacktestSlice) -> list[int]:
    rows = revision_table(evidence.table, settings.estimate_sources[:1])
    return sorted(
        {release_order(name)[0] for name in rows["release"][rows["indicator"].isin(INDICATORS)]}
    )


def scores(table: pd.DataFrame) -> pd.DataFrame:
    """By test and method, for each indicator and for all three."""
    rows = pd.concat([table.assign(indicator="all"), table])
    rows["error"] = np.abs(np.log((rows["median"] / rows["observed"]).astype(float)))
    rows["inside"] = rows["observed"].between(rows["lower"], rows["upper"])
    by = rows.groupby(["test", "indicator", "method"], sort=False)
    return by.agg(
        values=("error", "size"),
        mean_absolute_log_error=("error", "mean"),
        coverage=("inside", "mean"),
        crps=("crps", "mean"),
    ).reset_index()


def crps(draws: Array, observed: Array) -> Array:
    """The continuous ranked probability score. scoringrules has it, but takes 7 s to import."""
    weights = (2 * np.arange(1, len(draws) + 1) - len(draws) - 1) / len(draws) ** 2
    return np.abs(draws - observed).mean(axis=0) - weights @ np.sort(draws, axis=0)


def _backtest(
    settings: BacktestSlice, evidence: Evidence, cutoff: int, release: int | None, kept: ResultCache
) -> Iterator[pd.DataFrame]:
    known = known_at(evidence, settings, cutoff, release)
    pairs = []
    for indicator in INDICATORS:
        past, later = (_estimates(e, settings, indicator) for e in (known, evidence))
        later = later[later["year"].between(cutoff + 1, cutoff + settings.backtests.years)]
        if len(past) >= _TREND_YEARS and len(later):
            pairs.append((past, later))
    if not pairs:
        warn(f"the data hold no estimates on both sides of {cutoff}, so it is not tested.")
        return
    number, frozen = cutoff + 10_000 * (release is not None), frozen_at(settings, cutoff)
    ahead = list(range(cutoff + 1, cutoff + settings.backtests.years + 1))
    series = {past["indicator"].iloc[0]: past for past, _ in pairs}

    def predictions_of_the_model() -> CacheEntry:
        hindcast = Hindcast(frozen, known, random_stream(settings.seed, Stream.BACKTEST, number))
        return {indicator: hindcast.predict(past, ahead) for indicator, past in series.items()}

    # A new figure for a later year leaves this fit as it was.
    key: list[str | Section] = [
        frozen,
        str(number),
        *series,
        csv_text(known.as_fitted().table, DIGITS),
        csv_text(revision_table(known.table, settings.estimate_sources)),
    ]
    modelled = kept.of(key, predictions_of_the_model)
    random = random_stream(settings.seed, Stream.BACKTEST, number, 1)
    for past, later in pairs:
        years, observed = later["year"].tolist(), later["value"].to_numpy()
        predictions = {
            "model": modelled[past["indicator"].iloc[0]][:, [ahead.index(year) for year in years]],
            "no_change": no_change(past, years, random),
            "trend": trend(past, years, random),
        }
        for method, draws in predictions.items():
            yield later[["indicator", "year"]].assign(
                cutoff=cutoff,
                release=past["release"].iloc[-1],
                method=method,
                observed=observed,
                **intervals(draws),
                crps=crps(np.log(draws), np.log(observed)),
            )


def _estimates(evidence: Evidence, settings: BacktestSlice, indicator: str) -> pd.DataFrame:
    rows = evidence.targets()
    is_series = (rows["indicator"] == indicator) & (rows["population"] == "adults")
    return rows[is_series & rows["source"].isin(settings.estimate_sources[:1])]


def no_change(past: pd.DataFrame, years: list[int], random: np.random.Generator) -> Array:
    """The last value, with the spread of a random walk at the recent yearly changes."""
    logs = np.log(past["value"].to_numpy()[-_TREND_YEARS:])
    spread = np.sqrt(np.mean(np.diff(logs) ** 2) * (np.array(years) - past["year"].iloc[-1]))
    return np.exp(logs[-1] + spread * _mirrored(random.standard_t(len(logs) - 1, _RULE_DRAWS)))


def trend(past: pd.DataFrame, years: list[int], random: np.random.Generator) -> Array:
    """A line through the logarithm of the last five years, with its prediction interval."""
    recent = past.iloc[-_TREND_YEARS:]
    centre, logs = recent["year"].mean(), np.log(recent["value"].to_numpy())
    seen, ahead = recent["year"].to_numpy() - centre, np.array(years) - centre
    line = np.polynomial.Polynomial.fit(seen, logs, 1)
    variance = ((logs - line(seen)) ** 2).sum() / (len(logs) - 2)
    spread = np.sqrt(variance * (1 + 1 / len(logs) + ahead**2 / (seen**2).sum()))
    return np.exp(line(ahead) + spread * _mirrored(random.standard_t(len(logs) - 2, _RULE_DRAWS)))


def _mirrored(draws: Array) -> Array:
    """Symmetric about 0, so that the median is the rule's own answer."""
    return np.concatenate([draws, [0], -draws])[:, None]
