"""Sentences that the briefs share. Their wording follows the numbers."""

import math

from corridor._released.briefs import sentences
from corridor._released.findings import Findings, Row, limits, mean_and_limits
from corridor._released.sentences import caveats
from corridor.config.futures import CENTRAL
from corridor.config.project import shipped_settings
from corridor.config.readings import CLEAR_STANDARD_ERRORS, HARMS
from corridor.reporting.plain_figures import chance, change_in_words, figure, money, rounded
from corridor.reporting.plain_figures import percent as percent
from corridor.reporting.plain_figures import with_range as with_range

DISCLAIMER = "This is a model's projection, not an official estimate."
# A lever hardly matters if no option could move this share of all the infections to come.
_HARDLY = 0.01
# A bad case is given if mean deaths are this many times the median, and at least this many.
_SKEWED, _FEWEST_DEATHS = 1.15, 100


def lowered(text: str) -> str:
    has_acronym_first = any(letter.isupper() for letter in text.partition(" ")[0][1:])
    return text if has_acronym_first or text.startswith("Kenya") else text[0].lower() + text[1:]


def raised(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: list[str], joiner: str = "and") -> str:
    comma = "," * any(" and " in name for name in names)
    return f"{comma} {joiner} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def supposing(findings: Findings, scenario: str) -> str:
    """The labels that ship are clauses. A user's may be anything, so it is quoted."""
    label = findings.label(scenario)
    shipped = shipped_settings()["scenarios"].get(findings.settings.costs.model, {})
    is_clause = label == shipped.get(scenario, {}).get("label")
    return f"if {lowered(label)}" if is_clause else f"under the option \u201c{label}\u201d"


def clause(findings: Findings, future: str) -> str:
    """To follow 'if'."""
    label = findings.settings.futures[future].label
    is_clause = label == shipped_settings()["futures"].get(future, {}).get("label")
    return lowered(label) if is_clause else f"the future is \u201c{label}\u201d"


def about(row: Row, what: str) -> str:
    """A count averted, to follow 'we expect'."""
    words = change_in_words(*mean_and_limits(row), what)
    return f"about {words}" if words[0].isdigit() else words


def effect(findings: Findings, scenario: str) -> str:
    infections, deaths = (about(findings.averted(scenario, w), w) for w in ("infections", "deaths"))
    opening = raised(supposing(findings, scenario))
    text = f"{opening}, we expect {infections} and {deaths} by {findings.to_year}."
    return sentences(text, bad_case(findings.outcome(scenario, "deaths_averted")))


def bad_case(deaths_averted: Row) -> str:
    """Where harm is skewed, its mean is neither the likeliest outcome nor the one to fear."""
    mean, median, worst = (-deaths_averted[name] for name in ("mean", "median", "worst_tenth"))
    if mean < max(_FEWEST_DEATHS, _SKEWED * median):
        return ""
    return (
        "Most outcomes are milder than that average, but there is a 1 in 10 chance of over "
        f"{rounded(worst)} more deaths."
    )


def cost(findings: Findings, scenario: str) -> str:
    net = findings.outcome(scenario, "net_cost")["mean"]
    verb = "cost" if net > 0 else "lower spending by"
    size = findings.in_both_currencies(abs(net))
    text = f"That would {verb} about {size} in all by {findings.to_year}, after discounting."
    if not (value := findings.value(scenario)).helps:
        return text
    if value.saves:
        saving = findings.in_both_currencies(-findings.expected(scenario, "net_cost"))
        odds = (
            "" if mostly_saves(findings, scenario) else " Most of the model's runs give no saving."
        )
        return (
            f"{text} Counted over whole lives, it would save about {saving}, and gain health "
            f"too.{odds}"
        )
    return (
        f"{text} Counted over whole lives, each year of healthy life gained would cost "
        f"{findings.in_both_currencies(value.icer)}, where good value means {findings.threshold} "
        "or less."
    )


def cost_of_preventing(findings: Findings, scenario: str) -> float:
    """For each healthy year, if the scenario is a cut that does harm; otherwise NaN."""
    return findings.expected(scenario, "icer") if findings.reading(scenario) == HARMS else math.nan


def value_chance(findings: Findings, scenario: str) -> float:
    found = findings.lifetime(scenario, "probability_cost_effective").get("median", math.nan)
    return 0 if math.isnan(found) else found


def how_sure(probability: float) -> str:
    doubt = min(probability, 1 - probability)
    return "Very sure" if doubt < 0.05 else "Fairly sure" if doubt < 0.25 else "Not sure"


