"""A run's headline numbers, each with its Monte Carlo error."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_json, read_result
from corridor.config.fields import BASELINE
from corridor.ingest.checks.protected_groups import published_again
from corridor.ingest.evidence import FIGURES, Evidence
from corridor.release.layout import MANIFEST

# A median's standard error is 1.2533 standard deviations over root n, and 95% spans 3.92 of them.
_WIDTH_IN_SD = 3.92
_MEDIAN_ERROR_PER_WIDTH = 1.2533 / _WIDTH_IN_SD
# Some hundred numbers are compared, so at two standard errors several would move by chance.
STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Estimate:
    # The central figure. It is the mean, where both runs have their means.
    median: float
    error: float

    def differs_from(self, other: "Estimate") -> bool:
        noise = STANDARD_ERRORS * math.hypot(self.error, other.error)
        return abs(self.median - other.median) > noise


class RunSummary:
    """A release, or a run that is about to become one."""

    def __init__(self, folder: Path) -> None:
        self.run = read_json(folder / (MANIFEST if (folder / MANIFEST).exists() else "run.json"))
        # A run that is not yet a release may depend on its figures, but not on their files.
        is_release = (folder / MANIFEST).exists()
        evidence = Evidence.read(folder / ("observations.csv" if is_release else FIGURES))
        self.observations = (
            Evidence(published_again(evidence.table)).figures() if is_release else evidence.table
        )
        self.model = self.run["config"]["costs"]["model"]
        self._folder = folder / self.model
        about = read_json(self._folder / "scenarios.json")
        diagnostics = read_json(self._folder / "diagnostics.json")
        self.status = diagnostics["status"]
        self.labels = {name: scenario["label"] for name, scenario in about["scenarios"].items()}
        self.limited = {n for n, own in about["scenarios"].items() if own.get("counties")}
        self.draws = min(about["draws"], diagnostics["min_ess"] or 1)
        forecast = read_result(self._folder / "forecast.csv")
        self.baseline = forecast[forecast["scenario"] == BASELINE].set_index(
            ["indicator", "population", "year"]
        )
        self.impact = read_result(self._folder / "impact.csv")
        self.years = self.impact[["from_year", "to_year"]].iloc[0].tolist()

    def table(self, name: str) -> pd.DataFrame | None:
        """The model's, or by its path. None if the release is from before there was such a
        table."""
        path = (self._folder.parent if "/" in name else self._folder) / f"{name}.csv"
        return read_result(path) if path.exists() else None

    @property
    def goal(self) -> dict[str, Any] | None:
        path = self._folder / "goal.json"
        return read_json(path) if path.exists() else None

    def estimate(self, row: Any) -> Estimate:
        median, lower, upper = row["median"], row["lower"], row["upper"]
        spread = upper - lower
        if lower * upper > 0:
            # A long tail widens the interval far more than it loosens the median.
            spread = min(spread, abs(median * math.log(upper / lower)))
        error = _MEDIAN_ERROR_PER_WIDTH * spread / math.sqrt(self.draws)
        return Estimate(median, error)

    def averted(self, what: str, population: str, *, means: bool = False) -> dict[str, Estimate]:
        if means:
            return self.expected(f"{what}_averted")
        rows = self.impact[self.impact["population"] == population]
        return self._by_scenario(rows[rows["indicator"] == f"{what}_averted"])

    def expected(self, indicator: str) -> dict[str, Estimate]:
        rows = read_result(self._folder / "expected.csv").query("indicator == @indicator")
        return {row.scenario: Estimate(row.mean, row.standard_error) for row in rows.itertuples()}

    def net_costs(self, *, means: bool = False) -> dict[str, Estimate]:
        if means:
            rows = read_result(self._folder / "outcomes.csv").query("indicator == 'net_cost'")
            errors = (rows["upper"] - rows["lower"]) / _WIDTH_IN_SD / math.sqrt(self.draws)
            return dict(zip(rows["scenario"], map(Estimate, rows["mean"], errors), strict=True))
        costs = self.table("costs")
        if costs is None:
            return {}
        return self._by_scenario(costs.query("indicator == 'net_cost' and unit == 'USD'"))

    def _by_scenario(self, rows: pd.DataFrame) -> dict[str, Estimate]:
        rows = rows[rows["scenario"] != BASELINE]
        return {row["scenario"]: self.estimate(row) for _, row in rows.iterrows()}


def both_have_means(before: RunSummary, after: RunSummary) -> bool:
    """If either has only medians, those are compared."""
    return all(run.table("expected") is not None for run in (before, after))


def shared_population(before: RunSummary, after: RunSummary) -> str:
    """The widest that both count."""
    has_all = all((run.impact["population"] == "all_ages").any() for run in (before, after))
    return "all_ages" if has_all else "adults"
