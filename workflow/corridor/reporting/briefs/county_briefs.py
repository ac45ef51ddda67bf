"""Two pages for each county: where it stands, what a cut would do there, and its best buys."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

from corridor.config.fields import BASELINE
from corridor.progress import Progress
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
from corridor.reporting.briefs.findings import Findings, Row, limits
from corridor.reporting.briefs.money import lead_budget
from corridor.reporting.briefs.national import write_both
from corridor.reporting.briefs.tables import change_cell
from corridor.reporting.plots.tiles import TILES, draw_tile_map
from corridor.reporting.words import chance, figure, money, rounded

_MAP = "map.png"
_STANDING = {
    ("prevalence", "adults"): "HIV prevalence, ages 15-49",
    ("plhiv", "all_ages"): "People living with HIV",
    ("new_infections", "all_ages"): "New infections a year",
    ("aids_deaths", "all_ages"): "AIDS-related deaths a year",
    ("on_art", "all_ages"): "Residents on treatment",
}
_BUYS_SHOWN = 7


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
        self._impact = impact.set_index(["county", "scenario", "indicator"]).sort_index()
        self._shared = wording.method(findings), wording.warning(findings), wording.footer(findings)

    def brief(self, county: str) -> Brief:
        findings, (method, warning, footer) = self.findings, self._shared
        buys = findings.table("counties/best_buys").dropna(subset="usd_per_daly_median")
        buys = buys[buys["county"] == county].sort_values("usd_per_daly_median", kind="stable")
        headline, advice, cost, sure = self._advice(county, buys)
        lead = findings.headline_scenario("funding")
        rank = self.prevalence.index.get_loc(county) + 1
        return Brief(
            f"{county} County",
            f"{county}: {headline}",
            [
                (ADVICE, advice),
                ("Where it stands.", self._standing(county, rank)),
                *([("What a cut would do.", self._effect(county, lead))] if lead else []),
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
                *section("If today's services go on", self._outlook(county)),
                *section("The best buys", _buy_table(buys)),
                *section("What national choices would do here", self._options(county)),
            ],
            f"{method} The nation's figures are divided among the counties by their surveys, "
            "clinic "
            "counts and census.",
            warning,
            footer,
        )

    def _advice(self, county: str, buys: pd.DataFrame) -> tuple[str, str, str, str]:
        keep = "Keep everyone on treatment first."
        # A programme for a few hundred people may top the list, and could absorb very little.
        given = self._allocated(county)
        largest = buys[buys["programme"] == given.idxmax()] if given.sum() > 0 else buys
        if buys.empty:
            return "protect treatment", keep, "No new spending clearly helps here.", ""
        best = (largest if len(largest) else buys).iloc[0].to_dict()
        name, pays = wording.lowered(best["label"]), best["probability_pays"]
        price = self.findings.in_both_currencies(best["usd_per_daly_median"])
        cost = (
            f"The first extra money for {name} would cost about {price} for each year of healthy "
            f"life, and later money more. Good value means {self.findings.threshold} or less."
        )
        sure = f"The chance that this is good value is {chance(pays)}."
        if given.sum() <= 0 and pays < 0.5:
            advice = (
                f"{keep} New national money would do more elsewhere. Even the best option here, "
                f"{name}, is probably poor value."
            )
            return "protect treatment; new money does more elsewhere", advice, cost, sure
        if given.sum() > 0:
            whole = money(self._budget)
            cost = (
                f"Of an extra {whole} a year for the nation, the best split gives {county} "
                f"{self.findings.in_both_currencies(given.sum())}. {cost}"
            )
        advice = f"{keep} Put the largest share of any new HIV money into {name}"
        advice += "." if pays >= 0.5 else ", though it probably misses the mark for good value."
        return f"protect treatment, and put new money into {name}", advice, cost, sure

    def _allocated(self, county: str) -> pd.Series:
        rows = self.findings.table("counties/allocation")
        rows = rows[(rows["county"] == county) & (rows["budget_usd_per_year"] == self._budget)]
        return rows.set_index("programme")["usd_per_year"]

    def _standing(self, county: str, rank: int) -> str:
        own, nation = self.prevalence.loc[county], figure(self._nation, "proportion", 2)
        median, lower, upper = (figure(value, "proportion", 2) for value in limits(own))
        infections = wording.with_range(self._infections.loc[county])
        return (
            f"About {median} of adults aged 15-49 live with HIV ({lower} to {upper}), against "
            f"{nation} in Kenya. That ranks {_ordinal(rank)} of {len(self.prevalence)} counties, "
            f"from the highest. It has about {infections} new infections a year, which ranks "
            f"{_ordinal(self._infections.index.get_loc(county) + 1)}."
        )

    def _averted(self, county: str, scenario: str, what: str) -> Row:
        return self._impact.loc[county, scenario, f"{what}_averted"].to_dict()

    def _effect(self, county: str, scenario: str) -> str:
        changes = [
            wording.about(self._averted(county, scenario, w), w) for w in ("infections", "deaths")
        ]
        opening = wording.raised(wording.supposing(self.findings, scenario))
        return (
            f"{opening}, there would be {wording.listed(changes)} here by {self.findings.to_year}."
        )

    def _outlook(self, county: str) -> Table:
        now, last = self.findings.from_year - 1, self.findings.to_year
        years = sorted({now, min(last, now + 4), last})
        rows = [
            [label, *(_level(self._baseline.loc[(county, *key, year)].to_dict()) for year in years)]
            for key, label in _STANDING.items()
        ]
        caption = "People count where they live, so a clinic's own numbers can differ."
        return Table(caption, ["Figure", *map(str, years)], rows)

    def _options(self, county: str) -> Table:
        findings = self.findings
        leads = filter(
            None, map(findings.headline_scenario, ("funding", "testing", "circumcision", "prep"))
        )
        rows = [
            [
                findings.label(name),
                *(
                    change_cell(*limits(self._averted(county, name, w)))
                    for w in ("infections", "deaths")
                ),
            ]
            for name in leads
        ]
        caption = f"Totals for all ages, {findings.years}, against carrying on as now."
        return Table(caption, ["Option", "Infections", "Deaths"], rows)


def _buy_table(buys: pd.DataFrame) -> Table:
    rows = []
    for buy in buys.head(_BUYS_SHOWN).to_dict("records"):
        ends = (buy[f"usd_per_daly_{end}"] for end in ("median", "lower", "upper"))
        median, lower, upper = ("a saving" if math.isnan(usd) else money(usd, "") for usd in ends)
        rows.append(
            [buy["label"], f"{median}\n({lower} to {upper})", chance(buy["probability_pays"])]
        )
    caption = (
        "For the first extra money, over whole lives. Small groups soon take all they can use."
    )
    return Table(caption, ["Programme", "USD for each healthy year", "Chance of good value"], rows)


def _level(row: Row) -> str:
    is_share = row["unit"] == "proportion"
    median, lower, upper = (
        figure(v, "proportion", 2) if is_share else rounded(v) for v in limits(row)
    )
    return f"{median}\n({lower} to {upper})"


def _ordinal(rank: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if 10 < rank < 14 else rank % 10, "th")
    return f"{rank}{ending}"
