"""One brief for each lever."""

from corridor.config.fields import PACKAGE
from corridor.config.project import shipped_settings
from corridor.populations.declaration import DECLARED, national_only, on_corridor
from corridor.populations.kenya import SEX_WORKERS, TRUCKERS
from corridor.reporting.briefs import caveats, futures, places, prep_places, wording
from corridor.reporting.briefs import money as budget
from corridor.reporting.briefs.content import (
    ADVICE,
    CHANGE,
    COSTS,
    GAINS,
    STAKES,
    SURE,
    Brief,
    Picture,
    Section,
    section,
    sentences,
)
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.tables import allocation_table, ledger_table, option_table
from corridor.reporting.plain_figures import PRODUCTS, chance, money, rounded

TOPICS = {
    "circumcision": "Voluntary medical male circumcision",
    "funding": "HIV funding",
    "clearance": "Border clearance time",
    "prep": "PrEP and the vaginal ring",
}
_PREP_OPTIONS, _FUNDING_OPTIONS = 5, 8
_BARS = "Bars are the expected change, and lines its 95% range."


def lever_brief(findings: Findings, lever: str) -> Brief:
    lead = findings.headline_scenario(lever)
    if lead is None:
        return Brief(TOPICS[lever], "No scenario was run for this lever", [])
    return _WRITERS[lever](findings, lead)


def _options_chart(findings: Findings, name: str) -> Picture:
    caption = f"What each option would do to new infections, {findings.years}. {_BARS}"
    alt = "A bar chart of the change in HIV infections under each option. A table has the figures."
    return Picture(f"charts/{name}.png", caption, alt)


def _later_pages(
    findings: Findings, lever: str, lead: str, more: str, there: str = ""
) -> list[Section]:
    where = wording.for_whom(findings, lead), places.most_affected(findings, lead), there
    learn = wording.studies_explained(wording.to_find_out(findings, lever, "this choice"))
    return [
        *section("Where, and for whom", *where),
        *section("The options", option_table(findings, findings.of_lever(lever))),
        *section("What to find out next", sentences(learn, more)),
    ]


def _listed(findings: Findings, ranked: list[str], count: int, *kept: str | None) -> list[str]:
    """The first few that someone can choose, and all the user's own. The workbook has all."""
    shipped = shipped_settings()["scenarios"].get(findings.settings.costs.model, {})
    first = [name for name in ranked if findings.is_a_choice(name)][:count]
    return [name for name in ranked if name in (*first, *kept) or name not in shipped]


def _expansion(findings: Findings, lever: str, thing: str) -> tuple[str, str | None, bool]:
    """The headline, the best-value option that helps, and whether it pays."""
    best = wording.best_value(findings, findings.of_lever(lever))
    if best is None:
        return f"No option that was tested for {thing} clearly helps", None, False
    if findings.value(best).saves:
        return wording.saving_headline(findings, best), best, True
    depends = ", though that depends on the future" * bool(findings.reversed_in(best))
    if findings.value(best).pays:
        return f"Expand {thing}: we expect it to be good value{depends}", best, True
    return f"Do not expand {thing} across the country at today's costs{depends}", best, False


def _gain_and_cost(findings: Findings, best: str) -> list[tuple[str, str]]:
    return [(GAINS, wording.effect(findings, best)), (COSTS, wording.cost(findings, best))]


def _advice(findings: Findings, best: str | None, pays: bool, otherwise: str) -> str:
    if best is None:
        return "Carry on as now."
    if pays:
        return f"Fund the option with the best value: \u201c{findings.label(best)}\u201d."
    return sentences(otherwise, "Even the best-value expansion, below, buys health too dearly.")


