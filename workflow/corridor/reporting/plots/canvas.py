"""What every chart shares. Line style and lightness carry the meaning, so it prints in grey."""

import math
import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from PIL import Image

from corridor.base.files import read_json, replacing
from corridor.reporting.plain_figures import unit_label

INK, BAND, GREY, PALE, ALERT = "#123f66", "#9dbfdd", "#555555", "#e2e2e2", "#a31515"
LINE_STYLES: tuple[tuple[str, Any], ...] = (
    ("black", "-"),
    (INK, "--"),
    ("#c26a00", ":"),
    ("#8a8a8a", "-."),
    ("#2e7d4f", (0, (6, 1, 1, 1, 1, 1))),
)
_DOTS_PER_INCH = 110
_CHARACTERS_PER_INCH = 14

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        # Left to place titles itself, Matplotlib measures every tick label again.
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        # A dollar sign in a scenario's label is a dollar sign.
        "text.parse_math": False,
    }
)


class Canvas:
    """A grid of panels between a heading and a footnote, with margins measured in inches."""

    def __init__(
        self,
        heading: str,
        note: str,
        panels: int,
        columns: int,
        panel_size: tuple[float, float] = (3.7, 2.7),
        gaps: tuple[float, float] = (0.85, 0.85),
        share_y: bool = False,
        label_room: float = 0.0,
        left_room: float = 0.0,
    ) -> None:
        panels = max(1, panels)
        columns = min(columns, panels)
        rows = math.ceil(panels / columns)
        width = max(columns * panel_size[0], 8.0) + 0.4 + label_room + left_room
        note = textwrap.fill(note, int(width * _CHARACTERS_PER_INCH))
        top, bottom = 0.55 + gaps[1], 0.7 + label_room + 0.16 * len(note.splitlines())
        self.height = height = rows * panel_size[1] - gaps[1] + top + bottom
        self.figure = figure = Figure(figsize=(width, height))
        self.left = 0.15 / width
        figure.text(self.left, 1 - 0.15 / height, heading, size=13, weight="bold", va="top")
        figure.text(self.left, 0.1 / height, note, size=8.5, color=GREY, va="bottom")
        grid = figure.add_gridspec(
            rows,
            columns,
            left=(1.05 + label_room + left_room) / width,
            right=1 - 0.25 / width,
            top=1 - top / height,
            bottom=bottom / height,
            wspace=gaps[0] / (panel_size[0] - gaps[0]),
            hspace=gaps[1] / (panel_size[1] - gaps[1]),
        )
        self.axes: list[Axes] = []
        for index in range(panels):
            shared = self.axes[0] if share_y and self.axes else None
            self.axes.append(figure.add_subplot(grid[index], sharey=shared))
            if share_y and index % columns:
                self.axes[-1].yaxis.label.set_visible(False)

    def legend(self, entries: dict[str, Any]) -> None:
        self.figure.legend(
            list(entries.values()),
            list(entries),
            loc="upper left",
            bbox_to_anchor=(self.left / 2, 1 - 0.4 / self.height),
            ncols=len(entries),
            handlelength=3,
        )

    def save(self, path: Path, results: Path | None = None) -> None:
        """A chart of `results` that failed their checks says so across its face."""
        for axis in (axis for axes in self.axes for axis in (axes.xaxis, axes.yaxis)):
            if not axis.get_label_text():
                # Or Matplotlib works out where an empty label would go.
                axis.set_label_coords(0, 0)
        if results:
            corner = (1 - self.left, 1 - 0.47 / self.height)
            self.figure.text(*corner, f"Model: {results.name}", color=GREY, ha="right", va="top")
        status = read_json(results / "diagnostics.json")["status"] if results else "passed"
        if status != "passed":
            self.figure.text(
                0.5,
                0.5,
                f"{status.capitalize()}: do not use",
                size=3.2 * self.figure.get_figwidth(),
                color=ALERT,
                alpha=0.45,
                rotation=20,
                ha="center",
                va="center",
            )
        self.figure.set_dpi(_DOTS_PER_INCH)
        pixels, size = FigureCanvasAgg(self.figure).print_to_buffer()
        # With a palette, the file is a third of the size.
        image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
        image = image.quantize(method=Image.Quantize.FASTOCTREE)
        # The palette's white is a mean of the palest colours, which would show as a grey box.
        image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
        with replacing(path) as temporary:
            image.save(temporary)


def fan(
    axes: Axes, years: pd.Series, rows: pd.DataFrame, *, is_baseline: bool = False
) -> tuple[Artist, ...]:
    """The median and its 95% band. The baseline is dashed, with dotted limits, and drawn on top."""
    if is_baseline:
        for limit in ("lower", "upper"):
            axes.plot(years, rows[limit], color="black", linewidth=0.8, linestyle=":", zorder=3)
        return tuple(axes.plot(years, rows["median"], "k--", linewidth=1.1, zorder=3))
    band = axes.fill_between(years, rows["lower"], rows["upper"], color=BAND, linewidth=0)
    return (band, *axes.plot(years, rows["median"], color=INK, linewidth=1.8))


def label_axes(axes: Axes, indicator: str, unit: str) -> None:
    scale = 100 if unit == "proportion" else 1
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value * scale)))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))
    axes.set_ylabel(unit_label(indicator, unit), color=GREY)
    axes.grid(axis="y", color=PALE, linewidth=0.6)
    axes.set_axisbelow(True)


def tick(value: float) -> str:
    text = f"{value / 1e6:g} m" if abs(value) >= 1e6 else f"{round(value, 9) + 0:,g}"
    return text.replace("-", "\u2212")
