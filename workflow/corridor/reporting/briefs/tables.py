"""The briefs' tables."""

import math

from corridor.reporting.briefs.content import Table
from corridor.reporting.briefs.findings import Findings, Row, ends_of, limits
from corridor.reporting.words import LINES, change_in_words, money

WORTH_NAMING = 0.02
AIMS = {"infections": "infections", "dalys": "lost years of healthy life"}


def option_table(findings: Findings, scenarios: list[str]) -> Table:
    is_free = all(findings.cost(name, "worth") for name in scenarios)
    last = ["Worth, USD"] if is_free else ["Net cost, USD", "USD for each healthy year"]
    rows = []
    for name in scenarios:
        changes = [
            change_cell(*limits(findings.averted(name, w))) for w in ("infections", "deaths")
        ]
        if is_free:
            sums = [money_cell(findings.lifetime(name, "worth"))]
        else:
            sums = [money_cell(findings.cost(name, "net_cost")), _per_year(findings, name)]
        rows.append([findings.label(name), *changes, *sums])
    caption = f"Totals for all ages, {findings.years}, against carrying on as now. " + (
        "Worth is treatment and health over whole lives; a minus is a loss."
        if is_free
        else "A minus is less spending. The last column counts whole lives."
    )
    return Table(caption, ["Option", "Infections", "Deaths", *last], rows)


def allocation_table(findings: Findings) -> Table:
    outcomes, rows = findings.table("allocation_outcomes"), []
    aim = outcomes["objective"][0]
    for outcome in outcomes.to_dict("records"):
        budget = outcome["budget_usd_per_year"]
        split = "; ".join(f"{p['label']} {p['share']:.0%}" for p in main_shares(findings, budget))
        split = split if budget > 0 else f"Take it from: {split}"
        if (left := outcome["unallocated_usd_per_year"]) > 1:
            split += f". {money(left)} cannot be placed"
        best = "lifetime_dalys_averted" if aim == "dalys" else "infections_averted"
        cells = [change_cell(*limits(ends_of(outcome, name))) for name in (best, "proportional")]
        rows.append([f"{money(abs(budget))} {'more' if budget > 0 else 'less'}", split, *cells])
    ways = ("split in the best way", "spread over every line")
    headings = ["Each year", "Best shares", *(f"{AIMS[aim].capitalize()}, if {w}" for w in ways)]
    caption = "Against no change. The split weighs nothing else, such as fairness or rights."
    return Table(caption, headings, rows, wide_column=1)


def main_shares(findings: Findings, budget: float) -> list[Row]:
    splits = findings.table("allocation").query("budget_usd_per_year == @budget")
    splits = splits[splits["share"] >= WORTH_NAMING]
    return splits.sort_values("share", ascending=False).to_dict("records")


def ledger_table(findings: Findings) -> Table:
    rate = findings.settings.costs.kes_per_usd.value
    rows = [
        [
            LINES.get(line["programme"], line["programme"]),
            money(line["usd"], ""),
            money(line["usd"] * rate, ""),
            f"{line['share']:.0%}",
            f"{line['donor_share']:.0%}",
        ]
        for line in findings.table("budget_today").to_dict("records")
    ]
    caption = (
        f"The budget assumed for {findings.from_year}. Each programme is its unit costs times the "
        "people served; the split among payers is an assumption."
    )
    return Table(caption, ["Line", "USD", "KES", "Of the budget", "Paid by donors"], rows)


def change_cell(median: float, lower: float, upper: float) -> str:
    """With its range on a second line."""
    words = change_in_words(median, lower, upper, "").removesuffix(" in ")
    return " ".join(words.split()).replace(" (", "\n(").replace(" more and ", " more\nand ")


def money_cell(row: Row) -> str:
    median, lower, upper = (money(value, "") for value in limits(row))
    return median if lower == upper else f"{median}\n({lower} to {upper})"


def _per_year(findings: Findings, scenario: str) -> str:
    row = findings.lifetime(scenario, "cost_per_daly_averted")
    if not row:
        return "not paid by health"
    if math.isnan(row["median"]):
        return row["reading"]
    lower = "a saving" if math.isnan(row["lower"]) else money(row["lower"], "")
    return f"{money(row['median'], '')}\n({lower} to {money(row['upper'], '')})"