def _circumcision(findings: Findings, lead: str) -> Brief:
    headline, best, pays = _expansion(findings, "circumcision", "circumcision")
    advice = _advice(findings, best, pays, "Do not speed up the national programme.")
    messages = _gain_and_cost(findings, chosen := best or lead)
    keeping = wording.cost_of_preventing(findings, lead)
    stopping = sentences(
        wording.effect(findings, lead),
        f"Preventing that costs about {money(keeping)} for each healthy year."
        if keeping > 0
        else "",
    )
    messages += [(STAKES, stopping)] * (lead != chosen)
    doubt = "".join(
        f"Other models credit the programme with {rounded(row['outside_lower'])} to "
        f"{rounded(row['outside_upper'])} infections averted from {row['from_year']} to "
        f"{row['to_year']}, and this one with {rounded(row['median'])}."
        for row in findings.quoted_checks("circumcision's impact")
        if not row["outside_lower"] <= row["median"] <= row["outside_upper"]
    )
    counted = "".join(
        f"Kenya reported {rounded(row['outside_lower'])} circumcisions from {row['from_year']} to "
        f"{row['to_year']}, boys included, and the model has {rounded(row['median'])} among men."
        for row in findings.quoted_checks("circumcisions")
    )
    change = sentences(
        futures.depends(findings, lead, "Keeping the programme" if keeping > 0 else "")
        if lead != chosen
        else "",
        futures.depends(findings, chosen, "That option"),
        *futures.to_watch(findings, [lead, chosen]),
    )
    change = change or caveats.incidence_trend(findings)
    doubt = doubt or "It rests on incidence in the decades ahead, which nobody can measure."
    return Brief(
        TOPICS["circumcision"],
        headline,
        [
            (
                ADVICE,
                sentences(advice, places.best_places(findings, "circumcision", "circumcision")),
            ),
            *messages,
            (SURE, wording.sureness(findings, chosen, doubt)),
            (CHANGE, sentences(change, wording.higher_threshold(findings, chosen))),
        ],
        _options_chart(findings, "circumcision"),
        _later_pages(
            findings, "circumcision", lead, "Few counties have a survey of circumcision.", counted
        ),
    )


def _prep(findings: Findings, lead: str) -> Brief:
    headline, best, pays = _expansion(findings, "prep", "PrEP")
    table = findings.table("thresholds_by_group").query("is_todays_price")
    first = table[table["users"] == SEX_WORKERS.name].sort_values("break_even").iloc[0]
    young = table[(table["users"] == "young_women") & (table["product"] == first["product"])].iloc[
        0
    ]
    product, needed = wording.lowered(PRODUCTS[first["product"]]), rounded(first["break_even"])
    falls_short = all(row["incidence_mean"] < row["break_even"] for row in (first, young))
    aim = (
        f"Add PrEP for sex workers only where at least {needed} in 1,000 acquire HIV in a year "
        f"({rounded(young['break_even'])} for women aged 15-24), and choose {product}."
    ) + " In the model, neither group as a whole reaches that." * falls_short
    risk = (
        f"{wording.raised(product)} at {money(first['price_usd'])} a year pays for sex workers "
        f"above {needed} infections a year in 1,000 ({rounded(first['lower'])} to "
        f"{rounded(first['upper'])})."
    )
    chosen, advice = best or lead, _advice(findings, best, pays, "")
    is_thin = not findings.served_by(findings.scenarios[chosen]["set"]).isdisjoint(national_only())
    doubt = caveats.thin_evidence(findings) if is_thin else caveats.sex_workers_risk(findings)
    best_first = sorted(findings.of_lever("prep"), key=lambda name: findings.value(name).rank)
    shown = _listed(findings, best_first, _PREP_OPTIONS, lead)
    where = places.best_places(findings, "lenacapavir", "lenacapavir for sex workers")
    learn = wording.studies_explained(wording.to_find_out(findings, "prep", "this choice"))
    chart = Picture(
        "charts/prep.png",
        "The risk above which each product is good value for sex workers, at each price. Dots are "
        "today's prices, with their 95% ranges. The bands are the model's risk today.",
        f"A line chart of the incidence above which each PrEP product pays, by price. {risk}",
    )
    return Brief(
        TOPICS["prep"],
        headline,
        [
            (ADVICE, sentences(advice, aim) if pays else sentences(aim, advice)),
            *_gain_and_cost(findings, chosen),
            (SURE, wording.sureness(findings, chosen, doubt)),
            (
                CHANGE,
                sentences(
                    futures.depends(findings, chosen, "That option"),
                    risk,
                    caveats.incidence_trend(findings),
                ),
            ),
        ],
        chart,
        [
            *section(
                "For whom, and at what price",
                prep_places.price_table(findings),
                caveats.sex_workers_risk(findings) * is_thin,
            ),
            *section("Where", sentences(where, prep_places.first_phase(findings))),
            *section(
                "The options",
                option_table(findings, shown),
            ),
            *section(
                "What to find out next",
                sentences(learn, "No study has costed the delivery of injections or the ring."),
            ),
        ],
    )


