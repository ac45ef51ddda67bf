"""Decides how every row is used, so that no evidence counts twice."""

import math
from decimal import Decimal
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.observations import (
    AT_MID_YEAR,
    AT_YEAR_END,
    COUNTRY,
    MODELLED,
    NOT_FITTED,
    SERIES,
    SURVEY_BANDS,
)
from corridor.catalogue.uses import Reason, RowUse, Use, unused_for
from corridor.config.schema import DataSettings
from corridor.ingest.selection.age_bands import with_pooled_bands, with_summed_counts
from corridor.ingest.selection.county_rows import assign_county_uses
from corridor.ingest.selection.roles import (
    USE_COLUMNS,
    age_rank,
    set_use,
    set_uses,
    use_of,
    uses_in_words,
)
from corridor.ingest.selection.same_evidence import merge_sources
from corridor.ingest.text.names import KHIS_SOURCE, UNAIDS
from corridor.ingest.text.rows import release_order
from corridor.populations.declaration import NATIONAL_POPULATIONS

# UNAIDS's tables of treatment coverage mostly start here, so its first years come separately.
COVERAGE_STARTS = 2010
# From Spectrum 6.2, which made this release, these two are for 31 December and not mid-year.
_YEAR_END_RELEASE, YEAR_END_STOCKS = 2023, ("prevalence", "plhiv")


def decide_uses(table: pd.DataFrame, settings: DataSettings) -> tuple[pd.DataFrame, list[str]]:
    """Adds the parts of each row's `RowUse` as columns. Also returns warnings."""
    rows = table.reset_index(drop=True)
    # Names typed in another case are the same source and place.
    named = [*settings.estimate_sources, *settings.cumulative_sources]
    for column, preferred in (("source", named), ("area", [])):
        spellings = {name.casefold(): name for name in reversed([*preferred, *rows[column]])}
        rows[column] = rows[column].str.casefold().map(spellings)
    orders = rows["release"].map(release_order)
    rows["recency"] = orders.map({order: rank for rank, order in enumerate(sorted(set(orders)))})
    rows[USE_COLUMNS] = pd.DataFrame(map(use_of, rows.itertuples()), columns=USE_COLUMNS)
    rows["replaced_whole"] = False

    left_out = (
        rows["source"].str.casefold().isin([s.casefold() for s in settings.leave_out_sources])
    )
    set_use(rows, left_out, unused_for(Reason.LEFT_OUT, "`data.leave_out_sources`"))
    if "is_excerpt" in rows:
        set_use(rows, rows["is_excerpt"], unused_for(Reason.FACTSHEET))
    merge_sources(rows, settings, _agree)
    _drop_repeats(rows)
    rows = with_summed_counts(with_pooled_bands(rows))
    _mark_year_ends(rows)
    # An estimate's ages come from the same surveys that are fitted, and repeat its total. Its
    # people on treatment repeat its coverage.
    repeats = rows["age"].isin(SURVEY_BANDS) | rows["indicator"].isin(CLINIC_COUNTS)
    is_fitted_estimate = rows["source"].isin(settings.estimate_sources) & (
        rows["use"] == Use.TARGET
    )
    set_use(rows, repeats & is_fitted_estimate, RowUse(Use.CHECK))
    is_other_model = rows["note"].str.contains(MODELLED) & ~rows["source"].isin(
        settings.estimate_sources
    )
    set_use(rows, is_other_model & (rows["use"] == Use.TARGET), RowUse(Use.CHECK))
    _fit_second_steps(rows, settings)
    warnings = _newer_excerpts(rows) + _drop_older_releases(rows, settings)
    _drop_lone_sexes(rows, settings)
    _count_each_sample_once(rows, settings)
    _keep_one_input_a_year(rows)
    first, last = settings.fit_from_year or -math.inf, settings.fit_to_year or math.inf
    outside = (rows["use"] == Use.TARGET) & ~rows["year"].between(first, last)
    set_use(rows, outside, unused_for(Reason.LEFT_OUT, "`data.fit_from_year` or `fit_to_year`"))
    return rows, warnings + assign_county_uses(rows, _agree)


def reassign_uses(observations: pd.DataFrame, settings: DataSettings) -> pd.DataFrame:
    """For a part of `Evidence.as_input`, in which a replaced row may be the newest again."""
    rows, _ = decide_uses(observations.assign(excluded="", place="the data"), settings)
    return rows.assign(use=uses_in_words(rows))[observations.columns]


def _mark_year_ends(rows: pd.DataFrame) -> None:
    stocks = rows[(rows["source"] == UNAIDS) & rows["indicator"].isin(YEAR_END_STOCKS)]
    is_late = stocks["release"].map(lambda name: release_order(name)[0] >= _YEAR_END_RELEASE)
    notes = stocks.loc[
        is_late.astype(bool) & ~stocks["note"].str.contains(f"{AT_YEAR_END}|{AT_MID_YEAR}"), "note"
    ]
    rows.loc[notes.index, "note"] = (notes + f"; {AT_YEAR_END}").str.removeprefix("; ")


