"""Load cases for a finite-element model, and the rules' five on a blade with their torques about the spindle axis."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

from icemill.rules.classes import IceClass
from icemill.rules.working import Sheet, Working

__all__ = [
    "BladeCase",
    "BladeOutline",
    "LoadCase",
    "Patch",
    "blade_cases",
    "blade_load",
    "case_spindle_torque",
    "half_case",
]


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """A force for a finite-element model, spread evenly over an area."""

    name: str  #: The case's name in the rule.
    place: str  #: Where it acts.
    direction: str  #: Which way it acts.
    force: float = field(metadata={"unit": "N"})  #: In N.
    area: float | None = field(metadata={"unit": "m^2"})  #: In m². None where the geometry is not known.
    pressure: float | None = field(metadata={"unit": "Pa"})  #: In Pa. None without the area.
    working: Working  #: Of the force.


def load_case(name: str, working: Working, area: float | None, *, place: str, direction: str) -> LoadCase:
    return LoadCase(
        name=name,
        place=place,
        direction=direction,
        force=working.value,
        area=None if area is None else float(area),
        pressure=None if area is None else working.value / area,
        working=working,
    )


def half_case(name: str, whole: LoadCase) -> LoadCase:
    """The unsymmetric form of a thruster's load case: half the force, on one half of the area.
    Source: NR584 Sec 6, Tab 1 and 7; FSICR Tables 6-16 and 6-20.

    Args:
        name: Of the new case.
        whole: The symmetric case.
    """
    sheet = Sheet(f"{whole.working.name}, unsymmetric", whole.working.citation)
    working = sheet.result(f"F = 0.5·{whole.working.symbol}", 0.5 * sheet.include(whole.working), whole.working.unit)
    area = None if whole.area is None else whole.area / 2
    return load_case(name, working, area, place=f"one half of the {whole.place}", direction=whole.direction)


@dataclass(frozen=True)
class Patch:
    """Part of a blade, out to its tip."""

    inner: float  #: The r/R at which it starts.
    start: float  #: Its front, as a share of the chord from the leading edge.
    end: float  #: Its back, as such a share.


@dataclass(frozen=True, kw_only=True)
class BladeOutline:
    """A blade's expanded outline, straight between its stations, which gives each load case its area and lever.

    *Choice:* an outline that stops short of the tip closes there to a point, in line with its last mid-chord.

    >>> outline = BladeOutline(radius=2.0, stations=(0.3, 1.0), chords=(1.0, 1.0), leading_parts=(0.5, 0.5))
    >>> round(outline.area(Patch(0.6, 0.0, 0.2)), 6), round(outline.lever(Patch(0.6, 0.0, 0.2)), 6)
    (0.16, 0.4)
    """

    radius: float  #: Of the propeller, in m.
    stations: tuple[float, ...]  #: r/R, ascending.
    chords: tuple[float, ...]  #: At each, in m.
    #: From the leading edge to the spindle axis, in m. Negative where skew puts the edge behind it.
    leading_parts: tuple[float, ...] | None = None

    def chord(self, station: float) -> float:
        """The chord at a station, in m.

        Args:
            station: r/R.
        """
        return self._between(station, self.chords, at_tip=0.0)

    def leading_part(self, station: float) -> float:
        """The part of the chord from the leading edge back to the spindle axis, in m.

        Args:
            station: r/R.
        """
        if self.leading_parts is None:
            raise ValueError("the outline does not say where the spindle axis lies")
        return self._between(station, self.leading_parts, at_tip=self.leading_parts[-1] - self.chords[-1] / 2)

    def area(self, patch: Patch) -> float:
        """The area of a patch, in m².

        Args:
            patch: Part of this blade.
        """
        return (patch.end - patch.start) * self._integral(self.chord, patch.inner)

    def lever(self, patch: Patch) -> float:
        """How far a patch's centroid lies ahead of the spindle axis, in m.

        Args:
            patch: Part of this blade.
        """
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


@dataclass(frozen=True)
class BladeCase:
    """One row of the rules' table of blade loads, each of which is a uniform pressure."""

    name: str  #: Its number in the table.
    share: float  #: Of the larger of `forces`.
    forces: tuple[str, ...]  #: "F_b", "F_f" or both.
    side: str  #: "back" or "face".
    patch: Patch  #: The loaded part.
    extent: str  #: The same in words.
    subject: str = field(default="blade_cases", compare=False)  #: By which the rules' table is cited.

    @property
    def backward(self) -> bool:
        """Whether the load bends the blade backwards."""
        return self.side == "back"


_LEADING = (Patch(0.6, 0.0, 0.2), "0.6R to the tip, first 0.2 of the chord")
_LEADING_HALF = (Patch(0.6, 0.0, 0.5), "0.6R to the tip, first 0.5 of the chord")
_TIP = (Patch(0.9, 0.0, 1.0), "beyond 0.9R")
_TRAILING = (Patch(0.6, 0.8, 1.0), "0.6R to the tip, last 0.2 of the chord")
_TRAILING_CASE = BladeCase("5", 0.6, ("F_b", "F_f"), "face", *_TRAILING)
_OPEN_CASES = (
    BladeCase("1", 1.0, ("F_b",), "back", *_LEADING),
    BladeCase("2", 0.5, ("F_b",), "back", *_TIP),
    BladeCase("3", 1.0, ("F_f",), "face", *_LEADING),
    BladeCase("4", 0.5, ("F_f",), "face", *_TIP),
)
_DUCTED_CASES = (_OPEN_CASES[0], BladeCase("3", 1.0, ("F_f",), "face", *_LEADING_HALF))


