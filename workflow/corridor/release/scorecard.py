"""scorecard.csv: what earlier releases forecast of counts that have since come in."""

from pathlib import Path

import pandas as pd

from corridor.base.files import read_result
from corridor.base.fingerprints import content_of
from corridor.catalogue.measurements import COUNTERS
from corridor.catalogue.tables import columns_of
from corridor.ingest.selection.counts import national_counts
from corridor.release.layout import manifest_of, release_ids
from corridor.release.run_summary import RunSummary
from corridor.reporting.plain_figures import figure, percent, title

_KEY = ["indicator", "population", "year"]


def scorecard(results: Path, run: RunSummary) -> pd.DataFrame:
    counts = national_counts(run.observations, run.run["config"]["data"]["estimate_sources"])
    observed = pd.DataFrame(
        [
            (COUNTERS[series.counter], series.indicator, series.population, row.year, row.value)
            for series, rows in sorted(counts.items(), key=lambda pair: pair[0])
            for row in rows.itertuples()
            # A count at mid-year is not what was forecast.
            if len(row.span) == 1
        ],
        columns=["counted_by", *_KEY, "observed"],
    )
    tables = []
    for release in release_ids(results):
        path = results / "releases" / release / run.model / "count_forecast.csv"
        name = path.relative_to(path.parents[1]).as_posix()
        # A forecast that has been edited since is not what that release said.
        is_whole = content_of(path) == manifest_of(path.parents[1]).get("files", {}).get(name)
        if release <= (run.run["previous"] or "") and is_whole and len(observed):
            tables.append(
                observed.merge(read_result(path)).drop_duplicates(_KEY).assign(release=release)
            )
    columns = columns_of("scorecard")
    return pd.concat(tables)[columns] if tables else pd.DataFrame(columns=columns)


def score_lines(before: RunSummary, after: RunSummary) -> list[str]:
    """How the earlier run did on each count that has come in since."""
    table = after.table("scorecard")
    rows = [] if table is None else table[table["release"] == before.run["id"]].itertuples()
    return [
        f"{title(row.indicator, row.population)}, {row.year}: clinics counted "
        f"{figure(row.observed)}. "
        f"The forecast was {figure(row.median)}, or {percent(abs(row.median / row.observed - 1))} "
        "too "
        f"{'high' if row.median > row.observed else 'low'}, and its range "
        f"{'held' if row.lower <= row.observed <= row.upper else 'missed'} the count."
        for row in rows
    ]
