"""Sentences and table rows that the briefs share. Their wording follows the numbers."""

import math

from corridor.config.fields import PACKAGE
from corridor.reporting.briefs.findings import Findings, Row, limits
from corridor.reporting.pages.diagnostics import conflicts
from corridor.reporting.words import chance, change_in_words, figure, money, rounded, title

DISCLAIMER = "This is a model's projection, not an official estimate."
# The harder test comes first.
_BACKTESTS = {
    "held-out cut-offs": "from past years that were not used in building it",
    "cut-offs": "from years that were used in building it",
}
_RESTING = {
    "set by the data": "well measured",
    "partly": "partly measured",
    "assumption": "taken from other studies, or assumed",
}


def headline(findings: Findings, scenario: str) -> str:
    median, lower, upper = limits(findings.averted(scenario))
    if rounded(lower) == rounded(upper) == "0":
        outcome = "this would not change HIV infections"
    elif lower < 0 < upper:
        outcome = "HIV infections could rise or fall"
    else:
        size = rounded(abs(median), upper - lower)
        outcome = f"this would mean about {size} {'fewer' if median > 0 else 'more'} HIV infections"
    text = f"{findings.label(scenario)}: {outcome} by {findings.to_year}"
    deaths, fewest, most = limits(findings.averted(scenario, "deaths"))
    if fewest * most > 0 and abs(deaths) > max(abs(median), 1):
        size = rounded(abs(deaths), most - fewest)
        text += f", and about {size} {'fewer' if deaths > 0 else 'more'} deaths"
    return text


def quoted(findings: Findings, scenario: str) -> str:
    return f"\u201c{findings.label(scenario)}\u201d"


def donor_share(findings: Findings) -> str:
    return (
        f"Donors pay {findings.baseline_inputs['donor_share']:.0%} of HIV spending in the data "
        "used. If their share is larger, a cut does more harm."
    )


def package_contents(findings: Findings, package: str) -> str:
    """In the words of the scenarios that make the same changes one at a time."""
    left, parts = dict(findings.scenarios[package]["set"]), []
    for name, about in findings.scenarios.items():
        if about["lever"] not in (None, PACKAGE) and about["set"].items() <= left.items():
            parts.append(lowered(findings.label(name)))
            left = {control: left[control] for control in left if control not in about["set"]}
    if left:
        parts.append("changes that were not tested on their own")
    return f"{quoted(findings, package)} means: {'; '.join(parts) or 'no change'}."


def what_happens(findings: Findings, scenario: str) -> str:
    return (
        f"Against carrying on as now, the model gives {findings.change(scenario)} and "
        f"{findings.change(scenario, 'deaths')} from {findings.from_year} to {findings.to_year}."
    )


def what_it_costs(findings: Findings, scenario: str) -> str:
    option = quoted(findings, scenario)
    if worth := findings.cost(scenario, "worth"):
        size = findings.in_both_currencies(abs(worth["median"]))
        verb = "be worth" if worth["median"] >= 0 else "lose"
        return f"{option} would {verb} about {size} in treatment and health."
    net = findings.cost(scenario, "net_cost")
    size = findings.in_both_currencies(abs(net["median"]))
    verb = "costs" if net["median"] > 0 else "lowers spending by"
    opening = f"{option} {verb} about {size} in all"
    if net["reading"] == "does harm":
        return f"{opening}, and does harm."
    if net["reading"] == "effect unclear":
        return f"{opening}, with no clear effect on health."
    per_infection = findings.cost(scenario, "cost_per_infection_averted")["median"]
    each = (
        ""
        if math.isnan(per_infection)
        else f", or {money(per_infection)} for each infection averted"
    )
    probability = findings.cost(scenario, "probability_cost_effective")["median"]
    threshold = money(findings.settings.costs.threshold_usd_per_daly.value)
    return (
        f"{opening}{each}. Counting health only to {findings.to_year}, the chance that this is "
        f"good value at {threshold} for a year of healthy life is {chance(probability)}."
    )


def option_table(findings: Findings, scenarios: list[str]) -> Row:
    is_free = all(findings.cost(name, "worth") for name in scenarios)
    last = ["Worth, USD"] if is_free else ["Net cost, USD", "USD per infection averted"]
    rows = []
    for name in scenarios:
        row = [
            findings.label(name),
            *(
                change_cell(*limits(findings.averted(name, what)))
                for what in ("infections", "deaths")
            ),
        ]
        if is_free:
            rows.append([*row, _money(findings.cost(name, "worth"))])
        else:
            rows.append(
                [*row, _money(findings.cost(name, "net_cost")), _per_infection(findings, name)]
            )
    caption = (
        f"Totals for adults, {findings.from_year} to {findings.to_year}, against no change. "
        "Brackets hold the 95% range. Money is discounted at "
        f"{figure(findings.settings.costs.discount_rate.value, 'proportion')} a year; USD 1 is "
        f"KES {findings.settings.costs.kes_per_usd.value:g}. "
        + (
            "A minus is a loss."
            if is_free
            else "Net cost allows for treatment saved; a minus is less spending. "
            "The last column discounts infections too."
        )
    )
    return {"headings": ["Option", "Infections", "Deaths", *last], "rows": rows, "caption": caption}


