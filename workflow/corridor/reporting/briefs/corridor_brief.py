"""The brief for the Mombasa-Kampala road and its border towns."""

from corridor.catalogue.indicators import INDICATORS
from corridor.catalogue.uses import Use
from corridor.config.readings import CLEAR_STANDARD_ERRORS
from corridor.populations.declaration import DECLARED, on_corridor
from corridor.populations.kenya import TRUCKERS
from corridor.reporting.briefs import futures, wording
from corridor.reporting.briefs.content import (
    ADVICE,
    CHANGE,
    COSTS,
    GAINS,
    STAKES,
    SURE,
    Brief,
    Picture,
    Table,
    section,
    sentences,
)
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.tables import option_table
from corridor.reporting.plain_figures import POPULATIONS, figure, rounded

_TOPIC = "The Mombasa-Kampala road, Malaba and Busia"
# They inform the model, which gives no figure of its own for them.
_BEHAVIOUR = ("acts_per_year", "condom_use")


def corridor_options(findings: Findings) -> list[str]:
    """The quickest clearance and the brief's own delay, then the services at the truck stops."""
    times = findings.of_lever("clearance")
    ends = [max(times, key=findings.size), findings.headline_scenario("clearance")] if times else []
    return [*dict.fromkeys(filter(None, ends)), *_services(findings)]


def _services(findings: Findings) -> list[str]:
    return [name for name in findings.settings.briefs.corridor if name in findings.scenarios]


def corridor_brief(findings: Findings) -> Brief:
    services, delay = _services(findings), findings.headline_scenario("clearance")
    best = wording.best_value(findings, services)
    pays = bool(best and findings.value(best).pays)
    is_small = wording.hardly_matters(findings, findings.of_lever("clearance"))
    border = (
        "Border agencies should shorten clearance for the sake of trade and drivers, and need "
        "no HIV money for it."
        if is_small
        else "Border agencies should count HIV among the costs of a delay."
    )
    messages = [(ADVICE, sentences(_for_the_ministry(findings, best, pays), border))]
    if best:
        messages += [(GAINS, wording.effect(findings, best)), (COSTS, wording.cost(findings, best))]
    messages.append(
        (STAKES, sentences(_today(findings), wording.effect(findings, delay) if delay else ""))
    )
    messages.append(
        (
            SURE,
            wording.sureness(findings, best, _age(findings))
            if best
            else f"Not sure. {_age(findings)}",
        )
    )
    messages.append(
        (
            CHANGE,
            sentences(
                futures.depends(findings, best, "That option") if best else "",
                *futures.to_watch(findings, [best] if best else []),
                _one_study(findings),
            ),
        )
    )
    headline = "On the corridor, no new service is good value at today's costs"
    if best and pays:
        headline = f"On the corridor, start with \u201c{findings.label(best)}\u201d"
    headline += ", though that depends on the future" * bool(best and findings.reversed_in(best))
    return Brief(
        _TOPIC,
        headline if services else "No service at the truck stops was tested",
        messages,
        Picture(
            "charts/corridor.png",
            "Clearance time beside services at the truck stops. Bars are the expected change in "
            "Kenya's infections, and lines its 95% range.",
            "A bar chart of the change in HIV infections under each option. A table has the "
            "figures.",
        ),
        [
            *section("The options", option_table(findings, corridor_options(findings))),
            *section("How old the evidence is", _evidence(findings)),
        ],
    )


def _for_the_ministry(findings: Findings, best: str | None, pays: bool) -> str:
    if not best:
        return "The Ministry should carry on as now."
    label = f"\u201c{findings.label(best)}\u201d"
    if not pays:
        return (
            "The Ministry should keep today's services. Even the best-value addition, "
            f"{label}, buys health too dearly."
        )
    return f"The Ministry should fund {label}."


def _today(findings: Findings) -> str:
    year = findings.from_year - 1
    counts = [
        f"{wording.with_range(findings.baseline('new_infections', year, who))} among "
        f"{DECLARED[who].as_people}"
        for who in on_corridor()
    ]
    return f"The model's new infections in {year} are {wording.listed(counts)}."


def _age(findings: Findings) -> str:
    study = findings.latest("prevalence", [TRUCKERS.name])
    old = f"Our newest study of truckers' HIV dates from about {study['year']}." if study else ""
    return sentences(old, "No study measures what drivers do while they wait.")


def _one_study(findings: Findings) -> str:
    studies = findings.settings.costs.studies
    rows = findings.table("information").query(
        "decision == 'corridor' and inputs in @studies and usd > 0"
    )
    if rows.empty:
        return "None of the studies that we weighed is likely to change this choice."
    first = rows.loc[rows["usd"].idxmax()]
    is_clear = first["usd"] > CLEAR_STANDARD_ERRORS * first["standard_error"]
    worth = f"worth up to {findings.in_both_currencies(first['usd'])}"
    return (
        "The one study that would most change this choice is "
        f"{wording.lowered(studies[first['inputs']].label)}, "
        f"{worth if is_clear else 'though even its worth is too small to measure'}."
    )


def _evidence(findings: Findings) -> Table:
    rows, shown = findings.observations, {*findings.forecast["indicator"], *_BEHAVIOUR}
    rows = rows[rows["population"].isin(on_corridor()) & rows["indicator"].isin(shown)]
    rows = rows[(rows["use"] != Use.UNUSED) & rows["value"].notna()]
    rows = rows[rows["year"] == rows.groupby(["population", "indicator"])["year"].transform("max")]
    cells = []
    for row in rows.sort_values(["population", "indicator"], ascending=[False, True]).itertuples():
        key = row.indicator, row.year, row.population
        is_modelled = row.indicator not in _BEHAVIOUR
        cells.append(
            [
                f"{INDICATORS[row.indicator].label}, {POPULATIONS[row.population]}\n{row.area}; "
                f"{row.source.partition(',')[0]}",
                str(row.year),
                rounded(findings.from_year - 1 - row.year),
                figure(row.value, row.unit, 2),
                figure(findings.baseline(*key)["median"], row.unit, 2)
                if is_modelled
                else "an input",
            ]
        )
    caption = (
        "The newest figure of each kind. Incidence is for each 1,000 a year. The figures on "
        "care are "
        "from venues at borders in four countries, and are not fitted."
    )
    return Table(caption, ["Figure", "Year", "Years old", "Found", "The model, that year"], cells)
