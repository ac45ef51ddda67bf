"""The brief that gives the advice on every lever, and the best use of a budget."""

from corridor.config.fields import PACKAGE
from corridor.config.readings import HELPS, SAVES
from corridor.populations.declaration import KEY_POPULATIONS, LABELS, national_only, on_corridor
from corridor.reporting.briefs import caveats, futures, places, wording
from corridor.reporting.briefs import money as budget
from corridor.reporting.briefs.content import (
    ADVICE,
    CHANGE,
    COSTS,
    GAINS,
    SURE,
    WATCH,
    Brief,
    Picture,
    bulleted,
    section,
    sentences,
)
from corridor.reporting.briefs.findings import Findings, Row
from corridor.reporting.briefs.lever_briefs import TOPICS
from corridor.reporting.briefs.tables import allocation_table, option_table
from corridor.reporting.plain_figures import chance, money, percent, rounded

_MOST_LISTED = 3


def shown_scenarios(findings: Findings) -> list[str]:
    """Each lever's lead and best-value option, and all that save money; the largest first."""
    shown = {findings.headline_scenario(lever) for lever in TOPICS}
    shown |= {wording.best_saving(findings, [name]) for name in findings.options}
    for lever in findings.levers:
        shown.add(wording.best_value(findings, findings.of_lever(lever)))
    return sorted(filter(None, shown), key=lambda name: (-abs(findings.size(name)), name))


def leading_options(findings: Findings) -> list[str]:
    """Each lever's best-value option, the best first."""
    best = (
        wording.best_value(findings, findings.of_lever(lever))
        for lever in findings.levers
        if lever != PACKAGE
    )
    return sorted(filter(None, best), key=lambda name: findings.value(name).rank)


def dependent_options(findings: Findings) -> list[str]:
    """Those that some future reverses: first what leads a brief, then each lever's best."""
    saving = wording.best_saving(findings, findings.options)
    leads = filter(None, [saving, *map(findings.headline_scenario, ("circumcision", "funding"))])
    named = dict.fromkeys(
        [*leads, *leading_options(findings), *findings.table("tipping_points")["scenario"]]
    )
    levers: dict[str, str] = {}
    for name in named:
        if findings.reversed_in(name):
            levers.setdefault(findings.scenarios[name]["lever"], name)
    return list(levers.values())[:_MOST_LISTED]


def summary_brief(findings: Findings) -> Brief:
    outcome, shown = budget.lead_budget(findings), shown_scenarios(findings)
    first = futures.robust_shares(findings, outcome["budget_usd_per_year"])[0] if outcome else {}
    headline = "Protect treatment"
    if first.get("programme", "every_line") != "every_line":
        headline += (
            f", and put new money into {wording.lowered(first['label'])}"
            if first["share"] > 0.5
            else ", and divide new money among a few programmes"
        )
    saving = wording.best_saving(findings, findings.options)
    if saving and futures.holds(findings, saving) and wording.mostly_saves(findings, saving):
        headline = wording.saving_headline(findings, saving)
    dependent = dependent_options(findings)
    packages = [_contents(findings, n) for n in shown if findings.scenarios[n]["lever"] == PACKAGE]
    watched = futures.to_watch(findings, dependent) or [caveats.incidence_trend(findings)]
    depends = [futures.depends(findings, name) for name in dependent]
    return Brief(
        "Summary of the advice",
        headline,
        [
            (ADVICE, bulleted("Do this in any future:", _in_any_future(findings, saving))),
            *(_new_money(findings, outcome) if outcome else ()),
            (
                CHANGE,
                bulleted("This depends:", depends)
                if depends
                else "No future that we tried reverses it.",
            ),
            (WATCH, bulleted("", watched)),
            (SURE, sentences(_thin(findings, first), _sure(findings, outcome))),
        ],
        Picture(
            "charts/summary.png",
            "The best-value option of each kind, and those that depend, in each future. A mark is "
            "the expected cost over the expected gain, over whole lives.",
            "A chart of what a year of healthy life costs with each option, in each future.",
        ),
        [
            *section("Where Kenya is heading", _outlook(findings)),
            *section(
                "Where, and for whom",
                sentences(
                    _for_whom(findings), _key_populations(findings), caveats.thin_evidence(findings)
                ),
                sentences(places.where_to_spend(findings), places.where_it_pays(findings)),
                places.county_map(findings),
            ),
            *section("What to find out next", budget.to_find_out_about_money(findings)),
            *section(
                "The best use of a budget",
                budget.moving_todays_money(findings),
                allocation_table(findings),
            ),
            *section("The options", option_table(findings, shown), *packages),
        ],
    )


