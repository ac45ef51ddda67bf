"""The briefs' tables."""

import math

from corridor._released.findings import Findings, Row, ends_of, mean_and_limits
from corridor._released.sentences.wording import listed, lowered, raised
from corridor._released.value import Value
from corridor.config.readings import HARMS, NOT_PAID
from corridor.reporting.briefs.content import Table
from corridor.reporting.plain_figures import change_in_words, money, percent

WORTH_NAMING, _MOST_SHARES = 0.02, 3
AIMS = {"infections": "infections", "dalys": "lost years of healthy life"}


def option_table(findings: Findings, scenarios: list[str]) -> Table:
    is_free = all(findings.reading(name) == NOT_PAID for name in scenarios)
    last = ["Worth, USD"] if is_free else ["Net cost, USD", "USD for each healthy year"]
    rows = []
    for name in sorted(scenarios, key=lambda name: findings.value(name).rank):
        changes = [
            change_cell(*mean_and_limits(findings.averted(name, w)))
            for w in ("infections", "deaths")
        ]
        if is_free:
            mean = {"mean": findings.expected(name, "net_benefit")}
            sums = [money_cell(findings.lifetime(name, "worth") | mean)]
        else:
            each = findings.lifetime(name, "cost_per_daly_averted")
            price = price_cell(findings.value(name), each.get("lower"), each.get("upper"))
            sums = [money_cell(findings.outcome(name, "net_cost")), price]
        rows.append([findings.label(name), *changes, *sums])
    caption = f"Totals for all ages, {findings.years}, against carrying on as now. " + (
        "Worth is treatment and health over whole lives; a minus is a loss."
        if is_free
        else "Net cost is discounted, and a minus is less spending by any payer. The last column "
        "counts whole lives; for a cut, it gives the price of preventing it."
    )
    return Table(caption, ["Option", "Infections", "Deaths", *last], rows)


def allocation_table(findings: Findings) -> Table:
    outcomes, rows = findings.table("allocation_outcomes"), []
    aim = outcomes["objective"][0]
    for outcome in outcomes.to_dict("records"):
        budget = outcome["budget_usd_per_year"]
        split = "; ".join(
            f"{p['label']} {percent(p['share'])}"
            for p in main_shares(findings, budget)[:_MOST_SHARES]
        )
        split = split if budget > 0 else f"Take it from: {split}"
        if (left := outcome["unallocated_usd_per_year"]) > 1:
            split += f". {money(left)} cannot be placed"
        best = "lifetime_dalys_averted" if aim == "dalys" else "infections_averted"
        cells = [
            change_cell(*mean_and_limits(ends_of(outcome, name))) for name in (best, "proportional")
        ]
        rows.append([f"{money(abs(budget))} {'more' if budget > 0 else 'less'}", split, *cells])
    ways = ("so split", "spread over all")
    headings = ["Each year", "Best shares", *(f"{AIMS[aim].capitalize()}, if {w}" for w in ways)]
    span = "over whole lives" if aim == "dalys" else "over those years"
    caption = (
        f"The money is for every year from {findings.years}, and the effects are totals {span}. "
        "Only the largest shares are listed. It takes things to go as fitted, unlike the split on "
        "page 1, and weighs nothing else, such as fairness or rights."
    )
    if kept := _never_cut(findings):
        caption += f" It is our rule, and no finding, that no cut falls on {listed(kept, 'or')}."
    return Table(caption, headings, rows, wide_column=1)


def _never_cut(findings: Findings) -> list[str]:
    splits = findings.table("allocation")
    is_cut = splits["budget_usd_per_year"] < 0
    funded = splits[~is_cut & (splits["proportional_share"] > 0.001)]
    kept = funded[~funded["programme"].isin(splits.loc[is_cut, "programme"])]
    return [*map(lowered, kept["label"].unique())] if is_cut.any() else []


def main_shares(findings: Findings, budget: float) -> list[Row]:
    splits = findings.table("allocation").query("budget_usd_per_year == @budget")
    splits = splits[splits["share"] >= WORTH_NAMING]
    return splits.sort_values("share", ascending=False).to_dict("records")


def ledger_table(findings: Findings) -> Table:
    rate = findings.settings.costs.kes_per_usd.value
    rows = [
        [
            line["label"],
            raised(line["basis"]),
            money(line["usd"], ""),
            money(line["usd"] * rate, ""),
            percent(line["share"]),
            percent(line["donor_share"]),
        ]
        for line in findings.table("budget_today").to_dict("records")
    ]
    caption = (
        f"The budget assumed for {findings.from_year}. No line is an observed budget: reports "
        "give only each payer's total. The counts are the model's, and the donors' part of each "
        "line is an assumption."
    )
    return Table(
        caption, ["Line", "How we know", "USD", "KES", "Of the budget", "Paid by donors"], rows, 1
    )


def change_cell(median: float, lower: float, upper: float) -> str:
    """With its range on a second line."""
    words = change_in_words(median, lower, upper, "").replace("change in ", "change")
    return " ".join(words.split()).replace(" (", "\n(")


def money_cell(row: Row) -> str:
    mean, lower, upper = (money(value, "") for value in mean_and_limits(row))
    return mean if lower == upper else f"{mean}\n({lower} to {upper})"


def price_cell(value: Value, lower: float | None, upper: float | None) -> str:
    """The ICER, over the range of the draws' own ratios; or in words, why there is none."""
    if math.isnan(value.icer):
        return value.reading
    if value.reading == HARMS:
        return f"{HARMS}\nprevent for {money(value.icer, '')}"
    if lower is None or upper is None or not math.isfinite(upper):
        return money(value.icer, "")
    least = "a saving" if math.isnan(lower) else money(lower, "")
    return f"{money(value.icer, '')}\n({least} to {money(upper, '')})"