def _fit_second_steps(rows: pd.DataFrame, settings: DataSettings) -> None:
    """A survey's share treated of those who know is evidence if it has its own sample or bounds,
    and the survey's coverage is not fitted too."""
    sample = pd.MultiIndex.from_frame(rows[["source", "area", "year"]])
    is_coverage = (rows["indicator"] == "art_coverage") & (rows["use"] == Use.TARGET)
    is_step = (rows["indicator"] == "on_art_among_diagnosed") & (rows["use"] == Use.CHECK)
    is_measured = (
        (rows["n"].notna() | (rows["lower"].notna() & (rows["value"] < 1)))
        & rows["value"].notna()
        & ~rows["source"].isin(settings.estimate_sources)
        & ~rows["note"].str.contains(f"(?i){NOT_FITTED}|{MODELLED}")
    )
    is_new = (rows["area"] == COUNTRY) & ~sample.isin(sample[is_coverage])
    is_national = rows["population"].isin(NATIONAL_POPULATIONS)
    set_use(rows, is_step & is_measured & is_new & is_national, RowUse(Use.TARGET))


def _drop_repeats(rows: pd.DataFrame) -> None:
    figures = ["value", "lower", "upper", "n"]
    keys = [*SERIES, "year", "recency"]
    is_settled = rows["reason"].isin([Reason.FACTSHEET, Reason.REPEAT, Reason.LEFT_OUT])
    standing = rows[(rows["excluded"] == "") & ~is_settled]
    repeated = standing[standing.duplicated(keys, keep=False)]
    # The fullest copy first; among equals, the first file.
    ranked = repeated.loc[repeated[figures].isna().sum(axis=1).sort_values(kind="stable").index]
    fullest: dict[tuple, Any] = {}
    faults, uses = [], {}
    for copy in ranked.itertuples():
        kept = fullest.setdefault(tuple(getattr(copy, key) for key in keys), copy)
        if kept is copy:
            continue
        if not all(_agree(getattr(kept, name), getattr(copy, name)) for name in figures):
            if copy.reason is Reason.NO_MODEL:
                continue
            faults.append(
                f"{kept.place} and {copy.place}: two different figures for {copy.indicator} of "
                f"{copy.population} in {copy.year}, both from {copy.source}, release "
                f"{copy.release}. Remove one, exclude it in data/corrections.csv, or give the "
                "revised one a later release."
            )
        uses[copy.Index] = unused_for(Reason.REPEAT, kept.place)
    if faults:
        raise InputError.listing("data", faults)
    set_uses(rows, uses)


def _agree(one: float, other: float) -> bool:
    """Whether one could be the other rounded: a publisher prints 15.28 here and 15 there."""
    if math.isnan(one) or math.isnan(other) or math.isclose(one, other, rel_tol=1e-6):
        return True
    numbers = [Decimal(repr(float(number))).normalize() for number in (one, other)]
    steps = [min(int(n.as_tuple().exponent), n.adjusted() - 1) for n in numbers]
    return steps[0] != steps[1] and abs(numbers[0] - numbers[1]) <= Decimal(10) ** max(steps) / 2


def _newer_excerpts(rows: pd.DataFrame) -> list[str]:
    is_excerpt = rows["reason"] == Reason.FACTSHEET
    newest = rows[~is_excerpt].groupby("source")["recency"].max()
    ahead = rows[is_excerpt & (rows["recency"] > rows["source"].map(newest).fillna(-1))]
    return [
        f"{file} is from release {release} of {source}, which is newer than the series in use. A "
        "factsheet has one year, so it is not fitted: add that release's workbook or exports."
        for file, release, source in ahead[["file", "release", "source"]].drop_duplicates().values
    ]


def _drop_lone_sexes(rows: pd.DataFrame, settings: DataSettings) -> None:
    """A newer release for one sex must not push out the older one for everybody."""
    fitted = rows[(rows["use"] == Use.TARGET) & rows["source"].isin(settings.estimate_sources)]
    for _, series in fitted.groupby(["source", "indicator", "area", "age"]):
        covered = series.groupby("recency")["population"].agg(set)
        lone = [rank for rank, who in covered.items() if who in ({"women"}, {"men"})]
        if len(lone) < len(covered):
            dropped = series.index[series["recency"].isin(lone)]
            set_use(rows, dropped, unused_for(Reason.ONE_SEX))


