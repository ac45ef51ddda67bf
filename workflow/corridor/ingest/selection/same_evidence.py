"""The same evidence under another source's name takes the name that it already has."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pandas as pd

from corridor.catalogue.areas import area_named
from corridor.catalogue.uses import Reason, unused_for
from corridor.config.schema import DataSettings
from corridor.ingest.files.folder import ships
from corridor.ingest.selection.roles import set_uses
from corridor.ingest.text.names import UNAIDS, is_official
from corridor.populations.declaration import NATIONAL_POPULATIONS

# Two samples seldom agree on so many figures, or on so many digits of a count.
_MATCHES, _MOST_OF_THEM, _TELLING_DIGITS = 3, 0.8, 4
Agree = Callable[[float, float], bool]


def merge_sources(rows: pd.DataFrame, settings: DataSettings, agree: Agree) -> None:
    is_open = (rows["excluded"] == "") & (rows["reason"] != Reason.LEFT_OUT)
    is_shipped = rows["file"].isin([*filter(ships, set(rows["file"]))])
    is_new = is_open & ~is_shipped & (rows["file"] != "")
    official = [source for source in set(rows["source"]) if is_official(source)]
    is_national = rows["population"].isin(NATIONAL_POPULATIONS)
    _rename(rows, is_new & is_national & rows["source"].isin(official), UNAIDS)
    # What the project already has comes first, and keeps its name.
    ranked = pd.concat([rows[is_open & ~is_new], rows[is_new]]).dropna(subset="value")
    for (source, known), pairs in _pairs(ranked, set(rows.index[is_new])).items():
        same = [(row, twin) for row, twin in pairs if agree(row.value, twin.value)]
        matched, compared = ({row.Index for row, _ in own} for own in (same, pairs))
        # Two sources in one table were told apart by its author.
        is_apart = all(row.file != twin.file for row, twin in pairs)
        is_copy = is_apart and len(matched) >= max(_MATCHES, _MOST_OF_THEM * len(compared))
        same = same if is_copy else [pair for pair in same if _is_telling(*pair, agree)]
        is_own = is_new & (rows["source"] == source)
        if is_copy and known in settings.estimate_sources:
            _rename(rows, is_own & is_national, known)
        elif same:
            # A sample's other rows are of the same people, however they are split.
            samples = {(row.year, row.indicator) for row, _ in same}
            is_sample = pd.MultiIndex.from_frame(rows[["year", "indicator"]]).isin(samples)
            _rename(rows, is_own & is_sample, known)
            set_uses(rows, {row.Index: unused_for(Reason.REPEAT, twin.place) for row, twin in same})
            rows.loc[is_own & is_sample, ["release", "recency"]] = [
                same[0][1].release,
                same[0][1].recency,
            ]


def _pairs(ranked: pd.DataFrame, new: set[int]) -> dict[tuple[str, str], list[tuple[Any, Any]]]:
    """By a new source and an earlier one: their rows for the same people, place and year."""
    seen, pairs = defaultdict[tuple, list[Any]](list), defaultdict(list)
    order: dict[str, int] = {}
    for row in ranked.itertuples() if new else ():
        order.setdefault(row.source, len(order))
        place = area_named(row.area) or row.area.casefold()
        earlier = seen[row.indicator, row.population, place, row.year]
        for twin in earlier if row.Index in new else ():
            is_alike = twin.age == row.age or row.n == twin.n
            if is_alike and order[twin.source] < order[row.source]:
                pairs[row.source, twin.source].append((row, twin))
        earlier.append(row)
    return pairs


def _is_telling(row: Any, twin: Any, agree: Agree) -> bool:
    """Whether one figure is enough to show that they are the same."""
    bounds = (row.lower, twin.lower, row.upper, twin.upper)
    has_bounds = not any(map(math.isnan, bounds)) and agree(*bounds[:2]) and agree(*bounds[2:])
    digits = len(f"{row.value:.0f}".strip("0")) if row.value == twin.value else 0
    return has_bounds or row.n == twin.n or digits >= _TELLING_DIGITS


def _rename(rows: pd.DataFrame, chosen: pd.Series, source: str) -> None:
    chosen = chosen & (rows["source"] != source)
    notes = "given as " + rows.loc[chosen, "source"] + "; " + rows.loc[chosen, "note"]
    rows.loc[chosen, "note"], rows.loc[chosen, "source"] = notes.str.rstrip("; "), source
