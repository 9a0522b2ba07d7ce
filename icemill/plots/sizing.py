"""Figures of motor sizing, or of several results side by side."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from icemill.plots.sizing_chart import chart_figure, level_ice_figure
from icemill.plots.sizing_curves import curves_figure
from icemill.plots.style import styled
from icemill.results.sizing import SizingResult


@styled
def figures(results: Sequence[SizingResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The design curves, and where the results have them the operating chart and the speed in level ice."""
    drawn = {"design-curves": curves_figure(results, labels)}
    if any(result.chart for result in results):
        drawn["operating-chart"] = chart_figure(results, labels)
    if any(result.level_ice for result in results):
        drawn["level-ice"] = level_ice_figure(results, labels)
    return drawn
