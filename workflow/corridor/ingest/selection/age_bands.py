"""A survey's five-year age groups, and clinics' bands, pooled into the ages that are fitted."""

import math
import re
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import pandas as pd

from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.observations import COUNTRY, SURVEY_BANDS
from corridor.catalogue.uses import Reason, RowUse, Use, unused_for
from corridor.ingest.selection.roles import USE_COLUMNS, set_use, use_of

POOLED = "pooled from its five-year age groups"
_SAMPLE = ["source", "indicator", "population", "year", "recency"]
_COUNTED_BANDS = (["15-24", "25-49", "50+"], ["15-24", "25+"])


def five_year_groups(band: str) -> list[str]:
    first, last = map(int, re.findall(r"\d+", band))
    return [f"{age}-{age + 4}" for age in range(first, last, 5)]


def with_pooled_bands(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds a target for each band that a sample covers whole, and does not give itself."""
    groups = {group for band in SURVEY_BANDS for group in five_year_groups(band)}
    is_part = rows["age"].isin(groups) & (rows["reason"] == Reason.OTHER_AGES)
    parts = rows[is_part & (rows["indicator"] == "prevalence") & (rows["area"] == COUNTRY)]
    parts = parts.dropna(subset="value")
    # Where a survey prints no sample sizes, its ages are taken to divide as the others' do.
    usual = parts.groupby(["population", "age"])["n"].mean()
    pooled = []
    for _, sample in parts.groupby(_SAMPLE):
        for used, row in _bands(sample.drop_duplicates("age"), usual, rows):
            set_use(rows, used, unused_for(Reason.POOLED, row["age"]))
            given = (rows[[*_SAMPLE, "age", "area"]] == row[[*_SAMPLE, "age", "area"]]).all(axis=1)
            if not given.any():
                pooled.append(row)
    return pd.concat([rows, pd.DataFrame(pooled)], ignore_index=True) if pooled else rows


def _bands(sample: pd.DataFrame, usual: pd.Series, rows: pd.DataFrame) -> Iterator[Any]:
    first = sample.iloc[0]
    same = rows[(rows[_SAMPLE[:2]] == first[_SAMPLE[:2]]).all(axis=1)]
    whole = same.loc[(same["population"] == "adults") & (same["year"] == first["year"]), "n"].max()
    # The whole sample is spread once over its own ages: by sex, or not.
    who = ["adults"] if first["population"] == "adults" else ["women", "men"]
    spread = usual.reindex(pd.MultiIndex.from_product([who, sample["age"]])).sum(skipna=False)
    for band in SURVEY_BANDS:
        parts = sample[sample["age"].isin(five_year_groups(band))]
        if len(parts) < len(five_year_groups(band)):
            continue
        weights, n = parts["n"].to_numpy(), parts["n"].sum(skipna=False)
        if math.isnan(n):
            weights = usual[first["population"]][parts["age"]].to_numpy()
            n = whole * weights.sum() / spread
        if pd.isna(weights).any():
            continue
        row = parts.iloc[0].copy()
        row[["age", "lower", "upper", "note"]] = [band, math.nan, math.nan, POOLED]
        row[USE_COLUMNS] = list(RowUse(Use.TARGET))
        row["value"] = round(float(parts["value"] @ weights / weights.sum()), 6)
        row["n"] = round(n, 0)
        if row["value"] > 0 or not math.isnan(n):
            yield parts.index, row


def with_summed_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds a count for ages 15 and over, wherever clinics give every band and not their sum."""
    counts = rows[rows["indicator"].isin(CLINIC_COUNTS) & (rows["area"] == COUNTRY)]
    given = set(counts.loc[counts["age"] == "15+", _SAMPLE].itertuples(index=False, name=None))
    is_band = counts["age"].isin([age for bands in _COUNTED_BANDS for age in bands])
    parts = counts[is_band & (counts["reason"] == Reason.OTHER_AGES)]
    used, summed = [], []
    for sample, bands in parts.dropna(subset="value").groupby(_SAMPLE):
        if sorted(bands["age"]) in _COUNTED_BANDS:
            used += list(bands.index)
            row = bands.iloc[0].to_dict() | dict.fromkeys(("lower", "upper", "n"), math.nan)
            row |= {"age": "15+", "value": bands["value"].sum()}
            if sample not in given:
                summed.append(row | use_of(SimpleNamespace(**row))._asdict())
    set_use(rows, used, unused_for(Reason.POOLED, "15+"))
    return pd.concat([rows, pd.DataFrame(summed)], ignore_index=True) if summed else rows
