"""`Findings`, as earlier releases had it: a run's results on the fit to all evidence."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from corridor._released.value import Value
from corridor.base.files import read_json
from corridor.catalogue.uses import Use
from corridor.config.cross_checks import Quoted
from corridor.config.fields import BASELINE
from corridor.config.futures import CENTRAL
from corridor.config.slices import BriefSlice
from corridor.reporting.plain_figures import change_in_words, money
from corridor.reporting.results import RunResults

Row = dict[str, Any]


class Findings(RunResults):
    def __init__(self, settings: BriefSlice, results: Path) -> None:
        super().__init__(settings, results)
        self.goal = read_json(self.folder / "goal.json")
        self.threshold = money(settings.costs.threshold_usd_per_daly.value)
        self.forecast, self.impact, self.costs = map(self.table, ("forecast", "impact", "costs"))
        self._impacts = self.impact.set_index(["scenario", "indicator", "population"]).to_dict(
            "index"
        )
        self._expected, self._outcomes = (
            self.table(name).set_index(["scenario", "indicator"]).to_dict("index")
            for name in ("expected", "outcomes")
        )
        for row in self.rows("expected_impact"):
            key = row["scenario"], row["indicator"]
            is_whole = row["population"] == "all_ages" and key in self._expected
            mean = (self._expected[key] if is_whole else row)["mean"]
            self._impacts[*key, row["population"]]["mean"] = mean
        self._costs, self._lifetime = (
            rows.query("unit != 'KES'").set_index(["scenario", "indicator"]).to_dict("index")
            for rows in (self.costs, self.table("lifetime"))
        )
        self.years = f"{self.from_year} to {self.to_year}"
        self._baseline = self.forecast[self.forecast["scenario"] == BASELINE]
        self.infections_to_come = sum(
            self.baseline("new_infections", year, "all_ages")["median"]
            for year in range(self.from_year, self.to_year + 1)
        )

    @property
    def options(self) -> list[str]:
        return [name for name in self.scenarios if name != BASELINE]

    def cross_checks(self, check: str) -> list[Row]:
        rows = self.rows("cross_checks") if self.settings.has_cross_checks else []
        return [row for row in rows if row["check"] == check]

    def quoted_checks(self, sentence: Quoted) -> list[Row]:
        quoted = self.settings.quoted_checks
        return [
            row for name in quoted if quoted[name] == sentence for row in self.cross_checks(name)
        ]

    def served_by(self, controls: Iterable[str]) -> set[str]:
        return {self.controls[name]["serves"] for name in controls if name in self.controls}

    def under_baseline(self, indicator: str, baseline: str = BASELINE) -> Row:
        rows = self.rows("other_baselines")
        return next(r for r in rows if (r["indicator"], r["baseline"]) == (indicator, baseline))

    def has_population(self, population: str) -> bool:
        return (BASELINE, "infections_averted", population) in self._impacts

    def is_a_choice(self, scenario: str) -> bool:
        return self.scenarios[scenario]["is_a_choice"]

    def of_lever(self, lever: str) -> list[str]:
        return [name for name, about in self.scenarios.items() if about["lever"] == lever]

    def headline_scenario(self, lever: str) -> str | None:
        names, wanted = self.of_lever(lever), self.settings.briefs.headlines.get(lever)
        return (
            wanted if wanted in names else max(names, key=lambda n: abs(self.size(n)), default=None)
        )

    def label(self, scenario: str) -> str:
        return self.scenarios[scenario]["label"]

    def averted(self, scenario: str, what: str = "infections", population: str = "all_ages") -> Row:
        return self._impacts[scenario, f"{what}_averted", population]

    def size(self, scenario: str) -> float:
        return self.averted(scenario)["mean"]

    def change(self, scenario: str, what: str = "infections", population: str = "all_ages") -> str:
        return change_in_words(*mean_and_limits(self.averted(scenario, what, population)), what)

    def cost(self, scenario: str, indicator: str) -> Row:
        return self._costs.get((scenario, indicator), {})

    def lifetime(self, scenario: str, indicator: str) -> Row:
        return self._lifetime.get((scenario, indicator), {})

    def expected(self, scenario: str, indicator: str) -> float:
        return self._expected[scenario, indicator]["mean"]

    def reading(self, scenario: str) -> str:
        return self._expected[scenario, "icer"]["reading"]

    def outcome(self, scenario: str, indicator: str) -> Row:
        """Over the forecast, with its mean and its worst tenth."""
        return self._outcomes[scenario, indicator]

    def value(self, scenario: str) -> Value:
        icer, benefit = (self.expected(scenario, name) for name in ("icer", "net_benefit"))
        return Value(self.reading(scenario), icer, benefit)

    @cached_property
    def _by_future(self) -> dict[tuple[str, str, str], Row]:
        return self.table("futures").set_index(["future", "scenario", "indicator"]).to_dict("index")

    def in_future(self, future: str, scenario: str, indicator: str) -> Row:
        return self._by_future[future, scenario, indicator]

    def reversed_in(self, scenario: str) -> list[str]:
        """The futures in which its net benefit has the other sign."""
        pays = self.expected(scenario, "net_benefit") > 0
        futures = (name for name in self.settings.futures if name != CENTRAL)
        return [
            f for f in futures if (self.in_future(f, scenario, "net_benefit")["mean"] > 0) != pays
        ]

    def in_both_currencies(self, usd: float) -> str:
        return f"{money(usd * self.settings.costs.kes_per_usd.value, 'KES')} ({money(usd)})"

    def baseline(self, indicator: str, year: int, population: str = "adults") -> Row:
        rows = self._baseline
        is_wanted = (rows["indicator"] == indicator) & (rows["population"] == population)
        return rows[is_wanted & (rows["year"] == year)].iloc[0].to_dict()

    def latest(self, indicator: str, populations: Sequence[str] = ("adults", "all_ages")) -> Row:
        rows = self.observations[self.observations["use"] != Use.UNUSED]
        rows = rows[(rows["indicator"] == indicator) & rows["population"].isin(populations)]
        # Of a year's rows, the one for the most people.
        rows = rows.sort_values(["year", "value"])
        return rows.iloc[-1].to_dict() if len(rows) else {}


def limits(row: Row) -> tuple[float, float, float]:
    return row["median"], row["lower"], row["upper"]


def mean_and_limits(row: Row) -> tuple[float, float, float]:
    return row["mean"], row["lower"], row["upper"]


def ends_of(outcome: Row, name: str) -> Row:
    return {end: outcome.get(f"{name}_{end}") for end in ("mean", "median", "lower", "upper")}
