"""A ship's transit through the ridges: its peaks, its histories, and what it must say about itself."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from icemill.cases.assembly.passage import read_capability
from icemill.cases.assembly.transit import read_transit
from icemill.cases.assembly.vibration import read_speed_range
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema import Case
from icemill.dynamics.propulsion import UNLIMITED, largest_torque
from icemill.dynamics.steady import Running, steady_state
from icemill.dynamics.stepping.problem import OutOfTimeError, RunFigures
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, solve_transit
from icemill.errors import CaseError, ComputationError, Fault
from icemill.models.milling import THINNEST_PUBLISHED
from icemill.models.passage import Feed
from icemill.models.ship import KeelModel
from icemill.results.transit import KEEL_TIME_NOTE, OtherKeelModel, TransitHistories, TransitResult
from icemill.studies.basis import basis_of
from icemill.studies.rests_on.transit import transit_rests_on
from icemill.studies.springs import line_warnings, solver_record, spring_peaks, worst_channels
from icemill.studies.transit_scene import scene_of, stop_of
from icemill.views.units import number, show, show_range

# Under torque control the power may pass the rated one by this factor before it is worth a warning.
_POWER_MARGIN = 1.02
_OVERSPEED = 1.02


def simulate_transit(
    case: Case, *, histories: bool = True, other_keel_model: bool = True, rests_on: bool = False
) -> TransitResult:
    """Take the ship through the case's ice, with hull, propeller, drive and shaftline as one system.

    Args:
        case: With a ship, its ice, a propeller and a drive.
        histories: False keeps only the peaks.
        other_keel_model: False skips the second run, under the keel model that the case did not choose.
        rests_on: True also varies the uncertain inputs, as `icemill run` does. That takes some dozens of runs.

    Returns:
        The outcome, the peaks and the histories, in SI.

    Raises:
        CaseError: If a key is missing or cannot be used.
        ComputationError: If the run diverges, or does not end in time.
    """
    inputs = Inputs(case)
    transit, settings = read_transit(inputs), inputs.read.transit
    with within_longest_time(transit):
        solved = solve_transit(transit, settings.tolerance, settings.solver)
    result = transit_result(inputs, transit, solved, histories, other_keel_model)
    if not rests_on:
        return result
    found, notes = transit_rests_on(inputs, transit, solved, _rigid_figures)
    return replace(result, rests_on=found, rests_on_notes=notes)


def _rigid_figures(transit: Transit, solved: Solved) -> dict[str, float | None]:
    """Those of the result's figures that need no elastic line."""
    run = solved.solution.figures()
    return {
        "overtorque": run.peak("motor_torque") / transit.propulsion.bollard_torque,
        "ridge_speed": ridge_speed(transit, run),
        "distance": run.highest["position"],
        "final_ship_speed": run.final["ship_speed"],
    }


@contextmanager
def within_longest_time(transit: Transit) -> Iterator[None]:
    """Name the key to change if the run does not end."""
    try:
        yield
    except OutOfTimeError as error:
        if math.isfinite(position := error.orders.get("due_position", math.inf)) and error.orders["lever"] < 0.0:
            key = KEY.transit.order[round(error.orders["orders_given"])].position
            remedy = "Give this order a time or another position, or give transit.duration."
            fault = Fault(str(key), f"the ship went astern and never came to {position:g} m. {remedy}")
            raise CaseError([fault]) from error
        longest = f"transit.max_duration, {transit.longest_time:g} s"
        other = "let the ship ram faster or fewer times" if transit.ramming else "shorten the track"
        raise ComputationError(f"The ship was still under way after {longest}. Raise it, or {other}.") from error


