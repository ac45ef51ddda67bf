"""Sentences that the briefs share. Their wording follows the numbers."""

import math

from corridor.config.project import shipped_settings
from corridor.reporting.briefs.findings import Findings, Row, limits
from corridor.reporting.words import chance, change_in_words, figure, money, rounded

DISCLAIMER = "This is a model's projection, not an official estimate."
# A lever hardly matters if no option could move this share of all the infections to come.
_HARDLY = 0.01
_CLEAR = 2


def lowered(text: str) -> str:
    has_acronym_first = any(letter.isupper() for letter in text.partition(" ")[0][1:])
    return text if has_acronym_first or text.startswith("Kenya") else text[0].lower() + text[1:]


def raised(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: list[str], joiner: str = "and") -> str:
    comma = "," * any(" and " in name for name in names)
    return f"{comma} {joiner} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def percent(share: float) -> str:
    return f"{5 * round(20 * share)}%"


def supposing(findings: Findings, scenario: str) -> str:
    """The labels that ship are clauses. A user's may be anything, so it is quoted."""
    label = findings.label(scenario)
    shipped = shipped_settings()["scenarios"].get(findings.settings.costs.model, {})
    is_clause = label == shipped.get(scenario, {}).get("label")
    return f"if {lowered(label)}" if is_clause else f"under the option \u201c{label}\u201d"


def about(row: Row, what: str) -> str:
    """A count averted, to follow 'there would be'."""
    words = change_in_words(*limits(row), what)
    return f"about {words}" if words[0].isdigit() else words


def effect(findings: Findings, scenario: str) -> str:
    infections, deaths = (about(findings.averted(scenario, w), w) for w in ("infections", "deaths"))
    opening = raised(supposing(findings, scenario))
    return f"{opening}, there would be {infections} and {deaths} by {findings.to_year}."


def cost(findings: Findings, scenario: str) -> str:
    net = findings.cost(scenario, "net_cost")
    if not net:
        return ""
    size = findings.in_both_currencies(abs(net["median"]))
    verb = "cost" if net["median"] > 0 else "lower spending by"
    text = f"That would {verb} about {size} in all by {findings.to_year}."
    each = findings.lifetime(scenario, "cost_per_daly_averted")
    if math.isnan(each.get("median", math.nan)):
        return text
    price = findings.in_both_currencies(each["median"])
    return (
        f"{text} Counted over whole lives, each year of healthy life gained would cost {price}, "
        f"where good value means {findings.threshold} or less."
    )


def value_chance(findings: Findings, scenario: str) -> float:
    found = findings.lifetime(scenario, "probability_cost_effective").get("median", math.nan)
    return 0 if math.isnan(found) else found


def how_sure(probability: float) -> str:
    doubt = min(probability, 1 - probability)
    return "Very sure" if doubt < 0.05 else "Fairly sure" if doubt < 0.25 else "Not sure"


def sureness(findings: Findings, scenario: str, doubt: str = "") -> str:
    """`doubt` is evidence that the model itself may be wrong."""
    probability = value_chance(findings, scenario)
    odds = f"the chance that this option is good value is {chance(probability)}."
    if doubt:
        return f"Not very. In the model, {odds} But {lowered(doubt)}"
    return f"{how_sure(probability)}, if the model is right: {odds}"


def higher_threshold(findings: Findings, scenario: str) -> str:
    """The willingness to pay at which the verdict turns."""
    rows = findings.table("acceptability").query("scenario == @scenario")
    worth = rows.loc[rows["probability"] >= 0.5, "threshold_usd_per_daly"]
    if value_chance(findings, scenario) >= 0.5:
        not_worth = rows.loc[rows["probability"] < 0.5, "threshold_usd_per_daly"]
        if not len(not_worth):
            return "It is probably worth doing however little Kenya will pay for a healthy year."
        most = money(not_worth.max())
        return f"It would probably be poor value if Kenya would pay only {most} for a healthy year."
    if len(worth):
        least = money(worth.min())
        return f"It would probably be good value if Kenya would pay {least} for a healthy year."
    most = money(rows["threshold_usd_per_daly"].max())
    return f"It stays poor value even if Kenya would pay {most} for a healthy year."


