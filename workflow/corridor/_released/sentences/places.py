"""What the national briefs say about counties."""

from collections import Counter

import pandas as pd

from corridor._released.findings import Findings, Row, ends_of
from corridor._released.sentences.money import lead_budget
from corridor._released.sentences.tables import AIMS
from corridor._released.sentences.wording import about, listed, lowered
from corridor._released.value import Value
from corridor.config.fields import BASELINE
from corridor.reporting.briefs.content import Picture
from corridor.reporting.plain_figures import money, rounded

_NAMED = 4
NOT_MEASURED = "No county's incidence is measured, so these figures are inferred."


def today(findings: Findings, indicator: str, population: str = "adults") -> pd.DataFrame:
    """By county, from the highest down, in the year before the forecast."""
    rows = findings.table("counties/forecast")
    rows = rows[(rows["year"] == findings.from_year - 1) & (rows["scenario"] == BASELINE)]
    rows = rows[(rows["indicator"] == indicator) & (rows["population"] == population)]
    return rows.set_index("county").sort_values("median", ascending=False)


def most_affected(findings: Findings, scenario: str) -> str:
    rows = findings.table("counties/expected_impact")
    rows = rows[(rows["scenario"] == scenario) & (rows["indicator"] == "infections_averted")]
    rows = rows[rows["mean"].abs() >= 0.5].sort_values("mean", key=abs, ascending=False)
    named = [f"{row.county} ({rounded(abs(row.mean))})" for row in rows.head(_NAMED).itertuples()]
    return f"The change in infections would be largest in {listed(named)}." if named else ""


def best_buys(findings: Findings, column: str, wanted: str) -> list[Row]:
    """Those that help, for one county or one programme, the best first."""
    table = findings.table("counties/best_buys")
    rows = table[table[column] == wanted].to_dict("records")
    helping = (row for row in rows if Value.of_county_buy(row).helps)
    return sorted(helping, key=lambda row: Value.of_county_buy(row).rank)


def best_places(findings: Findings, programme: str, name: str) -> str:
    if not (rows := best_buys(findings, "programme", programme)):
        return ""
    if paying := [row["county"] for row in rows if Value.of_county_buy(row).pays]:
        more = [f"{len(paying) - _NAMED} other counties"] * (len(paying) > _NAMED + 1)
        named = listed([*paying[: _NAMED if more else None], *more])
        return f"We expect the first extra money for {name} to be good value in {named}."
    return (
        f"We do not expect more {name} to be good value in any county. It does best in "
        f"{listed([row['county'] for row in rows[:_NAMED]])}, from {money(rows[0]['icer'])} for "
        "each healthy year."
    )


def where_it_pays(findings: Findings) -> str:
    """The programme that is good value in the most counties, which a national figure can hide."""
    paying = [row for row in findings.rows("counties/best_buys") if Value.of_county_buy(row).pays]
    if not paying:
        return ""
    (programme, label), _ = Counter((r["programme"], r["label"]) for r in paying).most_common(1)[0]
    return best_places(findings, programme, lowered(label))


def where_to_spend(findings: Findings) -> str:
    if not (national := lead_budget(findings)):
        return ""
    budget = national["budget_usd_per_year"]
    splits, outcomes = (findings.table(f"counties/allocation{end}") for end in ("", "_outcomes"))
    outcome = outcomes[outcomes["budget_usd_per_year"] == budget].iloc[0].to_dict()
    sums = splits[splits["budget_usd_per_year"] == budget].groupby("county")["usd_per_year"].sum()
    gain = about(ends_of(outcome, "gain_over_uniform"), AIMS[outcome["objective"]])
    return (
        f"Among the programmes that we divide by county, aiming the extra {money(budget)} a "
        "year would give most to "
        f"{listed(sums.nlargest(_NAMED).index.tolist())}. Against one programme everywhere, it "
        "would "
        f"mean {gain} in all. That gain rests on inferred incidence and costs."
    )


def county_map(findings: Findings) -> Picture:
    worst = listed(today(findings, "prevalence").index[:_NAMED].tolist())
    return Picture(
        "counties/plots/map.png",
        f"Each tile is one county. {NOT_MEASURED}",
        f"Tile maps of HIV prevalence and incidence by county. Prevalence is highest in {worst}.",
    )
