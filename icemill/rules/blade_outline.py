"""A blade's expanded outline, which gives each blade load case its area and its lever about the spindle axis."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class Patch:
    """Part of a blade: from r/R = ``inner`` to the tip, between two shares of the chord from the leading edge."""

    inner: float
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class BladeOutline:
    """Chords in m at ascending stations r/R, straight between them. ``radius`` is the propeller's.

    ``leading_parts`` run from the leading edge to the spindle axis, and are negative where skew puts the edge behind
    it. *Choice:* an outline that stops short of the tip closes there to a point, in line with its last mid-chord.

    >>> outline = BladeOutline(radius=2.0, stations=(0.3, 1.0), chords=(1.0, 1.0), leading_parts=(0.5, 0.5))
    >>> round(outline.area(Patch(0.6, 0.0, 0.2)), 6), round(outline.lever(Patch(0.6, 0.0, 0.2)), 6)
    (0.16, 0.4)
    """

    radius: float
    stations: tuple[float, ...]
    chords: tuple[float, ...]
    leading_parts: tuple[float, ...] | None = None

    def chord(self, station: float) -> float:
        """The chord at r/R = ``station``."""
        return self._between(station, self.chords, at_tip=0.0)

    def leading_part(self, station: float) -> float:
        """The distance from the leading edge back to the spindle axis."""
        if self.leading_parts is None:
            raise ValueError("the outline does not say where the spindle axis lies")
        return self._between(station, self.leading_parts, at_tip=self.leading_parts[-1] - self.chords[-1] / 2)

    def area(self, patch: Patch) -> float:
        """The patch's area in m²."""
        return (patch.end - patch.start) * self._integral(self.chord, patch.inner)

    def lever(self, patch: Patch) -> float:
        """How far the patch's centroid lies ahead of the spindle axis, in m."""
        middle = (patch.start + patch.end) / 2

        def moment(station: float) -> float:
            chord = self.chord(station)
            return chord * (self.leading_part(station) - middle * chord)

        return self._integral(moment, patch.inner) / self._integral(self.chord, patch.inner)

    def _between(self, station: float, values: tuple[float, ...], at_tip: float) -> float:
        if not self.stations[0] <= station <= 1:
            raise ValueError(f"r/R = {station:g} is outside the outline, which runs from {self.stations[0]:g} to 1")
        stations, values = (*self.stations, 1.0), (*values, at_tip)
        outer = max(1, bisect_left(stations, station))
        share = (station - stations[outer - 1]) / (stations[outer] - stations[outer - 1])
        return values[outer - 1] + share * (values[outer] - values[outer - 1])

    def _integral(self, strip: Callable[[float], float], inner: float) -> float:
        # Simpson's rule is exact, as each integrand is at most quadratic between stations.
        knots = [inner, *(station for station in self.stations if inner < station < 1), 1.0]
        return self.radius * sum(
            (b - a) * (strip(a) + 4 * strip((a + b) / 2) + strip(b)) / 6 for a, b in pairwise(knots)
        )
