"""The fit to all evidence, beside the fit to what was measured."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from corridor.base.files import read_result, replacing
from corridor.reporting.plain_figures import title
from corridor.reporting.plots.canvas import INK, tick

_SHOWN = (
    ("incidence", "adults"),
    ("prevalence", "adults"),
    ("new_infections", "all_ages"),
    ("aids_deaths", "all_ages"),
    ("on_art", "all_ages"),
    ("new_infections", "children"),
)
_STYLES = {
    "all": (INK, "-", "All evidence"),
    "measured_only": ("#c26a00", "--", "Measurements alone"),
}
_FIRST_YEAR = 2005


def plot_two_fits(results: Path, path: Path) -> None:
    table = read_result(results / "two_fits.csv").query("year >= @_FIRST_YEAR")
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    for axes, (what, who) in zip(figure.subplots(2, 3).flat, _SHOWN, strict=True):
        for fit, rows in table[(table["indicator"] == what) & (table["population"] == who)].groupby(
            "fit"
        ):
            colour, style, label = _STYLES[fit]
            axes.fill_between(
                rows["year"], rows["lower"], rows["upper"], color=colour, alpha=0.18, lw=0
            )
            axes.plot(rows["year"], rows["median"], color=colour, linestyle=style, label=label)
        axes.set(title=title(what, who), ylim=(0, None))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
    figure.axes[0].legend()
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=110)
