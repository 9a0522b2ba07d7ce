"""The figure of the verification suite: icemill's speeds in level ice against real ships'."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from matplotlib.figure import Figure

from icemill.plots.drawing import new_figure, shared_legend
from icemill.plots.style import LIMIT, colour, look
from icemill.results.verification import VerificationResult
from icemill.views.units import convert, number
from icemill.views.verification import GROUP_NAMES

_FILLS: dict[str, Any] = {"trial": {"color": colour(1)}, "stated": {"color": colour(0), "markerfacecolor": "none"}}
_MARKERS = {"ahead": "o", "astern": "^"}


@look()
def figures(results: Sequence[VerificationResult], labels: Sequence[str]) -> dict[str, Figure]:
    """A row of panels to each result that has the fleet's speeds, and a panel to each method."""
    several = len(results) > 1
    shown = [
        (result, error, f"{label}, " * several)
        for result, label in zip(results, labels, strict=True)
        for error in result.fleet_errors
        if error.group == "all"
    ]
    if not shown:
        return {}
    title = "Real ships' speeds in level ice, with no calibration"
    figure, panels = new_figure(title, len(shown), 2, height=1.0, per_row=4.0, sharex=True, sharey=True)
    for axes, (result, error, label) in zip(panels, shown, strict=True):
        top = 1.08 * convert(max(point.published for point in result.fleet), "kn")
        axes.plot([0.0, top], [0.0, top], label="Equal speeds", **LIMIT)
        for (standing, fill), (direction, marker) in product(_FILLS.items(), _MARKERS.items()):
            points = [point for point in result.fleet if (point.standing, point.direction) == (standing, direction)]
            published = [convert(point.published, "kn") for point in points]
            computed = [convert(point.speeds[error.method], "kn") for point in points]
            axes.plot(published, computed, marker, label=f"{GROUP_NAMES[standing]}, {direction}", **fill)
        mean, rms = (number(value, "kn", decimals=2) for value in (error.mean, error.rms))
        axes.set_title(f"{label}{error.method} method: mean error {mean} kn, rms {rms} kn")
        axes.set(xlabel="Published speed [kn]", ylabel="icemill's steady speed [kn]")
    return {"fleet": shared_legend(figure, panels)}
