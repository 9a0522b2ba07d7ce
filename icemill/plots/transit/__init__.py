"""Figures of a transit, or of several overlaid."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from icemill.plots.style import INK, colour, look
from icemill.plots.transit.in_time import blade, histories, orders, shafts
from icemill.plots.transit.on_track import track
from icemill.plots.transit.paths import envelope, quadrants
from icemill.plots.transit.sheet import Run
from icemill.results.transit import TransitResult


@look()
def figures(results: Sequence[TransitResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The histories, the shafts close up, the blade's loads, the ship against the keel, and the drive's envelope.

    Runs that have orders add those, and any that leave the first quadrant add their path through the four. A result
    that was made without histories has nothing to draw.
    """
    runs = [
        Run(result, result.histories, result.scene, label, colour(index), colour(index))
        for index, (result, label) in enumerate(zip(results, labels, strict=True))
        if result.histories is not None and result.scene is not None
    ]
    if not runs:
        return {}
    if len(runs) == 1:
        runs = [runs[0]._replace(ink=INK)]
    drawers = histories, shafts, blade, track, envelope, orders, quadrants
    return {draw.__name__: figure for draw in drawers if (figure := draw(runs)) is not None}
