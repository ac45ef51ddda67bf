"""Whether two runs advise the same: their verdicts, their plans, and the split of each budget."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from corridor.release.run_summary import RunSummary
from corridor.reporting.plain_figures import money, percent, quantity

# The best split is flat at its top, so a smaller shift hardly matters; nor does one in a plan's
# sum.
_LEAST_SHIFT, _LEAST_PLAN_CHANGE = 0.1, 0.05
# Each table of verdicts, its key, and how a sentence starts for a row of it.
_JUDGED = (
    ("verdicts", "scenario", "The verdict on the scenario"),
    ("programme_verdicts", "programme", "The verdict on new money for"),
)


class Change(NamedTuple):
    text: str
    # The scenario or the plan that it is about, if any.
    scenario: str | None = None
    plan: str | None = None
    # It was added, which is its own cause.
    is_new: bool = False


@dataclass
class AdviceChanges:
    """Each is None where one of the runs has no such table."""

    verdicts: list[Change] | None
    plans: list[Change] | None
    others: list[Change]

    @property
    def changes(self) -> list[str]:
        return [own.text for own in (*(self.verdicts or ()), *(self.plans or ()), *self.others)]


def compare_advice(before: RunSummary, after: RunSummary) -> AdviceChanges:
    others = [*(_splits(before, after) or ()), *crossed_tipping_points(before, after)]
    return AdviceChanges(_verdicts(before, after), _plans(before, after), [*map(Change, others)])


def _verdicts(before: RunSummary, after: RunSummary) -> list[Change] | None:
    """Those that turned come before those that are new."""
    changes = []
    for table, key, opening in _JUDGED:
        old, new = (_judged(run, table, key) for run in (before, after))
        if old is None or new is None:
            return None
        for name, row in new.items():
            label, scenario = (
                row.get("label") or after.labels[name],
                name if key == "scenario" else None,
            )
            if name not in old:
                changes.append(
                    Change(
                        f'{opening} "{label}", which is new, is "{row["verdict"]}".',
                        scenario,
                        is_new=True,
                    )
                )
            elif row["verdict"] != old[name]["verdict"]:
                close = (
                    " It is close, so chance could have turned it."
                    if row["is_close"] and old[name]["is_close"]
                    else ""
                )
                was, now = old[name]["verdict"], row["verdict"]
                changes.append(
                    Change(f'{opening} "{label}" went from "{was}" to "{now}".{close}', scenario)
                )
    return sorted(changes, key=lambda own: own.is_new)


def _judged(run: RunSummary, table: str, key: str) -> dict[str, dict] | None:
    rows, details = run.table(table), run.table("verdict_details")
    if rows is None or details is None:
        return None
    return (rows.merge(details) if key in details else rows).set_index(key).to_dict("index")


def _plans(before: RunSummary, after: RunSummary) -> list[Change] | None:
    old, new, details = (
        before.table("plans/plans"),
        after.table("plans/plans"),
        after.table("plans/details"),
    )
    if old is None or new is None or details is None:
        return None
    was, changes = old.set_index("plan").to_dict("index"), []

    def standing(row: dict) -> str:
        return f"{money(row['extra_kes'], 'KES')} in all" if row["reachable"] else "out of reach"

    for row in new.merge(details).to_dict("records"):
        name, opening = row["plan"], f'The plan "{row["label"]}"'
        if name not in was:
            changes.append(
                Change(f"{opening} is new: it is {standing(row)}.", plan=name, is_new=True)
            )
            continue
        moved = (
            abs(row["extra_kes"] - was[name]["extra_kes"])
            > _LEAST_PLAN_CHANGE * was[name]["extra_kes"]
        )
        if standing(row) != standing(was[name]) and (
            moved or row["reachable"] != was[name]["reachable"]
        ):
            changes.append(
                Change(
                    f"{opening} is now {standing(row)}, where it was {standing(was[name])}.",
                    plan=name,
                )
            )
    return sorted(changes, key=lambda own: own.is_new)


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
