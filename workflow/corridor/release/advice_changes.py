"""Whether two runs advise the same: the best split of each budget, and what is good value."""

import math
from dataclasses import dataclass, field

import pandas as pd

from corridor.release.run_summary import STANDARD_ERRORS, RunSummary
from corridor.reporting.words import chance, money

# A split is chosen on a few draws, and its optimum is flat, so a smaller shift hardly matters.
_LEAST_SHIFT = 0.1
_SPLIT, _VALUE = "the best split of each budget", "which scenarios are good value"


@dataclass
class Advice:
    """`changes` are whole sentences. The others name what was, and was not, compared."""

    changes: list[str] = field(default_factory=list)
    compared: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    def in_one_line(self, cause: str) -> str:
        parts = []
        if self.changes:
            more = len(self.changes) - 1
            others = "One more change is" if more == 1 else f"{more} more changes are"
            parts = [
                "The advice changed.",
                self.changes[0],
                cause,
                f"{others} below." if more else "",
            ]
        elif self.compared:
            parts = [f"No advice changed on {', or on '.join(self.compared)}."]
        if self.missing:
            parts.append(f"The two runs cannot be compared on {', or on '.join(self.missing)}.")
        return " ".join(filter(None, parts))


def advice_changes(before: RunSummary, after: RunSummary) -> Advice:
    advice = Advice()
    for topic, found in ((_SPLIT, _splits(before, after)), (_VALUE, _good_value(before, after))):
        (advice.missing if found is None else advice.compared).append(topic)
        advice.changes += found or []
    return advice


def _splits(before: RunSummary, after: RunSummary) -> list[str] | None:
    old, new = (run.table("allocation") for run in (before, after))
    if old is None or new is None:
        return None
    budgets = set(old["budget_usd_per_year"]) & set(new["budget_usd_per_year"])
    labels = dict(pd.concat([old, new])[["programme", "label"]].to_numpy())
    shifts = []
    for budget in sorted(budgets):
        shares = pd.concat(
            {
                when: table[table["budget_usd_per_year"] == budget].set_index("programme")["share"]
                for when, table in (("was", old), ("now", new))
            },
            axis=1,
        ).fillna(0)
        change = shares["now"] - shares["was"]
        if (shift := change.abs().sum() / 2) >= _LEAST_SHIFT:
            verb = "now bears" if budget < 0 else "now gets"
            gainer, loser = (
                f'"{labels[name]}" {verb} {_roughly(shares.loc[name, "now"])} '
                f"(it was {_roughly(shares.loc[name, 'was'])})"
                for name in (change.idxmax(), change.idxmin())
            )
            what = "a cut of" if budget < 0 else "an extra"
            shifts.append((shift, f"Of {what} {money(abs(budget))} a year, {gainer}, and {loser}."))
    return [line for _, line in sorted(shifts, key=lambda pair: -pair[0])] if budgets else None


def _roughly(share: float) -> str:
    percent = 5 * round(20 * share)
    return {0: "almost none", 100: "almost all"}.get(percent, f"about {percent}%")


def _good_value(before: RunSummary, after: RunSummary) -> list[str] | None:
    """Good value is more likely than not to be cost-effective, counted to the end of life."""
    old, new = _chances(before), _chances(after)
    if old is None or new is None:
        return None
    noise = STANDARD_ERRORS * math.sqrt(0.25 / before.draws + 0.25 / after.draws)
    lines = []
    for name, now in new.items():
        label = f'"{after.labels[name]}"'
        if name not in old:
            if now >= 0.5:
                lines.append(
                    f"The new scenario {label} is good value: its chance is {chance(now)}."
                )
        elif (old[name] >= 0.5) != (now >= 0.5) and abs(now - old[name]) > noise:
            lines.append(
                f"The scenario {label} is {'now' if now >= 0.5 else 'no longer'} good value: "
                f"its chance went from {chance(old[name])} to {chance(now)}."
            )
    return lines


def _chances(run: RunSummary) -> dict[str, float] | None:
    table = run.table("lifetime")
    if table is None:
        return None
    rows = table[table["indicator"] == "probability_cost_effective"]
    # A scenario that does harm is given no chance.
    return rows.set_index("scenario")["median"].fillna(0).to_dict()
