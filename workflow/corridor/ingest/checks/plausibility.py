"""Figures that are possible, but far likelier to be slips. Each stops the run until confirmed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from corridor.catalogue.observations import (
    ADULT_AGES,
    CONFIRMED,
    CONFIRMED_RELEASE,
    COUNTRY,
    DOLLARS,
    PER_THOUSAND,
    PROPORTION,
    SERIES,
)
from corridor.catalogue.uses import Reason, Use
from corridor.ingest.checks.county_plausibility import far_county_figures
from corridor.ingest.checks.sizes import impossible_sizes
from corridor.ingest.files.folder import ships
from corridor.ingest.selection.county_rows import is_local
from corridor.ingest.selection.uses import COVERAGE_STARTS
from corridor.populations.declaration import KEY_POPULATIONS

# How far beyond the range of its peers a figure may lie. A national series moves slowly, so a
# shifted decimal point shows. Sites, groups and distant years differ tenfold in earnest.
_NATIONAL_FACTOR, _LOOSE_FACTOR = 6, 20
_PEERS, _NEAR_YEARS = 4, 6
# Coverage this low is a programme's first years, when one can be any fraction of the next.
_JUST_STARTED, _ALL_STARTED = 0.1, 2008
_FEWEST_CASES = 0.5


@dataclass(frozen=True)
class ImplausibleValue:
    row: Any
    problem: str
    # Whether it is the row's whole release, and not its figure, that must be confirmed.
    is_of_release: bool = False


def find_implausible_values(
    rows: pd.DataFrame, estimate_sources: list[str]
) -> list[ImplausibleValue]:
    """`rows` have their uses, and the `recency` of their release."""
    rows = rows.assign(ships=rows["file"].isin([*filter(ships, set(rows["file"]))]))
    local = is_local(rows)
    found = [
        *_far_figures(rows[~local]),
        *_shrinking_series(rows[~local], estimate_sources),
        *(ImplausibleValue(row, problem) for row, problem in far_county_figures(rows[local])),
    ]
    sizes = [ImplausibleValue(row, problem) for row, problem in impossible_sizes(rows)]
    return found + [size for size in sizes if size.row.place not in {f.row.place for f in found}]


def _far_figures(rows: pd.DataFrame) -> Iterator[ImplausibleValue]:
    counts = rows["use"].isin([Use.TARGET, Use.INPUT, Use.CHECK])
    stands = counts | rows["reason"].isin([Reason.REPLACED, Reason.SAME_SAMPLE, Reason.LATER_COUNT])
    valued = rows[stands & (rows["value"] > 0)]
    is_adult = valued["age"].isin(ADULT_AGES) & (valued["indicator"] != "population_size")
    is_key = valued["population"].isin(KEY_POPULATIONS)
    valued = valued.assign(ages=valued["age"].mask(is_adult | is_key, ""), counts=counts)
    # Plain arrays, since slicing a table for each series took a quarter of the time to check data.
    columns = {name: valued[name].to_numpy() for name in ("year", "value", "file", "ships")}
    columns["index"] = valued.index.to_numpy()
    listed, is_national = list(valued.itertuples()), ~is_key.to_numpy()
    alike = valued.groupby(["indicator", "ages"]).indices
    for key, series in sorted(valued.groupby(["indicator", "ages", "population"]).indices.items()):
        nation = alike[key[:2]][is_national[alike[key[:2]]]]
        peers = _Peers(columns, series, nation)
        for row in (listed[at] for at in series if listed[at].counts):
            # A shipped check was read against its source, whatever a user leaves out.
            is_sure = CONFIRMED in row.note or (row.ships and row.use == Use.CHECK)
            if not is_sure and (problem := _why_far(row, peers)):
                yield ImplausibleValue(row, problem)


class _Peers:
    def __init__(self, columns: dict[str, np.ndarray], series: Any, nation: Any) -> None:
        self._series, self._nation = (
            {name: column[places] for name, column in columns.items()}
            for places in (series, nation)
        )

    def of(self, row: Any) -> Iterator[tuple[np.ndarray, bool, bool]]:
        """Lots of values near in time; whether they are of its own group; and whether close by."""
        own, nation = self._series, self._nation
        elsewhere = own["file"] != row.file
        # A whole column can be wrong together, and two files can share a slip. So a figure faces
        # the shipped tables if they have its series, as well as its own neighbours.
        outside = elsewhere & own["ships"]
        outside = outside if outside.any() or row.ships else elsewhere
        inside = ~elsewhere & (own["index"] != row.Index)
        lots = [(own, outside, 1), (own, inside, 2 if outside.any() or row.ships else 1)]
        if not outside.any() and row.indicator != "population_size":
            lots.append((nation, nation["ships"] & (nation["file"] != row.file), 1))
        for table, chosen, fewest in lots:
            if chosen.sum() >= fewest:
                apart = np.abs(table["year"][chosen] - row.year)
                nearest = np.argsort(apart, kind="stable")[:_PEERS]
                yield table["value"][chosen][nearest], table is own, apart.min() <= _NEAR_YEARS


def _why_far(row: Any, peers: _Peers) -> str | None:
    cases = row.value * row.n if row.unit == PROPORTION else math.nan
    is_key = row.population in KEY_POPULATIONS
    for values, is_own_group, is_near in peers.of(row):
        is_national = row.area == COUNTRY and not is_key and row.use != Use.CHECK
        factor = _NATIONAL_FACTOR if is_national and is_own_group and is_near else _LOOSE_FACTOR
        is_low = row.value * factor < values.min()
        # A key population can be far above the nation, and far below it in head counts.
        is_high = row.value > factor * values.max() and (is_own_group or not is_key)
        if not is_own_group and row.unit not in (PROPORTION, PER_THOUSAND) and is_key:
            continue
        is_start = values.min() < _JUST_STARTED or (row.year < _ALL_STARTED and row.value >= 0.01)
        if row.indicator in ("art_coverage", "pmtct_coverage") and is_start:
            continue
        if is_low or is_high:
            ratio = row.value / np.median(values)
            size = f"1/{_round(1 / ratio)} of" if is_low else f"{_round(ratio)} times"
            few = f", and less than one person in its sample of {row.n:g}" if cases < 1 else ""
            return (
                f"{row.indicator} of {_shown(row.value, row.unit)} is about {size} the nearest "
                f"other figures, {_shown(values.min(), row.unit)} to "
                f"{_shown(values.max(), row.unit)}{few}. {_likely_cause(ratio, row.unit)}"
            )
    if cases < _FEWEST_CASES:
        return (
            f"{row.indicator} of {_shown(row.value, row.unit)} is less than one person in its "
            f"sample of {row.n:g}. {_likely_cause(0.01, row.unit)}"
        )
    return None


def _likely_cause(ratio: float, unit: str) -> str:
    size = abs(math.log10(ratio))
    if unit == PROPORTION and size > 1.3:
        mix = "a fraction marked as percent" if ratio < 1 else "a percentage marked as a proportion"
        return f"It is probably {mix}: 8.1% is 8.1 in percent, and 0.081 as a proportion."
    if unit == PER_THOUSAND:
        return "Its unit is probably wrong: per 100, per 1000 and per 100,000 are easily mixed."
    if unit == DOLLARS and ratio > 1 and 1.5 < size < 2.6:
        return "It is probably in shillings: write KES as its unit."
    if unit != PROPORTION and size > 2.5:
        scale = "thousands" if size < 4.5 else "millions" if size < 7.5 else "billions"
        if ratio < 1:
            return f"It is probably in {scale}: write '{unit} {scale}' as its unit."
        return f"It is probably in full already, and not in {scale}: check its unit."
    return "A digit or the decimal point has probably slipped."


def _shrinking_series(
    rows: pd.DataFrame, estimate_sources: list[str]
) -> Iterator[ImplausibleValue]:
    is_revised = rows.groupby(SERIES)["replaced_whole"].transform("any")
    for _, series in rows[is_revised].groupby(SERIES):
        if series["use"].isin([Use.TARGET, Use.INPUT]).any():
            early = series["use"].isin([Use.TARGET, Use.INPUT]) & (
                series["recency"] < series["recency"].max()
            )
            rivals = series[~series["year"].isin(series.loc[early, "year"])]
            # Coverage's first years come separately, so a release without them replaces none.
            first = rivals.loc[rivals["recency"] == rivals["recency"].max(), "year"].min()
            if series["indicator"].iloc[0] == "art_coverage" and first >= COVERAGE_STARTS:
                rivals = rivals[rivals["year"] >= COVERAGE_STARTS]
            releases = [release for _, release in rivals.groupby("recency")]
            newest = releases.pop()
            # Back to the last that ships, so that one part of a release cannot vouch for another.
            for before in reversed(releases):
                # A row that was never usable, such as a coverage of 0, is no loss.
                lost = before[before["replaced_whole"] | before["ships"]]
                yield from (slips := list(_shrunk(newest, lost)))
                if slips or before["ships"].any() or newest["ships"].all():
                    break
    # Nor may a few years by sex cut into a total from the release before.
    fitted = rows[(rows["use"] == Use.TARGET) & rows["source"].isin(estimate_sources)]
    fitted = fitted[fitted["population"].isin(["adults", "women", "men"])]
    for _, series in fitted.groupby(["source", "indicator", "age"]):
        is_newest = series["recency"] == series["recency"].max()
        yield from _shrunk(series[is_newest], series[~is_newest])


def _shrunk(newest: pd.DataFrame, before: pd.DataFrame) -> Iterator[ImplausibleValue]:
    lost = sorted(set(before["year"]) - set(newest["year"]))
    is_confirmed = newest["note"].str.contains(CONFIRMED_RELEASE).any()
    if lost and not (is_confirmed or (newest["ships"].all() and before["ships"].any())):
        row = next(newest.itertuples())
        span = f"{lost[0]} to {lost[-1]}" if len(lost) > 1 else lost[0]
        yield ImplausibleValue(
            row,
            f"release {row.release} of {row.source} gives {row.indicator} for "
            f"{newest['year'].nunique()} year(s). It would replace release "
            f"{before['release'].iloc[0]} whole, and so shorten the series by {len(lost)} "
            f"({span}). Probably only part of the release is here: add all its years. If this "
            "source's releases only add years, list it under `data.cumulative_sources`.",
            is_of_release=True,
        )


def _round(number: float) -> str:
    return f"{float(f'{number:.1g}'):,.0f}"


def _shown(value: float, unit: str) -> str:
    if unit == PROPORTION:
        return f"{100 * value:.3g}%"
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"
