"""The drawing of a mass-elastic system."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from icemill.plots.legends import shared_legend
from icemill.plots.modes_layout import FORK_ROOM, Layout, Link, lay_out
from icemill.plots.style import INK, colour, new_figure, shorten
from icemill.results.modes import GearRow, MassRow, ModesResult, SpringRow
from icemill.views.units import number

_FILLS = {"drive": colour(1), "cylinder": colour(4), "propeller": colour(0), "take-off": colour(2), "": "#B8B8B8"}
# In inches: the drawing's usual and greatest size, a step from mass to mass, the tallest disc, and a letter.
_WIDTH, _LARGEST = 9.0, 24.0
_STEP, _DISC, _LETTER = 0.5, 0.6, 0.068
_NAME_LENGTH = 20


def draw_system(result: ModesResult, title: str) -> Figure:
    """Discs that grow with their referred inertia, joined by springs and gears, each with its name and value."""
    layout = lay_out(result)
    above, below = 0.2 + _room(result.springs), 0.1 + _DISC / 2 + _room(result.masses)
    levels = {name: -lane * (above + below) for name, lane in layout.lane.items()}
    width, height = max((layout.length + 1) * _STEP, _WIDTH), len(layout.ends) * (above + below)
    scale = min(1.0, _LARGEST / max(width, height))
    figure, (axes,) = new_figure(title=title, size=(max(width * scale, _WIDTH), height * scale + 1.1))
    axes.set(xlim=(-layout.length - 0.5, 0.5), ylim=(above - height, above))
    axes.set_axis_off()
    axes.set_title("Inertia in kg·m² and stiffness in MN·m/rad, each at its own speed", fontsize=8)
    font, heaviest = 7 * scale, max(mass.referred_inertia for mass in result.masses) or 1.0
    for link in layout.links:
        _draw_link(axes, layout, levels, link, font)
    for mass in result.masses:
        size = _DISC * (0.2 + 0.8 * (mass.referred_inertia / heaviest) ** (1 / 3))
        _draw_mass(
            axes, (layout.place[mass.name], levels[mass.name]), mass, size, min(0.2, 0.02 * (layout.length + 1)), font
        )
    shared_legend(figure, [axes])
    return figure


def _room(rows: Sequence[MassRow | SpringRow]) -> float:
    """The length of the longest label, in inches."""
    return _LETTER * min(max([8, *(len(row.name) for row in rows)]), _NAME_LENGTH)


def _draw_mass(
    axes: Axes, centre: tuple[float, float], mass: MassRow, size: float, thickness: float, font: float
) -> None:
    x, y = centre
    look: dict[str, Any] = {"facecolor": _FILLS[mass.role], "edgecolor": INK, "linewidth": 0.6, "zorder": 3}
    axes.add_patch(Rectangle((x - thickness / 2, y - size / 2), thickness, size, label=mass.role or "mass", **look))
    _label(axes, x, y - size / 2 - 0.05, mass.name, _figure(mass.inertia, "kg·m²"), font, "top")


def _draw_link(axes: Axes, layout: Layout, levels: dict[str, float], link: Link, font: float) -> None:
    x, y = layout.place[link.outer], levels[link.outer]
    inner = layout.place[link.inner], levels[link.inner]
    elbow = x + 1.05 if inner[0] - x > 1 + FORK_ROOM / 2 else inner[0]
    axes.plot([x + 0.75, elbow, elbow, inner[0]], [y, y, inner[1], inner[1]], color=INK, linewidth=0.9)
    axes.plot([x, x + 0.25], [y, y], color=INK, linewidth=0.9)
    row, span = link.row, [x + 0.25, x + 0.75]
    if isinstance(row, GearRow):
        ratio = row.ratio if row.source == link.outer else 1 / row.ratio
        axes.plot(span, [y, y], ":", color=colour(3), linewidth=2, label="gear mesh")
        _label(axes, x + 0.5, y + 0.14, "gear", f"{ratio:.4g} : 1", font, "bottom")
    elif row.stiffness == 0:
        axes.plot(span, [y, y], color=colour(5), linewidth=4, solid_capstyle="butt", label="viscous damper")
        _label(axes, x + 0.5, y + 0.14, row.name, "viscous", font, "bottom")
    else:
        teeth = y + 0.06 * np.array([0, 1, -1, 1, -1, 1, -1, 0])
        ink, label = (INK, "shaft") if row.role == "shaft" else (colour(5), "coupling or tuned damper")
        axes.plot(np.linspace(span[0], span[1], len(teeth)), teeth, color=ink, linewidth=0.9, label=label)
        _label(axes, x + 0.5, y + 0.14, row.name, _figure(row.stiffness, "MN·m/rad"), font, "bottom")


def _figure(value: float, unit: str) -> str:
    text = number(value, unit)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _label(axes: Axes, x: float, y: float, name: str, value: str, font: float, side: str) -> None:
    # Text much smaller than this cannot be read, and the CSV tables have the same values.
    if font >= 3:
        text = f"{shorten(name, _NAME_LENGTH)}\n{value}"
        alignment = "right" if side == "top" else "left"
        axes.text(
            x, y, text, rotation=90, ha="center", va=side, multialignment=alignment, fontsize=font, in_layout=False
        )
