"""A county's own measurements, beside the model's figures for the same years."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from corridor._released.findings import Row, limits
from corridor.catalogue.uses import Use
from corridor.reporting.briefs.content import Table
from corridor.reporting.plain_figures import figure, rounded

_WHO = {"adults": "", "women": " in women", "men": " in men"}
# A measurement that is this many times the model's figure, or this many times less, is far from it.
_FAR = 1.5
_MOST_SURVEYS = 3


class Measurement(NamedTuple):
    what: str
    source: str
    year: int
    # With `median`, `lower`, `upper` and `unit`. The model's is empty for a year that it lacks.
    measured: Row
    modelled: Row

    @property
    def ratio(self) -> float:
        return self.measured["median"] / self.modelled["median"] if self.modelled else 1


def measurements(observations: pd.DataFrame, baseline: pd.DataFrame) -> Iterator[Measurement]:
    """Both tables are one county's. The baseline is indexed by indicator, population and year."""

    def modelled(*key: str | int) -> Row:
        return baseline.loc[key].to_dict() if key in baseline.index else {}

    rows = observations[observations["use"] == Use.COUNTY].sort_values("year", ascending=False)
    for row in rows[rows["indicator"] == "prevalence"].head(_MOST_SURVEYS).to_dict("records"):
        what = f"HIV prevalence{_WHO[row['population']]}, ages {row['age']}"
        own = modelled("prevalence", "adults", row["year"]) if row["population"] == "adults" else {}
        yield Measurement(what, row["source"], row["year"], row | {"median": row["value"]}, own)
    for year, parts in rows[rows["indicator"] == "on_art"].groupby("year"):
        who = "all_ages" if (parts["population"] == "all_ages").all() else "adults"
        what = f"{'People' if who == 'all_ages' else 'Adults'} on treatment"
        count = {"median": parts["value"].sum(), "lower": None, "upper": None, "unit": "people"}
        yield Measurement(what, parts["source"].iloc[0], year, count, modelled("on_art", who, year))


def newest_survey(found: list[Measurement]) -> str:
    surveys = (m for m in found if m.measured["unit"] == "proportion" and m.modelled)
    if not (survey := next(surveys, None)):
        return "The data hold no survey of this county's adults to set beside that."
    measured, modelled = (level(row).replace("\n", " ") for row in survey[-2:])
    text = (
        f"{survey.source} measured {measured} at ages {survey.measured['age']}, and the model has "
        f"{modelled} for that year."
    )
    if 1 / _FAR < survey.ratio < _FAR:
        return text
    size = "larger" if survey.ratio > 1 else "smaller"
    return f"{text} If the survey is right, the need here is {size} than this brief shows."


def measurement_table(found: list[Measurement]) -> Table:
    rows = [
        [m.what, m.source, str(m.year), level(m.measured), level(m.modelled) if m.modelled else ""]
        for m in found
    ]
    caption = (
        "The model's prevalence is for ages 15-49. It counts people where they live, and clinics "
        "count them where they are treated."
    )
    return Table(caption, ["Figure", "Source", "Year", "Measured", "The model"], rows, 1)


def level(row: Row) -> str:
    """With its range, if it has one, on a second line."""

    def shown(value: float) -> str:
        return figure(value, "proportion", 2) if row["unit"] == "proportion" else rounded(value)

    middle, *ends = limits(row)
    return shown(middle) + ("" if pd.isna(ends).any() else f"\n({' to '.join(map(shown, ends))})")
