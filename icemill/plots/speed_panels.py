"""A figure with one panel to each part of the line, against propeller speed, and one legend under them all."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.legends import shared_legend
from icemill.plots.style import new_panels, shorten

MOST_PANELS = 6
# Loads this close are those of twin branches.
_ALIKE = 1e-4


def speed_panels(titles: Sequence[str], title: str) -> tuple[Figure, list[Axes]]:
    """Panels two abreast."""
    columns = min(len(titles), 2)
    rows = -(-len(titles) // columns)
    figure, panels = new_panels(len(titles), columns, title=title, size=(9.0, max(1.3 + 2.2 * rows, 4.2)))
    for index, (axes, text) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(shorten(text, 48))
        axes.margins(x=0)
        if index >= len(titles) - columns:
            axes.set_xlabel("Propeller speed [rpm]")
    return figure, panels


def finish_panels(figure: Figure, panels: Sequence[Axes]) -> Figure:
    """Start each panel at zero, and add the legend."""
    for axes in panels:
        axes.set_ylim(0, 1.08 * axes.dataLim.y1 or 1.0)
    shared_legend(figure, panels)
    return figure


def most_loaded(loads: Mapping[str, float], count: int) -> list[str]:
    """The names with the largest loads, in their own order. Of twins, only the first is given."""
    distinct: dict[str, float] = {}
    for name, load in loads.items():
        if not any(math.isclose(load, other, rel_tol=_ALIKE) for other in distinct.values()):
            distinct[name] = load
    chosen = sorted(distinct, key=lambda name: -loads[name])[:count]
    return [name for name in distinct if name in chosen]