def sureness(findings: Findings, scenario: str, doubt: str = "") -> str:
    """`doubt` is a reason to think that the model itself may be wrong."""
    probability = value_chance(findings, scenario)
    agreeing = probability if findings.value(scenario).pays else 1 - probability
    level = how_sure(max(0.5, agreeing))
    odds = f"the chance that this option is good value is {chance(probability)}."
    if futures := findings.reversed_in(scenario):
        reasons = listed([clause(findings, future) for future in futures[:2]], "or")
        return sentences(f"Not sure: the verdict reverses if {reasons}. As fitted, {odds}", doubt)
    odds += " The verdict is the same in every future that we tried."
    if not doubt:
        return f"{level}, if the model is right: {odds}"
    if level == how_sure(0.5):
        return f"{level}. In the model, {odds} Besides, {lowered(doubt)}"
    return f"The model is clear, but it may be wrong. In it, {odds} But {lowered(doubt)}"


def higher_threshold(findings: Findings, scenario: str) -> str:
    """The willingness to pay at which the verdict turns, which is the ICER."""
    value = findings.value(scenario)
    if value.saves or not value.helps:
        return ""
    verdict, side = ("poor", "less") if value.pays else ("good", "more")
    return (
        f"The option would be {verdict} value if Kenya would pay {side} than {money(value.icer)} "
        "for a healthy year."
    )


def best_value(findings: Findings, scenarios: list[str]) -> str | None:
    """The best of the options that help, that health pays for, and that someone can choose."""
    options = [n for n in scenarios if findings.value(n).helps and findings.is_a_choice(n)]
    return min(options, key=lambda name: findings.value(name).rank, default=None)


def best_saving(findings: Findings, scenarios: list[str]) -> str | None:
    best = best_value(findings, scenarios)
    return best if best and findings.value(best).saves else None


def mostly_saves(findings: Findings, scenario: str) -> bool:
    """A mean saving can come from a few draws with a large epidemic."""
    return bool(findings.in_future(CENTRAL, scenario, "net_cost")["median"] < 0)


def saving_headline(findings: Findings, scenario: str) -> str:
    label = f"\u201c{findings.label(scenario)}\u201d"
    if mostly_saves(findings, scenario):
        return f"Start with what saves money and helps: {label}"
    return f"Start with {label}, which we expect to be good value"


def saving_advice(findings: Findings, scenario: str) -> str:
    opening = "First take the option that saves money and helps."
    return sentences(opening, effect(findings, scenario), cost(findings, scenario))


def hardly_matters(findings: Findings, scenarios: list[str]) -> bool:
    ends = [abs(end) for name in scenarios for end in limits(findings.averted(name))]
    futures = ((future, name) for future in findings.settings.futures for name in scenarios)
    ends += [abs(findings.in_future(*key, "infections_averted")["mean"]) for key in futures]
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
    text = f"{raised(supposing(findings, scenario))}, we expect {listed(main)}."
    return text + f" The figure for women includes {listed(within)}." * bool(within)


def to_find_out(findings: Findings, decision: str, choice: str) -> str:
    studies = {name: study.label for name, study in findings.settings.costs.studies.items()}
    studies["future"] = "Learning which future holds"
    rows = findings.table("information").query("decision == @decision and inputs in @studies")
    rows = rows.sort_values("usd", ascending=False)
    rows = rows[rows["usd"] > CLEAR_STANDARD_ERRORS * rows["standard_error"]].head(2)
    if rows.empty:
        return f"None of the studies that we weighed is likely to change {choice}."
    worths = [
        f"{lowered(studies[row.inputs])} {'' if place else 'could be worth '}up to "
        f"{findings.in_both_currencies(row.usd)}"
        for place, row in enumerate(rows.itertuples())
    ]
    return f"For {choice}, {', and '.join(worths)}."


def studies_explained(*worths: str) -> str:
    note = "Each sum is what a perfect answer would gain on average. A real study gains less."
    return sentences(*worths, note * any("could be worth" in worth for worth in worths))


def method(findings: Findings) -> str:
    costs, kinds = findings.settings.costs, findings.table("fit")["kind"]
    return sentences(
        f"A model of HIV in Kenya was fitted to {len(kinds)} figures, of which "
        f"{kinds.str.endswith('estimate').sum()} are estimates from another model.",
        caveats.left_out(findings),
        "A gain, a loss or a cost is the average over the model's runs. Brackets hold the range "
        "that has a 95% chance of being right, if the model itself is. "
        f"Money is in {findings.goal['price_year']} dollars, at KES {costs.kes_per_usd.value:g} to "
        f"the dollar; money and healthy years are discounted at "
        f"{figure(costs.discount_rate.value, 'proportion')} a year. The {findings.threshold} for a "
        "healthy year (a DALY averted) is a setting, not an official threshold.",
        caveats.track_record(findings),
    )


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
