"""Whether two runs advise the same: the best split of each budget, and what is good value."""

import math
from dataclasses import dataclass, field

import pandas as pd

from corridor.release.run_summary import STANDARD_ERRORS, RunSummary, both_have_means
from corridor.reporting.briefs.value import Value
from corridor.reporting.plain_figures import chance, money, percent, quantity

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
    advice.changes += crossed_tipping_points(before, after)
    return advice


def crossed_tipping_points(before: RunSummary, after: RunSummary) -> list[str]:
    """Those that the last release told its readers to watch."""
    points, new = before.table("tipping_points"), after.table("watched")
    if new is None or points is None:
        return []
    today, lines = dict(zip(new["quantity"], new["today"], strict=True)), []
    for row in points.itertuples():
        now = today.get(row.quantity, row.today)
        if (row.today - row.tipping_point) * (now - row.tipping_point) < 0:
            was, point, has = (
                quantity(value, row.unit) for value in (row.today, row.tipping_point, now)
            )
            lines.append(
                f'A tipping point for "{before.labels[row.scenario]}" was crossed: {row.quantity} '
                f"went from {was} to {has}, past {point}."
            )
    return lines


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
    return (
        "almost none"
        if share < 0.025
        else "almost all"
        if share > 0.975
        else f"about {percent(share)}"
    )


def _good_value(before: RunSummary, after: RunSummary) -> list[str] | None:
    """As the briefs judge it: by expected net benefit, to the end of life."""
    if not both_have_means(before, after):
        return _likely_good_value(before, after)
    old, new = _values(before), _values(after)
    was, now = before.expected("net_benefit"), after.expected("net_benefit")
    lines = []
    for name, value in new.items():
        label = f'"{after.labels[name]}"'
        if name not in old:
            lines += [f"The new scenario {label} is good value: {_price(value)}."] * value.pays
        elif old[name].pays != value.pays and was[name].differs_from(now[name]):
            lines.append(
                f"The scenario {label} is {'now' if value.pays else 'no longer'} good value: "
                f"{_price(value)}. Before, {_price(old[name], 'was')}."
            )
    return lines


def _values(run: RunSummary) -> dict[str, Value]:
    table, benefits = run.table("expected"), run.expected("net_benefit")
    rows = table.query("indicator == 'icer'").itertuples() if table is not None else ()
    return {r.scenario: Value(r.reading, r.mean, benefits[r.scenario].median) for r in rows}


def _price(value: Value, verb: str = "is") -> str:
    if value.helps and not value.saves:
        return f"its cost for each healthy year {verb} {money(value.icer)}"
    return f'its reading {verb} "{value.reading}"'


def _likely_good_value(before: RunSummary, after: RunSummary) -> list[str] | None:
    """Without means, an option is judged by whether it is more likely than not to pay."""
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
