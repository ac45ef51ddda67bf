"""The county charts: the maps, the ranking, and the tests of prediction."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter

from corridor.base.files import read_result
from corridor.catalogue.areas import counties
from corridor.reporting.plain_figures import figure
from corridor.reporting.plots.canvas import BAND, INK, PALE, Canvas, tick
from corridor.reporting.plots.tiles import draw_tile_map

_NOT_MEASURED = "No county's incidence is measured: it is inferred, and rests on assumptions."
_PANELS = {
    "prevalence": ("HIV prevalence, adults 15-49, %", 100),
    "incidence": ("New infections per 1,000 adults 15-49 a year", 1),
}
_TESTS = {
    "left_out": ("Survey prevalence, each left out in turn, %", 100),
    "clinic_counts": ("Adults on treatment at clinics, all left out", 1),
}


def plot_counties(folder: Path, year: int) -> None:
    rows = read_result(folder / "forecast.csv").query(f"scenario == 'baseline' and year == {year}")
    now = {what: rows[rows["indicator"] == what].set_index("county") for what in _PANELS}
    _plot_maps(folder, now, year)
    _plot_ranking(folder, now, year)


def _plot_maps(folder: Path, now: dict[str, pd.DataFrame], year: int) -> None:
    note = f"These are middle estimates. {_NOT_MEASURED}"
    canvas = Canvas(f"HIV by county in {year}", note, 2, 2, (6.3, 5.9), (0.2, 0.45), left_room=-0.8)
    for axes, (what, (title, scale)) in zip(canvas.axes, _PANELS.items(), strict=True):
        values = {str(county): scale * value for county, value in now[what]["median"].items()}
        draw_tile_map(axes, values, lambda value: figure(value, digits=2))
        axes.set_title(title)
    canvas.save(folder / "plots/map.png", folder)


def _plot_ranking(folder: Path, now: dict[str, pd.DataFrame], year: int) -> None:
    order = now["prevalence"].sort_values("median").index
    note = f"Medians with 95% intervals. * On the corridor or its branch. {_NOT_MEASURED}"
    canvas = Canvas(f"Counties ranked, {year}", note, 2, 2, (4.2, 8.6), (0.3, 0.45), left_room=0.3)
    on_road = {county.name for county in counties() if county.corridor}
    for axes, (what, (title, scale)) in zip(canvas.axes, _PANELS.items(), strict=True):
        _ranked(axes, scale * now[what].loc[order, ["median", "lower", "upper"]], title)
        axes.set_xlim(left=0)
    _name_rows(canvas, [name + " *" * (name in on_road) for name in order])
    canvas.save(folder / "plots/ranking.png", folder)


def plot_validation(folder: Path) -> None:
    rows = read_result(folder / "validation.csv").query("method == 'model'")
    note = "Bars are 95% predictive intervals, dots their medians, and crosses what was observed."
    heading = "Predictions of data that the model was not shown"
    canvas = Canvas(heading, note, 2, 2, (4.2, 8.6), (0.3, 0.45), left_room=0.3)
    order = rows.groupby("county")["observed"].first().sort_values().index
    for axes, (test, (title, scale)) in zip(canvas.axes, _TESTS.items(), strict=True):
        own = rows[rows["test"] == test].set_index("county").reindex(order)
        found = scale * own[["median", "lower", "upper", "observed"]].astype(float)
        _ranked(axes, found, title)
        axes.plot(found["observed"], np.arange(len(order)), "kx", markersize=5, zorder=4)
        if scale == 1 and found["observed"].notna().any():
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
            axes.xaxis.set_minor_formatter(NullFormatter())
    _name_rows(canvas, list(order))
    canvas.save(folder / "plots/validation.png", folder)


def _ranked(axes: Axes, rows: pd.DataFrame, title: str) -> None:
    places = np.arange(len(rows))
    axes.hlines(places, rows["lower"], rows["upper"], color=BAND, linewidth=4)
    axes.plot(rows["median"], places, "o", color=INK, markersize=4, clip_on=False)
    axes.set(title=title, ylim=(-1, len(rows)), yticks=places, yticklabels=[])
    axes.grid(color=PALE, linewidth=0.5)
    axes.set_axisbelow(True)


def _name_rows(canvas: Canvas, names: list[str]) -> None:
    canvas.axes[0].set_yticklabels(names, size=8)
