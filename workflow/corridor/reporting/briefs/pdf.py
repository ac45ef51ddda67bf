"""Writes the five briefs with typst, offline."""

import json
from importlib.resources import files
from pathlib import Path

import matplotlib as mpl
import typst

from corridor.files import replacing
from corridor.reporting.briefs import wording
from corridor.reporting.briefs.chart import draw_chart
from corridor.reporting.briefs.findings import Findings, Row
from corridor.reporting.briefs.lever_briefs import TOPICS, lever_brief
from corridor.reporting.briefs.summary_brief import summary_brief


def compose(findings: Findings) -> dict[str, Row]:
    briefs = {"summary": summary_brief(findings)} | {
        lever: lever_brief(findings, lever) for lever in TOPICS
    }
    status = findings.diagnostics["status"]
    warning = (
        "" if status == "passed" else f"Do not use these numbers. The model's checks say: {status}."
    )
    return {
        name: brief | {"warning": warning, "footer": wording.footer(findings)}
        for name, brief in briefs.items()
    }


def write_briefs(findings: Findings) -> None:
    template = files("corridor.reporting").joinpath("templates/brief.typ").read_bytes()
    for name, brief in compose(findings).items():
        chart = findings.results / "charts" / name
        draw_chart(findings, brief["scenarios"], chart)
        # Everything arrives as data, so a user's label is never read as markup.
        inputs = {"brief": json.dumps(brief), "chart": chart.with_suffix(".svg").read_text("utf-8")}
        pdf = typst.compile(  # type: ignore[misc]
            template,
            sys_inputs=inputs,
            font_paths=[str(Path(mpl.get_data_path()) / "fonts/ttf")],
            ignore_system_fonts=True,
        )
        with replacing(findings.results / f"briefs/{name}.pdf") as temporary:
            temporary.write_bytes(pdf)
