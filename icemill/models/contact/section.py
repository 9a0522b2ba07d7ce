"""The shape of a blade section: the two packaged shapes, or one read from coordinates.

Coordinates are taken as people give them: corrected where that is unambiguous, else refused with the reason.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from icemill.models.arrays import formula
from icemill.models.numeric import Array, Numbers

__all__ = [
    "Outline",
    "Section",
    "Surface",
    "blunt_section",
    "outline_from_contour",
    "outline_from_sides",
    "series_chord",
    "sharp_section",
]

BLUNT_EXPONENT = 2.4
THICKEST_STATION = 0.45
# Chord at 0.8R over D·EAR/Z, for the Wageningen B-series with four blades or more.
SERIES_CHORD = 1.970
_SAME_STATION = 1e-6

# The NACA 66 (TMB modified) thickness form of Brockett (1966): x/c, and half-thickness over t.
_NACA_66 = (
    (0.0, 0.0), (0.005, 0.0665), (0.0075, 0.0812), (0.0125, 0.1044), (0.025, 0.1466), (0.05, 0.2066),
    (0.075, 0.2525), (0.1, 0.2907), (0.15, 0.3521), (0.2, 0.4), (0.25, 0.4363), (0.3, 0.4637), (0.35, 0.4832),
    (0.4, 0.4952), (0.45, 0.5), (0.5, 0.4962), (0.55, 0.4846), (0.6, 0.4653), (0.65, 0.4383), (0.7, 0.4035),
    (0.75, 0.3612), (0.8, 0.311), (0.85, 0.2532), (0.9, 0.1877), (0.95, 0.1143), (1.0, 0.0333),
)  # fmt: skip

LeadingEdge: TypeAlias = Literal["low x", "high x"]

FEWEST_POINTS = 5
# The leading edge, and this many more within EDGE of it, fix an edge's shape.
FEWEST_EDGE_POINTS = 3
EDGE = 0.2
# Sides that overlap by less than this share of the thickness differ only by rounding.
ROUNDING = 0.005
# The two sides must reach the same ends, to within this share of the chord.
END_GAP = 0.01
STEEPEST_CHORD = np.radians(5.0)
# Over four times the distance from the end, a round nose doubles its thickness and a wedge quadruples it.
ROUND_GROWTH = 2.5
CLEAR_DIFFERENCE = 0.6


@dataclass(frozen=True)
class Surface:
    """One side of a section."""

    stations: tuple[float, ...]  #: Fractions of the chord, ascending from 0 to 1.
    #: Outward from the chord line, as fractions of the chord. One above zero at station 0 is a flat nose.
    offsets: tuple[float, ...]

    @classmethod
    def through(cls, stations: Numbers, offsets: Numbers) -> "Surface":
        """A surface from lists or arrays.

        Args:
            stations, offsets: Fractions of the chord.
        """
        return cls(tuple(map(float, stations)), tuple(map(float, offsets)))

    def at(self, stations: Numbers) -> Array:
        """The offsets as fractions of the chord, by a cubic in √x, which follows a round nose and never overshoots.

        Args:
            stations: Fractions of the chord.
        """
        from scipy.interpolate import PchipInterpolator

        return np.asarray(PchipInterpolator(np.sqrt(self.stations), self.offsets)(np.sqrt(stations)))

    def scaled(self, factor: float) -> "Surface":
        """A thicker or thinner side.

        Args:
            factor: On every offset.
        """
        return Surface(self.stations, tuple(factor * offset for offset in self.offsets))


@dataclass(frozen=True)
class Section:
    """A blade section."""

    chord: float  #: In m.
    suction: Surface  #: The blade's back.
    pressure: Surface  #: Its face.

    def thickness_at(self, stations: Numbers) -> Array:
        """The distance between the two sides at each station, in m.

        Args:
            stations: Fractions of the chord.
        """
        return self.chord * (self.suction.at(stations) + self.pressure.at(stations))

    @cached_property
    def thickness(self) -> float:
        """The greatest thickness, in m."""
        return float(self.thickness_at(np.union1d(self.suction.stations, self.pressure.stations)).max())

    def with_thickness(self, thickness: float) -> "Section":
        """The same shape with every offset scaled.

        Args:
            thickness: The greatest, in m.
        """
        factor = thickness / self.thickness
        return Section(self.chord, self.suction.scaled(factor), self.pressure.scaled(factor))

    def without_camber(self) -> "Section":
        """The same thicknesses about a straight mean line."""
        stations = np.union1d(self.suction.stations, self.pressure.stations)
        # Stations that differ by rounding would leave a step between them.
        stations = stations[np.append(True, np.diff(np.sqrt(stations)) > _SAME_STATION)]
        side = Surface.through(stations, self.thickness_at(stations) / (2.0 * self.chord))
        return Section(self.chord, side, side)


@formula
def series_chord(diameter: float, area_ratio: float, blades: int) -> float:
    """The Wageningen B-series' chord at 0.8R, in m: c = 1.970 D EAR/Z, from Oosterveld and van Oossanen (1975).

    Args:
        diameter: D, in m.
        area_ratio, blades: EAR, which is A_E/A_0, and the number of blades Z.

    >>> round(series_chord(4.0, 0.7, 4), 3)
    1.379
    """
    return SERIES_CHORD * diameter * area_ratio / blades


def sharp_section(chord: float, thickness: float) -> Section:
    """The NACA 66 (TMB modified) thickness form of Brockett (1966), without camber.

    Args:
        chord, thickness: The chord and the greatest thickness, in m.

    >>> round(sharp_section(1.7, 0.09).thickness, 6)
    0.09
    """
    stations, offsets = np.transpose(_NACA_66)
    side = Surface.through(stations, offsets * thickness / chord)
    return Section(chord, side, side)


def blunt_section(chord: float, thickness: float, exponent: float = BLUNT_EXPONENT) -> Section:
    """A section of half-thickness (t/2)(1 − (1 − x/0.45c)^n)^(1/n) up to 0.45c, with the sharp one's tail behind.

    Choice: the paper's coordinates are unpublished. n = 2.4 is calibrated, so that the sharp section comes near the
    paper's resistance ratio of 0.76.

    Args:
        chord, thickness: c, and the greatest thickness t, in m.
        exponent: n, dimensionless.

    >>> round(float(blunt_section(1.0, 0.1, exponent=2.0).thickness_at(np.array(0.09))), 5)  # an ellipse
    0.06
    """
    # Dense at the nose, which is fuller than √x.
    nose = np.linspace(0.0, 1.0, 121) ** 4
    tail = np.array([point for point in _NACA_66 if point[0] > THICKEST_STATION])
    stations = np.concatenate([THICKEST_STATION * nose, tail[:, 0]])
    offsets = np.concatenate([0.5 * (1.0 - (1.0 - nose) ** exponent) ** (1.0 / exponent), tail[:, 1]])
    side = Surface.through(stations, offsets * thickness / chord)
    return Section(chord, side, side)


class Outline(NamedTuple):
    """A section as read from coordinates."""

    section: Section  #: Scaled to unit chord.
    length: float  #: Its chord, in the coordinates' own unit.
    corrections: tuple[str, ...]  #: What had to be put right, in words.


def outline_from_contour(x: Numbers, y: Numbers, leading_edge: LeadingEdge | None = None) -> Outline:
    """A section, and what was corrected, from points that run round it, from any start and in either direction.

    Args:
        x, y: Along the chord and towards the suction side, in any one unit.
        leading_edge: Which end leads; judged from the shape if None.

    >>> x = [1, 0.5, 0.2, 0.1, 0.02, 0, 0.02, 0.1, 0.2, 0.5, 1]
    >>> y = [0, 0.04, 0.035, 0.027, 0.013, 0, -0.013, -0.027, -0.035, -0.04, 0]
    >>> outline_from_contour(x, y).section.thickness
    0.08
    """
    first, second = _split_contour(_points(x, y))
    if _mean_height(first) < _mean_height(second):
        first, second = second, first
    return _outline(first, second, leading_edge)


def outline_from_sides(
    upper: tuple[Numbers, Numbers], lower: tuple[Numbers, Numbers], leading_edge: LeadingEdge | None = None
) -> Outline:
    """A section, and what was corrected, from the points of each side, in any order of x.
    y is measured upward on both, towards the suction side.

    Args:
        upper, lower: The x and y of the suction side and of the pressure side, in any one unit.
        leading_edge: Which end leads; judged from the shape if None.
    """
    return _outline(_ascending(_points(*upper)), _ascending(_points(*lower)), leading_edge)


def _points(x: Numbers, y: Numbers) -> Array:
    points = np.column_stack([x, y]).astype(float)
    if not np.isfinite(points).all():
        raise ValueError("a coordinate is not a finite number")
    if len(points) < FEWEST_POINTS:
        raise ValueError(f"{len(points)} points are too few; give at least {FEWEST_POINTS} on each side")
    if np.ptp(points[:, 0]) == 0.0:
        raise ValueError("every point has the same x; x must run along the chord")
    return points


def _split_contour(points: Array) -> tuple[Array, Array]:
    """The two runs between the lowest and the highest x."""
    loop = np.roll(points, -int(points[:, 0].argmin()), axis=0)
    loop = np.vstack([loop, loop[:1]])
    turn = int(loop[:, 0].argmax())
    first, second = loop[: turn + 1], loop[turn:][::-1]
    for side in (first, second):
        backward = np.flatnonzero(np.diff(side[:, 0]) < 0.0)
        if backward.size:
            x, y = side[backward[0] + 1]
            raise ValueError(
                f"the outline doubles back at x = {x:g}, y = {y:g}; list the points in order round the section"
            )
    return _without_end_faces(first), _without_end_faces(second)


def _without_end_faces(side: Array) -> Array:
    """A flat nose or a cut-off tail has several points at one x; a side keeps its own corner."""
    x = side[:, 0]
    return _ascending(side[np.flatnonzero(x == x[0])[-1] : np.flatnonzero(x == x[-1])[0] + 1])


def _ascending(side: Array) -> Array:
    side = np.unique(side, axis=0)
    repeated = np.flatnonzero(np.diff(side[:, 0]) == 0.0)
    if repeated.size:
        raise ValueError(f"one side has two different offsets at x = {side[repeated[0], 0]:g}; remove one")
    return side


def _mean_height(side: Array) -> float:
    return float(np.trapezoid(side[:, 1], side[:, 0]))


def _outline(upper: Array, lower: Array, leading_edge: LeadingEdge | None) -> Outline:
    corrections: list[str] = []
    if _mean_height(upper) < _mean_height(lower):
        upper, lower = lower, upper
        corrections.append("the suction side lay below the pressure side, so the two were exchanged")
    length = float(np.ptp(np.concatenate([upper[:, 0], lower[:, 0]])))
    section = _on_chord_line(upper, lower, length, corrections)
    _refuse_crossing(section)
    if min(len(upper), len(lower)) < FEWEST_POINTS:
        _refuse_sparse(section)  # So few points cannot tell the nose from the tail either.
    if leading_edge == "high x" or (leading_edge is None and _is_back_to_front(section, corrections)):
        section = Section(1.0, _mirrored(section.suction), _mirrored(section.pressure))
    _refuse_sparse(section)
    return Outline(section, length, tuple(corrections))


def _on_chord_line(upper: Array, lower: Array, length: float, corrections: list[str]) -> Section:
    """Scale to unit chord, and measure offsets from the line that joins the middles of the two ends."""
    ends = [0, -1]
    if np.abs(upper[ends, 0] - lower[ends, 0]).max() > END_GAP * length:
        raise ValueError(
            f"one side runs from x = {upper[0, 0]:g} to {upper[-1, 0]:g} and the other from {lower[0, 0]:g} to "
            f"{lower[-1, 0]:g}; both must reach the leading and the trailing edge"
        )
    upper, lower = _from_nose(upper, lower), _from_nose(lower, upper)
    nose, tail = (upper[ends, 1] + lower[ends, 1]) / 2.0
    tilt = abs(np.arctan((tail - nose) / length))
    if tilt > STEEPEST_CHORD:
        raise ValueError(
            f"the line from nose to tail lies at {np.degrees(tilt):.1f}° to the x axis; give the section at zero "
            "pitch, with x and y in one unit"
        )
    if tilt > np.radians(0.1):
        corrections.append(f"offsets were measured again from the nose-tail line, at {np.degrees(tilt):.2f}° to x")

    def surface(side: Array, outward: float) -> Surface:
        stations = (side[:, 0] - side[0, 0]) / np.ptp(side[:, 0])
        return Surface.through(stations, outward * (side[:, 1] - nose - (tail - nose) * stations) / length)

    return Section(1.0, surface(upper, 1.0), surface(lower, -1.0))


def _from_nose(side: Array, other: Array) -> Array:
    """The leading edge belongs to both sides, even if only one lists it."""
    return np.vstack([other[:1], side]) if other[0, 0] < side[0, 0] else side


def _refuse_crossing(section: Section) -> None:
    stations = np.union1d(section.suction.stations, section.pressure.stations)
    thickness = section.thickness_at(stations)
    if thickness.max() <= 1e-9:
        raise ValueError("the two sides coincide; measure y upward on both, so that it is negative below the chord")
    # Rounding is forgiven only towards the ends, where the sides meet anyway.
    allowed = np.where(np.abs(stations - 0.5) > 0.4, -ROUNDING * thickness.max(), 0.0)
    crossed = thickness <= allowed
    if crossed.any():
        raise ValueError(
            f"the section crosses itself at {stations[crossed][0]:.1%} of the chord from the lowest x; "
            "check the signs and the order of the offsets there"
        )


def _is_back_to_front(section: Section, corrections: list[str]) -> bool:
    """A nose is rounder than a tail, and the thickest part lies nearer to it."""
    stations = np.linspace(0.0, 1.0, 201)
    thickness = section.thickness_at(stations)
    thickest = float(stations[thickness >= 0.999 * thickness.max()].mean())
    mirrored = Section(1.0, _mirrored(section.suction), _mirrored(section.pressure))
    # An end's shape shows only as far in as its first point; before that it is interpolated.
    first_points = [side.stations[1] for each in (section, mirrored) for side in (each.suction, each.pressure)]
    near = float(np.clip(max(first_points), 0.01, 0.1))
    front, rear = _growth(section, near), _growth(mirrored, near)
    round_rear = rear < min(ROUND_GROWTH, front - CLEAR_DIFFERENCE)
    if round_rear and thickest > 0.51:
        corrections.append(
            "it seems to be back to front, being round and thickest at high x, and was turned round "
            '(leading_edge = "low x" keeps it as given)'
        )
        return True
    if round_rear or thickest > 0.53:
        raise ValueError(
            f"it may be back to front, being {'round at high x and ' if round_rear else ''}thickest at {thickest:.0%} "
            'of the chord; say which end leads with leading_edge = "low x" or "high x"'
        )
    return False


def _growth(section: Section, station: float) -> float:
    """How much more the section has thickened at four times a station than at the station."""
    end, near, far = section.thickness_at(station * np.array([0.0, 1.0, 4.0]))
    return float((far - end) / (near - end)) if near > end else np.inf


def _mirrored(side: Surface) -> Surface:
    return Surface.through(1.0 - np.array(side.stations[::-1]), side.offsets[::-1])


def _refuse_sparse(section: Section) -> None:
    for name, side in (("suction", section.suction), ("pressure", section.pressure)):
        at_edge = sum(0.0 < station <= 1.025 * EDGE for station in side.stations)
        if len(side.stations) < FEWEST_POINTS or at_edge < FEWEST_EDGE_POINTS:
            raise ValueError(
                f"the {name} side has too few points: {len(side.stations)}, with {at_edge} behind the leading edge in "
                f"the first {EDGE:.0%} of the chord; give at least {FEWEST_POINTS}, with {FEWEST_EDGE_POINTS} there"
            )
