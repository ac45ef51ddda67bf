"""A run's result files, as the briefs, the index page and the workbook read them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.config.fields import BASELINE
from corridor.config.slices import BriefSlice
from corridor.files import read_json, read_result
from corridor.reporting.words import change_in_words, money, rounded

Row = dict[str, Any]


class Findings:
    def __init__(self, settings: BriefSlice, results: Path) -> None:
        self.settings, self.results, self.folder = settings, results, results / settings.costs.model
        about = read_json(self.folder / "scenarios.json")
        self.scenarios: dict[str, Row] = about["scenarios"]
        self.levers: dict[str, Row] = about["levers"]
        self.baseline_inputs: dict[str, float] = about["baseline_inputs"]
        self.run = read_json(results / "run.json")
        self.diagnostics = read_json(self.folder / "diagnostics.json")
        self.observations = read_result(results / "observations.csv")
        self.forecast, self.impact, self.costs = map(self.table, ("forecast", "impact", "costs"))
        self.from_year, self.to_year = self.impact[["from_year", "to_year"]].iloc[0].tolist()
        self._impacts = self.impact.set_index(["scenario", "indicator", "population"]).to_dict(
            "index"
        )
        self._costs = (
            self.costs.query("unit != 'KES'").set_index(["scenario", "indicator"]).to_dict("index")
        )

    def table(self, name: str) -> pd.DataFrame:
        return read_result(self.folder / f"{name}.csv")

    def of_lever(self, lever: str) -> list[str]:
        return [name for name, about in self.scenarios.items() if about["lever"] == lever]

    def headline_scenario(self, lever: str) -> str | None:
        names, wanted = self.of_lever(lever), self.settings.briefs.headlines.get(lever)
        return (
            wanted if wanted in names else max(names, key=lambda n: abs(self.size(n)), default=None)
        )

    def label(self, scenario: str) -> str:
        return self.scenarios[scenario]["label"]

    def averted(self, scenario: str, what: str = "infections", population: str = "adults") -> Row:
        return self._impacts[scenario, f"{what}_averted", population]

    def size(self, scenario: str) -> float:
        return self.averted(scenario)["median"]

    def change(self, scenario: str, what: str = "infections", population: str = "adults") -> str:
        return change_in_words(*limits(self.averted(scenario, what, population)), what)

    def cost(self, scenario: str, indicator: str) -> Row:
        return self._costs.get((scenario, indicator), {})

    def in_both_currencies(self, usd: float) -> str:
        return f"{money(usd)} ({money(usd * self.settings.costs.kes_per_usd.value, 'KES')})"

    def baseline(self, indicator: str, year: int, population: str = "adults") -> Row:
        wanted = {
            "scenario": BASELINE,
            "indicator": indicator,
            "year": year,
            "population": population,
        }
        return (
            self.forecast[(self.forecast[list(wanted)] == pd.Series(wanted)).all(axis=1)]
            .iloc[0]
            .to_dict()
        )

    def latest(self, indicator: str, populations: Sequence[str] = ("adults", "all_ages")) -> Row:
        rows = self.observations[~self.observations["use"].str.startswith("unused")]
        rows = rows[(rows["indicator"] == indicator) & rows["population"].isin(populations)]
        # Of a year's rows, the one for the most people.
        rows = rows.sort_values(["year", "value"])
        return rows.iloc[-1].to_dict() if len(rows) else {}


def limits(row: Row) -> tuple[float, float, float]:
    return row["median"], row["lower"], row["upper"]


def with_interval(row: Row) -> str:
    return f"{rounded(row['median'])} ({rounded(row['lower'])} to {rounded(row['upper'])})"
