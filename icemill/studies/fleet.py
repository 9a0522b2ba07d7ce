"""Real ships' published speeds in level ice, beside icemill's with no calibration.

What the sources do not give is assumed alike for every ship. Those values were set before any run: do not tune them.
"""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from icemill.cases.assembly.passage import METHODS
from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.drive import Drive
from icemill.cases.schema.propeller import Propeller
from icemill.cases.schema.ship import Ice, Ship
from icemill.cases.schema.transit import Transit as TransitTable
from icemill.dynamics.components.bridge import BESET_SPEED
from icemill.dynamics.components.hull import ship_surge
from icemill.dynamics.steady import steady_state
from icemill.dynamics.transit import Transit
from icemill.models.constants import KNOT
from icemill.models.numeric import interpolate
from icemill.models.ship import level_ice_resistance
from icemill.results.verification import FleetPoint

Row = Mapping[str, str]


@cache
def published() -> tuple[Row, ...]:
    text = (files("icemill.models") / "data" / "fleet_level_ice.csv").read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))


def case_of(row: Row, method: str) -> Case:
    """The ship in its level ice, entering at its published speed."""
    length, diameter, ducted = float(row["length_m"]), float(row["diameter_m"]), row["ducted"] == "true"
    entrance, parallel = (0.2, 0.55) if row["cargo"] == "true" else (0.3, 0.4)
    return Case(
        name=row["ship"],
        propeller=Propeller(
            diameter=diameter,
            blades=4,
            pitch_ratio=1.0 if ducted else 0.85,
            area_ratio=0.7,
            ducted=ducted,
            blade_thickness=0.02 * diameter,
        ),
        drive=Drive(power=f"{row['power_each_MW']} MW", overtorque=1.7),
        ship=Ship(
            displacement=f"{row['displacement_t']} t",
            length=length,
            breadth=float(row["breadth_m"]),
            draught=float(row["draught_m"]),
            entrance_angle="22 deg",
            waterline_angle="35 deg",
            entrance_length=entrance * length,
            parallel_length=parallel * length,
            propellers=int(row["propellers"]),
            thrust_deduction=0.05,
            open_water_speed=f"{row['open_water_kn']} kn",
        ),
        ice=Ice(level_thickness=float(row["thickness_m"]), fresh_water=row["fresh_water"] == "true"),
        transit=TransitTable(
            method=method,
            direction=row["direction"],
            entry_speed=f"{row['speed_kn']} kn",
            inertia=20.0 * diameter**5,  # no steady speed depends on it
        ),
    )


def steady_speed(transit: Transit) -> float:
    """That at which the thrust balances the water and the level ice, or 0 if the ship cannot get under way."""
    from scipy.optimize import brentq

    ship, thickness = ship_surge(transit.ship, transit.propulsion), transit.ice.level_thickness

    def spare_thrust(speed: float) -> float:
        water = interpolate(speed, ship.drag_speeds, ship.drag_coefficients) * speed**2
        ice = transit.resistance.layer_factor * level_ice_resistance(ship.hull, thickness, speed)
        return float(ship.thrust_factor * steady_state(transit.running, speed, thickness).thrust - water - ice)

    if spare_thrust(BESET_SPEED) <= 0.0:
        return 0.0
    return float(brentq(spare_thrust, BESET_SPEED, ship.drag_speeds[-1], xtol=1e-5))


@cache
def compare_with_fleet() -> tuple[FleetPoint, ...]:
    def speed(row: Row, method: str) -> float:
        return steady_speed(read_transit(Inputs(case_of(row, method))))

    return tuple(
        FleetPoint(
            ship=row["ship"],
            direction=row["direction"],
            standing=row["standing"],
            thickness=float(row["thickness_m"]),
            published=float(row["speed_kn"]) * KNOT,
            speeds={method: speed(row, method) for method in METHODS},
            assumed=row["assumed"],
            source=row["source"],
            note=row["note"],
        )
        for row in published()
    )