def _clearance(findings: Findings, lead: str) -> Brief:
    is_small = wording.hardly_matters(findings, findings.of_lever("clearance"))
    hours = rounded(24 * findings.baseline_inputs["clearance_days"])
    worth = findings.expected(lead, "net_benefit")
    size = findings.in_both_currencies(abs(worth))
    among = [
        f"{wording.about(findings.averted(lead, population=who), 'infections')} among "
        f"{DECLARED[who].as_people}"
        for who in on_corridor()
    ]
    study = findings.latest("prevalence", [TRUCKERS.name])
    old = f"Our newest study of truckers dates from about {study['year']}." if study else ""
    advice = (
        "Decide on clearance times for the sake of trade and drivers, and spend no HIV money on "
        "them. No time that we tested changes Kenya's new infections by one in a hundred."
        if is_small
        else "Ask those who run the border to count HIV among the costs of a delay."
    )
    cost = (
        f"Nothing from the health budget. {wording.raised(wording.supposing(findings, lead))}, the "
        f"country would {'gain' if worth >= 0 else 'lose'} about {size} in treatment and health, "
        "counted over whole lives."
    )
    sure = "Fairly sure that the effect is small." if is_small else "Not sure."
    later = _later_pages(findings, "clearance", lead, old)
    where = (
        f"{wording.raised(wording.supposing(findings, lead))}, we expect {wording.listed(among)}."
    )
    return Brief(
        TOPICS["clearance"],
        f"In the model, border clearance time {'hardly ' * is_small}matters for HIV",
        [
            (ADVICE, advice),
            (
                STAKES,
                f"We assume {hours} hours today. {wording.effect(findings, lead)}",
            ),
            (COSTS, cost),
            (SURE, f"{sure} {findings.levers['clearance']['caveat']}"),
            (
                CHANGE,
                "A study could find that waiting brings far more paid sex than we assume, or "
                "that many more truckers have untreated HIV.",
            ),
        ],
        _options_chart(findings, "clearance"),
        [*section(later[0].heading, where, places.most_affected(findings, lead)), *later[1:]],
    )


def _funding(findings: Findings, lead: str) -> Brief:
    # It also covers the levers that have no brief of their own.
    others = [lever for lever in findings.levers if lever not in (*TOPICS, PACKAGE)]
    scenarios = [n for lever in ("funding", *others) for n in findings.of_lever(lever)]
    depths = findings.table("cut_depths").query("indicator == 'more_deaths'").set_index("donor_cut")
    costs = budget.cost_of_replacing(findings, lead) or wording.cost(findings, lead)
    all_gone = wording.about(-depths.loc[1.0, ["mean", "lower", "upper"]], "deaths")
    worst = f"If things go as fitted and donors leave altogether, we expect {all_gone}."
    chart = Picture(
        "charts/funding.png",
        "Expected deaths by the depth of a lasting cut that nobody replaces. "
        "The band is the 95% range.",
        "A line chart of extra deaths against the depth of a donor cut. "
        f"{budget.safe_depth(findings)}",
    )
    sure = (
        "Not sure how deep a cut treatment can bear. We assume that other lines' money moves to it "
        "while stocks last, and no data show how much can. On that assumption, the chance that "
        "halving donors' money leaves too little for treatment is "
        f"{chance(depths.loc[0.5, 'probability_short'])}."
    )
    where = wording.for_whom(findings, lead), places.most_affected(findings, lead)
    largest_first = sorted(
        scenarios, key=lambda name: -abs(findings.averted(name, "deaths")["mean"])
    )
    saving, protect = (
        wording.best_saving(findings, scenarios),
        "If donors cut, protect treatment first",
    )
    return Brief(
        TOPICS["funding"],
        wording.saving_headline(findings, saving) if saving else protect,
        [
            (
                ADVICE,
                sentences(
                    wording.saving_advice(findings, saving) if saving else "",
                    "Ring-fence the money for drugs and clinics.",
                    futures.replace_first(findings),
                    budget.safe_depth(findings),
                    budget.where_to_put(findings),
                    budget.where_to_cut(findings),
                ),
            ),
            (
                STAKES,
                sentences(
                    wording.effect(findings, lead), futures.worst_case(findings, lead), worst
                ),
            ),
            (COSTS, costs),
            (SURE, sentences(sure, caveats.other_models_of_cuts(findings))),
            (
                CHANGE,
                sentences(
                    futures.depends(findings, lead, "Replacing the whole loss"),
                    budget.other_accounts(findings),
                )
                or "New accounts of who pays for what.",
            ),
        ],
        chart,
        [
            *section("Where, and for whom", *where),
            *section(
                "Where today's money goes",
                budget.who_pays(findings),
                budget.reconciled(findings),
                ledger_table(findings),
            ),
            *section("What to replace first", futures.replacement_table(findings)),
            *section(
                "The best use of a budget",
                allocation_table(findings),
                budget.aimed_against_spread(findings),
            ),
            *section(
                "The options",
                option_table(
                    findings, _listed(findings, largest_first, _FUNDING_OPTIONS, lead, saving)
                ),
            ),
            *section(
                "What to find out next",
                budget.to_find_out_about_money(findings),
            ),
        ],
    )


_WRITERS = {
    "circumcision": _circumcision,
    "funding": _funding,
    "clearance": _clearance,
    "prep": _prep,
}
