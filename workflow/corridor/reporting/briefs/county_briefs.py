"""Two pages for each county: where it stands, what a cut would do there, and its best buys."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from corridor.base.progress import Progress
from corridor.catalogue.areas import counties_in, fixed_groups
from corridor.config.fields import BASELINE
from corridor.reporting.briefs import places, wording
from corridor.reporting.briefs.content import (
    ADVICE,
    COSTS,
    SURE,
    Brief,
    Picture,
    Table,
    section,
    sentences,
)
from corridor.reporting.briefs.county_measurements import (
    level,
    measurement_table,
    measurements,
    newest_survey,
)
from corridor.reporting.briefs.findings import Findings, Row, ends_of, limits, mean_and_limits
from corridor.reporting.briefs.money import lead_budget
from corridor.reporting.briefs.national import write_both
from corridor.reporting.briefs.tables import change_cell, price_cell
from corridor.reporting.briefs.value import Value
from corridor.reporting.plain_figures import chance, figure, money
from corridor.reporting.plots.tiles import TILES, draw_tile_map

_MAP = "map.png"
_STANDING = {
    ("prevalence", "adults"): "HIV prevalence, ages 15-49",
    ("plhiv", "all_ages"): "People living with HIV",
    ("new_infections", "all_ages"): "New infections a year",
    ("aids_deaths", "all_ages"): "AIDS-related deaths a year",
    ("on_art", "all_ages"): "Residents on treatment",
}
_BUYS_SHOWN = 5


def write_county_briefs(findings: Findings, folder: Path) -> None:
    writer, counties = CountyBriefs(findings), findings.counties_with_briefs
    progress = Progress("County briefs", len(counties))
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for county, image in _maps(writer.prevalence["median"].to_dict(), counties):
            image.save(Path(scratch, _MAP))
            write_both(writer.brief(county), Path(scratch), folder, county)
            progress.advance()


def _maps(prevalence: dict[str, float], counties: list[str]) -> Iterator[tuple[str, Image.Image]]:
    """Drawn once; each county gets a copy with its own tile framed."""
    canvas = FigureCanvasAgg(figure := Figure(figsize=(5.6, 5.6), dpi=170))
    axes = figure.add_axes((0, 0, 1, 1))
    draw_tile_map(axes, prevalence)
    canvas.draw()
    plain = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    plain = plain.convert("RGB").quantize(250)
    for county in counties:
        (x, y), framed = TILES[county], plain.copy()
        corners = axes.transData.transform([(x - 0.53, y - 0.53), (x + 0.53, y + 0.53)])
        box = [value for across, up in corners for value in (across, plain.height - up)]
        ImageDraw.Draw(framed).rectangle(box, outline=(163, 21, 21), width=8)
        yield county, framed


class CountyBriefs:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.prevalence = places.today(findings, "prevalence")
        self._infections = places.today(findings, "new_infections", "all_ages")
        self._nation = findings.baseline("prevalence", findings.from_year - 1)["median"]
        self._budget = lead_budget(findings).get("budget_usd_per_year", math.nan)
        forecast, impact = (findings.table(f"counties/{name}") for name in ("forecast", "impact"))
        baseline = forecast[forecast["scenario"] == BASELINE]
        self._baseline = baseline.set_index(
            ["county", "indicator", "population", "year"]
        ).sort_index()
        impact = impact.merge(findings.table("counties/expected_impact"))
        self._impact = impact.set_index(["county", "scenario", "indicator"]).sort_index()
        groups = fixed_groups(findings.settings.county_groups)
        self._border = counties_in(findings.settings.border_counties, groups)
        self._on_the_road = {*self._border, *groups["corridor"]}
        self._shared = wording.method(findings), wording.warning(findings), wording.footer(findings)

    def brief(self, county: str) -> Brief:
        findings, (method, warning, footer) = self.findings, self._shared
        buys = places.best_buys(findings, "county", county)
        own = findings.observations[findings.observations["area"] == f"{county} county"]
        measured = list(measurements(own, self._baseline.loc[county]))
        headline, advice, cost, sure = self._advice(county, buys)
        lead = findings.headline_scenario("funding")
        lead = lead if lead in self._impact.index.levels[1] else None
        rank = self.prevalence.index.get_loc(county) + 1
        return Brief(
            f"{county} County",
            f"{county}: {headline}",
            [
                (ADVICE, advice),
                (
                    "Where it stands.",
                    sentences(self._standing(county, rank), newest_survey(measured)),
                ),
                *([("What a cut would do.", self._effect(county, lead))] if lead else []),
                *self._at_the_border(county),
                (COSTS, cost),
                (
                    SURE,
                    sentences(sure, places.NOT_MEASURED, "A local survey could change the advice."),
                ),
            ],
            Picture(
                _MAP,
                f"HIV prevalence among adults aged 15-49 in {findings.from_year - 1}. {county} has "
                "the heavy frame.",
                f"A tile map of HIV prevalence by county. {county} ranks {_ordinal(rank)}.",
                12.5,
            ),
            [
                *section("What has been measured here", measurement_table(measured)),
                *section("If today's services go on", self._outlook(county)),
                *section("The best buys", _buy_table(buys)),
                *section("What national choices would do here", self._options(county)),
            ],
            f"{method} The nation's figures are divided among the counties by their surveys, "
            "clinic "
            "counts and census.",
            warning,
            footer,
            findings.run["started"],
        )

    def _advice(self, county: str, buys: list[Row]) -> tuple[str, str, str, str]:
        keep = "Keep everyone on treatment first."
        if not buys:
            return "protect treatment", keep, "No new spending clearly helps here.", ""
        # A programme for a few hundred people may top the list, and could absorb very little.
        given = self._allocated(county)
        largest = given.idxmax() if given.sum() > 0 else None
        best = next((buy for buy in buys if buy["programme"] == largest), buys[0])
        name, value = wording.lowered(best["label"]), Value.of_county_buy(best)
        cost = f"The first extra money for {name} would {self._price(value)}"
        odds = chance(best["probability_pays"])
        sure = f"If things go as fitted, the chance that this is good value is {odds}."
        if largest is None and not value.pays:
            advice = (
                f"{keep} New national money would do more elsewhere. We expect even the best "
                f"option here, {name}, to be poor value."
            )
            return "protect treatment; new money does more elsewhere", advice, cost, sure
        if largest:
            cost = (
                f"Of an extra {money(self._budget)} a year for the nation, the best split gives "
                f"{county} {self.findings.in_both_currencies(given.sum())}. {cost}"
            )
        headline = f"protect treatment, and put new money into {name}"
        advice = f"{keep} Put the largest share of any new HIV money into {name}"
        advice += "." if value.pays else ", though we expect it to miss the mark for good value."
        if Value.of_county_buy(buys[0]).saves:
            first = wording.lowered(buys[0]["label"])
            headline = f"start with {first}, which saves money and helps"
            advice = f"The first extra money for {first} saves more than it costs. {advice}"
        return headline, advice, cost, sure

    def _price(self, value: Value) -> str:
        if value.saves:
            return "save more than it costs, over whole lives; later money may not."
        return (
            f"cost about {self.findings.in_both_currencies(value.icer)} for each year of healthy "
            f"life, and later money more. Good value means {self.findings.threshold} or less."
        )

    def _allocated(self, county: str) -> pd.Series:
        rows = self.findings.table("counties/allocation")
        rows = rows[(rows["county"] == county) & (rows["budget_usd_per_year"] == self._budget)]
        return rows.set_index("programme")["usd_per_year"]

    def _standing(self, county: str, rank: int) -> str:
        own, nation = self.prevalence.loc[county], figure(self._nation, "proportion", 2)
        median, lower, upper = (figure(value, "proportion", 2) for value in limits(own))
        infections = wording.with_range(self._infections.loc[county])
        return (
            f"About {median} of adults aged 15-49 live with HIV in the model ({lower} to {upper}), "
            f"against {nation} in Kenya. That ranks {_ordinal(rank)} of {len(self.prevalence)} "
            f"counties, from the highest. Its {infections} new infections a year rank "
            f"{_ordinal(self._infections.index.get_loc(county) + 1)}."
        )

    def _averted(self, county: str, scenario: str, what: str) -> Row:
        return self._impact.loc[county, scenario, f"{what}_averted"].to_dict()

    def _effect(self, county: str, scenario: str) -> str:
        changes = [
            wording.about(self._averted(county, scenario, w), w) for w in ("infections", "deaths")
        ]
        opening = wording.raised(wording.supposing(self.findings, scenario))
        return f"{opening}, we expect {wording.listed(changes)} here by {self.findings.to_year}."

    def _at_the_border(self, county: str) -> list[tuple[str, str]]:
        findings = self.findings
        if county not in self._border or not (lead := findings.headline_scenario("clearance")):
            return []
        text = sentences(
            f"Trucks wait here to cross into Uganda. {self._effect(county, lead)}",
            findings.levers["clearance"]["caveat"],
            "The brief on border clearance time says more.",
        )
        return [("The border.", text)]

    def _outlook(self, county: str) -> Table:
        now, last = self.findings.from_year - 1, self.findings.to_year
        years = sorted({now, min(last, now + 4), last})
        rows = [
            [label, *(level(self._baseline.loc[(county, *key, year)].to_dict()) for year in years)]
            for key, label in _STANDING.items()
        ]
        caption = "The model's middle estimates, for the county's residents."
        return Table(caption, ["Figure", *map(str, years)], rows)

    def _options(self, county: str) -> Table:
        findings = self.findings
        levers = ["funding", "testing", "circumcision", "prep"]
        levers += ["clearance"] * (county in self._on_the_road)
        divided = self._impact.index.levels[1]
        leads = (
            name for name in map(findings.headline_scenario, levers) if name and name in divided
        )
        rows = [
            [
                findings.label(name),
                *(
                    change_cell(*mean_and_limits(self._averted(county, name, w)))
                    for w in ("infections", "deaths")
                ),
            ]
            for name in leads
        ]
        caption = f"Totals for all ages, {findings.years}, against carrying on as now."
        return Table(caption, ["Option", "Infections", "Deaths"], rows)


def _buy_table(buys: list[Row]) -> Table:
    rows = []
    for buy in buys[:_BUYS_SHOWN]:
        price = price_cell(Value.of_county_buy(buy), *limits(ends_of(buy, "usd_per_daly"))[1:])
        rows.append([buy["label"], price, chance(buy["probability_pays"])])
    caption = (
        "For the first extra money, over whole lives. Small groups soon take all they can use."
    )
    return Table(caption, ["Programme", "USD for each healthy year", "Chance of good value"], rows)


def _ordinal(rank: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if 10 < rank < 14 else rank % 10, "th")
    return f"{rank}{ending}"
