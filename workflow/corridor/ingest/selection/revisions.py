"""How far each release's newest estimate was later revised, in Kenya and in other countries."""

import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from corridor.base.files import read_result
from corridor.base.template import template_folder
from corridor.catalogue.observations import SERIES
from corridor.catalogue.uses import Use
from corridor.ingest.files.folder import OTHER_COUNTRIES
from corridor.ingest.text.rows import release_order

REVISIONS = "revisions.csv"
_COLUMNS = [*SERIES, "release", "year", "published", "revised"]


def revision_table(rows: pd.DataFrame, estimate_sources: Sequence[str]) -> pd.DataFrame:
    """For adults: the last year of each replaced release, beside the figure that is now fitted."""
    rows = rows[rows["source"].isin(estimate_sources) & (rows["population"] == "adults")]
    return _revised(rows, rows[rows["use"] == Use.TARGET])


def revisions_abroad(known_by: float = math.inf) -> pd.DataFrame:
    """The same for the other countries, from the releases up to that year."""
    rows = _other_countries()
    rows = rows[rows["release"].astype(int) <= known_by]
    is_newest = rows["release"] == rows.groupby(SERIES)["release"].transform("max")
    return _revised(rows, rows[is_newest])


@cache
def _other_countries() -> pd.DataFrame:
    return pd.read_csv(template_folder() / "data" / OTHER_COUNTRIES, dtype={"release": str})


def _revised(rows: pd.DataFrame, now: pd.DataFrame) -> pd.DataFrame:
    rows, now = (table[table["value"] > 0] for table in (rows, now))
    last = rows.sort_values("year").drop_duplicates([*SERIES, "release"], keep="last")
    both = last.merge(
        now[[*SERIES, "year", "release", "value"]], on=[*SERIES, "year"], suffixes=("", "_now")
    )
    pairs = zip(both["release"], both["release_now"], strict=True)
    both = both.loc[[release_order(then) < release_order(since) for then, since in pairs]]
    both = both.rename(columns={"value": "published", "value_now": "revised"})
    return both[_COLUMNS].sort_values([*SERIES, "release"])


class Revision(NamedTuple):
    """Of log(revised / published), over the past releases."""

    mean: float = 0
    # About 0, and not about the mean: a few releases share their errors.
    root_mean_square: float = 0


def revisions_in(table: pd.DataFrame) -> dict[str, Revision]:
    """Every revision counts once. In the other countries, a country's own past revisions say no
    more about its next than anyone else's do, so Kenya's get no extra weight."""
    logs = np.log(table["revised"].astype(float) / table["published"].astype(float))
    by_indicator = pd.Series(logs).groupby(table["indicator"])
    return {str(what): Revision(own.mean(), np.sqrt((own**2).mean())) for what, own in by_indicator}


def expected_revisions(kenyas: pd.DataFrame, known_by: float = math.inf) -> dict[str, Revision]:
    """The mean revision is expected again only as far as releases have agreed on a direction."""
    tables = [table for table in (kenyas, revisions_abroad(known_by)) if len(table)]
    found = revisions_in(pd.concat(tables, ignore_index=True)) if tables else {}
    return {
        what: own._replace(mean=own.mean * agreement_of_releases(_moves_abroad(what, known_by)))
        for what, own in found.items()
    }


def agreement_of_releases(moves: pd.Series) -> float:
    """1 - (standard error / mean)², from 0 to 1. A change of method moves every country at once,
    so a release counts as one observation, however many countries it has."""
    if len(moves) < 2 or not moves.mean():
        return 0
    return max(0, 1 - (moves.sem() / moves.mean()) ** 2)


def _moves_abroad(indicator: str, known_by: float) -> pd.Series:
    """By release: the mean change that it made to the logarithms of the one before."""
    rows = _other_countries().astype({"release": int})
    rows = rows[(rows["indicator"] == indicator) & (rows["release"] <= known_by)]
    figures = rows[rows["value"] > 0].pivot_table("value", ["area", "year"], "release")
    return np.log(figures).diff(axis=1).mean().dropna()


def read_revisions(path: Path) -> dict[str, Revision]:
    return expected_revisions(read_result(path)) if path.exists() else {}
