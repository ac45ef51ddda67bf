"""The brief that gives the advice on every lever, and the best use of a budget."""

from collections.abc import Mapping

from corridor.config.fields import PACKAGE
from corridor.reporting.briefs import money as budget
from corridor.reporting.briefs import places, wording
from corridor.reporting.briefs.content import (
    ADVICE,
    CHANGE,
    COSTS,
    GAINS,
    SURE,
    Brief,
    Picture,
    section,
    sentences,
)
from corridor.reporting.briefs.findings import Findings, Row, ends_of
from corridor.reporting.briefs.lever_briefs import CARE_LEVERS, TOPICS
from corridor.reporting.briefs.tables import allocation_table, main_shares, option_table
from corridor.reporting.words import chance, money, rounded


def shown_scenarios(findings: Findings) -> list[str]:
    """Each lever's lead and its best-value option, with the largest effect first."""
    shown = {findings.headline_scenario(lever) for lever in TOPICS}
    for lever in (*TOPICS, *CARE_LEVERS, PACKAGE):
        shown.add(wording.best_value(findings, findings.of_lever(lever)))
    return sorted(filter(None, shown), key=lambda name: (-abs(findings.size(name)), name))


def summary_brief(findings: Findings, levers: Mapping[str, Brief]) -> Brief:
    outcome, shown = budget.lead_budget(findings), shown_scenarios(findings)
    first = main_shares(findings, outcome["budget_usd_per_year"])[0] if outcome else {}
    is_aimed = first.get("programme", "every_line") != "every_line"
    headline = "Protect treatment"
    headline += f", and put new money into {wording.lowered(first['label'])}" if is_aimed else ""
    others = [
        f"{levers[name].headline}."
        for name in TOPICS
        if name != "funding" and levers[name].messages
    ]
    advice = sentences(
        "Keep the money for treatment whole.", budget.where_to_put(findings), *others
    )
    lead = findings.headline_scenario("funding")
    stakes = sentences(wording.effect(findings, lead) if lead else "", budget.safe_depth(findings))
    packages = [_contents(findings, n) for n in shown if findings.scenarios[n]["lever"] == PACKAGE]
    best_use = budget.aimed_against_spread(findings), budget.moving_todays_money(findings)
    return Brief(
        "Summary of the advice",
        headline,
        [
            (ADVICE, advice),
            ("What is at stake.", stakes),
            *(_new_money(findings, outcome) if outcome else ()),
            (CHANGE, budget.other_accounts(findings) or "New accounts of who pays for what."),
        ],
        Picture(
            "charts/summary.png",
            "The best-value option of each kind, over whole lives. Bars are 95% ranges.",
            "A chart of what a year of healthy life costs with each option, the cheapest first.",
        ),
        [
            *section("Where Kenya is heading", _outlook(findings)),
            *section(
                "Where, and for whom",
                _for_whom(findings),
                places.where_to_spend(findings),
                places.county_map(findings),
            ),
            *section("The best use of a budget", allocation_table(findings), *best_use),
            *section("The options", option_table(findings, shown), *packages),
            *section(
                "What to find out next",
                wording.to_find_out(findings, "allocation", "the split of new money"),
                budget.to_learn_about_cuts(findings),
            ),
        ],
    )


def _new_money(findings: Findings, outcome: Row) -> list[tuple[str, str]]:
    infections, deaths = (
        wording.about(ends_of(outcome, f"{what}_averted"), what)
        for what in ("infections", "deaths")
    )
    yearly, each = outcome["budget_usd_per_year"], outcome["usd_per_daly_median"]
    is_good = each <= findings.settings.costs.threshold_usd_per_daly.value
    value = (
        f" Counted over whole lives, each year of healthy life gained costs about {money(each)}, "
        f"which is {'within' if is_good else 'above'} the {findings.threshold} that we take as "
        "good "
        "value."
    )
    value += (
        " It is the best use of new HIV money, but a weak reason to take from other budgets."
        * (not is_good)
    )
    sure = (
        "In the model, the chance that this split beats spreading the money over every line is "
        f"{chance(outcome['probability_beats_proportional'])}. The size of the gain is less sure, "
        "since what it costs to reach the last people is partly an assumption."
    )
    return [
        (
            GAINS,
            f"An extra {money(yearly)} a year, spent in that way, would mean {infections} and "
            f"{deaths} by {findings.to_year}.",
        ),
        (COSTS, f"That is {findings.in_both_currencies(yearly)} a year.{value * (each > 0)}"),
        (SURE, sure),
    ]


def _outlook(findings: Findings) -> str:
    goal, now = findings.goal, findings.from_year - 1
    counts = [
        wording.with_range(findings.baseline(what, now, "all_ages"))
        for what in ("new_infections", "aids_deaths")
    ]
    steps = ("know_status", "on_art_among_diagnosed", "suppressed_among_on_art")
    cascade = [f"{findings.baseline(step, now, 'all_ages')['median']:.0%}" for step in steps]
    sign = 1 if goal["median"] >= 0 else -1
    lower, upper = sorted(sign * goal[end] for end in ("lower", "upper"))
    return (
        f"In {now} there are about {counts[0]} new infections and {counts[1]} deaths. Of people "
        f"living with HIV, {cascade[0]} know it; {cascade[1]} of those are on treatment, and "
        f"{cascade[2]} of those have the virus suppressed. If today's money holds, infections in "
        f"{goal['to_year']} will be {abs(goal['median']):.0%} ({lower:.0%} to {upper:.0%}) "
        f"{'below' if sign > 0 else 'above'} those of {goal['from_year']}. The chance of meeting "
        f"the goal of {goal['fall']:.0%} fewer is {chance(goal['probability_met'])}."
    )


def _for_whom(findings: Findings) -> str:
    rows = findings.table("forecast_by_age").query("scenario == 'baseline'")
    rows = rows[(rows["indicator"] == "new_infections") & (rows["year"] == findings.from_year - 1)]
    counts = rows.set_index(["population", "age"])["median"].map(rounded)
    return (
        f"About {counts['women', '15-24']} of the year's infections are in women aged 15-24, "
        f"against {counts['men', '15-24']} in men of that age, and {counts['children', '0-14']} "
        "are "
        "in children."
    )


def _contents(findings: Findings, package: str) -> str:
    """In the words of the scenarios that make the same changes one at a time."""
    left, parts = dict(findings.scenarios[package]["set"]), []
    for name, about in findings.scenarios.items():
        own = about.get("set", {})
        is_national = about["lever"] not in (None, PACKAGE) and about.get("counties") is None
        if is_national and all(left.get(c) == v for c, v in own.items()):
            parts.append(wording.lowered(findings.label(name)))
            left = {control: left[control] for control in left if control not in own}
    parts += ["there are changes that were not tested on their own"] * bool(left)
    return (
        f"\u201c{findings.label(package)}\u201d means that {'; '.join(parts) or 'nothing changes'}."
    )
