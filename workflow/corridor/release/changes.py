"""changes.md: at most five lines on what differs between two runs, and then the detail."""

import re
from itertools import combinations, zip_longest
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_json, write_csv, write_json, write_text
from corridor.catalogue.uses import Use
from corridor.jobs.declaration import Task
from corridor.populations.declaration import KEY_POPULATIONS
from corridor.release import input_changes
from corridor.release.advice_changes import Advice, advice_changes
from corridor.release.causes import Causes
from corridor.release.layout import MANIFEST
from corridor.release.moves import Move, moves_by_kind
from corridor.release.run_summary import RunSummary, both_have_means, shared_population
from corridor.release.scorecard import score_lines, scorecard
from corridor.reporting.plain_figures import figure

Sections = list[dict[str, Any]]
_LEAD_LINES = 5
_MOST_OF_A_KIND = 5
_NO_MOVE = "No headline number moved, apart from Monte Carlo error and moves too small to matter."


def compare(before_folder: Path, after_folder: Path) -> Sections:
    """The first section is the lead. One with nothing to say is left out."""
    before, after = RunSummary(before_folder), RunSummary(after_folder)
    pairs = input_changes.paired_observations(before.observations, after.observations)
    advice, moves = advice_changes(before, after), moves_by_kind(before, after)
    parts = {
        "In short": _lead(before, after, pairs, advice, moves),
        "Advice": advice.changes if len(advice.changes) > 1 else [],
        "Headline numbers": _headlines(moves),
        "Ranking of options by infections averted": _overtakings(before, after),
        "How the last forecast of clinics' counts did": score_lines(before, after),
        "New observations against the previous forecast": _against_forecast(before, pairs),
        "Observations": input_changes.observation_changes(pairs),
        "Assumptions and settings": input_changes.config_changes(
            before.run["config"], after.run["config"]
        ),
        "Code": input_changes.code_changes(before.run, after.run),
        "Runs compared": [f"{after.run['id']} is set against {before.run['id']}."],
    }
    return [{"title": title, "lines": lines} for title, lines in parts.items() if lines]


def write_comparison(task: Task) -> None:
    results, previous = task.results, read_json(task.file("run.json"))["previous"]
    write_csv(task.file("scorecard.csv"), scorecard(results, RunSummary(results)), digits=8)
    if previous and (results / "releases" / previous / MANIFEST).exists():
        sections = compare(results / "releases" / previous, results)
    else:
        sections = [
            {"title": "The first release", "lines": ["There is no earlier one to compare it with."]}
        ]
    write_json(task.file("changes.json"), sections)
    write_text(task.file("changes.md"), as_markdown(sections))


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


def _lead(
    before: RunSummary,
    after: RunSummary,
    pairs: pd.DataFrame,
    advice: Advice,
    moves: list[list[Move]],
) -> list[str]:
    causes = Causes(before, after, pairs)
    lines = [
        " ".join(_cautions(before, after)),
        input_changes.data_in_one_line(pairs),
        advice.in_one_line(causes.of_advice()),
    ]
    lines = list(filter(None, lines))
    # The largest of each kind comes before the second largest of any.
    in_turn = [move for rank in zip_longest(*moves) for move in rank if move]
    largest = in_turn[: _LEAD_LINES - len(lines)]
    return lines + ([f"{move.text} {causes.of_move(move)}" for move in largest] or [_NO_MOVE])


def _cautions(before: RunSummary, after: RunSummary) -> list[str]:
    cautions = []
    if after.status != "passed":
        cautions.append(f"Do not use these numbers. The model's checks say: {after.status}.")
    if before.status != "passed":
        cautions.append("The earlier run failed its checks, so this comparison is rough.")
    if before.years != after.years:
        cautions.append("The forecast's years changed, so its totals are for different periods.")
    return cautions


def _headlines(moves: list[list[Move]]) -> list[str]:
    lines = [move.text for kind in moves for move in kind[:_MOST_OF_A_KIND]]
    if not lines:
        return []
    smaller = sum(map(len, moves)) - len(lines)
    left_out = f"Smaller moves ({smaller}) and those" if smaller else "Moves"
    return [*lines, f"{left_out} within Monte Carlo error are left out."]


def _overtakings(before: RunSummary, after: RunSummary) -> list[str]:
    who = shared_population(before, after)
    means = both_have_means(before, after)
    old, new = (run.averted("infections", who, means=means) for run in (before, after))
    options = sorted((n for n in new if n in old), key=lambda name: -new[name].median)
    return [
        f'"{after.labels[higher]}" has passed "{after.labels[lower]}".'
        for higher, lower in combinations(options, 2)
        if old[higher].median < old[lower].median
        and new[higher].median > 0
        and all(run[higher].differs_from(run[lower]) for run in (old, new))
    ][:_MOST_OF_A_KIND]


def _against_forecast(before: RunSummary, pairs: pd.DataFrame) -> list[str]:
    added = pairs[(pairs["change"] == "added") & (pairs["use"] == Use.TARGET)]
    rows = added.join(
        before.baseline[["lower", "upper", "age"]].add_suffix("_model"),
        on=["indicator", "population", "year"],
        how="inner",
    )
    # A figure for one age band cannot be set against a forecast for all adults.
    rows = rows[
        (rows["age"] == rows["age_model"]) | rows["population"].isin(KEY_POPULATIONS)
    ].copy()
    if rows.empty:
        return ["No new target can be set against the previous forecast."]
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
