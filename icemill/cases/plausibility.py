"""Warnings about values that are valid but do not suit each other. Each names the likely slip."""

import math
from collections.abc import Iterator

from icemill.cases.importers.parts import Parts
from icemill.cases.schema.case import Case
from icemill.cases.schema.drive import Drive
from icemill.cases.schema.keys import Usual, tables_in
from icemill.cases.schema.propeller import Propeller
from icemill.cases.schema.shaftline import Section, Shaftline, Spring
from icemill.errors import Fault
from icemill.models.constants import KNOT, RPM, WATER_DENSITY

_RIG_INERTIA = 5.0  # kg*m^2, of all its masses
_RIG_DIAMETER = 1.0  # m
_TYPICAL_KQ = 0.04  # at bollard


def implausible_values(case: Case) -> Iterator[Fault]:
    """Every implausible value of a case: those outside their table's usual ranges, and then those between tables."""
    small = _ranges_if_small(case)
    for prefix, table in tables_in(case):
        ranges = small.get(type(table), {})
        faults = [fault for fault in table.implausible() if fault.key not in ranges]
        for name, usual in ranges.items():
            if table.has(name) and (warning := usual.warning(getattr(table, name))):
                faults.append(Fault(name, warning))
        yield from (Fault((prefix + one.key).rstrip("."), one.message) for one in faults)
    for check in (_speeds, _hub, _inertia, _thrust_and_power, _torque_limits, _displacement, _open_water):
        yield from check(case)


def _ranges_if_small(case: Case) -> dict[type, dict[str, Usual]]:
    """The ranges that replace a ship's for a test rig or a model, known by its inertias and its propeller."""
    inertia = sum(mass.inertia or (mass.gd2 or 0) / 4 for mass in case.shaftline.mass) or case.transit.inertia
    if not inertia or inertia > _RIG_INERTIA or (case.propeller.diameter or 0) > _RIG_DIAMETER:
        return {}
    # With the whole line's inertia, a spring gives between half a hertz and 3 kHz.
    softest, stiffest = (float(f"{inertia * (math.tau * hertz) ** 2:.1g}") for hertz in (0.5, 3000))
    slips = "was kN*m or MN*m written as N*m?", "was N*m written as kN*m or MN*m, or t*m^2 as kg*m^2?"
    sizes = {"length": Usual.metres(0.001, 10), "outer_diameter": Usual.metres(0.002, 0.3)}
    speed = Usual(20, 6000, "rpm", RPM, "was rev/s written as rpm?", "was rpm written as rad/s or Hz?")
    return {
        Spring: {"stiffness": Usual(softest, stiffest, "N*m/rad", 1, *slips), **sizes},
        Section: sizes,
        Drive: {"power": Usual(0.01, 1000, "kW", 1e3, "was kW written as W?", "was W or kW written as kW or MW?")},
        Propeller: {
            "diameter": Usual.metres(0.05, _RIG_DIAMETER),
            "blade_thickness": Usual.metres(0.0005, 0.1),
            "depth": Usual.metres(0.03, 25),
            "nominal_speed": speed,
            "bollard_speed": speed,
        },
    }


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


def _thrust_and_power(case: Case) -> Iterator[Fault]:
    thrust, speed, diameter = case.propeller.bollard_thrust, case.propeller.nominal_speed, case.propeller.diameter
    power = (case.drive.power or 0) + (case.second_drive.power or 0)
    # An ideal open propeller gives (2ρA)^⅓ P^⅔ at bollard, and one in a nozzle 1.26 times that.
    if thrust and diameter and power:
        ideal = (2 * WATER_DENSITY * math.pi / 4 * diameter**2 * power**2) ** (1 / 3)
        if not 0.25 <= thrust / ideal <= (1.3 if case.propeller.ducted else 1.0):
            yield Fault(
                "propeller.bollard_thrust",
                f"{thrust / 1e3:.6g} kN does not suit this power and diameter, which give about "
                f"{0.65e-3 * ideal:.0f} kN; is it the whole ship's pull, or were tonnes and kN mixed up?",
            )
    # At its nominal speed a propeller absorbs the rated power with a K_Q of about 0.01 to 0.1.
    if speed and diameter and power:
        coefficient = power / speed / (WATER_DENSITY * (speed / math.tau) ** 2 * diameter**5)
        if not 0.003 <= coefficient <= 0.3:
            yield Fault(
                "propeller.nominal_speed",
                f"{speed / RPM:.4g} rpm with this power and diameter means K_Q = {coefficient:.2g}, where 0.01 to 0.1 "
                "is usual; is it the motor's speed, or is one of the three in the wrong unit?",
            )


def _torque_limits(case: Case) -> Iterator[Fault]:
    """A drive's torques are those of its own shaft, which a gear sets apart from the propeller's."""
    speed, diameter = case.propeller.bollard_speed or case.propeller.nominal_speed, case.propeller.diameter
    power = (case.drive.power or 0) + (case.second_drive.power or 0)
    if not speed and diameter:
        speed = math.tau * (power / (math.tau * WATER_DENSITY * _TYPICAL_KQ * diameter**5)) ** (1 / 3)
    for table, drive in ("drive", case.drive), ("second_drive", case.second_drive):
        top = max(drive.torque_curve["torque"]) if drive.torque_curve else None
        for name, torque in (
            ("torque_limit", drive.torque_limit),
            ("torque_curve", top),
            ("peak_torque", drive.peak_torque),
        ):
            if not (torque and speed and drive.power):
                continue
            ratio = _speed_ratio(case.shaftline, table)
            rated = drive.power / (speed * ratio)
            multiple = torque / rated
            # It is the propeller's figure if it suits that shaft better than the drive's.
            is_propellers = ratio > 1.4 and multiple > 2.2 and 0.85 < multiple / ratio < 4
            if is_propellers or not 0.6 <= multiple <= 4:
                slip = "is it in another unit, or that of a shaft beyond a gear?"
                if is_propellers:
                    slip = f"is it the propeller's, which is {torque / ratio / 1e3:.4g} kN*m before the gear?"
                yield Fault(
                    f"{table}.{name}",
                    f"{torque / 1e3:.6g} kN*m is {multiple:.2g} times the {rated / 1e3:.3g} kN*m of rated power at the "
                    f"drive's own shaft; {slip}",
                )


def _speed_ratio(line: Shaftline, drive: str) -> float:
    """The speed of a drive's mass over the propeller's."""
    if not line.gear:
        return 1.0
    parts = Parts(
        [{"name": mass.name} for mass in line.mass],
        [{"from": spring.from_, "to": spring.to} for spring in line.spring],
        [{"from": gear.from_, "to": gear.to, "ratio": gear.ratio} for gear in line.gear],
    )
    ratio = parts.speeds(line.propeller or line.mass[-1].name)[getattr(line, drive) or line.mass[0].name]
    return ratio if 0 < ratio < math.inf else 1.0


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
