"""The shape of a blade section, and the two packaged shapes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icemill.models.numeric import Array, Numbers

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


@dataclass(frozen=True)
class Surface:
    """One side of a section: offsets outward from the chord line, at stations that ascend from 0 to 1.

    Both are fractions of the chord. An offset above zero at station 0 is a flat nose.
    """

    stations: tuple[float, ...]
    offsets: tuple[float, ...]

    @classmethod
    def through(cls, stations: Numbers, offsets: Numbers) -> "Surface":
        return cls(tuple(map(float, stations)), tuple(map(float, offsets)))

    def at(self, stations: Array) -> Array:
        """Offsets between the given ones: a cubic in √x, which follows a round nose and never overshoots."""
        from scipy.interpolate import PchipInterpolator

        return np.asarray(PchipInterpolator(np.sqrt(self.stations), self.offsets)(np.sqrt(stations)))

    def scaled(self, factor: float) -> "Surface":
        return Surface(self.stations, tuple(factor * offset for offset in self.offsets))


@dataclass(frozen=True)
class Section:
    """A blade section with its chord in m. The suction side is the blade's back, and the pressure side its face."""

    chord: float
    suction: Surface
    pressure: Surface

    def thickness_at(self, stations: Array) -> Array:
        """The thickness in m at fractions of the chord."""
        return self.chord * (self.suction.at(stations) + self.pressure.at(stations))

    @cached_property
    def thickness(self) -> float:
        """The greatest thickness, in m."""
        return float(self.thickness_at(np.union1d(self.suction.stations, self.pressure.stations)).max())

    def with_thickness(self, thickness: float) -> "Section":
        """The same shape with every offset scaled."""
        factor = thickness / self.thickness
        return Section(self.chord, self.suction.scaled(factor), self.pressure.scaled(factor))

    def without_camber(self) -> "Section":
        """The same thicknesses about a straight mean line."""
        stations = np.union1d(self.suction.stations, self.pressure.stations)
        # Stations that differ by rounding would leave a step between them.
        stations = stations[np.append(True, np.diff(np.sqrt(stations)) > _SAME_STATION)]
        side = Surface.through(stations, self.thickness_at(stations) / (2.0 * self.chord))
        return Section(self.chord, side, side)


def series_chord(diameter: float, area_ratio: float, blades: int) -> float:
    """c = 1.970 D EAR/Z, the chord at 0.8R of a Wageningen B-series blade (Oosterveld and van Oossanen 1975).

    >>> round(series_chord(4.0, 0.7, 4), 3)
    1.379
    """
    return SERIES_CHORD * diameter * area_ratio / blades


def sharp_section(chord: float, thickness: float) -> Section:
    """The NACA 66 (TMB modified) thickness form, without camber.

    >>> round(sharp_section(1.7, 0.09).thickness, 6)
    0.09
    """
    stations, offsets = np.transpose(_NACA_66)
    side = Surface.through(stations, offsets * thickness / chord)
    return Section(chord, side, side)


def blunt_section(chord: float, thickness: float, exponent: float = BLUNT_EXPONENT) -> Section:
    """A half-thickness of (t/2)(1 − (1 − x/0.45c)^n)^(1/n) up to 0.45c, and the sharp section's tail behind that.

    Choice: the paper's coordinates are unpublished. n = 2.4 is calibrated, so that the sharp section comes near the
    paper's resistance ratio of 0.76.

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