def transit_result(
    inputs: Inputs, transit: Transit, solved: Solved, histories: bool, other_keel_model: bool
) -> TransitResult:
    inputs.warn(*transit_warnings(transit, solved), *line_warnings(solved), *_engine_warnings(inputs, transit, solved))
    other = _under_other_keel_model(inputs, transit, solved.tolerance) if other_keel_model else None
    outcome, duration, lowest, highest, final, integral = run = solved.solution.figures()
    propulsion, springs, start_speed = transit.propulsion, spring_peaks(solved), float(solved.problem.start.speed[0])
    limit, in_keel = largest_torque(propulsion.envelopes), integral["in_keel"]
    slowest, slowest_shaft = min(lowest["first_ship_speed"], transit.entry_speed), lowest["first_shaft_speed"]
    slowest_shaft = min(slowest_shaft, start_speed)
    recorded = record_histories(transit, solved) if histories else None
    return TransitResult(
        outcome=outcome,
        keel_model=transit.keel_model,
        shaftline="elastic" if transit.impacts else "rigid",
        duration=duration,
        distance=highest["position"],
        entry_speed=transit.entry_speed,
        min_ship_speed=slowest,
        ship_speed_drop=_drop(transit.entry_speed, slowest),
        start_propeller_speed=start_speed,
        min_propeller_speed=slowest_shaft,
        propeller_speed_drop=_drop(start_speed, slowest_shaft),
        stall_speed=propulsion.stall_speed,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        rated_power=propulsion.rated_power,
        torque_limit=limit,
        overtorque_limit=None if limit is None else limit / propulsion.bollard_torque,
        overtorque=run.peak("motor_torque") / propulsion.bollard_torque,
        max_motor_torque=run.peak("motor_torque"),
        max_ice_torque=run.peak("ice_torque"),
        max_impact_torque=run.peak("impact_torque"),
        max_backward_blade_force=highest["backward_blade_force"],
        max_forward_blade_force=highest["forward_blade_force"] if transit.milling.forward_factor else None,
        mean_thrust=integral["thrust"] / duration if duration else highest["thrust"],
        ridge_thrust=integral["thrust_in_keel"] / in_keel if in_keel else None,
        time_at_limit=integral["at_limit"],
        time_off_design=integral["off_design"],
        min_angle_of_attack=lowest["attack_in_ice"] if highest["ice_torque"] > 0.0 else None,
        q_peak=max((spring.referred_q_peak for spring in springs.values()), default=None),
        springs=springs,
        solver=solver_record(solved),
        other_keel_model=other,
        histories=recorded,
        scene=scene_of(transit, recorded, inputs.read.propeller.depth) if recorded else None,
        method=transit.method,
        direction=transit.direction,
        final_ship_speed=final["ship_speed"],
        ridge_speed=ridge_speed(transit, run),
        time_in_keel=integral["among_keels"] if transit.ice.far_toe else None,
        rams=round(highest["rams"]) if transit.ramming else None,
        resistance_factor=transit.resistance.layer_factor if read_capability(inputs, transit.direction) else None,
        max_speed=propulsion.max_speed if propulsion.max_speed < UNLIMITED else None,
        time_at_max_speed=integral["at_max_speed"],
        min_pitch_ratio=lowest["pitch_ratio"] if transit.pitch else None,
        level_ice_overtorque=_level_ice_overtorque(transit, highest["ship_speed"]),
        overtorque_under_way=run.peak("torque_under_way") / propulsion.bollard_torque,
        peak_in_reverse=-lowest["motor_torque"] > highest["motor_torque"],
        stop=stop_of(transit, solved, recorded),
        notes=tuple(_notes(run)),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def ridge_speed(transit: Transit, run: RunFigures) -> float | None:
    """The mean speed from the first keel's near toe, or from the start, to the last keel's far toe."""
    near, far = (max(toe, 0.0) for toe in transit.ice.keel_toes)
    arrived = near < far <= run.highest["position"] * (1.0 + 1e-9) and run.integral["among_keels"] > 0.0
    return (far - near) / run.integral["among_keels"] if arrived else None


def _level_ice_overtorque(transit: Transit, ship_speed: float) -> float | None:
    if not transit.ice.level_thickness or transit.feed.sheet_share == 1.0:
        return None
    propulsion = transit.propulsion
    drives = tuple(replace(one, overtorque=None, torque_limit=None, torque_table=()) for one in propulsion.drives)
    running = Running(replace(propulsion, drives=drives), transit.milling, Feed(), transit.ship.wake_fraction)
    state = steady_state(running, ship_speed, transit.ice.level_thickness)
    return None if state.stalled else state.torque / propulsion.bollard_torque


def _notes(run: RunFigures) -> Iterator[str]:
    if run.integral["among_keels"] > 0.0:
        yield KEEL_TIME_NOTE
    if run.lowest["mean_speed"] < 0.0 and run.peak("motor_torque") > run.peak("torque_under_way"):
        yield (
            "The peak overtorque came while the ship was reversing. A shaft that passes through zero under power draws "
            "whatever the drive's limit and response time allow, "
            "so a motor is not sized by that peak. It is brief, and lies outside the estimate of the error."
        )


def _drop(start: float, lowest: float) -> float:
    return max(1.0 - lowest / start, 0.0) if start > 0.0 else 0.0


def _under_other_keel_model(inputs: Inputs, transit: Transit, tolerance: float) -> OtherKeelModel | None:
    model: KeelModel = "rubble" if transit.keel_model == "pressure" else "pressure"
    if transit.ice.far_toe is None:
        return None
    try:
        run = solve_transit(replace(transit, keel_model=model), tolerance).solution.figures()
    except ComputationError as error:
        inputs.warn(f"The {model} keel model gave no outcome. {error}")
        return None
    return OtherKeelModel(
        keel_model=model,
        outcome=run.ending,
        distance=run.highest["position"],
        min_ship_speed=min(run.lowest["first_ship_speed"], transit.entry_speed),
        overtorque=run.peak("motor_torque") / transit.propulsion.bollard_torque,
    )


def transit_warnings(transit: Transit, solved: Solved) -> Iterator[str]:
    """A drive at its limit, and formulas used outside their range."""
    propulsion, (_, duration, lowest, highest, _, integral) = transit.propulsion, solved.solution.figures()

    def spell(condition: str) -> str:
        first, last = transit.distance - highest[f"{condition}_to_go"], highest[f"{condition}_come"]
        where = f"between {number(first, 'm', decimals=1)} and {show(last, 'm', decimals=1)}"
        return f"for {show(integral[condition], 's', digits=3)}, {where}"

    if duration == 0.0:
        yield "The run ended as it began, so its figures are not those of a transit."
        return
    if integral["limit_under_way"] > 0.0:
        yield f"The drive sat at its torque limit {spell('limit_under_way')}."
    if highest["off_design"] > 0.0:
        struck = f"its angle of attack fell to {show(lowest['attack_in_ice'], '°', decimals=1)}, so ice struck its back"
        cause = struck if lowest["attack_in_ice"] < 0.0 else "the shaft had stopped or reversed in the ice"
        yield (
            f"The blade was off-design {spell('off_design')}: {cause}. The milling formula does not hold there and "
            "took the angle as 0; real loads may be higher."
        )
    if overdue := round(highest["overdue_order"]):
        yield (
            f"{KEY.transit.order[overdue]} was already due when the order before it was given, so it replaced that one "
            "at once. Check its time or position."
        )
    if (given := round(highest["orders_given"])) < len(transit.orders):
        yield f"The run ended before {KEY.transit.order[given]} was due, so it and any later orders were never given."
    propeller, backward = propulsion.propeller, min(lowest["ship_speed"], lowest["mean_speed"]) < 0.0
    if propeller.curves.last_known < min(highest["advance_ratio"], propulsion.zero_thrust) * (1.0 - 1e-9):
        yield (
            f"The advance ratio passed {propeller.curves.last_known:.2f}, where the open-water curves end. Thrust and "
            "torque followed their tangents from there to zero thrust."
        )
    if (
        propeller.ducted
        and propeller.four_quadrant is None
        and (backward or highest["advance_ratio"] > propulsion.zero_thrust)
    ):
        yield (
            "The ducted propeller worked past zero thrust or astern, where the curves of an open one stood in for its "
            "own. Give propeller.four_quadrant."
        )
    if integral["at_max_speed"] > 0.0:
        top, time = show(propulsion.max_speed, "rpm"), show(integral["at_max_speed"], "s", digits=3)
        yield f"The drive gave up torque for {time}, to keep the propeller to its highest speed of {top}."
    if max(highest["mean_speed"], -lowest["mean_speed"]) > _OVERSPEED * propulsion.max_speed:
        fastest = show(max(highest["mean_speed"], -lowest["mean_speed"]), "rpm")
        yield f"The water turned the propeller past its highest speed, to {fastest}, as the drive does not brake it."
    if integral["backing_in_ice"] > 0.0:
        yield (
            "The ship backed in ice. Blades that back into broken ice are often damaged, and that is not modelled, so "
            "the loads there are too low. `icemill loads` gives the rules' loads, which allow for it."
        )
    if highest["torque_in_thin_ice"] >= highest["ice_torque"] > 0.0:
        thinnest = show(THINNEST_PUBLISHED * transit.milling.diameter, "m", digits=2)
        yield (
            f"The peak ice torque came in ice thinner than {thinnest} ({THINNEST_PUBLISHED} of the diameter), below "
            "the milling formula's range. It was taken as proportional to the thickness there."
        )
    table = transit.ship.resistance
    if table and highest["ship_speed"] > table[-1][0] * (1.0 + 1e-6):
        yield (
            f"The ship's speed passed the last point of ship.resistance, {show(table[-1][0], 'kn')}. "
            "The resistance grew with the square of the speed from there."
        )
    held = any(drive.control == "torque" for drive in propulsion.drives)
    if held and highest["power"] > _POWER_MARGIN * propulsion.rated_power:
        yield (
            f"Holding the starting torque took {show(highest['power'], 'MW')}, more than the rated "
            f"{show(propulsion.rated_power, 'MW')}."
        )


def _engine_warnings(inputs: Inputs, transit: Transit, solved: Solved) -> Iterator[str]:
    """A diesel that leaves its operating range, or passes through a barred one."""
    if all(drive.kind != "diesel" for drive in transit.propulsion.drives):
        return
    run, nominal = solved.solution.figures(), inputs.case.propeller.nominal_speed
    slowest, fastest = run.lowest["mean_speed"], run.highest["mean_speed"]
    if (least := read_speed_range(inputs)[0] if nominal else 0.0) > slowest:
        fell = "reversed" if slowest < 0.0 else f"fell to {show(slowest, 'rpm')}"
        yield (
            f"The engine left its operating range: the propeller {fell}, and its lowest speed is {show(least, 'rpm')}. "
            "A real engine may stop there, so the run from then on is too hopeful."
        )
    for barred in inputs.case.components.barred_range:
        if not barred.misfiring and slowest < barred.highest_speed and barred.lowest_speed < max(fastest, -slowest):
            speeds = show_range(barred.lowest_speed, barred.highest_speed, "rpm")
            yield f"The propeller ran in the barred speed range of {speeds}."


def recorded_channels(solved: Solved) -> tuple[dict[str, int], dict[str, int]]:
    """The channels of the signals that have a history, and of each spring's most loaded segment."""
    names = (item.name for item in fields(TransitHistories) if item.name in solved.system.signals)
    return {name: solved.solution.channel(name) for name in names}, worst_channels(solved)


def named_as_histories(transit: Transit, signals: dict[str, Any], spring_torques: dict[str, Any]) -> dict[str, Any]:
    """Those channels' values or histories, with what follows from them. A spring's torque is at its own speed."""
    ratios = transit.propulsion.line.spring_ratios
    return signals | {
        "forward_blade_force": signals["forward_blade_force"] if transit.milling.forward_factor else None,
        "overtorque": signals["motor_torque"] / transit.propulsion.bollard_torque,
        "spring_torques": {name: torque / ratios[name] for name, torque in spring_torques.items()},
    }


def record_histories(transit: Transit, solved: Solved) -> TransitHistories:
    """Run the transit once more at its final step, now that each spring's worst segment is known."""
    signals, springs = recorded_channels(solved)
    history = solved.history([*signals.values(), *springs.values()])
    columns = iter(history.values.T.copy())
    named = named_as_histories(transit, *({name: next(columns) for name in names} for names in (signals, springs)))
    return TransitHistories(time=history.time.copy(), thinned=history.thinned, **named)
