"""How far each release's newest estimate was later revised."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from corridor.base.files import read_result
from corridor.catalogue.observations import SERIES
from corridor.catalogue.uses import Use
from corridor.ingest.text.rows import release_order

REVISIONS = "revisions.csv"
_COLUMNS = [*SERIES, "release", "year", "published", "revised"]


def revision_table(rows: pd.DataFrame, estimate_sources: Sequence[str]) -> pd.DataFrame:
    """For adults: the last year of each replaced release, beside the figure that is now fitted."""
    rows = rows[rows["source"].isin(estimate_sources) & (rows["population"] == "adults")]
    rows = rows[rows["value"] > 0]
    now = rows[rows["use"] == Use.TARGET][[*SERIES, "year", "release", "value"]]
    last = rows.sort_values("year").drop_duplicates([*SERIES, "release"], keep="last")
    both = last.merge(now, on=[*SERIES, "year"], suffixes=("", "_now"))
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
    logs = np.log(table["revised"].astype(float) / table["published"].astype(float))
    by_indicator = pd.Series(logs).groupby(table["indicator"])
    return {str(what): Revision(own.mean(), np.sqrt((own**2).mean())) for what, own in by_indicator}


def read_revisions(path: Path) -> dict[str, Revision]:
    return revisions_in(read_result(path)) if path.exists() else {}
