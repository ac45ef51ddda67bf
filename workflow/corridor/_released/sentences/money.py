"""Sentences about the budget, which the funding brief and the summary share."""

from corridor._released.briefs import sentences
from corridor._released.findings import Findings, Row, ends_of, limits
from corridor._released.sentences.futures import robust_shares
from corridor._released.sentences.tables import AIMS
from corridor._released.sentences.wording import (
    about,
    cost_of_preventing,
    listed,
    lowered,
    percent,
    raised,
    studies_explained,
    supposing,
    to_find_out,
)
from corridor.config.fields import BASELINE
from corridor.reporting.plain_figures import PAYERS, chance, money, rounded

_NEEDS_EXPLAINING = 5
# Another account of the budget is named if it moves the deaths from a cut by this factor.
_WORTH_NAMING = 1.25
_BASES = {
    "reported": "reported for",
    "a plan or a press report": "a plan or a press report, for",
    "what is left of a reported total": "what is left of the total for",
    "the last reported sum, changed as a plan has it": "the last report, changed as planned for",
}
_FINDING, _MAKING_UP = "finding and treating ", "making up "


def lead_budget(findings: Findings, *, is_cut: bool = False) -> Row:
    """The middle one of the rises that were tested, or of the cuts; empty if there is none."""
    outcomes = findings.table("allocation_outcomes")
    own = outcomes[(outcomes["budget_usd_per_year"] < 0) == is_cut]
    return own.iloc[len(own) // 2].to_dict() if len(own) else {}


def named(labels: list[str]) -> str:
    """Several groups to be found and treated make one phrase."""
    labels = [lowered(label) for label in labels]
    groups = [label.removeprefix(_FINDING) for label in labels if label.startswith(_FINDING)]
    joined = [_FINDING + listed(groups) if n.startswith(_FINDING) else n for n in labels]
    return listed(list(dict.fromkeys(joined)))


def where_to_put(findings: Findings) -> str:
    if not (outcome := lead_budget(findings)):
        return ""
    first, *others = robust_shares(findings, outcome["budget_usd_per_year"])
    if first["programme"] == "every_line":
        return "Spread any new money over every line, as no one programme does clearly better."
    shares = (f"{percent(row['share'])} to {lowered(row['label'])}" for row in [first, *others[:2]])
    budget = money(outcome["budget_usd_per_year"])
    return f"Of an extra {budget} a year, the safest split gives {'; '.join(shares)}."


def where_to_cut(findings: Findings) -> str:
    if not (outcome := lead_budget(findings, is_cut=True)):
        return ""
    shares = robust_shares(findings, budget := outcome["budget_usd_per_year"])
    spread = shares[0]["programme"] == "every_line"
    place = "every line in proportion" if spread else named([row["label"] for row in shares[:2]])
    text = (
        f"If {money(-budget)} a year must go from the lines that may be cut, the model finds least "
        f"harm in cutting {place}."
    )
    if spread:
        return text
    if not any(row["control"].endswith("_coverage") for row in shares[:2]):
        return f"{text} Check first what is really spent there: no line is an observed budget."
    prep = findings.table("budget_today").set_index("programme")["usd"]["prep"]
    return (
        f"{text} Check that first. The {money(prep)} for PrEP is a unit cost times the model's "
        "users, and not an observed budget."
    )


def safe_depth(findings: Findings) -> str:
    depth, lower, upper = limits(findings.under_baseline("deepest_safe_cut"))
    if depth <= 0.025:
        return "Today's money is probably already too little to keep everyone on treatment."
    if depth >= 0.975:
        return "In the model, treatment could probably be paid for even if all donors left."
    return (
        "Any cut slows testing and prevention. If other lines' money can be moved to it, "
        f"treatment runs short once donors withdraw about {percent(depth)} of theirs "
        f"({percent(lower)} to {percent(upper)})."
    )


def other_accounts(findings: Findings) -> str:
    """The account of the budget that moves the deaths from halving donors' money most."""
    rows = findings.table("other_baselines").query("indicator == 'more_deaths_at_50%'")
    usual = findings.under_baseline("more_deaths_at_50%")
    factors = (rows["mean"] / usual["mean"]).map(lambda ratio: max(ratio, 1 / max(ratio, 1e-9)))
    named = rows.loc[factors[factors >= _WORTH_NAMING].nlargest(1).index].to_dict("records")
    if not named:
        return ""
    opening = (
        f"The {rounded(usual['mean'])} deaths from halving donors' money assume that the budget "
        "works as in the model."
    )
    return sentences(opening, *(_under_account(findings, row) for row in named))


def _under_account(findings: Findings, row: Row) -> str:
    usual = findings.under_baseline("more_deaths_at_50%", BASELINE)
    own, assumed = (percent(account["donor_share"]) for account in (row, usual))
    share = f", so that donors pay {own} and not {assumed}" * (own != assumed)
    price = findings.under_baseline("icer_at_50%", row["baseline"])["mean"]
    replacing = (
        f", and replacing the money costs {money(price)} a healthy year" if price > 0 else ""
    )
    deaths = about({end: -row[end] for end in ("mean", "lower", "upper")}, "deaths")
    return f"If {lowered(row['label'])}{share}, we expect {deaths}{replacing}."


def who_pays(findings: Findings) -> str:
    payers, parts = findings.table("payers"), []
    for payer, name in PAYERS.items():
        own = payers[payers["payer"] == payer]
        known = own[own["evidence"] != "assumed"].iloc[-1]
        basis = f"{_BASES[known['evidence']]} {known['year']}"
        parts.append(f"{money(known['usd'])} from {name} ({basis})")
    last, total = findings.latest("spending"), findings.table("budget_today")["usd"].sum()
    return (
        f"The latest reported total is {money(last['value'])}, for {last['year']}. We assume "
        f"{money(total)} a year from now on, with each payer at its latest figure: "
        f"{'; '.join(parts)}."
    )


def reconciled(findings: Findings) -> str:
    """Each reported total that the ledger does not meet."""
    names = {"spending": "all spending", "donor_spending": "donors' spending"}
    rows = [row for row in findings.rows("reconciliation") if row["indicator"] in names]
    changes = [
        f"{names[row['indicator']]} in {row['year']} as {money(row['used_usd'])}, not the "
        f"{money(row['reported_usd'])} reported"
        for row in rows
    ]
    rule = "A total that is less than its payers' own reports must be incomplete."
    return f"{rule} So we take {', and '.join(changes)}." if changes else ""


def aimed_against_spread(findings: Findings) -> str:
    """Where an aimed dollar does far more than one spread over the budget, the ledger says why."""
    outcomes = findings.table("allocation_outcomes").query("budget_usd_per_year > 0")
    if outcomes.empty:
        return ""
    aim = outcomes["objective"].iloc[0]
    best = outcomes["lifetime_dalys_averted_mean" if aim == "dalys" else "infections_averted_mean"]
    outcome = lead_budget(findings)
    text = (
        f"Spread over every line, the same {money(outcome['budget_usd_per_year'])} a year would "
        f"bring {about(ends_of(outcome, 'proportional'), AIMS[aim])}."
    )
    if not (best > _NEEDS_EXPLAINING * outcomes["proportional_mean"]).any():
        return text
    shares = findings.table("budget_today").set_index("programme")["share"]
    return sentences(
        text,
        f"That is so much less because {percent(shares['treatment'])} of today's budget treats "
        f"people who are already in care, and {percent(shares['unexplained'])} is not explained "
        "by any unit cost. The model gives the unexplained part no benefit, so it "
        "probably overstates the gain from aiming.",
    )


def moving_todays_money(findings: Findings) -> str:
    moves, (outcome,) = findings.table("reallocation"), findings.rows("reallocation_outcomes")
    aim = "lifetime_dalys" if outcome["objective"] == "dalys" else "infections"
    if not outcome["moved_usd_per_year"] or outcome[f"{aim}_averted_mean"] <= 0:
        return "Moving today's money between these programmes would gain nothing."
    main = moves[moves["usd_per_year"].abs() >= 0.1 * outcome["moved_usd_per_year"]]
    main = main.sort_values("usd_per_year", key=abs, ascending=False)
    cuts = main[main["usd_per_year"] < 0].to_dict("records")
    sides = [named(main.loc[sign * main["usd_per_year"] > 0, "label"].tolist()) for sign in (-1, 1)]
    return (
        f"With no new money, moving {findings.in_both_currencies(outcome['moved_usd_per_year'])} a "
        f"year from {sides[0]} to {sides[1]} would mean "
        f"{about(ends_of(outcome, 'deaths_averted'), 'deaths')} by {findings.to_year}. "
        f"It would {listed([*map(_what_is_left, cuts)])}. The chance "
        f"that it beats today's split is {chance(outcome['probability_better'])} in the model. "
        "But those sums are not observed budgets, and the model counts only what these services "
        "do for HIV, at the incidence that it forecasts."
    )


def _what_is_left(cut: Row) -> str:
    name, level = lowered(cut["label"]), cut["level"]
    measure = "coverage" if cut["control"].endswith("_coverage") else "of its pace"
    return f"end {name}" if level < 0.005 else f"cut {name} to {percent(level)} {measure}"


def cost_of_replacing(findings: Findings, cut: str) -> str:
    """Empty unless the scenario saves money and does harm."""
    lost, price = -findings.outcome(cut, "net_cost")["mean"], cost_of_preventing(findings, cut)
    if not (lost > 0 and price > 0):
        return ""
    ledger = findings.table("ledger").pivot_table("usd", ["year", "programme"], "scenario", "sum")
    gaps = (ledger[BASELINE] - ledger[cut]).dropna().unstack()
    unexplained = gaps["unexplained"].sum() / gaps.sum(axis=None)
    return sentences(
        f"{raised(supposing(findings, cut))}, replacing the whole loss would take up to "
        f"{findings.in_both_currencies(gaps.sum(axis=1).max())} a year. Discounted, that is "
        f"{findings.in_both_currencies(lost)} by {findings.to_year}, or {money(price)} for each "
        f"year of healthy life saved, where good value means {findings.threshold} or less.",
        f"But {percent(unexplained)} of the loss falls on spending that the model cannot link to "
        "health, so replacing the services that it can is better value."
        if 0.5 < unexplained <= 1
        else "",
    )


def to_learn_about_cuts(findings: Findings) -> str:
    """For the cut about which a study would tell most."""
    rows = findings.table("information").query("~inputs.str.startswith('all')")
    rows = rows[rows["decision"].str.startswith(_MAKING_UP)]
    if rows.empty:
        return ""
    decision = rows.loc[rows["usd"].idxmax(), "decision"]
    cut = supposing(findings, decision.removeprefix(_MAKING_UP))
    return to_find_out(findings, decision, f"the choice of whether to replace the money {cut}")


def to_find_out_about_money(findings: Findings) -> str:
    split = to_find_out(findings, "allocation", "the split of new money")
    return studies_explained(to_learn_about_cuts(findings), split)
