"""Sentences about what holds in every future, what depends on which, and what to watch."""

from corridor._released.findings import Findings, Row
from corridor._released.sentences.tables import WORTH_NAMING
from corridor._released.sentences.wording import about, clause, listed
from corridor.config.futures import CENTRAL
from corridor.config.readings import HARMS
from corridor.reporting.briefs.content import Table
from corridor.reporting.plain_figures import money, percent, quantity, rounded

_OTHER_SIDE = {"above": "below", "below": "above"}


def holds(findings: Findings, scenario: str) -> bool:
    return findings.value(scenario).pays and not findings.reversed_in(scenario)


def tipping_points(findings: Findings, scenario: str) -> list[Row]:
    return [row for row in findings.rows("tipping_points") if row["scenario"] == scenario]


def depends(findings: Findings, scenario: str, thing: str = "") -> str:
    """When it is good value, or preventing it if it is a cut. Empty if no future reverses it."""
    if not (futures := findings.reversed_in(scenario)):
        return ""
    is_cut = findings.reading(scenario) == HARMS
    thing = thing or "Paying to avoid " * is_cut + f"\u201c{findings.label(scenario)}\u201d"
    is_good = (findings.expected(scenario, "net_benefit") > 0) != is_cut
    points = {row["future"]: row for row in tipping_points(findings, scenario)}
    conditions = []
    for future in sorted(futures, key=lambda name: name not in points)[:2]:
        if row := points.get(future):
            # Each condition is the one under which the central verdict turns.
            side = _OTHER_SIDE[row["pays_when"]] if is_cut != is_good else row["pays_when"]
            conditions.append(
                f"{row['quantity']} is {side} {quantity(row['tipping_point'], row['unit'])}"
            )
        else:
            conditions.append(clause(findings, future))
    verdict = "good value, unless" if is_good else "good value only if"
    return f"{thing} is {verdict} {listed(conditions, 'or')}."


def to_watch(findings: Findings, scenarios: list[str]) -> list[str]:
    rows = {row["quantity"]: row for name in scenarios for row in tipping_points(findings, name)}
    return [
        f"{name[0].upper()}{name[1:]}: the model has {quantity(row['today'], row['unit'])}."
        for name, row in rows.items()
    ]


def worst_case(findings: Findings, cut: str) -> str:
    deaths = {
        name: findings.in_future(name, cut, "deaths_averted") for name in findings.settings.futures
    }
    worst = min(deaths, key=lambda name: deaths[name]["mean"], default=CENTRAL)
    if worst == CENTRAL:
        return ""
    harm = about(deaths[worst], "deaths")
    return f"With the same cut, if {clause(findings, worst)}, we expect {harm}."


def robust_shares(findings: Findings, budget: float) -> list[Row]:
    rows = findings.table("future_splits").query(
        "budget_usd_per_year == @budget and split == 'robust'"
    )
    rows = rows[rows["share"] >= WORTH_NAMING].sort_values("share", ascending=False)
    controls = findings.table("allocation").drop_duplicates("programme")[["programme", "control"]]
    return rows.merge(controls).to_dict("records")


def robust_gain(findings: Findings, budget: float) -> str:
    rows = findings.table("regret").query("budget_usd_per_year == @budget and split == 'robust'")
    gains, central = rows["dalys_averted"], rows.set_index("future").loc[CENTRAL]
    lost = central["regret"] / abs(central["regret"] + central["dalys_averted"])
    price = f"{percent(lost)} less than" if lost >= 0.005 else "as much as"
    return (
        f"From an extra {money(budget)} a year, split that way, we expect "
        f"{rounded(central['dalys_averted'])} "
        f"more years of healthy life ({rounded(gains.min())} to {rounded(gains.max())} across the "
        f"futures). If things go as fitted, that is {price} the best split gains."
    )


def replace_first(findings: Findings) -> str:
    steps = findings.table("replacements").query("future == 'central' and usd_per_year > 0")
    is_best = (
        steps["icer"].idxmin() == steps["step"].idxmin() if steps["icer"].gt(0).any() else True
    )
    why = "" if is_best else ", to guard against the worst future"
    return "".join(
        f"If donors halve their money, replace their {row.label.lower()} first, for "
        f"{findings.in_both_currencies(row.usd_per_year)} a year{why}."
        for row in steps.query("step == 1").itertuples()
    )


def replacement_table(findings: Findings) -> Table:
    steps, rows = findings.table("replacements"), []
    for step in steps[steps["future"] == CENTRAL].to_dict("records"):
        own = steps[steps["part"] == step["part"]]
        ranges = [
            f"({words(own[c].min())} to {words(own[c].max())})"
            for c, words in (("deaths_averted", rounded), ("icer", _price))
        ]
        rows.append(
            [
                f"{step['step']}. {step['label']}",
                money(step["kes_per_year"], ""),
                f"{rounded(step['deaths_averted'])}\n{ranges[0]}",
                f"{_price(step['icer'])}\n{ranges[1]}",
            ]
        )
    caption = (
        "If donors halve their money: what each step adds to those above it, if things go as "
        "fitted. Brackets hold the least and the most across the futures. First come the parts "
        "that are worth most in some future."
    )
    return Table(
        caption,
        [
            "Replace",
            "KES a year",
            f"Lives saved by {findings.to_year}",
            "USD for each healthy year",
        ],
        rows,
    )


def _price(icer: float) -> str:
    return money(icer, "") if icer > 0 else "none"
