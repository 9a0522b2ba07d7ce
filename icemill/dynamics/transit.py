"""A ship's transit through ice: its components, the track's tables, the steady start and the first step."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from icemill.dynamics.components.bridge import Master
from icemill.dynamics.components.drive import running
from icemill.dynamics.components.hull import IceResistance, Passage, hull, ship_log, ship_surge
from icemill.dynamics.components.ice import Track, blade_impacts, ice_at, track_milling
from icemill.dynamics.components.overspeed import overspeed_limiter
from icemill.dynamics.components.pitch import pitch
from icemill.dynamics.components.shaft import shaft
from icemill.dynamics.components.torques import applied_torques
from icemill.dynamics.components.water import in_wake, open_water
from icemill.dynamics.plant import Plant, assemble
from icemill.dynamics.propulsion import UNLIMITED, Propulsion
from icemill.dynamics.steady import Running, SteadyState, steady_state
from icemill.dynamics.stepping.problem import Problem, check_steps, steady_start
from icemill.dynamics.stepping.solver import DEFAULT_TOLERANCE, SHORTEST_STEP, Solved, SolverName, solve
from icemill.dynamics.stepping.step_length import feedback_step, settling_time, vibration_step
from icemill.dynamics.stepping.system import System
from icemill.models.ice import IceTrack
from icemill.models.milling import Impacts, Milling, milling_torque
from icemill.models.numeric import TINY, Array
from icemill.models.passage import Feed, Order, PitchControl, Ramming, deepest_along_hull
from icemill.models.ship import SPEED_EXPONENTS, Hull, KeelModel, Ship, pressure_keel, rubble_keel

_TRACK_SPACING = 0.025
_MOST_TRACK_POINTS = 2_000_000
_TOP_SPEED = 15.0  # m/s, of a ship whose own is not given
_FULL_MILLING, _NO_FLUSHING = Feed(), IceResistance()
WATCHED = "position", "ship_speed", "mean_speed", "ice_torque", "torque_under_way"
"""The signals whose extremes must meet the tolerance, beside the springs' torques."""
# Only components read these.
_UNTRACKED = {
    "power_share",
    "speed_share",
    "torque_share",
    "pitch_order",
    "in_channel",
    "milling",
    "governor_load",
    "rotation",
}


@dataclass(frozen=True, eq=False)
class Transit:
    """One ship's passage from position 0 to `distance`. With no `impacts`, the line is taken as rigid.

    `power_share` is the power setting over the rated power. `impact_scatter` is the standard deviation of each blade
    impact's strength. `driven_by_hand` names the masses on which the user puts a torque. The defaults are those
    of the `paper` method. `ship.hull` has the entrance of the end that leads, and `method` and `direction` only say
    what the other fields were made from.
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
    method: str = "paper"
    direction: str = "astern"
    feed: Feed = _FULL_MILLING
    resistance: IceResistance = _NO_FLUSHING
    orders: tuple[Order, ...] = ()
    reversal_time: float = 20.0
    ramming: Ramming | None = None
    duration: float | None = None
    pitch: PitchControl | None = None

    @property
    def running(self) -> Running:
        return Running(self.propulsion, self.milling, self.feed, self.ship.wake_fraction, self.power_share, self.pitch)

    @cached_property
    def master(self) -> Master:
        orders = self.reversal_time, self.orders, self.ramming, self.duration, self.pitch
        return Master(self.power_share, self.propulsion.stall_speed, self.propulsion.max_speed, *orders)


def _system(transit: Transit, plant: Plant, track: Track, first: SteadyState) -> System:
    propulsion, (drives, *machinery) = transit.propulsion, plant.machinery
    water, diameter = in_wake(propulsion, transit.ship.wake_fraction, transit.pitch), float(transit.milling.diameter)
    ordered_pitch = transit.master.lever(transit.power_share) * propulsion.propeller.pitch_ratio
    blades, load_controller = pitch(propulsion.propeller, transit.pitch, max(ordered_pitch - first.pitch_ratio, 0.0))
    ship, resistance = ship_surge(transit.ship, propulsion), IceResistance(*map(float, transit.resistance))
    components = (
        transit.master.component(),
        blades,
        open_water(plant.line, water),
        track_milling(track, transit.milling, transit.feed, first.ice_torque),
        blade_impacts(transit.impacts, transit.impact_scatter, transit.seed),
        drives,
        overspeed_limiter(propulsion, water),
        load_controller,
        *machinery,
        hull(Passage(ship, track, resistance, diameter, float(transit.distance)), transit.entry_speed),
        shaft(propulsion.stall_speed),
        ship_log(track, transit.distance),
    )
    tracked = tuple(name for one in components for name in one.signals if name not in _UNTRACKED)
    return System(plant.line, components, plant.outputs, tracked)


def solve_transit(transit: Transit, tolerance: float = DEFAULT_TOLERANCE, solver: SolverName = "compiled") -> Solved:
    """The transit's peaks, and its ending: passed, beset, stalled, or ended at its duration."""
    problem, step = transit_problem(transit, tolerance)
    return solve(problem, step, WATCHED, tolerance, solver)


