"""The national briefs, each as a PDF and a Word file."""

from dataclasses import replace
from pathlib import Path

from corridor.reporting.briefs import chart, wording
from corridor.reporting.briefs.content import Brief
from corridor.reporting.briefs.corridor_brief import corridor_brief, corridor_options
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.lever_briefs import TOPICS, lever_brief
from corridor.reporting.briefs.pdf import write_pdf
from corridor.reporting.briefs.summary_brief import (
    dependent_options,
    leading_options,
    summary_brief,
)
from corridor.reporting.briefs.word_file import write_word


def compose(findings: Findings) -> dict[str, Brief]:
    levers = {lever: lever_brief(findings, lever) for lever in TOPICS}
    briefs = {"summary": summary_brief(findings)} | levers | {"corridor": corridor_brief(findings)}
    shared = {"method": wording.method(findings), "footer": wording.footer(findings)}
    shared["dated"] = findings.run["started"]
    return {
        name: replace(brief, warning=wording.warning(findings), **shared)  # type: ignore[arg-type]
        for name, brief in briefs.items()
    }


def write_briefs(findings: Findings) -> dict[str, Brief]:
    charts = findings.results / "charts"
    chart.draw_value(
        findings, [*leading_options(findings), *dependent_options(findings)], charts / "summary"
    )
    chart.draw_chart(findings, corridor_options(findings), charts / "corridor")
    for lever in ("circumcision", "clearance"):
        chart.draw_chart(findings, findings.of_lever(lever), charts / lever)
    chart.draw_cut_depths(findings, charts / "funding")
    chart.draw_thresholds(findings, charts / "prep")
    briefs = compose(findings)
    for name, brief in briefs.items():
        write_both(brief, findings.results, findings.results / "briefs", name)
    return briefs


def write_both(brief: Brief, results: Path, folder: Path, name: str) -> None:
    write_pdf(brief, results, folder / f"{name}.pdf")
    write_word(brief, results, folder / f"{name}.docx")
