"""A map of Kenya with one equal tile for each county, so that the cities can be seen."""

from collections.abc import Callable, Mapping
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.patches import Patch, Rectangle

from corridor.catalogue.areas import counties
from corridor.reporting.plain_figures import figure
from corridor.reporting.plots.canvas import PALE

# North is up. Neighbours stay neighbours wherever a grid allows.
_ROWS = (
    ",,West Pokot,Turkana,Samburu,Marsabit",
    "Bungoma,Trans Nzoia,Elgeyo Marakwet,Baringo,Laikipia,Isiolo,Meru,Mandera",
    "Busia,Kakamega,Uasin Gishu,Nyandarua,Nyeri,Kirinyaga,Tharaka Nithi,Wajir",
    "Siaya,Vihiga,Nandi,Nakuru,Murang'a,Embu,Kitui,Garissa",
    "Homa Bay,Kisumu,Kericho,Kiambu,Nairobi,Machakos,Tana River,Lamu",
    "Migori,Kisii,Nyamira,Bomet,Kajiado,Makueni,Kilifi",
    ",,,Narok,,Taita Taveta,Mombasa",
    ",,,,,,Kwale",
)
# Each county's column and row.
TILES = {
    name: (column, row)
    for row, names in enumerate(_ROWS)
    for column, name in enumerate(names.split(","))
    if name
}
_ROAD, _SIDE = "#c26a00", 0.92
_ROAD_STYLES = {"main": ("-", "On the corridor"), "branch": ((0, (2, 1)), "On its branch to Busia")}


def draw_tile_map(
    axes: Axes,
    values: Mapping[str, float],
    shown: Callable[[float], str] = lambda share: figure(share, "proportion", 2),
    *,
    highlight: str | None = None,
    font_size: float = 7,
) -> None:
    """Darker is higher. A county with no value is grey, and `highlight` gets a heavy frame."""
    scale = PowerNorm(0.6, min(0, *values.values()), max(values.values()) or 1)
    for county in counties():
        (x, y), value = TILES[county.name], values.get(county.name)
        depth = 0 if value is None else float(scale(value))
        colour = PALE if value is None else colormaps["Blues"](0.04 + 0.9 * depth)
        axes.add_patch(_square(x, y, _SIDE, facecolor=colour))
        if county.corridor:
            axes.add_patch(_square(x, y, _SIDE - 0.03, **_road(county.corridor)))
        if county.name == highlight:
            axes.add_patch(
                _square(x, y, 1.02, fill=False, edgecolor="black", linewidth=3, zorder=3)
            )
        name = county.name.replace(" ", "\n") if len(county.name) > 9 else county.name
        for text, place, size, weight in (
            (name, y - 0.14, font_size, "normal"),
            ("" if value is None else shown(value), y + 0.24, 1.15 * font_size, "bold"),
        ):
            ink = "white" if depth > 0.6 else "black"
            axes.text(
                x,
                place,
                text,
                size=size,
                weight=weight,
                color=ink,
                ha="center",
                va="center",
                linespacing=0.95,
            )
    keys = [Patch(label=label, **_road(kind)) for kind, (_, label) in _ROAD_STYLES.items()]
    axes.legend(handles=keys, loc="lower left", fontsize=1.15 * font_size, borderaxespad=0)
    axes.set(xlim=(-0.56, 7.56), ylim=(len(_ROWS) - 0.44, -0.56), aspect="equal")
    axes.set_axis_off()


def _square(x: float, y: float, side: float, **style: Any) -> Rectangle:
    return Rectangle((x - side / 2, y - side / 2), side, side, **style)


def _road(kind: str) -> dict[str, Any]:
    return {"fill": False, "edgecolor": _ROAD, "linewidth": 1.8, "linestyle": _ROAD_STYLES[kind][0]}
