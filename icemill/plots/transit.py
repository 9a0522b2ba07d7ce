"""Figures of a ridge transit, or of several overlaid."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from icemill.plots.style import colour, styled
from icemill.plots.transit_envelope import envelope_figure
from icemill.plots.transit_histories import blade_figure, histories_figure
from icemill.plots.transit_shafts import shafts_figure
from icemill.plots.transit_sheet import Run
from icemill.plots.transit_track import track_figure
from icemill.results.transit import TransitResult


@styled
def figures(results: Sequence[TransitResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The histories, the shafts close up, the blade's loads, the ship against the keel, and the drive's envelope.

    A result that was made without histories has nothing to draw.
    """
    runs = [
        Run(result, result.histories, result.scene, label, colour(index))
        for index, (result, label) in enumerate(zip(results, labels, strict=True))
        if result.histories is not None and result.scene is not None
    ]
    if not runs:
        return {}
    drawn = {
        "histories": histories_figure(runs),
        "shafts": shafts_figure(runs),
        "blade": blade_figure(runs),
        "track": track_figure(runs),
        "envelope": envelope_figure(runs),
    }
    return {name: figure for name, figure in drawn.items() if figure is not None}
