"""Warnings about values that are valid but do not suit each other. Each names the likely slip."""

import math
from collections.abc import Iterator

from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import tables_in
from icemill.errors import Fault
from icemill.models.constants import KNOT, RPM, WATER_DENSITY


def implausible_values(case: Case) -> Iterator[Fault]:
    """Every implausible value of a case: those outside their table's usual ranges, and then those between tables."""
    for prefix, table in tables_in(case):
        yield from (Fault((prefix + one.key).rstrip("."), one.message) for one in table.implausible())
    for check in (_speeds, _hub, _inertia, _thrust_and_power, _displacement, _open_water):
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
