"""Warnings about values that are valid but implausible. Each names the likely slip."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import tables_in
from icemill.errors import Fault
from icemill.models.constants import DEGREE, KNOT, RPM, WATER_DENSITY


@dataclass(frozen=True)
class _Usual:
    """The range that real ships lie well inside, in the unit that people use, and the slips that lead out of it."""

    low: float
    high: float
    unit: str = ""
    size: float = 1.0
    if_low: str = "check the value and its unit"
    if_high: str = "check the value and its unit"

    def doubt(self, key: str, value: object) -> Iterator[Fault]:
        # Zero is a decision, not a slip of units.
        if isinstance(value, int | float) and value and not self.low <= (amount := value / self.size) <= self.high:
            unit = f" {self.unit}".rstrip()
            slip = self.if_low if amount < self.low else self.if_high
            yield Fault(key, f"{amount:.6g}{unit} is outside the usual {self.low:g} to {self.high:g}{unit}; {slip}")


def _metres(low: float, high: float) -> _Usual:
    return _Usual(low, high, "m", 1, "were metres written as mm?", "were millimetres written as m?")


def _degrees(low: float, high: float) -> _Usual:
    return _Usual(low, high, "deg", DEGREE, "were radians written as deg?", "is it measured from the vertical?")


_PROPELLER_SPEED = _Usual(30, 1200, "rpm", RPM, "was rev/s written as rpm?", "was rpm written as rad/s or Hz?")
_POWER = _Usual(0.05, 100, "MW", 1e6, "was MW written as kW, or kW as W?", "was kW written as MW?")
_SHIP_SPEED = _Usual(0, 30, "kn", KNOT, if_high="were knots written as m/s?")
_SHAFT_DIAMETER = _metres(0.01, 2)
_DRIVE = {
    "power": _POWER,
    "overtorque": _Usual(1, 4, "", 1, "it is the whole limit, so 50 % over is 1.5", "is it a percentage?"),
    "response_time": _Usual(0, 10, "s", 1, if_high="were milliseconds written as s?"),
}
# By the table's place in the case, without the numbers of list entries.
_USUAL: Mapping[str, Mapping[str, _Usual]] = {
    "propeller.": {
        "diameter": _metres(0.4, 12),
        "blade_thickness": _metres(0.004, 0.4),
        "depth": _metres(0.2, 25),
        "area_ratio": _Usual(0.25, 1.3, if_low="is it the area of one blade?"),
        "pitch_ratio": _Usual(0.35, 2, if_high="is it the pitch, and not pitch over diameter?"),
        "profile": _Usual(0.4, 1.5, if_low="blunt is 1 and sharp 0.8", if_high="is it a percentage?"),
        "nominal_speed": _PROPELLER_SPEED,
        "bollard_speed": _PROPELLER_SPEED,
        "archer_number": _Usual(15, 60, if_low="is it a damping ratio?"),
    },
    "drive.": _DRIVE,
    "second_drive.": _DRIVE,
    "ship.": {
        "length": _metres(8, 450),
        "breadth": _metres(2.5, 80),
        "draught": _metres(0.7, 28),
        "entrance_angle": _degrees(5, 90),
        "waterline_angle": _degrees(5, 90),
        "open_water_speed": _SHIP_SPEED,
        "added_mass": _Usual(0, 0.5, if_high="it is the added share alone, so 10 % is 0.1"),
        "thrust_deduction": _Usual(0, 0.4, if_high="is it 1 − t, and not t?"),
        "wake_fraction": _Usual(0, 0.6, if_high="is it 1 − w, and not w?"),
    },
    "ice.": {
        "strength": _Usual(0.8, 10, "MPa", 1e6, "is it the flexural strength, or MPa written as kPa?", "is it in kPa?"),
        "level_thickness": _Usual(0.01, 6, "m", 1, if_high="were centimetres written as m?"),
        "consolidated_thickness": _Usual(0.05, 10, "m", 1, if_high="is it the keel's depth, or in centimetres?"),
        "build_up_time": _Usual(0, 10, "s", 1, if_high="were milliseconds written as s?"),
    },
    "ice.ridge.": {"keel_depth": _metres(0.05, 50), "keel_angle": _degrees(3, 90)},
    "transit.": {"entry_speed": _SHIP_SPEED, "power": _POWER},
    "shaftline.": {"modal_damping": _Usual(0, 0.2, if_high="is it a percentage or a logarithmic decrement?")},
    "shaftline.spring.": {
        "stiffness": _Usual(1e-3, 1e6, "MN*m/rad", 1e6, "was MN*m written as N*m?", "was N*m written as MN*m?"),
        "length": _metres(0.01, 150),
        "outer_diameter": _SHAFT_DIAMETER,
        "shear_modulus": _Usual(3, 100, "GPa", 1e9, "was GPa written as MPa?", "is it Young's modulus?"),
        "density": _Usual(1000, 10000, "kg/m^3", 1, "was t/m^3 written as kg/m^3?"),
        "damping_ratio": _Usual(0, 0.3, if_high="is it a percentage, a logarithmic decrement or a coupling's ψ?"),
        "tensile_strength": _Usual(200, 2000, "MPa", 1e6),
    },
    "shaftline.spring.section.": {"length": _metres(0.001, 150), "outer_diameter": _SHAFT_DIAMETER},
}


def doubts_about(case: Case) -> Iterator[Fault]:
    """Every implausible value of a case."""
    for prefix, table in tables_in(case):
        place = "".join(f"{part}." for part in prefix.split(".")[:-1] if not part.isdecimal())
        for name, usual in _USUAL.get(place, {}).items():
            if table.has(name):
                yield from usual.doubt(prefix + name, getattr(table, name))
        yield from (Fault((prefix + doubt.key).rstrip("."), doubt.message) for doubt in table.doubts())
    for check in (_speeds, _hub, _inertia, _thrust, _power, _displacement, _open_water):
        yield from check(case)


def _speeds(case: Case) -> Iterator[Fault]:
    bollard, nominal = case.propeller.bollard_speed, case.propeller.nominal_speed
    if bollard and nominal and bollard > nominal * (1 + 1e-9):
        yield Fault(
            "propeller.bollard_speed",
            f"{bollard / RPM:.4g} rpm is above the nominal speed of {nominal / RPM:.4g} rpm, although a propeller "
            "turns no faster at bollard; were the two swapped?",
        )
    entry, free = case.transit.entry_speed, case.ship.open_water_speed
    if entry and free and entry > free * 1.02:
        yield Fault(
            "transit.entry_speed",
            f"{entry / KNOT:.3g} kn is above the open-water speed of {free / KNOT:.3g} kn; were knots written as m/s?",
        )


def _hub(case: Case) -> Iterator[Fault]:
    hub, diameter = case.propeller.hub_diameter, case.propeller.diameter
    if hub and diameter and not 0.12 <= hub / diameter <= 0.55:
        yield Fault(
            "propeller.hub_diameter",
            f"{hub:g} m is {hub / diameter:.2g} of the diameter, where 0.15 to 0.45 is usual; "
            "is one of the two a radius, or in another unit?",
        )


def _inertia(case: Case) -> Iterator[Fault]:
    """Real propellers have an inertia of about 3 to 15 kg/m³ times D⁵."""
    diameter, line = case.propeller.diameter, case.shaftline
    if diameter is None:
        return
    inertias = [("transit.inertia", case.transit.inertia, 1000)]
    if line.mass:
        index = [mass.name for mass in line.mass].index(line.propeller or line.mass[-1].name)
        mass = line.mass[index]
        name, inertia = ("inertia", mass.inertia) if mass.gd2 is None else ("gd2", mass.gd2 / 4)
        inertias.append((f"shaftline.mass.{index}.{name}", inertia, 60))
    for key, inertia, most in inertias:
        if inertia is not None and not 0.7 <= inertia / diameter**5 <= most:
            small = inertia < diameter**5
            slip = "was t*m^2 or kgf*m*s^2 written as kg*m^2" if small else "was kg*m^2 written as t*m^2, or is it GD²"
            yield Fault(
                key,
                f"an inertia of {inertia:.6g} kg*m^2 is too {'small' if small else 'large'} for a propeller of "
                f"{diameter:g} m, which has about {8 * diameter**5:.2g} kg*m^2; {slip}, or is this not the propeller?",
            )


def _thrust(case: Case) -> Iterator[Fault]:
    """An ideal open propeller gives (2ρA)^⅓ P^⅔ at bollard, and one in a nozzle 1.26 times that."""
    thrust, diameter = case.propeller.bollard_thrust, case.propeller.diameter
    power = (case.drive.power or 0) + (case.second_drive.power or 0)
    if thrust and diameter and power:
        ideal = (2 * WATER_DENSITY * math.pi / 4 * diameter**2 * power**2) ** (1 / 3)
        if not 0.25 <= thrust / ideal <= (1.3 if case.propeller.ducted else 1.0):
            yield Fault(
                "propeller.bollard_thrust",
                f"{thrust / 1e3:.6g} kN does not suit this power and diameter, which give about "
                f"{0.65e-3 * ideal:.0f} kN; is it the whole ship's pull, or were tonnes and kN mixed up?",
            )


def _power(case: Case) -> Iterator[Fault]:
    """At its nominal speed a propeller absorbs the rated power with a K_Q of about 0.01 to 0.1."""
    speed, diameter = case.propeller.nominal_speed, case.propeller.diameter
    power = (case.drive.power or 0) + (case.second_drive.power or 0)
    if speed and diameter and power:
        coefficient = power / speed / (WATER_DENSITY * (speed / math.tau) ** 2 * diameter**5)
        if not 0.003 <= coefficient <= 0.3:
            yield Fault(
                "propeller.nominal_speed",
                f"{speed / RPM:.4g} rpm with this power and diameter means K_Q = {coefficient:.2g}, where 0.01 to 0.1 "
                "is usual; is it the motor's speed, or is one of the three in the wrong unit?",
            )


def _displacement(case: Case) -> Iterator[Fault]:
    ship = case.ship
    if ship.displacement and ship.length and ship.breadth and ship.draught:
        block = ship.displacement / (WATER_DENSITY * ship.length * ship.breadth * ship.draught)
        if not 0.25 <= block <= 1.05:
            yield Fault(
                "ship.displacement",
                f"{ship.displacement / 1e3:.6g} t means a block coefficient of {block:.2g}, where 0.4 to 0.9 is usual; "
                "were tonnes and kg mixed up?",
            )


def _open_water(case: Case) -> Iterator[Fault]:
    curves = case.propeller.open_water
    if curves and curves["KQ"][0] > 0.5 * curves["KT"][0] > 0:
        yield Fault("propeller.open_water", "K_Q is usually about a seventh of K_T, and here is not; is it 10 K_Q?")