def _drop_older_releases(rows: pd.DataFrame, settings: DataSettings) -> list[str]:
    candidates, warnings = rows[rows["use"] != Use.UNUSED], []
    candidates = candidates[candidates.groupby(SERIES)["recency"].transform("nunique") > 1]
    replaced, whole = dict[int, RowUse](), list[int]()
    for (source, indicator, population, *_), series in candidates.groupby(SERIES):
        # A download from KHIS covers only the months that were asked for.
        is_cumulative = source in (*settings.cumulative_sources, KHIS_SOURCE)
        for part in _replaced_together(series, is_cumulative=is_cumulative):
            is_newest = part["recency"] == part["recency"].max()
            release = part.loc[is_newest, "release"].iloc[0]
            replaced |= dict.fromkeys(part.index[~is_newest], unused_for(Reason.REPLACED, release))
            whole += [] if is_cumulative else list(part.index[~is_newest])
            if lost := sorted(set(part["year"]) - set(part.loc[is_newest, "year"])):
                warnings.append(
                    f"Release {release} of {source} replaces its {indicator} for "
                    f"{population} whole, and lacks {len(lost)} of the older years "
                    f"({lost[0]} to {lost[-1]}). If it only adds years, list the source under "
                    "`data.cumulative_sources`."
                )
    set_uses(rows, replaced)
    rows.loc[whole, "replaced_whole"] = True
    return warnings


def _replaced_together(series: pd.DataFrame, *, is_cumulative: bool) -> list[pd.DataFrame]:
    if is_cumulative:
        return [year for _, year in series.groupby("year")]
    is_early = (series["indicator"] == "art_coverage") & (series["year"] < COVERAGE_STARTS)
    return [era for _, era in series.groupby(is_early)]


def _count_each_sample_once(rows: pd.DataFrame, settings: DataSettings) -> None:
    """A source's rows for one year describe the same people, however they are split."""
    targets = rows[rows["use"] == Use.TARGET]
    is_national = targets["population"].isin(["adults", "women", "men", "all_ages"])
    people = targets["population"].mask(is_national, "national")
    targets, keys = targets.assign(people=people), ["source", "indicator", "area", "year", "people"]
    # Estimates are made afresh in each release; a survey's reports share one set of interviews.
    newest = targets.groupby(keys)["recency"].transform("max")
    is_older = targets["source"].isin(settings.estimate_sources) & (targets["recency"] < newest)
    releases = rows.drop_duplicates("recency").set_index("recency")["release"]
    for rank, older in newest[is_older].groupby(newest[is_older]):
        set_use(rows, older.index, unused_for(Reason.REPLACED, releases[rank]))
    targets, repeats = targets[~is_older], dict[int, RowUse]()
    for _, sample in targets[targets.duplicated(keys, keep=False)].groupby(keys):
        kept = _finest_whole(list(sample[["population", "age"]].itertuples()))
        who, ages = (" and ".join(dict.fromkeys(row[at] for row in kept)) for at in (1, 2))
        why = unused_for(Reason.SAME_SAMPLE, f"as {who} {ages}".strip())
        repeats |= dict.fromkeys(set(sample.index) - {row.Index for row in kept}, why)
    set_uses(rows, repeats)


def _finest_whole(sample: list[Any]) -> list[Any]:
    """By sex and age if the rows cover ages 15-49 so; else by sex; else the total."""
    totals: dict[str, Any] = {}
    bands: dict[tuple[str, str], Any] = {}
    for row in sorted(sample, key=lambda row: age_rank(row.age)):
        if row.age in SURVEY_BANDS:
            bands.setdefault((row.population, row.age), row)
        else:
            totals.setdefault(row.population, row)
    for choice in (["women", "men"], ["adults"], ["all_ages"]):
        if all((who, age) in bands for who in choice for age in SURVEY_BANDS[:2]):
            return [row for row in bands.values() if row.population in choice]
        if set(choice) <= totals.keys():
            return [row for row in totals.values() if row.population in choice]
    by_sex = [row for row in bands.values() if row.population != "adults"]
    return [*totals.values()] or by_sex or [*bands.values()]


def _keep_one_input_a_year(rows: pd.DataFrame) -> None:
    """The models read an input as one curve, and a key population's size as one count."""
    inputs = rows[rows["use"] == Use.INPUT]
    is_national = inputs["population"].isin(NATIONAL_POPULATIONS)
    ages = inputs["age"].where(is_national, "")
    faults = []
    for (indicator, population, _), series in inputs.groupby(["indicator", "population", ages]):
        if indicator == "population_size" and population not in NATIONAL_POPULATIONS:
            earlier = series.index[series["year"] < series["year"].max()]
            set_use(rows, earlier, unused_for(Reason.LATER_COUNT, series["year"].max()))
            series = series.drop(index=earlier)
        for year, rivals in series[series.duplicated("year", keep=False)].groupby("year"):
            newest = rivals[rivals["recency"] == rivals["recency"].max()]
            if newest["value"].nunique() > 1:
                faults.append(
                    f"{' and '.join(newest['place'])}: different "
                    f"figures for {indicator} of {population} in {year}, released together. "
                    "The model takes one a year: remove the others."
                )
            others = rivals.index.drop(newest.index[0])
            set_use(rows, others, unused_for(Reason.OTHER_FILE, newest["place"].iloc[0]))
    if faults:
        raise InputError.listing("data", faults)
