"""A brief's one chart: each option's change in infections, with its range."""

import textwrap
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from corridor.files import replacing
from corridor.reporting.briefs.findings import Findings, limits
from corridor.reporting.plots.canvas import BAND, GREY, INK, PALE, tick
from corridor.reporting.words import rounded

_HARM = "#5c1010"
_MOST_INCHES = 4.5


def draw_chart(findings: Findings, scenarios: list[str], stem: Path) -> None:
    height = min(_MOST_INCHES, 1.0 + 0.45 * len(scenarios))
    figure = Figure(figsize=(7.0, height), layout="constrained")
    axes = figure.add_subplot()
    for position, name in enumerate(scenarios):
        median, lower, upper = (-value for value in limits(findings.averted(name)))
        axes.barh(position, median, height=0.6, color=BAND if median < 0 else "#d9a5a5")
        axes.plot([lower, upper], [position] * 2, color=INK if median < 0 else _HARM, linewidth=1.4)
        size = ("+" if median >= 0.5 else "") + rounded(median, abs(upper - lower))
        axes.text(1.02, position, size, transform=axes.get_yaxis_transform(), va="center", size=8.5)
    labels = [textwrap.fill(findings.label(name), 40, max_lines=2) for name in scenarios]
    axes.set_yticks(range(len(scenarios)), labels, size=8.5)
    axes.set_ylim(max(1, len(scenarios)) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda value, _: ("+" if value > 0 else "") + tick(value))
    )
    axes.use_sticky_edges = False
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x", color=PALE, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.set_xlabel(
        f"Change in HIV infections, {findings.from_year} to {findings.to_year}\n"
        "Bar: central estimate. Line: 95% range.",
        color=GREY,
    )
    for suffix, metadata in ((".png", None), (".svg", {"Date": None})):
        with (
            replacing(stem.with_suffix(suffix)) as temporary,
            rc_context({"svg.hashsalt": "corridor"}),
        ):
            figure.savefig(temporary, dpi=200, metadata=metadata)
