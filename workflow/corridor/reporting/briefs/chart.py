"""The briefs' charts: those of page 1, the depth of a cut, and where PrEP pays."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from corridor.base.files import replacing
from corridor.config.fields import BASELINE
from corridor.populations.kenya import SEX_WORKERS
from corridor.reporting.briefs.content import Bars
from corridor.reporting.plain_figures import PRODUCTS, rounded
from corridor.reporting.plots.canvas import BAND, GREY, INK, LINE_STYLES, PALE, tick
from corridor.reporting.results import RunResults

_HARM, _PALE_HARM = "#5c1010", "#d9a5a5"
_MOST_INCHES = 4.2
# From the bottom of a stack up. They differ in lightness, so they can be told apart in grey.
_STACKED = ("#cfdeec", INK, "#e0a458", GREY)
_USERS = {SEX_WORKERS.name: "Sex workers today", "young_women": "Women aged 15-24 today"}


def draw_bars(bars: Bars | None, stem: Path, kinds: Sequence[str] = (".png", ".svg")) -> None:
    """Every bar and every series is labelled where it stands, so there is no scale and no
    legend."""
    inches = 1.0 if not bars else 3.3 if bars.is_upright else 0.8 + 0.5 * len(bars.labels)
    figure = Figure(figsize=(7.0, min(_MOST_INCHES, inches)))
    axes = figure.add_axes(
        (0.01, 0.14, 0.7, 0.76)
        if bars and bars.is_upright
        else (0.45, 0.02, 0.43, 1 - 0.4 / figure.get_figheight())
    )
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=10)
    axes.set(xticks=[], yticks=[])
    if bars:
        figure.text(0.01, 0.99, bars.axis, va="top", color=GREY, size=10)
        (_upright if bars.is_upright else _level)(axes, bars)
    _save(figure, stem, kinds)


def _upright(axes: Axes, bars: Bars) -> None:
    places, tops = np.arange(len(bars.labels)), np.zeros(len(bars.labels))
    # The palest is for what lies under a plan's own sums, so a plan has one colour in every brief.
    colours = _STACKED if len(bars.series) > 2 else _STACKED[1:]
    tallest, last = np.sum([*bars.series.values()], axis=0).max() or 1, -np.inf
    for (name, values), colour in zip(bars.series.items(), cycle(colours)):
        axes.bar(places, values, 0.66, bottom=tops, color=colour, edgecolor="white")
        # No closer to the label below than two lines of text.
        last = max(tops[-1] + values[-1] / 2, last + 0.15 * tallest)
        axes.text(places[-1] + 0.42, last, textwrap.fill(name, 24), va="center", size=10)
        tops = tops + values
    for place, (top, text) in enumerate(zip(tops, bars.texts, strict=True)):
        axes.text(
            place,
            top + 0.015 * tallest,
            text,
            ha="center",
            va="bottom",
            size=10,
            weight="bold",
            color=INK,
        )
    axes.set_xticks(places, bars.labels)
    axes.set(xlim=(-0.5, len(places) - 0.6), ylim=(0, 1.1 * tallest))


def _level(axes: Axes, bars: Bars) -> None:
    values = np.sum([*bars.series.values()], axis=0)
    places = np.arange(len(values))
    axes.barh(places, np.abs(values), 0.62, color=np.where(values < 0, "#e0a458", INK))
    for place, (value, text) in enumerate(zip(values, bars.texts, strict=True)):
        axes.text(abs(value), place, f" {text}", va="center", size=10, weight="bold")
    axes.set_yticks(
        places, [textwrap.fill(label, 42, max_lines=2) for label in bars.labels], size=9
    )
    axes.set(xlim=(0, 1.1 * np.abs(values).max() or 1), ylim=(len(places) - 0.5, -0.5))


def draw_cut_depths(findings: RunResults, stem: Path) -> None:
    figure, axes = _blank(3.3, "y")
    rows = findings.table("cut_depths").query("indicator == 'more_deaths'")
    depth = 100 * rows["donor_cut"]
    axes.fill_between(depth, rows["lower"], rows["upper"], color=_PALE_HARM, alpha=0.6, linewidth=0)
    axes.plot(depth, rows["mean"], color=_HARM, linewidth=2)
    safe = (
        100
        * findings.rows("other_baselines", indicator="deepest_safe_cut", baseline=BASELINE)[0][
            "median"
        ]
    )
    axes.axvline(safe, color="black", linestyle=":", linewidth=1)
    side = {"ha": "right"} if safe > 40 else {"ha": "left"}
    words = " Even chance that money \n for treatment runs short "
    axes.text(safe, 0.97, words, side, transform=axes.get_xaxis_transform(), va="top")
    axes.set(xlim=(0, 100), ylim=(min(0, rows["lower"].min()), None))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0f}%"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    axes.set_xlabel("Share of donors' money withdrawn", color=GREY)
    axes.set_ylabel(f"More deaths, {findings.from_year} to {findings.to_year}", color=GREY)
    _save(figure, stem)


def draw_thresholds(findings: RunResults, stem: Path) -> None:
    figure, axes = _blank(3.7, "y")
    table = findings.table("thresholds_by_group")
    table = table[table["users"].isin(_USERS)]
    right = table["price_usd"].max()
    for users, today in table.drop_duplicates("users").set_index("users").iterrows():
        axes.axhspan(
            today["incidence_lower"], today["incidence_upper"], color=BAND, alpha=0.4, lw=0
        )
        axes.axhline(today["incidence_median"], color=INK, linewidth=0.8)
        words = f"{_USERS[users]}: {rounded(today['incidence_median'])}"
        axes.text(1.01 * right, today["incidence_median"], words, va="center", color=INK)
    products = table[table["users"] == SEX_WORKERS.name].groupby("product", sort=False)
    for (product, rows), (colour, style) in zip(products, LINE_STYLES, strict=False):
        axes.plot(rows["price_usd"], rows["break_even"], color=colour, linestyle=style)
        paid = rows[rows["is_todays_price"]]
        axes.plot(paid["price_usd"], paid["break_even"], "o", color=colour)
        ends = paid["price_usd"], paid["lower"], paid["upper"]
        axes.vlines(*ends, color=colour, linewidth=0.8)
        axes.plot([], [], color=colour, linestyle=style, label=PRODUCTS[product])
    axes.legend(
        loc="upper left", bbox_to_anchor=(1, 1), title="Pays above the line", alignment="left"
    )
    axes.set(yscale="log", xlim=(0, right))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("Price of a year's product, USD", color=GREY)
    axes.set_ylabel("New infections a year in 1,000 women", color=GREY)
    _save(figure, stem)


def _blank(inches: float, grid: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.0, inches), layout="constrained")
    axes = figure.add_subplot()
    axes.grid(axis=grid, color=PALE, linewidth=0.6)  # type: ignore[arg-type]
    axes.set_axisbelow(True)
    return figure, axes


def _save(figure: Figure, stem: Path, kinds: Sequence[str] = (".png", ".svg")) -> None:
    for suffix in kinds:
        with (
            replacing(stem.with_suffix(suffix)) as temporary,
            rc_context({"svg.hashsalt": "corridor"}),
        ):
            figure.savefig(
                temporary, dpi=200, metadata={"Date": None} if suffix == ".svg" else None
            )
        # The first file's layout serves the second.
        figure.set_layout_engine(None)