def _in_any_future(findings: Findings, saving: str | None) -> list[str]:
    lead = findings.headline_scenario("funding")
    stakes = (wording.effect(findings, lead), futures.worst_case(findings, lead)) if lead else ()
    first = []
    if saving and futures.holds(findings, saving):
        first = [_saving(findings, saving)]
    others = [n for n in leading_options(findings) if futures.holds(findings, n) and n != saving]
    named = [f"\u201c{findings.label(name)}\u201d" for name in others[:_MOST_LISTED]]
    return [
        *first,
        sentences("Keep the money for treatment whole.", *stakes, futures.replace_first(findings)),
        budget.where_to_put(findings),
        f"Fund {wording.listed(named)}: good value in every future." * bool(named),
    ]


def _saving(findings: Findings, scenario: str) -> str:
    saved = findings.in_both_currencies(-findings.expected(scenario, "net_cost"))
    odds = (
        ""
        if wording.mostly_saves(findings, scenario)
        else ", though most of the model's runs give no saving"
    )
    return (
        f"First fund \u201c{findings.label(scenario)}\u201d. Over whole lives, on average, it "
        "would "
        f"save about {saved} and gain health{odds}. The chance that this option is good value is "
        f"{chance(wording.value_chance(findings, scenario))}."
    )


def _new_money(findings: Findings, outcome: Row) -> list[tuple[str, str]]:
    yearly = outcome["budget_usd_per_year"]
    price = {
        SAVES: "Over whole lives, the best split saves more than it costs.",
        HELPS: f"With the best split, a healthy year costs about {money(outcome['icer'])}, where "
        f"good value means {findings.threshold} or less."
        if outcome["icer"] > 0
        else "",
    }.get(outcome["expected_reading"], "")
    cost = f"That is {findings.in_both_currencies(yearly)} a year."
    return [(GAINS, futures.robust_gain(findings, yearly)), (COSTS, sentences(cost, price))]


def _thin(findings: Findings, programme: Row) -> str:
    served = findings.served_by([programme.get("control", "")])
    return "".join(
        f"The data on {LABELS[who]} are thin." for who in national_only() if who in served
    )


def _sure(findings: Findings, outcome: Row) -> str:
    ranges = "Brackets hold the doubt that the data leave if things go as fitted."
    if outcome:
        ranges += (
            " The chance that the best split then beats spreading the money over every line is "
            f"{chance(outcome['probability_beats_proportional'])}."
        )
    return (
        f"{ranges} The chart shows the doubt between futures, which the data cannot settle. A "
        "future that we did not try could reverse any of this."
    )


def _outlook(findings: Findings) -> str:
    goal, now = findings.goal, findings.from_year - 1
    counts = [
        wording.with_range(findings.baseline(what, now, "all_ages"))
        for what in ("new_infections", "aids_deaths")
    ]
    steps = ("know_status", "on_art_among_diagnosed", "suppressed_among_on_art")
    cascade = [percent(findings.baseline(step, now, "all_ages")["median"]) for step in steps]
    base = goal["base_source"] or "the model's own figure, as the data hold no official one"
    sign = 1 if goal["median"] >= 0 else -1
    lower, upper = sorted(sign * goal[end] for end in ("lower", "upper"))
    return (
        f"The model has, in {now}, about {counts[0]} new infections and {counts[1]} deaths. "
        f"Of people living with HIV, {cascade[0]} know it; {cascade[1]} of those are on "
        f"treatment, and {cascade[2]} of those have the virus suppressed. "
        f"If today's money holds, infections in "
        f"{goal['to_year']} would be {percent(abs(goal['median']))} ({percent(lower)} to "
        f"{percent(upper)}) {'below' if sign > 0 else 'above'} the {rounded(goal['base'])} of "
        f"{goal['from_year']} ({base}). The chance of meeting the goal of {percent(goal['fall'])} "
        f"fewer is {chance(goal['probability_met'])}, if the model is right about the trend."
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


def _key_populations(findings: Findings) -> str:
    """The corridor's brief and the caveats speak of the others."""
    counts = [
        f"{rounded(findings.baseline('new_infections', findings.from_year - 1, who)['median'])} "
        f"among {LABELS[who]}"
        for who in KEY_POPULATIONS
        if who not in (*on_corridor(), *national_only()) and findings.has_population(who)
    ]
    return f"The model has about {wording.listed(counts)}." if counts else ""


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
