"""A run's result files, as the briefs, the index page and the workbook read them."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_json, read_result
from corridor.catalogue.areas import counties_in, fixed_groups
from corridor.config.slices import BriefSlice
from corridor.ingest.evidence import FIGURES

Row = dict[str, Any]


class RunResults:
    """Each file is read when it is first needed."""

    def __init__(self, settings: BriefSlice, results: Path) -> None:
        self.settings, self.results, self.folder = settings, results, results / settings.costs.model
        self._tables: dict[str, pd.DataFrame] = {}
        about = read_json(self.folder / "scenarios.json")
        self.scenarios: dict[str, Row] = about["scenarios"]
        self.levers: dict[str, Row] = about["levers"]
        # Of each that buys something: its unit, its service and whom it serves.
        self.controls: dict[str, Row] = about["controls"]
        self.baseline_inputs: dict[str, float] = about["baseline_inputs"]
        self.run = read_json(results / "run.json")
        self.diagnostics = read_json(self.folder / "diagnostics.json")
        self.from_year, self.to_year = (
            self.table("impact")[["from_year", "to_year"]].iloc[0].tolist()
        )

    @cached_property
    def observations(self) -> pd.DataFrame:
        return read_result(self.results / FIGURES)

    @property
    def counties_with_briefs(self) -> list[str]:
        groups = fixed_groups(self.settings.county_groups)
        return sorted(counties_in(self.settings.briefs.counties, groups))

    def table(self, name: str) -> pd.DataFrame:
        """One of the model's, or by its path, as in 'counties/impact'."""
        if name not in self._tables:
            folder = self.results if "/" in name else self.folder
            self._tables[name] = read_result(folder / f"{name}.csv")
        return self._tables[name]

    def rows(self, name: str, **wanted: Any) -> list[Row]:
        """Those with these values, or with one of a list. An empty cell is None."""
        return records(self.table(name), **wanted)

    def row(self, name: str, **wanted: Any) -> Row | None:
        return next(iter(self.rows(name, **wanted)), None)


def records(table: pd.DataFrame, **wanted: Any) -> list[Row]:
    for column, value in wanted.items():
        table = table[
            table[column].isin(value) if isinstance(value, list) else table[column] == value
        ]
    return table.astype(object).where(table.notna(), None).to_dict("records")