def blade_cases(
    ice_class: IceClass, *, ducted: bool, controllable_pitch: bool, reversing: bool
) -> tuple[BladeCase, ...]:
    """The blade load cases that apply, in order. Case 5 is for a propeller that reverses,
    or under the FSICR for a fixed pitch.
    Source: NR584 Sec 3, Tab 3 and 4; UR I3 Tables 4 and 5; FSICR Tables 6-4 and 6-5.

    Args:
        ice_class: One of `ICE_CLASSES`.
        ducted, controllable_pitch, reversing: Whether the propeller is ducted, has such a pitch, and turns both ways.

    >>> [case.name for case in blade_cases(ICE_CLASSES["IA"], ducted=True, controllable_pitch=False, reversing=False)]
    ['1', '3', '5']
    """
    trailing = not controllable_pitch if ice_class.rules.trailing_edge_case_by_pitch else reversing
    cases, subject = (_DUCTED_CASES, "blade_cases_ducted") if ducted else (_OPEN_CASES, "blade_cases_open")
    return tuple(replace(case, subject=subject) for case in cases + ((_TRAILING_CASE,) if trailing else ()))


def blade_load(
    ice_class: IceClass, case: BladeCase, *, backward: float, forward: float, outline: BladeOutline | None = None
) -> LoadCase:
    """One case's load on a blade: the force in N, and with an outline the area in m² and the pressure in Pa.
    Source: NR584 Sec 3, Tab 3 and 4; UR I3 Tables 4 and 5; FSICR Tables 6-4 and 6-5.

    Args:
        ice_class: One of `ICE_CLASSES`.
        case: One of the `blade_cases`.
        backward, forward: F_b and F_f, in N.
        outline: The blade's, if it is known.

    >>> case = blade_cases(ICE_CLASSES["IA"], ducted=False, controllable_pitch=True, reversing=False)[1]
    >>> blade_load(ICE_CLASSES["IA"], case, backward=800e3, forward=600e3).force
    400000.0
    """
    sheet = Sheet(f"Blade load case {case.name}", ice_class.rules.cite(case.subject))
    known = {"F_b": (backward, "backward blade force"), "F_f": (forward, "forward blade force")}
    force = max(sheet.put(symbol, known[symbol][0], "kN", known[symbol][1]) for symbol in case.forces)
    text = case.forces[0] if len(case.forces) == 1 else f"max({', '.join(case.forces)})"
    working = sheet.result(f"F = {text}" if case.share == 1 else f"F = {case.share}·{text}", case.share * force, "kN")
    area = outline.area(case.patch) if outline else None
    direction = f"{'backward' if case.backward else 'forward'}, normal to the {case.side}"
    return load_case(case.name, working, area, place=f"{case.side}, {case.extent}", direction=direction)


def case_spindle_torque(
    ice_class: IceClass, loads: Iterable[tuple[BladeCase, float]], outline: BladeOutline, *, backward: bool
) -> Working:
    """The largest torque about the spindle axis, in N·m: Q_sb of the cases on the back, or Q_sf of those on the face.

    *Choice:* the lever is that of the patch's centroid on the expanded outline, taken as flat.
    Source: NR584 Sec 3, 2.3.7; UR I3 5.3.7; FSICR 6.5.1.7.

    Args:
        ice_class: One of `ICE_CLASSES`.
        loads: Each case with its force, in N.
        outline: The blade's, with its leading parts.
        backward: Whether to take the cases on the back.

    >>> outline = BladeOutline(radius=2.0, stations=(0.3, 1.0), chords=(1.0, 1.0), leading_parts=(0.5, 0.5))
    >>> case = blade_cases(ICE_CLASSES["IA"], ducted=False, controllable_pitch=True, reversing=False)[0]
    >>> round(case_spindle_torque(ICE_CLASSES["IA"], [(case, 1e6)], outline, backward=True).value)
    400000
    """
    name, symbol = ("Backward", "Q_sb") if backward else ("Forward", "Q_sf")
    sheet = Sheet(f"{name} spindle torque", ice_class.rules.cite("spindle_torque"))
    torques = {}
    for case, force in loads:
        if case.backward == backward:
            F = sheet.put(f"F_{case.name}", force, "kN", f"load case {case.name}")
            x = sheet.put(f"x_{case.name}", abs(outline.lever(case.patch)), "m", "its lever about the spindle axis")
            torques[f"F_{case.name}·x_{case.name}"] = F * x
    sheet.note("Choice: each lever is that of the loaded area's centroid, on the expanded outline.")
    text = f"max({', '.join(torques)})" if len(torques) > 1 else next(iter(torques))
    return sheet.result(f"{symbol} = {text}", max(torques.values()), "kN·m")
