"""Sets up a transit: the track's tables, the ship's drag, the steady start and the first step."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.plant import Plant, assemble
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.stepping.problem import INTEGRAL, Problem, Solution, steady_start
from icemill.dynamics.stepping.solver import DEFAULT_TOLERANCE, SHORTEST_STEP, Solved, SolverName, solve
from icemill.dynamics.stepping.step_length import feedback_step, settling_time, vibration_step
from icemill.dynamics.stepping.step_limit import check_steps
from icemill.dynamics.transit_equations import Striking, Surge, Track, TransitConstants, ice_at, transit_equations
from icemill.errors import CaseError, Fault
from icemill.models.ice import IceTrack
from icemill.models.impacts import Impacts, random_strengths
from icemill.models.keel import SPEED_EXPONENTS, KeelModel, pressure_keel, rubble_keel
from icemill.models.milling import TORQUE_RADIUS, Milling, angle_of_attack, milling_torque
from icemill.models.outcomes import OUTCOMES
from icemill.models.ship import Hull, Ship

_TRACK_SPACING = 0.025
_MOST_TRACK_POINTS = 2_000_000
# The ship moves no further than this in one step, in m, so that it meets every change in the ice.
_LONGEST_ADVANCE = 0.1
_TOP_SPEED = 15.0  # m/s, of a ship whose own is not given
WATCHED = (signal.POSITION, signal.SHIP_SPEED, signal.MEAN_SPEED, signal.ICE_TORQUE, signal.MOTOR_TORQUE)


@dataclass(frozen=True, eq=False)
class Transit:
    """One ship's passage from position 0 to `distance`. With no `impacts`, the line is taken as rigid.

    `power_share` is the power setting over the rated power. `impact_scatter` is the standard deviation of each blade
    impact's strength.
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


def solve_transit(transit: Transit, tolerance: float = DEFAULT_TOLERANCE, solver: SolverName = "compiled") -> Solved:
    """The transit's peaks and ending. Its channels are those of `transit_signals`, and its endings index `OUTCOMES`."""
    problem, step = transit_problem(transit, tolerance)
    return solve(problem, step, WATCHED, tolerance, solver)


def transit_problem(transit: Transit, tolerance: float = DEFAULT_TOLERANCE) -> tuple[Problem, float]:
    """The problem, and the first step to try for a tolerance. One that must take too many steps is refused."""
    propulsion, milling, impacts = transit.propulsion, transit.milling, transit.impacts
    plant = _plant(propulsion, elastic=impacts is not None)
    hull = transit.ship.hull
    track = _track(transit.ice, hull, milling.setback, transit.distance, transit.keel_model, transit.keel_factor)
    constants = TransitConstants(
        machinery=plant.machinery,
        curves=propulsion.propeller.curves,
        milling=Milling(*map(float, milling)),
        striking=_striking(transit),
        surge=ship_surge(transit.ship, propulsion),
        track=track,
        stall_speed=propulsion.stall_speed,
        state=len(plant.lags),
    )

    speed, ice_torque = _entry_state(transit, track)
    torques = np.array([[envelope.torque(speed, transit.power_share)] for envelope in plant.envelopes])
    powers = np.array([[transit.power_share * drive.power] for drive in plant.drives])
    lead_in = speed * settling_time(plant, propulsion.bollard_speed, propulsion.bollard_torque)
    start = steady_start(plant, np.array([speed]), torques, powers, np.zeros(1), np.array([-lead_in]))
    start = replace(start, states=np.vstack([start.states, [[ice_torque], [transit.entry_speed], [0.0], [0.0]]]))
    lags = np.append(plant.lags, [milling.build_up_time, INTEGRAL, INTEGRAL, INTEGRAL])
    longest_time = transit.longest_time + 2.0 * lead_in / speed
    problem = Problem(plant, transit_equations, constants, signal.COUNT, len(OUTCOMES), lags, start, longest_time)

    scale = math.sqrt(tolerance / DEFAULT_TOLERANCE)
    step = min(scale, 1.0) * min(
        feedback_step(plant, propulsion.bollard_speed, propulsion.bollard_torque),
        _LONGEST_ADVANCE / max(transit.entry_speed, 4.0),
    )
    if impacts:
        fastest = max(speed, propulsion.bollard_speed)
        step = min(step, vibration_step(plant, fastest, propulsion.bollard_torque, impacts, tolerance))
    top_speed = max(transit.entry_speed, transit.ship.open_water_speed or _TOP_SPEED)
    check_steps(min(transit.distance / top_speed, transit.longest_time), max(step, SHORTEST_STEP))
    return problem, step


@lru_cache(maxsize=2)
def _plant(propulsion: Propulsion, elastic: bool) -> Plant:
    """Kept, as sweeps and searches take one line through much ice."""
    return assemble(propulsion.line if elastic else propulsion.line.rigid, propulsion.drives, propulsion.envelopes)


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
        end=float(distance),
    )


@lru_cache(maxsize=2)
def ship_surge(ship: Ship, propulsion: Propulsion) -> Surge:
    """The ship's mass and drag. With no resistance table, the drag balances the thrust at the open-water speed."""
    thrust_factor, inflow_factor = ship.propellers * (1.0 - ship.thrust_deduction), 1.0 - ship.wake_fraction
    resistance = [(speed, force) for speed, force in ship.resistance if speed > 0.0]
    if not resistance and ship.open_water_speed:
        inflow = ship.open_water_speed * inflow_factor
        shaft_speed = propulsion.steady_speed(inflow, lambda speed: propulsion.rated_power / speed)
        thrust = propulsion.open_water(shaft_speed, inflow)[0] if shaft_speed else 0.0
        if thrust <= 0.0:
            message = "the propeller gives no thrust at this speed under rated power. Check it, and the pitch_ratio."
            raise CaseError([Fault("ship.open_water_speed", message)])
        resistance = [(ship.open_water_speed, thrust_factor * thrust)]
    speeds, forces = np.array(resistance, dtype=float).T.copy()
    hull, mass = Hull(*map(float, ship.hull)), ship.displacement * (1.0 + ship.added_mass)
    return Surge(hull, mass, thrust_factor, inflow_factor, speeds, forces / speeds**2)


def _striking(transit: Transit) -> Striking:
    impacts = transit.impacts
    if impacts is None:
        return Striking(1.0, 1.0, 0, 1.0, np.ones(1))
    strengths = random_strengths(transit.impact_scatter, transit.seed)
    return Striking(impacts.duration, impacts.spacing, impacts.overlap, 1.0 / impacts.mean, strengths)


def outcome_of(solution: Solution) -> str:
    """How a transit ended: one of `OUTCOMES`."""
    return OUTCOMES[int(solution.ending[0])]
