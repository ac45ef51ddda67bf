"""The checked observations, as the later stages read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import as_typed, write_csv
from corridor.catalogue.indicators.money import REPORTED_SPENDING
from corridor.catalogue.observations import FITTED_MARKS, MARKS, MEAN_OF, NUMBER_COLUMNS, SERIES
from corridor.catalogue.uses import Reason, Use, read_use

# Enough for any published figure to come back exactly as it was typed.
DIGITS = 15
FITTED, HISTORY = "evidence/fitted.csv", "evidence/history.csv"
MEASURED = "evidence/measured/fitted.csv"
BY_COUNTY, FIGURES = "evidence/counties.csv", "evidence/figures.csv"
# Such a row adds no figure of its own.
_NO_FIGURE = [Reason.REPEAT, Reason.EXCLUDED, Reason.FACTSHEET, Reason.SET_ASIDE]


@dataclass(frozen=True)
class Evidence:
    """Its table has the columns of observations.csv."""

    table: pd.DataFrame

    @classmethod
    def read(cls, path: Path) -> "Evidence":
        table = pd.read_csv(path, dtype=str, keep_default_na=False).map(as_typed)
        for name in NUMBER_COLUMNS:
            table[name] = [float(cell or "nan") for cell in table[name]]
        table["year"] = table["year"].astype(int)
        return cls(table)

    def write(self, path: Path) -> None:
        write_csv(path, self.table, DIGITS)

    def as_input(self) -> "Evidence":
        """Each figure once, in one order, whichever files it came in. It reads back as data."""
        return Evidence(self.figures().drop(columns="reason"))

    def figures(self) -> pd.DataFrame:
        """As `as_input`, with the name of each unused row's `Reason`."""
        uses = [*map(read_use, self.table["use"])]
        rows = self.table.assign(
            file="",
            note=_marks(self.table, MARKS),
            use=[own.use.value for own in uses],
            reason=[own.reason.name.lower() if own.reason else "" for own in uses],
        )
        is_kept = pd.Series([own.reason not in _NO_FIGURE for own in uses], rows.index, bool)
        return rows[is_kept].sort_values([*SERIES, "year", "release"])

    def as_fitted(self) -> "Evidence":
        """Just what calibration depends on, so that nothing else can make it run again."""
        rows = self.as_input().table
        rows = rows[rows["use"].isin([Use.TARGET, Use.INPUT])]
        return Evidence(rows.assign(release="", note=_marks(rows, FITTED_MARKS)))

    def as_measured(self, estimate_sources: Sequence[str]) -> "Evidence":
        """As fitted, without the targets that are another model's output."""
        rows = self.as_fitted().table
        return Evidence(rows[(rows["use"] != Use.TARGET) | ~rows["source"].isin(estimate_sources)])

    def for_counties(self) -> "Evidence":
        rows = self.as_input().table
        return Evidence(rows[rows["use"] == Use.COUNTY].assign(release="", note=""))

    def summary(self) -> str:
        counts = self.table["use"].map(lambda text: read_use(text).use.value).value_counts()
        uses = ", ".join(f"{use} {count}" for use, count in counts.items())
        return f"{len(self.table)} rows from {self.table['file'].nunique()} files: {uses}."

    def targets(self) -> pd.DataFrame:
        """In an order that does not depend on how the rows were spread over files."""
        rows = self.table[self.table["use"] == Use.TARGET]
        return rows.sort_values([*SERIES[1:], "year", "source"]).reset_index(drop=True)

    def years_of_spending(self) -> list[int]:
        """Those for which a payer's spending, or a total, is reported."""
        return years_of_spending(self.table[self.table["use"] == Use.INPUT])

    def series(
        self, indicator: str, population: str, age: str | None = None, *, required: bool = True
    ) -> dict[float, float]:
        """An input's values, each at the middle of its year."""
        rows = self.inputs(indicator, population, age)
        if rows.empty and required:
            raise InputError(
                f"The model needs {indicator} for {population}{f' aged {age}' if age else ''}, and "
                "the data have no usable row of it. Add one in data/incoming/ (see docs/data.md)."
            )
        return {row.year + 0.5: row.value for row in rows.itertuples()}

    def inputs(self, indicator: str, population: str, age: str | None = None) -> pd.DataFrame:
        """An input's rows, the earliest first."""
        wanted = {"use": Use.INPUT, "indicator": indicator, "population": population}
        wanted |= {"age": age} if age else {}
        is_wanted = (self.table[list(wanted)] == pd.Series(wanted)).all(axis=1)
        return self.table[is_wanted].sort_values("year")


def years_of_spending(rows: pd.DataFrame) -> list[int]:
    return sorted(set(rows.loc[rows["indicator"].isin(REPORTED_SPENDING), "year"]))


def years_of(row: Any) -> range:
    """Those that its figure is a mean over."""
    span = re.search(MEAN_OF, row.note)
    first, last = map(int, span.groups()) if span else (row.year, row.year)
    return range(first, last + 1) if first <= row.year <= last else range(row.year, row.year + 1)


def _marks(rows: pd.DataFrame, pattern: str) -> list[str]:
    """The parts of each note that change what its row means."""
    return ["; ".join(found[0] for found in re.finditer(pattern, note)) for note in rows["note"]]
