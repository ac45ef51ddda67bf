"""Decides how every row is used, so that no evidence counts twice."""

import pandas as pd

from corridor.config.schema import DataSettings
from corridor.errors import InputError
from corridor.ingest.roles import INPUT, TARGET, age_rank, role, unused
from corridor.ingest.rows import release_order
from corridor.ingest.vocabulary import NATIONAL_POPULATIONS, SERIES
from corridor.progress import say


def assign_uses(table: pd.DataFrame, settings: DataSettings) -> pd.DataFrame:
    """Adds `use`: target, input, check, or 'unused: ' and the reason."""
    rows = table.reset_index(drop=True)
    # Names typed in another case are the same source and place.
    named = [*settings.estimate_sources, *settings.cumulative_sources]
    for column, preferred in (("source", named), ("area", [])):
        spellings = {name.casefold(): name for name in reversed([*preferred, *rows[column]])}
        rows[column] = rows[column].str.casefold().map(spellings)
    orders = rows["release"].map(release_order)
    rows["recency"] = orders.map({order: rank for rank, order in enumerate(sorted(set(orders)))})
    rows["use"] = [role(row) for row in rows.itertuples()]

    _drop_repeats(rows)
    _drop_older_releases(rows, settings)
    _count_each_sample_once(rows, settings)
    _keep_one_input_a_year(rows)
    return rows.drop(columns="recency")


def _in_use(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~rows["use"].str.startswith("unused")]


def _place(row: pd.Series) -> str:
    return f"{row['file']}, row {row['row']}"


def _drop_repeats(rows: pd.DataFrame) -> None:
    figures = ["value", "lower", "upper", "n"]
    keys = [*SERIES, "year", "recency"]
    faults = []
    for _, copies in rows[rows.duplicated(keys, keep=False)].groupby(keys):
        fullest = copies.loc[copies[figures].notna().sum(axis=1).idxmax()]
        for index, copy in copies.drop(index=fullest.name).iterrows():
            if any(copy[name] != fullest[name] for name in figures if pd.notna(copy[name])):
                faults.append(
                    f"{_place(fullest)} and {_place(copy)}: two different figures for "
                    f"{copy['indicator']} of {copy['population']} in {copy['year']}, both from "
                    f"{copy['source']}, release {copy['release']}. Remove one, or give the "
                    "revised one a later release."
                )
            rows.loc[index, "use"] = unused(f"it repeats {_place(fullest)}")
    if faults:
        raise InputError.listing("data", faults)


def _drop_older_releases(rows: pd.DataFrame, settings: DataSettings) -> None:
    candidates = _in_use(rows)
    for (source, indicator, population, *_), series in candidates.groupby(SERIES):
        is_cumulative = source in settings.cumulative_sources
        for part in [year for _, year in series.groupby("year")] if is_cumulative else [series]:
            is_newest = part["recency"] == part["recency"].max()
            release = part.loc[is_newest, "release"].iloc[0]
            rows.loc[part.index[~is_newest], "use"] = unused(f"release {release} replaces it")
            if lost := sorted(set(part["year"]) - set(part.loc[is_newest, "year"])):
                say(
                    f"Warning: release {release} of {source} replaces its {indicator} for "
                    f"{population} whole, and lacks {len(lost)} of the older years "
                    f"({lost[0]} to {lost[-1]}). If it only adds years, list the source under "
                    "`data.cumulative_sources`."
                )


def _count_each_sample_once(rows: pd.DataFrame, settings: DataSettings) -> None:
    """A source's rows for one year describe the same people, however they are split."""
    targets = rows[rows["use"] == TARGET]
    is_national = targets["population"].isin(NATIONAL_POPULATIONS)
    people = targets["population"].mask(is_national, "national")
    for (source, *_), sample in targets.groupby(["source", "indicator", "area", "year", people]):
        # Estimates are made afresh in each release; a survey's reports share one set of interviews.
        if source in settings.estimate_sources:
            newest = sample.loc[sample["recency"].idxmax()]
            older = sample.index[sample["recency"] < newest["recency"]]
            rows.loc[older, "use"] = unused(f"release {newest['release']} replaces it")
            sample = sample.drop(index=older)
        if len(sample) == 1:
            continue
        best_age = sample.sort_values("age", key=lambda ages: ages.map(age_rank), kind="stable")
        kept = best_age.drop_duplicates("population")
        for choice in (["women", "men"], ["adults"], ["all_ages"]):
            if set(choice) <= set(kept["population"]):
                kept = kept[kept["population"].isin(choice)]
                break
        shown = " and ".join(f"{row.population} {row.age}".strip() for row in kept.itertuples())
        rows.loc[sample.index.difference(kept.index), "use"] = unused(
            f"the same sample counts as {shown}"
        )


def _keep_one_input_a_year(rows: pd.DataFrame) -> None:
    """The models read an input as one curve, and a key population's size as one count."""
    inputs = rows[rows["use"] == INPUT]
    is_national = inputs["population"].isin(NATIONAL_POPULATIONS)
    ages = inputs["age"].where(is_national, "")
    faults = []
    for (indicator, population, _), series in inputs.groupby(["indicator", "population", ages]):
        if indicator == "population_size" and population not in NATIONAL_POPULATIONS:
            earlier = series.index[series["year"] < series["year"].max()]
            rows.loc[earlier, "use"] = unused(f"the count for {series['year'].max()} is later")
            series = series.drop(index=earlier)
        for year, rivals in series[series.duplicated("year", keep=False)].groupby("year"):
            newest = rivals[rivals["recency"] == rivals["recency"].max()]
            if newest["value"].nunique() > 1:
                faults.append(
                    f"{' and '.join(_place(row) for _, row in newest.iterrows())}: different "
                    f"figures for {indicator} of {population} in {year}, released together. "
                    "The model takes one a year: remove the others."
                )
            rows.loc[rivals.index.drop(newest.index[0]), "use"] = unused(
                f"{_place(newest.iloc[0])} gives this year's figure"
            )
    if faults:
        raise InputError.listing("data", faults)