def transit_problem(transit: Transit, tolerance: float = DEFAULT_TOLERANCE) -> tuple[Problem, float]:
    """The problem, and the first step to try for a tolerance. One that must take too many steps is refused."""
    propulsion, ship, setback, impacts = transit.propulsion, transit.ship, transit.milling.setback, transit.impacts
    manoeuvres = bool(transit.orders or transit.ramming)
    plant = _plant(propulsion, impacts is not None, transit.driven_by_hand, transit.pitch is not None, manoeuvres)
    # A ship that backs may meet any keel behind its start.
    behind = max(setback, -transit.ice.keel_toes[0])
    track = _track(transit.ice, ship.hull, behind, transit.distance, transit.keel_model, transit.keel_factor)
    thickness, in_keel = ice_at(track, -setback)
    first = steady_state(transit.running, transit.entry_speed, float(thickness), bool(in_keel))
    system, bollard = _system(transit, plant, track, first), (propulsion.bollard_speed, propulsion.bollard_torque)

    settling = settling_time(system, *bollard, impacts if first.ice_torque > 0.0 else None)
    values = _first_values(transit, plant, first) | {"lead_in": np.array([settling * first.speed or 1.0])}
    start = steady_start(system, np.array([first.speed]), np.array([-settling * first.speed]), values)

    step = min(math.sqrt(tolerance / DEFAULT_TOLERANCE), 1.0) * feedback_step(system, *bollard)
    if transit.orders or (transit.ramming and not transit.feed.speed):
        step = min(step, holding_step(transit))
    if impacts:
        step = min(step, vibration_step(system, max(first.speed, bollard[0]), bollard[1], impacts, tolerance))
    top_speed = max(transit.entry_speed, ship.open_water_speed or _TOP_SPEED)
    check_steps(min(transit.distance / top_speed, transit.duration or transit.longest_time), max(step, SHORTEST_STEP))
    longest_time = max(transit.longest_time, 1.01 * (transit.duration or 0.0)) + 2.0 * settling
    return Problem(system, start, longest_time, hand_over=transit.master if manoeuvres else None), step


def holding_step(transit: Transit) -> float:
    """Ice may hold a reversing shaft near zero, where its torque changes sign within the stall speed."""
    ice, feed, blades = transit.ice, transit.feed, transit.milling
    in_keel = milling_torque(blades, 0.0, ice.consolidated_thickness, feed.keel_share * blades.keel_factor)
    in_sheet = milling_torque(blades, 0.0, ice.level_thickness, feed.sheet_share * blades.sheet_factor)
    momentum = transit.propulsion.line.inertia.sum() * transit.propulsion.stall_speed
    return float(0.3 * momentum / max(in_keel if ice.far_toe else 0.0, in_sheet, TINY))


@lru_cache(maxsize=2)
def _plant(
    propulsion: Propulsion, elastic: bool, driven_by_hand: tuple[str, ...], holds_speed: bool, manoeuvres: bool
) -> Plant:
    """Kept, as sweeps and searches take one line through much ice."""
    drives = [replace(drive, control="speed") if holds_speed else drive for drive in propulsion.drives]
    envelopes = propulsion.envelopes
    if manoeuvres:
        # A shaft may pass through zero, where power with no limit would mean an infinite torque.
        most = [(one, one.rated_power / propulsion.stall_speed) for one in envelopes]
        envelopes = [replace(one, torques=(top,)) if one.torques == (UNLIMITED,) else one for one, top in most]
    plant = assemble(propulsion.line if elastic else propulsion.line.rigid, drives, envelopes)
    return replace(plant, machinery=(*plant.machinery, applied_torques(plant.line, driven_by_hand)))


def _first_values(transit: Transit, plant: Plant, first: SteadyState) -> dict[str, Array]:
    """The drives share the steady torque as they would give it. Under power control, each still demands all of that."""
    share = 1.0 if transit.pitch else transit.power_share
    able = np.array([[envelope.torque(first.speed, share)] for envelope in plant.envelopes])
    torques = able * (first.torque / able.sum()) if able.any() else able
    on_power = np.array([[drive.control == "power"] for drive in plant.drives])
    powers = np.array([[drive.power] for drive in plant.drives])
    return running(np.array([first.speed]), np.where(on_power, able, torques), powers) | {"drive": torques}


@lru_cache(maxsize=2)
def _track(
    ice: IceTrack, hull: Hull, behind: float, distance: float, keel_model: KeelModel, keel_factor: float
) -> Track:
    """Kept for both keel models, as searches take many motors and speeds through the same ice."""
    behind = max(hull.length, hull.entrance_length + hull.parallel_length, behind) + 1.0
    spacing = max(_TRACK_SPACING, (distance + behind) / _MOST_TRACK_POINTS)
    first, last = -math.ceil(behind / spacing), math.ceil((distance + 1.0) / spacing)
    positions = spacing * np.arange(first, last, dtype=float)
    depths = ice.keel_depth(positions)
    solid = ice.solid_thicknesses(depths)
    tabulate = pressure_keel if keel_model == "pressure" else rubble_keel
    return Track(
        origin=float(positions[0]),
        per_metre=1.0 / spacing,
        depths=depths,
        keel=keel_factor * tabulate(hull, depths, solid, spacing),
        rubble=deepest_along_hull(np.maximum(depths - solid, 0.0), round(hull.length / spacing)),
        near_toe=float(ice.keel_toes[0]),
        far_toe=float(ice.keel_toes[1]),
        keel_exponent=SPEED_EXPONENTS[keel_model],
        level_thickness=float(ice.level_thickness),
        consolidated_thickness=float(ice.consolidated_thickness),
    )