def rests_on(findings: Findings, scenario: str) -> list[str]:
    drivers = findings.table("drivers").query("scenario == @scenario").head(3)
    drivers = drivers.merge(findings.table("parameters")[["parameter", "label", "decided_by"]])
    named = [f"{lowered(row.label)} ({_RESTING[row.decided_by]})" for row in drivers.itertuples()]
    return [f"The range is wide mainly because of: {'; '.join(named)}."] if named else []


def track_record(findings: Findings) -> list[str]:
    found, lines = findings.diagnostics, []
    if found["passed"]:
        lines.append(f"The model was fitted to {found['targets']} figures, and passed its checks.")
    if findings.settings.has_backtests:
        scores = findings.table("backtest_scores").query("indicator == 'all'")
        errors = scores.set_index(["test", "method"])["mean_absolute_log_error"].to_dict()
        for test, years in _BACKTESTS.items():
            if (test, "model") in errors:
                model, trend = errors[test, "model"], errors[test, "trend"]
                lines.append(
                    f"Forecasting {years}, it missed UNAIDS's estimates by {model:.0%}; "
                    f"a simple trend missed by {trend:.0%}."
                )
    return [" ".join(lines)] if lines else []


def sex_worker_incidence(findings: Findings) -> list[str]:
    study = findings.latest("incidence", ["fsw"])
    if not study:
        return []
    modelled = findings.baseline("incidence", findings.from_year, "fsw")["median"]
    return [
        f"PrEP's benefit is in proportion to sex workers' risk. The model has {rounded(modelled)} "
        f"in 1,000 acquiring HIV in {findings.from_year}; the latest study, in {study['year']}, "
        f"found {rounded(study['value'])} in 1,000."
    ]


def survey_conflicts(findings: Findings, population: str) -> list[str]:
    return [
        f"The model does not reach the {row['year']} survey figure for "
        f"{lowered(title(row['indicator'], population))}: "
        f"{figure(row['observed'], row['unit'])}, against its {figure(row['lower'], row['unit'])} "
        f"to {figure(row['upper'], row['unit'])}. If the survey is right, these benefits are "
        f"probably {'under' if row['observed'] > row['upper'] else 'over'}stated."
        for row in conflicts(findings.table("fit"))
        if row["population"] == population
    ]


def footer(findings: Findings) -> str:
    rows = findings.observations.query("use == 'target'")
    is_estimate = rows["source"].isin(findings.settings.estimate_sources)
    parts = []
    if is_estimate.any():
        newest = rows[is_estimate].sort_values("year").iloc[-1]
        parts.append(f"{newest['source']} to {newest['year']} (release {newest['release']})")
    if not is_estimate.all():
        parts.append(f"surveys to {rows.loc[~is_estimate, 'year'].max()}")
    parts.append(f"spending to {findings.latest('spending')['year']}")
    is_partial = findings.observations["use"].str.startswith("unused: left out by").any()
    review = " This run leaves some data out, for review." if is_partial else ""
    return f"{DISCLAIMER} Data: {', '.join(parts)}.{review} Run {findings.run['id']}."


def lowered(text: str) -> str:
    has_acronym_first = any(letter.isupper() for letter in text.partition(" ")[0][1:])
    return text if has_acronym_first else text[0].lower() + text[1:]


def change_cell(median: float, lower: float, upper: float) -> str:
    """With its range on a second line."""
    words = change_in_words(median, lower, upper, "").removesuffix(" in ")
    return " ".join(words.split()).replace(" (", "\n(")


def _money(row: Row) -> str:
    median, lower, upper = (money(value, "") for value in limits(row))
    return median if lower == upper else f"{median}\n({lower} to {upper})"


def _per_infection(findings: Findings, scenario: str) -> str:
    row = findings.cost(scenario, "cost_per_infection_averted")
    if not row:
        return "not paid by health"
    if math.isnan(row["median"]):
        return row["reading"]
    lower = "a saving" if math.isnan(row["lower"]) else money(row["lower"], "")
    return f"{money(row['median'], '')}\n({lower} to {money(row['upper'], '')})"
