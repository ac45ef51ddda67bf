"""The national briefs, each as a PDF and a Word file."""

from pathlib import Path

from corridor.catalogue.indicators import INDICATORS
from corridor.config.project import SLIDES_TEMPLATE
from corridor.reporting import plain_figures
from corridor.reporting.briefs import chart
from corridor.reporting.briefs.content import Brief
from corridor.reporting.briefs.county_facts import Counties
from corridor.reporting.briefs.evidence import Evidence
from corridor.reporting.briefs.facts import Facts
from corridor.reporting.briefs.pdf import write_pdf
from corridor.reporting.briefs.slides import write_slides
from corridor.reporting.briefs.templates import Wording
from corridor.reporting.briefs.word_file import write_word
from corridor.reporting.jobs import BRIEFS
from corridor.reporting.plans.layout import figure_name
from corridor.reporting.results import RunResults


def wording_for(findings: RunResults) -> Wording:
    values = {
        "run": Facts(findings),
        "data": Evidence(findings),
        "counties": Counties(findings),
        "figure_name": figure_name,
        "indicators": INDICATORS,
        "products": plain_figures.PRODUCTS,
        "payers": plain_figures.PAYERS,
    }
    return Wording(findings.settings.briefs, values, findings.run["started"])


def compose(findings: RunResults) -> dict[str, Brief]:
    wording = wording_for(findings)
    return {name: wording.brief(name, f"charts/{name}.png") for name in BRIEFS}


def write_briefs(findings: RunResults) -> dict[str, Brief]:
    charts, briefs = findings.results / "charts", compose(findings)
    chart.draw_cut_depths(findings, charts / "cut_depths")
    chart.draw_thresholds(findings, charts / "prep_prices")
    for name, brief in briefs.items():
        chart.draw_bars(brief.chart.bars if brief.chart else None, charts / name)
        write_both(brief, findings.results, findings.results / "briefs", name)
    return briefs


def write_deck(findings: RunResults, path: Path) -> None:
    template = Path("config", SLIDES_TEMPLATE) if findings.settings.briefs.slides_template else None
    write_slides(wording_for(findings).slides(), template, findings.run["started"], path)


def write_both(brief: Brief, results: Path, folder: Path, name: str) -> None:
    write_pdf(brief, results, folder / f"{name}.pdf")
    write_word(brief, results, folder / f"{name}.docx")
