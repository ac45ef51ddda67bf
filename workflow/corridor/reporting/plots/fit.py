"""The model against every target."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.files import read_result
from corridor.reporting.plots.canvas import GREY, Canvas, fan, label_axes
from corridor.reporting.words import INDICATORS, POPULATIONS, title

_ESTIMATE = ("Published estimate", {"marker": "o", "markersize": 3, "markerfacecolor": "white"})
_MARKS: dict[str, tuple[str, dict[str, Any]]] = {
    "estimate": _ESTIMATE,
    "art_estimate": _ESTIMATE,
    "national_survey": ("National survey", {"marker": "s", "markersize": 5}),
    "local_study": ("Local study", {"marker": "^", "markersize": 5}),
}


def panels_of(fit: pd.DataFrame) -> dict[tuple[str, str, str], pd.DataFrame]:
    """The targets by indicator, population and age, in reading order."""
    groups = dict(iter(fit.groupby(["indicator", "model_population", "model_age"])))
    order = [(what, who) for who in POPULATIONS for what in INDICATORS]
    return {key: groups[key] for key in sorted(groups, key=lambda key: order.index(key[:2]))}


def plot_fit(results: Path, path: Path) -> None:
    fit, paths = read_result(results / "fit.csv"), read_result(results / "paths.csv")
    panels = panels_of(fit)
    canvas = Canvas(
        f"The model against its {len(fit)} targets",
        "Whiskers are the source's own bounds, where it gives them. The band is the uncertainty in "
        "the model's path alone: a study also carries sampling error and its own site's level, so "
        "it can lie outside.",
        len(panels),
        columns=5,
        gaps=(0.85, 0.7),
    )
    legend: dict[str, Any] = {}
    lines = paths.groupby(["indicator", "population", "age"])
    for axes, (indicator, population, age) in zip(canvas.axes, panels, strict=True):
        line = lines.get_group((indicator, population, age))
        legend["Model: median and 95% interval"] = fan(axes, line["year"], line)
        for kind, rows in panels[indicator, population, age].groupby("kind"):
            label, style = _MARKS[kind]
            bounds = rows[["observed_lower", "observed_upper"]].to_numpy().T
            legend[label] = axes.errorbar(
                rows["year"],
                rows["observed"],
                np.nan_to_num(np.abs(bounds - rows["observed"].to_numpy())),
                linestyle="none",
                color="black",
                ecolor=GREY,
                elinewidth=0.6,
                markeredgewidth=0.7,
                **style,
            )
        axes.set_title(title(indicator, population, age))
        axes.set_ylim(bottom=0)
        label_axes(axes, indicator, line["unit"].iloc[0])
    canvas.legend(legend)
    canvas.save(path, results)
