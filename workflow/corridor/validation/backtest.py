"""Backtests: the model's predictions from past cut-offs, scored beside two simple rules."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import csv_text, write_csv
from corridor.base.progress import Progress, warn
from corridor.calibration.intervals import intervals
from corridor.calibration.streams import Stream, random_stream
from corridor.catalogue.measurements import how_measured
from corridor.catalogue.tables import columns_of
from corridor.config.fields import Section
from corridor.config.readings import OLDER_RELEASE
from corridor.config.slices import BacktestSlice
from corridor.engine.curves import Array
from corridor.ingest.checks.settings_in_data import check_releases
from corridor.ingest.evidence import DIGITS, Evidence
from corridor.ingest.selection.counts import national_counts
from corridor.ingest.selection.revisions import revision_table
from corridor.ingest.text.rows import release_order
from corridor.jobs.cache import ResultCache
from corridor.models import load_model
from corridor.validation.count_backtest import (
    Counts,
    count_rows,
    count_scores,
    modelled_counts,
    possible_cutoffs,
    testable,
)
from corridor.validation.hindcast import Hindcast, frozen_at, known_at
from corridor.validation.simple_rules import TREND_YEARS, no_change, trend

INDICATORS = ("prevalence", "incidence", "aids_deaths")
COLUMNS = columns_of("backtest")
CUT_OFFS, HELD_OUT = "cut-offs", "held-out cut-offs"


def run_backtests(settings: BacktestSlice, observations: Path, to: Path) -> None:
    evidence, wanted = Evidence.read(observations), settings.backtests
    check_releases(wanted.releases, evidence.table, settings.estimate_sources)
    releases = _older_releases(evidence, settings) if wanted.releases == "all" else wanted.releases
    counts = national_counts(evidence.table, settings.estimate_sources)
    reported = load_model(settings.model).reported
    counts = {series: rows for series, rows in counts.items() if series.output in reported}
    counted = [
        year
        for year in possible_cutoffs(counts)
        if wanted.count_cutoffs == "all" or year in wanted.count_cutoffs
    ]
    # An older release and a test of the counts share the fit from their cut-off.
    fits: list[tuple[int, int | None]] = [
        *((year, None) for year in sorted({*wanted.cutoffs, *wanted.held_out_cutoffs})),
        *((year, year + 1) for year in sorted({*(release - 1 for release in releases), *counted})),
    ]
    progress = Progress(f"{settings.model}, backtests", len(fits))
    tables, of_counts, kept = (
        list[pd.DataFrame](),
        list[pd.DataFrame](),
        ResultCache(keys_hold_the_data=True),
    )
    for cutoff, release in fits:
        try:
            test = _Backtest(
                settings, evidence, counts if release and cutoff in counted else {}, cutoff, release
            )
            if release is None or release in releases:
                tables += test.of_estimates(kept)
            of_counts += test.of_counts(kept)
        except InputError as error:
            raise InputError(
                f"The backtest from {cutoff} cannot run. {error} Or change `backtests`."
            ) from error
        progress.advance()
    kept.forget_the_rest()
    table, by_count = _joined(tables, "backtest"), _joined(of_counts, "backtest_counts")
    is_held_out = (table["test"] == CUT_OFFS) & table["cutoff"].isin(wanted.held_out_cutoffs)
    held_out = table[is_held_out].assign(test=HELD_OUT)
    write_csv(to / "backtest.csv", table)
    write_csv(to / "backtest_held_out.csv", held_out)
    write_csv(to / "backtest_scores.csv", scores(pd.concat([table, held_out])))
    write_csv(to / "backtest_counts.csv", by_count, digits=8)
    write_csv(to / "backtest_count_scores.csv", count_scores(by_count))


def _joined(tables: list[pd.DataFrame], name: str) -> pd.DataFrame:
    columns = columns_of(name)
    return pd.concat(tables)[columns] if tables else pd.DataFrame(columns=columns)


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


class _Backtest:
    """One fit, to what was known at a cut-off. It is made only if its predictions are not kept."""

    def __init__(
        self,
        settings: BacktestSlice,
        evidence: Evidence,
        counts: Counts,
        cutoff: int,
        release: int | None,
    ) -> None:
        self.settings, self.evidence, self.counts = frozen_at(settings, cutoff), evidence, counts
        self.cutoff, self.release = cutoff, release
        self.known = known = known_at(evidence, settings, cutoff, release)
        self.number = cutoff + 10_000 * (release is not None)
        # A new figure for a later year leaves this fit as it was.
        self.key: list[str | Section] = [
            self.settings,
            str(self.number),
            csv_text(known.as_fitted().table, DIGITS),
            csv_text(revision_table(known.table, settings.estimate_sources)),
        ]

    @cached_property
    def hindcast(self) -> Hindcast:
        return Hindcast(self.settings, self.known, self._random(), self.release)

    def of_estimates(self, kept: ResultCache) -> Iterator[pd.DataFrame]:
        settings, cutoff = self.settings, self.cutoff
        ahead, pairs = list(range(cutoff + 1, cutoff + settings.backtests.years + 1)), {}
        for indicator in INDICATORS:
            past, later = (_estimates(e, settings, indicator) for e in (self.known, self.evidence))
            later = later[later["year"].isin(ahead)]
            if len(past) >= TREND_YEARS and len(later):
                pairs[indicator] = past, later
        if not pairs:
            warn(f"the data hold no estimates on both sides of {cutoff}, so it is not tested.")
            return
        timings = [f"{what} {how_measured(later.iloc[-1])}" for what, (_, later) in pairs.items()]
        modelled = kept.of(
            [*self.key, *timings],
            lambda: {
                what: self.hindcast.predict(later, ahead) for what, (_, later) in pairs.items()
            },
        )
        random = self._random(1)
        for indicator, (past, later) in pairs.items():
            years, observed = later["year"].tolist(), later["value"].to_numpy()
            predictions = {
                "model": modelled[indicator][:, [ahead.index(year) for year in years]],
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
                    test=OLDER_RELEASE if self.release else CUT_OFFS,
                )

    def of_counts(self, kept: ResultCache) -> Iterator[pd.DataFrame]:
        if tested := testable(self.counts, self.cutoff):
            asked = [
                f"{own} {past.to_numpy()} {list(later['span'])}"
                for own, (past, later) in tested.items()
            ]
            modelled = kept.of(
                [*self.key, *asked],
                lambda: modelled_counts(self.hindcast, self.counts, self.cutoff),
            )
            yield from count_rows(modelled, self.counts, self.cutoff, self._random(2))

    def _random(self, *use: int) -> np.random.Generator:
        return random_stream(self.settings.seed, Stream.BACKTEST, self.number, *use)


def _estimates(evidence: Evidence, settings: BacktestSlice, indicator: str) -> pd.DataFrame:
    rows = evidence.targets()
    is_series = (rows["indicator"] == indicator) & (rows["population"] == "adults")
    return rows[is_series & rows["source"].isin(settings.estimate_sources[:1])]
