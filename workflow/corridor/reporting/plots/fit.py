"""The model against every target."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from corridor.base.files import read_result
from corridor.catalogue.indicators import INDICATORS
from corridor.reporting.plain_figures import POPULATIONS, title
from corridor.reporting.plots.canvas import GREY, Canvas, fan, label_axes, tick

_ESTIMATE = ("Published estimate", {"marker": "o", "markersize": 3, "markerfacecolor": "white"})
_MARKS: dict[str, tuple[str, dict[str, Any]]] = {
    "estimate": _ESTIMATE,
    "art_estimate": _ESTIMATE,
    "national_survey": ("National survey", {"marker": "s", "markersize": 5}),
    "clinic_count": ("Clinics' count", {"marker": "D", "markersize": 4}),
    "local_study": ("Local study", {"marker": "^", "markersize": 5}),
}
# These have fallen so far that a linear axis would flatten the years that plans start from.
_ON_LOG_SCALE = ("incidence", "new_infections", "aids_deaths")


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
        "it can lie outside. Incidence, infections and deaths are on log scales, so that recent "
        "years show; a study that found none sits on the axis. Beside clinics' counts, the model "
        "is as they would count it.",
        len(panels),
        columns=5,
        gaps=(0.85, 0.7),
    )
    legend: dict[str, Any] = {}
    lines = paths.groupby(["indicator", "population", "age"])
    for axes, (indicator, population, age) in zip(canvas.axes, panels, strict=True):
        # Two counters of one indicator each have a path.
        for modelled in panels[indicator, population, age]["model_indicator"].unique():
            line = lines.get_group((modelled, population, age))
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
        axes.set_title(textwrap.fill(title(indicator, population, age), 42))
        label_axes(axes, indicator, line["unit"].iloc[0])
        if indicator in _ON_LOG_SCALE:
            _use_log_scale(axes, panels[indicator, population, age], line)
        else:
            axes.set_ylim(bottom=0)
    canvas.legend(legend)
    canvas.save(path, results)


def _use_log_scale(axes: Axes, targets: pd.DataFrame, line: pd.DataFrame) -> None:
    """Down to the lowest target or the model's latest year, and not to the epidemic's start."""
    lows = pd.Series([*targets["observed"], *targets["observed_lower"], line["lower"].iloc[-1]])
    top = 1.4 * max(line["upper"].max(), targets[["observed", "observed_upper"]].max(axis=None))
    bottom = max(lows[lows > 0].min() / 1.5, top / 1e4)
    axes.set(yscale="log", ylim=(bottom, top), ylabel=f"{axes.get_ylabel()} (log)")
    axes.yaxis.label.set_color(GREY)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if top / bottom > 30 else (1, 2, 5)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    axes.yaxis.set_minor_locator(NullLocator())
    zeros = targets.loc[targets["observed"] <= 0, "year"]
    axes.plot(zeros, np.full(len(zeros), bottom), "v", color="black", clip_on=False)
