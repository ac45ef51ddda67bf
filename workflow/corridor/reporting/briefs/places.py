"""What the national briefs say about counties."""

import pandas as pd

from corridor.config.fields import BASELINE
from corridor.reporting.briefs.content import Picture
from corridor.reporting.briefs.findings import Findings, ends_of
from corridor.reporting.briefs.money import lead_budget
from corridor.reporting.briefs.tables import AIMS
from corridor.reporting.briefs.wording import about, listed
from corridor.reporting.words import money, rounded

_NAMED = 4
NOT_MEASURED = "No county's incidence is measured, so these figures are inferred."


def today(findings: Findings, indicator: str, population: str = "adults") -> pd.DataFrame:
    """By county, from the highest down, in the year before the forecast."""
    rows = findings.table("counties/forecast")
    rows = rows[(rows["year"] == findings.from_year - 1) & (rows["scenario"] == BASELINE)]
    rows = rows[(rows["indicator"] == indicator) & (rows["population"] == population)]
    return rows.set_index("county").sort_values("median", ascending=False)


def most_affected(findings: Findings, scenario: str) -> str:
    rows = findings.table("counties/impact")
    rows = rows[(rows["scenario"] == scenario) & (rows["indicator"] == "infections_averted")]
    rows = rows[rows["median"].abs() >= 0.5].sort_values("median", key=abs, ascending=False)
    named = [f"{row.county} ({rounded(abs(row.median))})" for row in rows.head(_NAMED).itertuples()]
    return f"The change in infections would be largest in {listed(named)}." if named else ""


def best_places(findings: Findings, programme: str, name: str) -> str:
    rows = findings.table("counties/best_buys").dropna(subset="usd_per_daly_median")
    rows = rows[rows["programme"] == programme].sort_values("usd_per_daly_median")
    if rows.empty:
        return ""
    paying = rows.loc[rows["probability_pays"] >= 0.5, "county"].tolist()
    if paying:
        more = [f"{len(paying) - _NAMED} other counties"] * (len(paying) > _NAMED + 1)
        named = listed([*paying[: _NAMED if more else None], *more])
        return f"More {name} is probably good value in {named}."
    first = rows.iloc[0]
    return (
        f"More {name} is probably not good value in any county. It does best in "
        f"{listed(rows['county'].head(_NAMED).tolist())}, from "
        f"{money(first['usd_per_daly_median'])} for each healthy year."
    )


def where_to_spend(findings: Findings) -> str:
    if not (national := lead_budget(findings)):
        return ""
    budget = national["budget_usd_per_year"]
    splits, outcomes = (findings.table(f"counties/allocation{end}") for end in ("", "_outcomes"))
    outcome = outcomes[outcomes["budget_usd_per_year"] == budget].iloc[0].to_dict()
    sums = splits[splits["budget_usd_per_year"] == budget].groupby("county")["usd_per_year"].sum()
    gain = about(ends_of(outcome, "gain_over_uniform"), AIMS[outcome["objective"]])
    return (
        f"Aiming the extra {money(budget)} a year by county would give most to "
        f"{listed(sums.nlargest(_NAMED).index.tolist())}. Against one programme everywhere, it "
        "would "
        f"mean {gain}. That gain rests on inferred incidence and costs."
    )


def county_map(findings: Findings) -> Picture:
    worst = listed(today(findings, "prevalence").index[:_NAMED].tolist())
    return Picture(
        "counties/plots/map.png",
        f"Each tile is one county. {NOT_MEASURED}",
        f"Tile maps of HIV prevalence and incidence by county. Prevalence is highest in {worst}.",
    )
