"""The models side by side: against the data they share, and on the same questions."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.files import read_result
from corridor.reporting.plain_figures import POPULATIONS, rounded, title
from corridor.reporting.plots.canvas import GREY, INK, LINE_STYLES, Canvas, label_axes


def plot_shared_fit(results: Path, models: Sequence[str], path: Path) -> None:
    scores = read_result(results / "comparison/fit.csv").set_index(["population", "model"])
    paths = pd.concat({m: read_result(results / m / "paths.csv") for m in models}, names=["model"])
    targets = pd.concat([read_result(results / m / "fit.csv") for m in models])
    panels = [
        (output, rows.reset_index())
        for output, rows in paths.groupby(["population", "indicator"])
        if rows.index.unique("model").size > 1
    ]
    canvas = Canvas(
        "Every model on the observations that they share",
        "Posterior medians. A model fits a population badly when its chi-square there, under the "
        "errors used in calibration, is beyond the configured limit. With a handful of studies, "
        "fitting is weak evidence.",
        len(panels),
        columns=3,
        panel_size=(4.2, 3.2),
        gaps=(0.85, 0.65),
    )
    for axes, ((population, indicator), rows) in zip(canvas.axes, panels, strict=False):
        for model, line in rows.groupby("model", sort=False):
            colour, style = LINE_STYLES[models.index(model) % len(LINE_STYLES)]
            badly = scores["verdict"].get((population, model)) == "fits badly"
            label = f"{model} (fits badly)" if badly else model
            axes.plot(line["year"], line["median"], color=colour, linestyle=style, label=label)
        seen = targets[(targets["population"] == population) & (targets["indicator"] == indicator)]
        axes.plot(seen["year"], seen["observed"], "k^", markersize=4, label="observed")
        axes.set_title(title(indicator, population))
        axes.set_ylim(0, 1.25 * axes.get_ylim()[1])
        axes.legend(fontsize=7.5, labelspacing=0.2, handlelength=3)
        label_axes(axes, indicator, rows["unit"].iloc[0])
    canvas.save(path)


def plot_answers(results: Path, path: Path) -> None:
    questions = list(read_result(results / "comparison/levers.csv").groupby("question", sort=False))
    canvas = Canvas(
        "The same question, put to different models",
        "Median and 95% interval of the share of infections averted over the forecast; below zero "
        "means more infections. Each model acts through its own mechanism, from its own baseline. "
        "Base decisions on the combined model.",
        len(questions),
        columns=2,
        panel_size=(5.6, 2.3),
        gaps=(1.7, 1.05),
        left_room=0.5,
    )
    for axes, (_, rows) in zip(canvas.axes, questions, strict=False):
        for position, row in enumerate(rows.itertuples()):
            axes.plot([row.percent_lower, row.percent_upper], [position] * 2, color=INK)
            axes.plot(row.percent_median, position, "o", color=INK)
        axes.set_yticks(range(len(rows)), [_answer(row) for row in rows.itertuples()])
        axes.set_ylim(len(rows) - 0.6, -0.6)
        axes.axvline(0, color="black", linewidth=0.7)
        axes.set_title(textwrap.fill(rows["label"].iloc[0], 55))
        who = POPULATIONS[rows["population"].iloc[0]]
        axes.set_xlabel(f"% of infections averted among {who}", color=GREY)
    canvas.save(path)


def _answer(row: Any) -> str:
    status = "" if row.model_status == "passed" else f" ({row.model_status})"
    return (
        f"{row.model}{status}:\n{rounded(abs(row.median))} {'fewer' if row.median >= 0 else 'more'}"
    )
