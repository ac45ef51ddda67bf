"""changes.md: at most five lines on what differs between two runs, and then the detail."""

import re
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import read_json, write_csv, write_json, write_text
from corridor.catalogue.uses import Use
from corridor.jobs.declaration import Task
from corridor.populations.declaration import KEY_POPULATIONS
from corridor.release import input_changes
from corridor.release.advice_changes import AdviceChanges, Change, compare_advice
from corridor.release.causes import Causes
from corridor.release.damage import damage_to
from corridor.release.layout import MANIFEST
from corridor.release.moves import Move, chance_of_the_goal, moves_by_kind, todays_infections
from corridor.release.run_summary import RunSummary, both_have_means, shared_population
from corridor.release.scorecard import score_lines, scorecard
from corridor.reporting.plain_figures import figure

Sections = list[dict[str, Any]]
_MOST_OF_A_KIND = 5


def compare(before_folder: Path, after_folder: Path) -> Sections:
    """The first section is the lead. One with nothing to say is left out."""
    before, after = RunSummary(before_folder), RunSummary(after_folder)
    pairs = input_changes.paired_observations(before.observations, after.observations)
    advice, moves = compare_advice(before, after), moves_by_kind(before, after)
    causes = Causes(before, after, pairs)
    parts = {
        "In short": _lead(before, after, pairs, advice, causes),
        "Advice": advice.changes,
        "Headline numbers": _headlines(moves, causes),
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
        sections = _against_the_last(results / "releases" / previous, results)
    else:
        sections = [
            {"title": "The first release", "lines": ["There is no earlier one to compare it with."]}
        ]
    write_json(task.file("changes.json"), sections)
    write_text(task.file("changes.md"), as_markdown(sections))


def _against_the_last(release: Path, results: Path) -> Sections:
    """Damage to the last release must not keep a new one from being published."""
    if not (damage := damage_to(release)):
        return compare(release, results)
    caution = {"title": "The last release is damaged", "lines": [damage]}
    try:
        return [caution, *compare(release, results)]
    except (OSError, ValueError, LookupError, TypeError, InputError):
        return [caution]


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
    advice: AdviceChanges,
    causes: Causes,
) -> list[str]:
    """What came in, the verdicts, the plans, today's infections, and the goal."""

    def first_of(changes: list[Change] | None, kind: str) -> str:
        if changes is None:
            return f"The two runs cannot be compared on their {kind}s, since one has none."
        if not changes:
            return f"No {kind} changed."
        more = {1: "", 2: "One more change is below."}.get(
            len(changes), f"{len(changes) - 1} more changes are below."
        )
        return " ".join(filter(None, [changes[0].text, causes.of_advice(changes[0]), more]))

    moves = filter(None, (todays_infections(before, after), chance_of_the_goal(before, after)))
    return [
        " ".join([*_cautions(before, after), input_changes.data_in_one_line(pairs)]),
        first_of(advice.verdicts, "verdict"),
        first_of(advice.plans, "plan"),
        *(f"{move.text} {causes.of_move(move)}" if move.size else move.text for move in moves),
    ]


def _cautions(before: RunSummary, after: RunSummary) -> list[str]:
    cautions = []
    if after.status != "passed":
        cautions.append(f"Do not use these numbers. The model's checks say: {after.status}.")
    if before.status != "passed":
        cautions.append("The earlier run failed its checks, so this comparison is rough.")
    if before.years != after.years:
        cautions.append("The forecast's years changed, so its totals are for different periods.")
    return cautions


def _headlines(moves: list[list[Move]], causes: Causes) -> list[str]:
    lines = [
        f"{move.text} {causes.of_move(move)}" for kind in moves for move in kind[:_MOST_OF_A_KIND]
    ]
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
