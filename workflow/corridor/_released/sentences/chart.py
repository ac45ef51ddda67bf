"""The briefs' charts: the options, the depth of a cut, and where PrEP pays."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from corridor._released.findings import Findings, mean_and_limits
from corridor._released.sentences import wording
from corridor.config.futures import CENTRAL
from corridor.config.readings import HARMS
from corridor.reporting.briefs.chart import _blank, _save
from corridor.reporting.plain_figures import rounded
from corridor.reporting.plots.canvas import BAND, GREY, INK, LINE_STYLES, PALE, tick

_HARM, _PALE_HARM = "#5c1010", "#d9a5a5"
_MOST_INCHES, _MARKERS = 4.5, "oDv^sPX*"
_USERS = {"fsw": "Sex workers today", "young_women": "Women aged 15-24 today"}


def draw_chart(findings: Findings, scenarios: list[str], stem: Path) -> None:
    figure, axes = _blank(min(_MOST_INCHES, 0.9 + 0.42 * len(scenarios)), "x")
    for position, name in enumerate(scenarios):
        mean, lower, upper = (-value for value in mean_and_limits(findings.averted(name)))
        axes.barh(position, mean, height=0.6, color=BAND if mean < 0 else _PALE_HARM)
        axes.plot([lower, upper], [position] * 2, color=INK if mean < 0 else _HARM, linewidth=1.4)
        size = ("+" * (mean > 0) + rounded(mean)) if abs(mean) >= 0.5 else "almost 0"
        axes.text(1.02, position, size, transform=axes.get_yaxis_transform(), va="center", size=8.5)
    labels = [textwrap.fill(findings.label(name), 42, max_lines=2) for name in scenarios]
    axes.set_yticks(range(len(scenarios)), labels, size=8.5)
    axes.set_ylim(max(1, len(scenarios)) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda value, _: "+" * int(value > 0) + tick(value))
    )
    axes.use_sticky_edges = False
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(f"Change in HIV infections, {findings.years}", color=GREY)
    _save(figure, stem)


def draw_value(findings: Findings, scenarios: list[str], stem: Path) -> None:
    """What a healthy year costs with each option in each future. For a cut, it is prevented."""
    futures = findings.settings.futures
    prices = {name: [_price(findings, future, name) for future in futures] for name in scenarios}
    order = sorted(prices, key=lambda name: _price(findings, CENTRAL, name))
    figure, axes = _blank(min(_MOST_INCHES, 0.9 + 0.27 * len(order)), "x")
    threshold = max(1, findings.settings.costs.threshold_usd_per_daly.value)
    finite = [threshold, *(p for own in prices.values() for p in own if 0 < p < np.inf)]
    least, most = max(min(finite) / 2, threshold / 100), 1.5 * max(finite)
    for position, name in enumerate(order):
        placed = np.clip(prices[name], least, most)
        axes.plot([placed.min(), placed.max()], [position] * 2, color=PALE, linewidth=5, zorder=1)
        for index, (future, price) in enumerate(zip(futures, placed, strict=True)):
            colour, label = (
                LINE_STYLES[index % len(LINE_STYLES)][0],
                textwrap.shorten(futures[future].label, 45),
            )
            style = (
                {"color": "black", "zorder": 4}
                if future == CENTRAL
                else {"mec": colour, "mfc": "none"}
            )
            marker = _MARKERS[index % len(_MARKERS)]
            axes.plot(
                price,
                position,
                marker,
                ms=5,
                clip_on=False,
                label=None if position else label,
                **style,
            )
        central = _price(findings, CENTRAL, name)
        saving = "saves money" if wording.mostly_saves(findings, name) else "may save"
        words = saving if central == 0 else rounded(central) if central < np.inf else "no gain"
        axes.text(1.02, position, words, transform=axes.get_yaxis_transform(), va="center", size=8)
    labels = ["Prevent: " * (findings.reading(n) == HARMS) + findings.label(n) for n in order]
    axes.set_yticks(
        range(len(order)), [textwrap.fill(label, 52, max_lines=2) for label in labels], size=7.5
    )
    axes.set(xscale="log", xlim=(least, most), ylim=(max(1, len(order)) - 0.4, -1.2))
    axes.axvline(threshold, color="black", linestyle=":", linewidth=1)
    axes.text(threshold, -0.8, "\u2190 good value ", va="center", ha="right", size=8)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel("USD a healthy year; at the left edge, less or a saving", color=GREY)
    if order:
        figure.legend(loc="outside lower center", ncols=3, fontsize=7.5, frameon=False)
    _save(figure, stem)


def _price(findings: Findings, future: str, scenario: str) -> float:
    """0 if it saves money and helps, and infinite if it gains nothing."""
    sign = -1 if findings.reading(scenario) == HARMS else 1
    dalys, cost = (
        sign * findings.in_future(future, scenario, what)["mean"]
        for what in ("dalys_averted", "net_cost")
    )
    return max(0, cost / dalys) if dalys > 0 else np.inf
