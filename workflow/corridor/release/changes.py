"""changes.md: what differs between two runs, and whether the numbers really moved."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.config.fields import BASELINE
from corridor.files import read_json, read_result, write_json, write_text
from corridor.ingest.evidence import Evidence
from corridor.release import input_changes
from corridor.release.layout import MANIFEST
from corridor.reporting.words import figure

Sections = list[dict[str, Any]]
# A median's standard error is 1.2533 standard deviations over root n, and 95% spans 3.92 of them.
_MEDIAN_ERROR_PER_WIDTH = 1.2533 / 3.92
_RANKED = 5


@dataclass(frozen=True)
class Estimate:
    median: float
    error: float

    def differs_from(self, other: "Estimate") -> bool:
        return abs(self.median - other.median) > 2 * math.hypot(self.error, other.error)


class RunSummary:
    """A release, or a run that is about to become one."""

    def __init__(self, folder: Path) -> None:
        self.run = read_json(folder / (MANIFEST if (folder / MANIFEST).exists() else "run.json"))
        self.observations = Evidence.read(folder / "observations.csv").table
        model = folder / self.run["config"]["costs"]["model"]
        about = read_json(model / "scenarios.json")
        self.labels = {name: scenario["label"] for name, scenario in about["scenarios"].items()}
        self._draws = min(about["draws"], read_json(model / "diagnostics.json")["min_ess"] or 1)
        forecast, impact = read_result(model / "forecast.csv"), read_result(model / "impact.csv")
        self.baseline = forecast[forecast["scenario"] == BASELINE].set_index(
            ["indicator", "population", "year"]
        )
        impact = impact.query("population == 'adults' and indicator == 'infections_averted'")
        self.years = impact[["from_year", "to_year"]].iloc[0].tolist()
        self.averted = {row["scenario"]: self.estimate(row) for _, row in impact.iterrows()}
        del self.averted[BASELINE]

    def estimate(self, row: Any) -> Estimate:
        width = row["upper"] - row["lower"]
        return Estimate(row["median"], _MEDIAN_ERROR_PER_WIDTH * width / math.sqrt(self._draws))

    def ranking(self) -> list[str]:
        return sorted(self.averted, key=lambda name: -self.averted[name].median)


def compare(before_folder: Path, after_folder: Path) -> Sections:
    before, after = RunSummary(before_folder), RunSummary(after_folder)
    pairs = input_changes.paired_observations(before.observations, after.observations)
    parts = {
        "Runs compared": [f"{after.run['id']} is set against {before.run['id']}."],
        "Observations": input_changes.observation_changes(pairs),
        "Assumptions and settings": input_changes.config_changes(
            before.run["config"], after.run["config"]
        ),
        "Code": input_changes.code_changes(before.run, after.run),
        "Headline numbers": list(_headlines(before, after)),
        "Ranking of options by infections averted": _ranking(before, after),
        "New observations against the previous forecast": _against_forecast(before, pairs),
    }
    return [{"title": title, "lines": lines} for title, lines in parts.items()]


def write_changes(output: Path) -> None:
    results = output.parent
    previous = read_json(results / "run.json")["previous"]
    if previous and (results / "releases" / previous / MANIFEST).exists():
        sections = compare(results / "releases" / previous, results)
    else:
        sections = [
            {"title": "The first release", "lines": ["There is no earlier one to compare it with."]}
        ]
    write_json(output.with_suffix(".json"), sections)
    write_text(output, as_markdown(sections))


def as_markdown(sections: Sections) -> str:
    lines = ["# What changed"]
    for section in sections:
        # A user's label or source must not become a link, a tag or emphasis.
        plain = (
            re.sub(r"([\\`*\[\]<]|(?<!\w)_)", r"\\\1", " ".join(line.split()))
            for line in section["lines"]
        )
        lines += ["", f"## {section['title']}", "", *(f"- {line}" for line in plain)]
    return "\n".join(lines) + "\n"


def _moved(name: str, old: Estimate, new: Estimate, unit: str = "") -> str:
    verdict = "more than" if old.differs_from(new) else "within"
    if old.median == new.median:
        return f"{name}: {figure(new.median, unit)}, unchanged."
    move = f"from {figure(old.median, unit)} to {figure(new.median, unit)}"
    return f"{name}: {move}, {verdict} Monte Carlo error."


def _headlines(before: RunSummary, after: RunSummary) -> Iterator[str]:
    if before.years != after.years:
        yield "The forecast's years changed, so its totals differ for that reason too."
    year = min(before.years[1], after.years[1])
    for indicator, name in (
        ("prevalence", "adult prevalence"),
        ("new_infections", "new infections"),
        ("aids_deaths", "deaths"),
    ):
        old, new = (run.baseline.loc[indicator, "adults", year] for run in (before, after))
        yield _moved(
            f"Baseline {name} in {year}", before.estimate(old), after.estimate(new), new["unit"]
        )
    shared = [name for name in after.averted if name in before.averted]
    leading = after.run["config"]["briefs"]["headlines"].values()
    shown = [n for n in shared if n in leading or before.averted[n].differs_from(after.averted[n])]
    for name in shown:
        yield _moved(
            f"Infections averted, {after.labels[name]}", before.averted[name], after.averted[name]
        )
    if len(shared) > len(shown):
        yield f"{len(shared) - len(shown)} other scenarios stayed within Monte Carlo error."


def _ranking(before: RunSummary, after: RunSummary) -> list[str]:
    old, new = before.ranking(), after.ranking()
    was = {name: f"was {place}" for place, name in enumerate(old, 1)}
    places = [
        f"Place {place}: {after.labels[name]} ({was.get(name, 'new')})."
        for place, name in enumerate(new[:_RANKED], 1)
    ]
    swaps = []
    for higher, lower in combinations([name for name in new if name in old], 2):
        if old.index(higher) > old.index(lower):
            is_real = all(
                run.averted[higher].differs_from(run.averted[lower]) for run in (before, after)
            )
            swaps.append(
                f"{after.labels[higher]} has passed {after.labels[lower]}, "
                f"{'by more than' if is_real else 'within'} Monte Carlo error."
            )
    return places + (swaps or ["No two options changed places."])


def _against_forecast(before: RunSummary, pairs: pd.DataFrame) -> list[str]:
    added = pairs[(pairs["change"] == "added") & (pairs["use"] == "target")]
    rows = added.replace({"population": {"all_ages": "adults"}}).join(
        before.baseline[["lower", "upper"]],
        on=["indicator", "population", "year"],
        rsuffix="_model",
        how="inner",
    )
    if rows.empty:
        return ["No new target was added."]
    rows["inside"] = rows["value"].between(rows["lower_model"], rows["upper_model"])
    lines = [
        f"{rows['inside'].sum()} of {len(rows)} new targets fell inside the previous baseline's "
        "95% interval. That interval leaves out a study's own error, so a small study can fall "
        "outside by chance."
    ]
    for _, outside in rows[~rows["inside"]].groupby(["source", "indicator", "population"]):
        last = outside.iloc[-1]
        value, lower, upper = (
            figure(last[name], last["unit"]) for name in ("value", "lower_model", "upper_model")
        )
        lines.append(
            f"Outside in {', '.join(map(str, outside['year']))}: "
            f"{input_changes.series_name(last)}. In {last['year']} it is {value}, against {lower} "
            f"to {upper}."
        )
    return lines
