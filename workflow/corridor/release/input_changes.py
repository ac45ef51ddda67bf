"""How two runs' observations, assumptions and code differ."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from corridor.catalogue.observations import SERIES
from corridor.catalogue.uses import IN_USE, Use
from corridor.release.protected_places import placing_texts
from corridor.reporting.plain_figures import POPULATIONS, figure

_FIGURES = ["value", "lower", "upper", "n"]
_MOST_LINES = 40
_NAMED_SOURCES, _NAMED_AREAS = 2, 3


def paired_observations(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The rows in use in either run, with `change`: added, revised, removed, or '' for none."""
    old, new = (table[table["use"].isin(IN_USE)] for table in (before, after))
    pairs = old.merge(
        new, "outer", [*SERIES, "year", "unit"], suffixes=("_old", ""), indicator="side"
    )
    differs = (
        pairs[_FIGURES].fillna(-1).to_numpy()
        != pairs[[f"{n}_old" for n in _FIGURES]].fillna(-1).to_numpy()
    )
    pairs["change"] = (
        pairs["side"].astype(str).map({"left_only": "removed", "right_only": "added", "both": ""})
    )
    pairs.loc[(pairs["side"] == "both") & differs.any(axis=1), "change"] = "revised"
    return pairs


def series_name(row: Any) -> str:
    who = POPULATIONS.get(row["population"], row["population"])
    who += "" if row["age"] in ("", "all") else f" {row['age']}"
    return f"{row['source']}, {row['indicator'].replace('_', ' ')}, {who} ({row['area']})"


def observation_changes(pairs: pd.DataFrame) -> list[str]:
    lines = []
    changed = pairs[pairs["change"] != ""]
    is_local = changed["use"].fillna(changed["use_old"]) == Use.COUNTY
    for _, rows in changed[~is_local].groupby([*SERIES, "change"]):
        first, years = rows.iloc[0], rows["year"]
        span = (
            f"{years.min()}"
            if len(rows) == 1
            else f"{len(rows)} years, {years.min()} to {years.max()}"
        )
        line = f"{first['change'].capitalize()}: {series_name(first)}: {span}."
        if first["change"] == "revised":
            if first["release"] != first["release_old"]:
                line += f" Release {first['release']} replaces {first['release_old']}."
            most = rows.loc[(rows["value"] / rows["value_old"] - 1).abs().fillna(0).idxmax()]
            old, new = (figure(most[name], most["unit"]) for name in ("value_old", "value"))
            line += (
                f" The largest change is in {most['year']}, from {old} to {new}."
                if old != new
                else " Only the bounds, the sample size or small digits differ."
            )
        lines.append(line)
    # A line for each county would bury the rest.
    for (change, source, what), rows in changed[is_local].groupby(
        ["change", "source", "indicator"]
    ):
        areas = rows["area"].unique()
        where = _listed(sorted(areas)) if len(areas) <= _NAMED_AREAS else f"{len(areas)} areas"
        years = " to ".join(map(str, sorted({rows["year"].min(), rows["year"].max()})))
        lines.append(
            f"{change.capitalize()}: {source}, {what.replace('_', ' ')}, for {where}: {years}."
        )
    return lines or ["No observation in use was added, revised or removed."]


def data_in_one_line(pairs: pd.DataFrame) -> str:
    changed = pairs[pairs["change"] != ""]
    if changed.empty:
        return "There are no new data."
    counts = changed["change"].value_counts()
    kinds = [
        f"{counts[kind]:,} {kind}" for kind in ("added", "revised", "removed") if kind in counts
    ]
    sources = changed["source"].value_counts().index.tolist()
    if len(sources) > _NAMED_SOURCES + 1:
        sources[_NAMED_SOURCES:] = [f"{len(sources) - _NAMED_SOURCES} other sources"]
    figures = "1 figure" if len(changed) == 1 else f"{len(changed):,} figures"
    return f"The data changed in {figures} ({', '.join(kinds)}), from {_listed(sources)}."


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def changed_keys(before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, ...]]:
    for key in {**before, **after}:
        old, new = before.get(key, {}), after.get(key, {})
        if isinstance(old, dict) and isinstance(new, dict):
            yield from ((key, *rest) for rest in changed_keys(old, new))
        elif old != new:
            yield (key,)


def config_changes(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    withheld = "A setting that placed a protected group was changed."
    lines = [
        withheld if any(placing_texts(line)) else line for line in _differences(before, after, "")
    ]
    more = [f"... and {len(lines) - _MOST_LINES} more."] if len(lines) > _MOST_LINES else []
    return lines[:_MOST_LINES] + more or ["No assumption or setting changed."]


def code_changes(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    parts = [name for name, hashed in after["code"].items() if before["code"].get(name) != hashed]
    lines = [f"corridor's code changed: {', '.join(parts)}."] if parts else []
    lines += _differences(before["packages"], after["packages"], "package ")
    return lines or ["The code and the packages are the same."]


def _differences(before: dict[str, Any], after: dict[str, Any], prefix: str) -> Iterator[str]:
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if isinstance(old, dict) and isinstance(new, dict) and key != "points":
            yield from _differences(old, new, f"{prefix}{key}.")
        elif old is None and new is not None:
            yield f"{prefix}{key} was added."
        elif new is None and old is not None:
            yield f"{prefix}{key} was removed."
        elif old != new:
            yield f"{prefix}{key} went from {old} to {new}."