def best_value(findings: Findings, scenarios: list[str]) -> str | None:
    """Of the options that help and that health pays for, the cheapest for each healthy year."""
    prices = {}
    for name in scenarios:
        gain, net = (findings.lifetime(name, row) for row in ("dalys_averted", "net_cost"))
        if gain and gain["lower"] > 0 and findings.is_a_choice(name):
            prices[name] = net["median"] / gain["median"]
    return min(prices, key=lambda name: prices[name], default=None)


def hardly_matters(findings: Findings, scenarios: list[str]) -> bool:
    ends = [abs(end) for name in scenarios for end in limits(findings.averted(name))]
    return max(ends, default=0) < _HARDLY * findings.infections_to_come


def for_whom(findings: Findings, scenario: str) -> str:
    groups = {"women": "women aged 15-49", "men": "men aged 15-49", "children": "children"}
    groups |= {"young_women": "women aged 15-24", "fsw": "sex workers"}
    parts = {
        who: f"{about(findings.averted(scenario, population=who), 'infections')} among {label}"
        for who, label in groups.items()
        if findings.has_population(who)
    }
    main = [parts[who] for who in ("women", "men", "children") if who in parts]
    within = [
        parts[who].replace(" infections", "") for who in ("young_women", "fsw") if who in parts
    ]
    text = f"{raised(supposing(findings, scenario))}, there would be {listed(main)}."
    return text + f" The figure for women includes {listed(within)}." * bool(within)


def to_find_out(findings: Findings, decision: str, choice: str) -> str:
    rows = findings.table("information").query("decision == @decision and inputs != 'all'")
    rows = rows[rows["usd"] > _CLEAR * rows["standard_error"]].head(2)
    if rows.empty:
        return f"None of the studies that we weighed is likely to change {choice}."
    studies = findings.settings.costs.studies
    return (
        " ".join(
            f"{studies[row.inputs].label} {'comes next, at' if place else 'is worth most:'} up to "
            f"{findings.in_both_currencies(row.usd)}."
            for place, row in enumerate(rows.itertuples())
        )
        + f" That is what a perfect answer would gain, on average, by improving {choice}."
    )


def method(findings: Findings) -> str:
    found, costs = findings.diagnostics, findings.settings.costs
    text = (
        f"A model of HIV in Kenya was fitted to {found['targets']} figures from surveys and "
        "UNAIDS. "
        "Brackets hold the range that has a 95% chance of being right, if the model itself is. "
        f"Money is in {findings.goal['price_year']} dollars, at KES {costs.kes_per_usd.value:g} to "
        f"the dollar; money and health are discounted at "
        f"{figure(costs.discount_rate.value, 'proportion')} a year. The {findings.threshold} for a "
        "healthy year (a DALY averted) is a setting, not an official threshold."
    )
    if findings.settings.has_backtests:
        scores = findings.table("backtest_scores").query("indicator == 'all'")
        errors = scores.set_index(["test", "method"])["mean_absolute_log_error"].to_dict()
        if ("cut-offs", "model") in errors:
            text += (
                " Run from past years, it missed later estimates by "
                f"{errors['cut-offs', 'model']:.0%}"
                f" on average, and a simple trend by {errors['cut-offs', 'trend']:.0%}."
            )
    return text


def warning(findings: Findings) -> str:
    status = findings.diagnostics["status"]
    return f"Do not use these numbers. The model's checks say: {status}." * (status != "passed")


def footer(findings: Findings) -> str:
    rows = findings.observations.query("use == 'target'")
    is_estimate = rows["source"].isin(findings.settings.estimate_sources)
    parts = []
    if is_estimate.any():
        newest = rows[is_estimate].sort_values("year").iloc[-1]
        parts.append(f"{newest['source']} to {newest['year']} (release {newest['release']})")
    if not is_estimate.all():
        parts.append(f"surveys to {rows.loc[~is_estimate, 'year'].max()}")
    parts.append(f"total spending to {findings.latest('spending')['year']}")
    is_partial = findings.observations["use"].str.startswith("unused: left out by").any()
    review = " This run leaves some data out, for review." if is_partial else ""
    return f"{DISCLAIMER} Data: {', '.join(parts)}.{review} Run {findings.run['id']}."


def with_range(row: Row) -> str:
    median, lower, upper = limits(row)
    return f"{rounded(median, upper - lower)} ({rounded(lower)} to {rounded(upper)})"
