"""A ship's transit through ice: its components, the track's tables, the steady start and the first step."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from icemill.dynamics.components.drive import running
from icemill.dynamics.components.hull import hull, ship_log, ship_surge
from icemill.dynamics.components.ice import Track, blade_impacts, ice_at, track_milling
from icemill.dynamics.components.shaft import shaft
from icemill.dynamics.components.torques import applied_torques
from icemill.dynamics.components.water import open_water
from icemill.dynamics.plant import Plant, assemble
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.stepping.problem import Problem, check_steps, steady_start
from icemill.dynamics.stepping.solver import DEFAULT_TOLERANCE, SHORTEST_STEP, Solved, SolverName, solve
from icemill.dynamics.stepping.step_length import feedback_step, settling_time, vibration_step
from icemill.dynamics.stepping.system import System
from icemill.models.ice import IceTrack
from icemill.models.milling import TORQUE_RADIUS, Impacts, Milling, angle_of_attack, milling_torque
from icemill.models.ship import SPEED_EXPONENTS, Hull, KeelModel, Ship, pressure_keel, rubble_keel

_TRACK_SPACING = 0.025
_MOST_TRACK_POINTS = 2_000_000
_TOP_SPEED = 15.0  # m/s, of a ship whose own is not given
WATCHED = "position", "ship_speed", "mean_speed", "ice_torque", "motor_torque"
"""The signals whose extremes must meet the tolerance, beside the springs' torques."""


@dataclass(frozen=True, eq=False)
class Transit:
    """One ship's passage from position 0 to `distance`. With no `impacts`, the line is taken as rigid.

    `power_share` is the power setting over the rated power. `impact_scatter` is the standard deviation of each blade
    impact's strength. `driven_by_hand` names the masses on which the user puts a torque.
    """

    propulsion: Propulsion
    ship: Ship
    ice: IceTrack
    milling: Milling
    entry_speed: float
    distance: float
    keel_model: KeelModel = "pressure"
    keel_factor: float = 1.0
    power_share: float = 1.0
    impacts: Impacts | None = None
    impact_scatter: float = 0.0
    seed: int = 0
    longest_time: float = 4 * 3600.0
    driven_by_hand: tuple[str, ...] = ()


def _system(transit: Transit, plant: Plant, track: Track, first_ice_torque: float) -> System:
    propulsion = transit.propulsion
    components = (
        open_water(plant.line, propulsion.propeller, transit.ship.wake_fraction),
        track_milling(track, transit.milling, first_ice_torque),
        blade_impacts(transit.impacts, transit.impact_scatter, transit.seed),
        *plant.machinery,
        hull(ship_surge(transit.ship, propulsion), track, transit.entry_speed, transit.distance),
        shaft(propulsion.stall_speed),
        ship_log(transit.distance),
    )
    return System(plant.line, components, plant.outputs)


def solve_transit(transit: Transit, tolerance: float = DEFAULT_TOLERANCE, solver: SolverName = "compiled") -> Solved:
    """The transit's peaks, and its ending: passed, beset or stalled."""
    problem, step = transit_problem(transit, tolerance)
    return solve(problem, step, WATCHED, tolerance, solver)


def transit_problem(transit: Transit, tolerance: float = DEFAULT_TOLERANCE) -> tuple[Problem, float]:
    """The problem, and the first step to try for a tolerance. One that must take too many steps is refused."""
    propulsion, ship, setback, impacts = transit.propulsion, transit.ship, transit.milling.setback, transit.impacts
    plant = _plant(propulsion, impacts is not None, transit.driven_by_hand)
    track = _track(transit.ice, ship.hull, setback, transit.distance, transit.keel_model, transit.keel_factor)
    speed, ice_torque = _entry_state(transit, track)
    system, bollard = _system(transit, plant, track, ice_torque), (propulsion.bollard_speed, propulsion.bollard_torque)

    speeds, settling = np.array([speed]), settling_time(system, *bollard)
    torques = np.array([[envelope.torque(speed, transit.power_share)] for envelope in plant.envelopes])
    powers = np.array([[transit.power_share * drive.power] for drive in plant.drives])
    start = steady_start(system, speeds, -settling * speeds, running(speeds, torques, powers))

    step = min(math.sqrt(tolerance / DEFAULT_TOLERANCE), 1.0) * feedback_step(system, *bollard)
    if impacts:
        step = min(step, vibration_step(system, max(speed, bollard[0]), bollard[1], impacts, tolerance))
    top_speed = max(transit.entry_speed, ship.open_water_speed or _TOP_SPEED)
    check_steps(min(transit.distance / top_speed, transit.longest_time), max(step, SHORTEST_STEP))
    return Problem(system, start, transit.longest_time + 2.0 * settling), step


@lru_cache(maxsize=2)
def _plant(propulsion: Propulsion, elastic: bool, driven_by_hand: tuple[str, ...]) -> Plant:
    """Kept, as sweeps and searches take one line through much ice."""
    plant = assemble(propulsion.line if elastic else propulsion.line.rigid, propulsion.drives, propulsion.envelopes)
    return replace(plant, machinery=(*plant.machinery, applied_torques(plant.line, driven_by_hand)))


def _entry_state(transit: Transit, track: Track) -> tuple[float, float]:
    """The steady shaft speed and ice torque at the start. A drive that cannot turn in that ice starts stalled."""
    milling = transit.milling
    thickness, in_keel = ice_at(track, -milling.setback)
    ice = float(thickness), milling.keel_factor if in_keel else milling.sheet_factor
    speeds = transit.entry_speed, transit.entry_speed * (1.0 - transit.ship.wake_fraction)
    return _steady_state(transit.propulsion, milling, transit.power_share, *speeds, *ice)


@lru_cache(maxsize=2)
def _steady_state(
    propulsion: Propulsion,
    milling: Milling,
    power_share: float,
    ship_speed: float,
    inflow: float,
    thickness: float,
    contact: float,
) -> tuple[float, float]:
    """Kept, as the rows of a sweep often differ only in the ridges ahead."""

    def ice_torque(speed: float) -> float:
        return milling_torque(milling, angle_of_attack(milling, TORQUE_RADIUS, ship_speed, speed), thickness, contact)

    speed = propulsion.steady_speed(inflow, lambda speed: propulsion.drive_torque(speed, power_share), ice_torque)
    speed = max(speed or 0.0, propulsion.stall_speed * (1.0 - 1e-9))
    return speed, ice_torque(speed)


@lru_cache(maxsize=2)
def _track(
    ice: IceTrack, hull: Hull, setback: float, distance: float, keel_model: KeelModel, keel_factor: float
) -> Track:
    """Kept for both keel models, as searches take many motors and speeds through the same ice."""
    behind = max(hull.length, hull.entrance_length + hull.parallel_length, setback) + 1.0
    spacing = max(_TRACK_SPACING, (distance + behind) / _MOST_TRACK_POINTS)
    first, last = -math.ceil(behind / spacing), math.ceil((distance + 1.0) / spacing)
    positions = spacing * np.arange(first, last, dtype=float)
    depths = ice.keel_depth(positions)
    tabulate = pressure_keel if keel_model == "pressure" else rubble_keel
    return Track(
        origin=float(positions[0]),
        per_metre=1.0 / spacing,
        depths=depths,
        keel=keel_factor * tabulate(hull, depths, ice.solid_thicknesses(depths), spacing),
        keel_exponent=SPEED_EXPONENTS[keel_model],
        level_thickness=float(ice.level_thickness),
        consolidated_thickness=float(ice.consolidated_thickness),
    )
