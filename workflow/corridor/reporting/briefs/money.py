"""Sentences about the budget, which the funding brief and the summary share."""

from corridor.reporting.briefs.content import sentences
from corridor.reporting.briefs.findings import Findings, Row, ends_of
from corridor.reporting.briefs.tables import AIMS, main_shares
from corridor.reporting.briefs.wording import (
    about,
    listed,
    lowered,
    percent,
    supposing,
    to_find_out,
)
from corridor.reporting.words import PAYERS, chance, figure, money, rounded

_NEEDS_EXPLAINING = 5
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
    first, *others = main_shares(findings, outcome["budget_usd_per_year"])
    if first["programme"] == "every_line":
        return "Spread any new money over every line, as no one programme does clearly better."
    rest = f", and the next into {named([other['label'] for other in others[:2]])}" * bool(others)
    return f"Put the largest share of new money into {lowered(first['label'])}{rest}."


def where_to_cut(findings: Findings) -> str:
    if not (outcome := lead_budget(findings, is_cut=True)):
        return ""
    shares = main_shares(findings, budget := outcome["budget_usd_per_year"])
    spread = shares[0]["programme"] == "every_line"
    place = "every line in proportion" if spread else named([row["label"] for row in shares[:2]])
    text = f"If {money(-budget)} a year must go, the model finds least harm in cutting {place}."
    study = findings.latest("incidence", ["fsw"])
    if not (study and any(row["control"].endswith("_coverage") for row in shares[:2])):
        return text
    modelled = findings.baseline("incidence", findings.from_year, "fsw")["median"]
    return (
        f"{text} Check that first: it puts sex workers' yearly risk at "
        f"{figure(modelled, digits=2)} "
        f"in 1,000, and the last study, in {study['year']}, found {rounded(study['value'])}."
    )


def safe_depth(findings: Findings) -> str:
    depth = findings.under_baseline("deepest_safe_cut")
    if depth["median"] <= 0.025:
        return "Today's money is probably already too little to keep everyone on treatment."
    if depth["median"] >= 0.975:
        return "Treatment could probably be paid for even if all donors left."
    return (
        "Small cuts slow testing and prevention. Money for treatment itself runs short once "
        "donors "
        f"withdraw about {percent(depth['median'])} of their money ({percent(depth['lower'])} to "
        f"{percent(depth['upper'])})."
    )


def other_accounts(findings: Findings) -> str:
    """The account of who pays that moves the safe depth of a cut most."""
    rows = findings.table("other_baselines").query("indicator == 'deepest_safe_cut'")
    usual = findings.under_baseline("deepest_safe_cut")["median"]
    rows = rows[(rows["median"] - usual).abs() >= 0.05]
    if rows.empty:
        return ""
    row = rows.loc[(rows["median"] - usual).abs().idxmax()]
    both = (findings.under_baseline("more_deaths_at_50%", n) for n in (row["baseline"], "baseline"))
    deaths = [rounded(found["median"], found["upper"] - found["lower"]) for found in both]
    assumed = findings.baseline_inputs["donor_share"]
    return (
        f"Reports disagree on who pays today. We take donors to pay {assumed:.0%}. If "
        f"{lowered(row['label'])}, they pay {row['donor_share']:.0%}. Money for treatment then "
        "runs "
        f"short at a cut of about {percent(row['median'])}, and halving donors' money costs about "
        f"{deaths[0]} lives, not {deaths[1]}."
    )


def who_pays(findings: Findings) -> str:
    payers, parts = findings.table("payers"), []
    for payer, name in PAYERS.items():
        own = payers[payers["payer"] == payer]
        known = own[own["evidence"] != "assumed"].iloc[-1]
        how = {"reported": "reported for", "a plan or a press report": "a press report, for"}
        basis = how.get(known["evidence"], "worked out from the total for")
        parts.append(f"{money(known['usd'])} from {name} ({basis} {known['year']})")
    return (
        f"No total has been reported since {findings.latest('spending')['year']}. We assume that "
        f"each payer goes on at its latest figure: {'; '.join(parts)}."
    )


def aimed_against_spread(findings: Findings) -> str:
    """Where an aimed dollar does far more than one spread over the budget, the ledger says why."""
    outcomes = findings.table("allocation_outcomes").query("budget_usd_per_year > 0")
    if outcomes.empty:
        return ""
    aim = outcomes["objective"].iloc[0]
    best = outcomes[
        "lifetime_dalys_averted_median" if aim == "dalys" else "infections_averted_median"
    ]
    outcome = lead_budget(findings)
    text = (
        f"Spread over every line, the same {money(outcome['budget_usd_per_year'])} a year would "
        f"bring {about(ends_of(outcome, 'proportional'), AIMS[aim])}."
    )
    if not (best > _NEEDS_EXPLAINING * outcomes["proportional_median"]).any():
        return text
    shares = findings.table("budget_today").set_index("programme")["share"]
    first = main_shares(findings, outcome["budget_usd_per_year"])[0]
    return sentences(
        text,
        f"Aimed money does so much more because only {max(first['proportional_share'], 0.01):.0%} "
        f"of today's budget goes to {lowered(first['label'])}. Another {shares['treatment']:.0%} "
        f"treats people who are already in care, and {shares['unexplained']:.0%} is not explained "
        "by any unit cost, so the model gives more of it no benefit of its own.",
    )


def moving_todays_money(findings: Findings) -> str:
    moves, (outcome,) = findings.table("reallocation"), findings.rows("reallocation_outcomes")
    if not outcome["moved_usd_per_year"] or outcome["probability_better"] < 0.5:
        return "Moving today's money between these programmes would gain nothing."
    main = moves[moves["usd_per_year"].abs() >= 0.1 * outcome["moved_usd_per_year"]]
    main = main.sort_values("usd_per_year", key=abs, ascending=False)
    sides = [named(main.loc[sign * main["usd_per_year"] > 0, "label"].tolist()) for sign in (-1, 1)]
    return (
        f"With no new money, moving {findings.in_both_currencies(outcome['moved_usd_per_year'])} a "
        f"year from {sides[0]} to {sides[1]} would mean "
        f"{about(ends_of(outcome, 'deaths_averted'), 'deaths')} by {findings.to_year}. The chance "
        f"that it beats today's split is {chance(outcome['probability_better'])}, but the model "
        "counts only what these services do for HIV, and at today's low incidence."
    )


def to_learn_about_cuts(findings: Findings) -> str:
    """For the cut about which a study would tell most."""
    rows = findings.table("information").query("inputs != 'all'")
    rows = rows[rows["decision"].str.startswith(_MAKING_UP)]
    if rows.empty:
        return ""
    decision = rows.loc[rows["usd"].idxmax(), "decision"]
    cut = supposing(findings, decision.removeprefix(_MAKING_UP))
    return to_find_out(findings, decision, f"the choice of whether to replace the money {cut}")
