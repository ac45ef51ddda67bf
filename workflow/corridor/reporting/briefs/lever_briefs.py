"""One brief for each lever."""

from corridor.reporting.briefs import wording
from corridor.reporting.briefs.findings import Findings, Row
from corridor.reporting.words import money, rounded

TOPICS = {
    "circumcision": "Voluntary medical male circumcision",
    "funding": "HIV funding",
    "clearance": "Border clearance time",
    "prep": "PrEP and the vaginal ring for sex workers",
}
_LOSS = "treatment_loss_rate"


def lever_brief(findings: Findings, lever: str) -> Row:
    scenarios, lead = findings.of_lever(lever), findings.headline_scenario(lever)
    brief: Row = {
        "topic": TOPICS[lever],
        "caveat": "",
        "messages": [],
        "tables": [],
        "rests_on": [],
    }
    if lead is None:
        return brief | {"headline": "No scenario was run for this lever", "scenarios": []}
    caveat = findings.levers[lever]["caveat"]
    helpful = [name for name in scenarios if findings.averted(name)["lower"] > 0]
    best_value = min(helpful, key=lambda name: _cost_per_infection(findings, name), default=lead)
    costs = wording.what_it_costs(findings, lead)
    if helpful and lead not in helpful:
        costs += f" Among the options that help: {wording.what_it_costs(findings, best_value)}"
    costs = (
        f"Clearance is not paid from the health budget. {costs}" if lever == "clearance" else costs
    )
    third, more = _OWN_PARTS[lever](findings, lead)
    return brief | {
        "headline": wording.headline(findings, lead),
        "caveat": caveat if lever == "clearance" else "",
        "messages": [
            ["What happens.", wording.what_happens(findings, lead)],
            third,
            ["What it costs.", costs],
        ],
        "scenarios": scenarios,
        "tables": [wording.option_table(findings, scenarios)],
        "rests_on": [
            *([] if lever == "clearance" else [caveat]),
            *more,
            *wording.rests_on(findings, lead),
            *wording.track_record(findings),
        ],
    }


def _cost_per_infection(findings: Findings, scenario: str) -> float:
    return findings.cost(scenario, "net_cost")["median"] / findings.size(scenario)


def _circumcision(findings: Findings, lead: str) -> tuple[list[str], list[str]]:
    men, women = (findings.change(lead, population=sex) for sex in ("men", "women"))
    more = ["Circumcision protects for life, so much of its effect comes after the forecast ends."]
    if findings.settings.has_cross_checks:
        for row in (
            findings.table("cross_checks").query("check == 'circumcision_impact'").itertuples()
        ):
            more.append(
                f"For {row.from_year} to {row.to_year} this model credits the programme with "
                f"{rounded(row.median)} infections averted; other models give "
                f"{rounded(row.outside_lower)} to {rounded(row.outside_upper)}."
            )
    return [
        "Who is affected.",
        f"Among men, {men}. Among women, through their partners, {women}.",
    ], more


def _funding(findings: Findings, lead: str) -> tuple[list[str], list[str]]:
    spending = findings.latest("spending")
    more = [
        f"The comparison holds spending at its last reported year, {spending['year']}: "
        f"{money(spending['value'])}. Any cut since then is not in it.",
        wording.donor_share(findings),
    ]
    chosen = findings.scenarios[lead]["set"]
    variants = {
        about["set"][_LOSS]: name
        for name, about in findings.scenarios.items()
        if _LOSS in about.get("set", {}) and about["set"] | {_LOSS: 0} == chosen | {_LOSS: 0}
    }
    if len(variants) < 2:
        return ["How sure we are.", findings.levers["funding"]["caveat"]], more
    low, high = (
        f"{findings.change(name)} and {findings.change(name, 'deaths')}"
        for name in (variants[min(variants)], variants[max(variants)])
    )
    return [
        "It turns on who stays on treatment.",
        f"With the low loss of treatment there are {low}; with the high loss, {high}. No data can "
        "yet say which it would be.",
    ], more


def _clearance(findings: Findings, lead: str) -> tuple[list[str], list[str]]:
    groups = {
        "truckers": "truckers",
        "corridor sex workers": "corridor_fsw",
        "people in the border towns": "border_community",
    }
    parts = [
        f"Among {label}, {findings.change(lead, population=who)}." for label, who in groups.items()
    ]
    hours = rounded(24 * findings.baseline_inputs["clearance_days"])
    more = [
        f"Clearance is assumed to take {hours} hours today; each option is set against that.",
        "Only the effect on HIV is counted here, not the value of truckers' time or of trade.",
    ]
    if study := findings.latest("prevalence", ["truckers"]):
        more.append(
            f"The latest study of HIV among truckers in these data is from about {study['year']}."
        )
    return ["Who is affected.", " ".join(parts)], more


def _prep(findings: Findings, lead: str) -> tuple[list[str], list[str]]:
    prices: dict[str, float] = {}
    for row in findings.costs.query("unit == 'USD'").itertuples():
        product = row.indicator.removeprefix("break_even_price_")
        if product != row.indicator and row.scenario in findings.of_lever("prep"):
            prices[product] = max(prices.get(product, row.median), row.median)
    names = {"oral": "oral PrEP", "ring": "the ring"}
    parts = [
        f"{names.get(p, p)} at {money(price)} a year" for p, price in prices.items() if price > 0
    ]
    hopeless = [names.get(product, product) for product, price in prices.items() if price <= 0]
    text = f"The highest price that is good value: {'; '.join(parts)}. " if parts else ""
    if hopeless:
        text += (
            f"No price makes {_listed(hopeless)} good value on this run's assumptions, because "
            "delivery alone costs more than the health gained. That is with an assumed delivery "
            f"cost, users of average risk, and health counted only to {findings.to_year}. A "
            "programme aimed at those most at risk could do better."
        )
    more = [
        "No study has costed the delivery of injections or the ring; that cost is an assumption.",
        "The model offers PrEP to sex workers of average risk, and counts health only to "
        f"{findings.to_year}. Both make it look dearer than a well-aimed programme would be.",
        *wording.sex_worker_incidence(findings),
        *wording.survey_conflicts(findings, "fsw"),
    ]
    return ["The break-even price.", text.strip() or "No scenario uses one product alone."], more


def _listed(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


_OWN_PARTS = {
    "circumcision": _circumcision,
    "funding": _funding,
    "clearance": _clearance,
    "prep": _prep,
}
