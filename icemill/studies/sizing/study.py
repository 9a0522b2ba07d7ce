"""Sizes a case's motor: the steady figures always, and the rest as far as the case has data."""

import logging
from dataclasses import replace
from typing import Any

from icemill.cases.assembly import passage
from icemill.cases.assembly.ice import has_keels, milling_keys
from icemill.cases.assembly.propulsion import drive_keys, propulsion_keys, read_propulsion
from icemill.cases.assembly.transit import read_ship, read_transit, ship_keys, transit_keys
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit, solve_transit
from icemill.errors import ComputationError
from icemill.models.constants import BESET, STALLED
from icemill.models.ship import Ship
from icemill.results.sizing import RIDGES, STEADY, Need, RidgeSizing, SizingResult
from icemill.results.transit import KEEL_TIME_NOTE
from icemill.studies.basis import basis_of
from icemill.studies.sizing import steady as steady_state
from icemill.studies.sizing.chart import entry_speeds, operating_chart
from icemill.studies.sizing.level_ice import level_ice_speeds, open_water_speed
from icemill.studies.sizing.profiles import run_each_profile
from icemill.studies.sizing.rests_on import sizing_rests_on
from icemill.studies.sizing.ridges import RidgeTransits, with_overtorque
from icemill.studies.sizing.specification import duty_of, specify, steady_conditions
from icemill.studies.sizing.steady import Motor, SteadyMilling
from icemill.studies.transit import ridge_speed
from icemill.views.words import keys_in_words

# Andryushin, Hänninen and Heideman (2013), section 4.3.
DESIGN_SPEED_SHARE = 0.6
_LOG = logging.getLogger(__name__)


def size_motor(case: Case, *, chart: bool = True, rests_on: bool = False) -> SizingResult:
    """The torque limit to specify for ice, the condition that governs it, and the speeds that the given motor permits.

    A propeller, a power and an ice thickness give the steady figures. A ship adds its speed in level ice, and ridges
    add the transits. The motor needs no torque limit.

    Args:
        case: The propeller, drive and ice, and any ship and ridges.
        chart: False skips the operating chart, the slowest part, as ``sizing.chart`` does.
        rests_on: True varies the uncertain inputs, and gives those that move the answers most.

    Returns:
        The torques needed and the speeds permitted, in SI. Torques are the propeller's unless named a motor's.

    Raises:
        CaseError: For bad input.
        ComputationError: If a run fails.
    """
    inputs = Inputs(case)
    steady, ship, free_speed, design_speed = _read_design(inputs)
    needs, speed_limit = steady.needs(design_speed), steady.speed_limit()
    inputs.warn(*steady_state.steady_warnings(steady, needs.design, speed_limit))
    propulsion, motor = steady.propulsion, steady.motor
    conditions = steady_conditions(steady, design_speed, passage.read_pitch_control(inputs, propulsion))
    level_ice, other_way = level_ice_speeds(inputs, steady, ship) if ship else (None, None)
    parts: dict[str, Any] = {}
    cut_short = conditions[STEADY].ship_speed < design_speed
    if ridges := _read_ridges(inputs, design_speed):
        parts = _in_ridges(inputs, ridges, conditions, max(free_speed or 0.0, ridges.transit.entry_speed), chart)
        conditions = {RIDGES: parts["ridges"].needs.design} | conditions
        cut_short |= any(run.outcome in (BESET, STALLED) for run in parts["ridges"].governing_runs.values())
    if rests_on:
        parts["rests_on"], parts["rests_on_notes"] = sizing_rests_on(inputs, steady, design_speed, ridges)
    return SizingResult(
        rated_power=propulsion.rated_power,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        speed_ratios=motor.speed_ratios,
        torque_limit=motor.limit,
        overtorque_limit=None if motor.limit is None else motor.limit / propulsion.bollard_torque,
        contact=inputs.read.sizing.contact,
        thickness=steady.thickness,
        steady=needs,
        speed_limit=speed_limit,
        curves=steady_state.design_curves(steady, inputs.need(KEY.ice.strength), design_speed),
        specification=specify(motor, conditions, cut_short),
        level_ice=level_ice,
        level_ice_other_way=other_way,
        method=case.transit.method,
        **parts,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _read_design(inputs: Inputs) -> tuple[SteadyMilling, Ship | None, float | None, float]:
    """The steady milling, the ship if it is whole, its speed in open water, and the design speed."""
    steady = _read_steady(inputs)
    # The ship must be whole if the design speed has to come from its resistance table.
    speed_stated = not inputs.missing(either(KEY.sizing.speed, KEY.ship.open_water_speed))
    ship = None if speed_stated and inputs.missing(*ship_keys(inputs)) else read_ship(inputs)
    free_speed = open_water_speed(steady, ship) if ship else inputs.read.ship.open_water_speed
    why = f"{DESIGN_SPEED_SHARE} of the open-water speed"
    return steady, ship, free_speed, inputs.need(KEY.sizing.speed, free_speed and DESIGN_SPEED_SHARE * free_speed, why)


def _read_steady(inputs: Inputs) -> SteadyMilling:
    speed = either(KEY.sizing.speed, KEY.ship.open_water_speed, KEY.ship.resistance)
    line = propulsion_keys(inputs, limited=False, steady=True)
    inputs.require(*line, *milling_keys(inputs), KEY.ice.consolidated_thickness, speed)
    return steady_state.steady_milling(inputs, read_propulsion(inputs, limited=_has_torque_limit(inputs), steady=True))


def _has_torque_limit(inputs: Inputs) -> bool:
    return not inputs.missing(*drive_keys(inputs, limited=True))


def _read_transit(inputs: Inputs, design_speed: float) -> Transit:
    """The case's transit. It needs no torque limit, and with no entry speed it starts at the design speed."""
    if inputs.given(KEY.transit.entry_speed):
        return read_transit(inputs, limited=_has_torque_limit(inputs))
    completed = Inputs(inputs.case.with_values({str(KEY.transit.entry_speed): f"{design_speed!r} m/s"}))
    transit = _read_transit(completed, design_speed)
    inputs.include(completed)
    inputs.need(KEY.transit.entry_speed, design_speed, "the design speed")
    inputs.warn(*completed.warnings)
    return transit


def _read_ridges(inputs: Inputs, design_speed: float) -> RidgeTransits | None:
    """Under the keel models that govern. The pressure model stops ships known to pass, so it must be chosen."""
    if not has_keels(inputs):
        return None
    needed = (key for key in transit_keys(inputs, limited=False) if key is not KEY.transit.entry_speed)
    if absent := inputs.missing(*needed):
        keys, no_masses = keys_in_words(absent), str(KEY.shaftline.mass) in absent
        hint = " For a rigid line, transit.inertia can stand in for the masses." if no_masses else ""
        inputs.warn(f"The torque needed in the ridges was not worked out, as the case lacks {keys}.{hint}")
        return None
    transit = _read_transit(inputs, design_speed)
    if inputs.case.transit.solver != "compiled":
        inputs.warn("Sizing takes hundreds of transits, so it ignored transit.solver and used the compiled loop.")
    both = transit.method == "paper" or transit.keel_model == "pressure"
    return RidgeTransits(transit, ("pressure", "rubble") if both else ("rubble",), inputs.read.transit.tolerance)


def _in_ridges(
    inputs: Inputs, ridges: RidgeTransits, steady: dict[str, Need], top_speed: float, chart: bool
) -> dict[str, Any]:
    """`top_speed` is the highest entry speed to try."""
    transit = replace(ridges.transit, impacts=None)
    _LOG.debug("Running the ridges")
    try:
        sizing = _ridge_sizing(inputs, ridges, top_speed)
        profiles, steering = run_each_profile(inputs, ridges)
        if Motor(transit.propulsion).limit is None:
            transit = with_overtorque(transit, max(need.overtorque for need in (sizing.needs.design, *steady.values())))
        solved = solve_transit(transit, ridges.tolerance)
    except OutOfTimeError as error:
        limit = f"transit.max_duration, {transit.longest_time:g} s. Raise it."
        raise ComputationError(f"In one of the transits the ship was still under way after {limit}") from error
    inputs.warn(*ridges.warnings(said=inputs.warnings))
    run = solved.solution.figures()
    speed, rams = ridge_speed(transit, run), round(run.highest["rams"]) if transit.ramming else None
    parts = {
        "ridges": replace(sizing, ridge_speed=speed, time_in_keel=speed and run.integral["among_keels"], rams=rams),
        "profiles": profiles,
        "steering": steering,
        "duty": duty_of(inputs, transit, solved),
        "notes": (KEEL_TIME_NOTE,),
    }
    if chart and inputs.read.sizing.chart and transit.ice.deepest_keel > 0.0:
        _LOG.debug("Working out the operating chart")
        parts["chart"] = operating_chart(inputs, ridges.rigid, top_speed)
    return parts


def _ridge_sizing(inputs: Inputs, ridges: RidgeTransits, top_speed: float) -> RidgeSizing:
    propulsion, runs = ridges.transit.propulsion, ridges.model_runs()
    limits = [run.stall_overtorque for run in runs.values() if run.stall_overtorque is not None]
    stall = max(limits) if len(limits) == len(runs) else None
    torque = stall and stall * propulsion.bollard_torque
    speeds = [entry_speeds(transit, top_speed) for transit in ridges.rigid]
    if "pressure" not in runs:
        compared = replace(ridges, keel_models=("pressure",))
        try:
            runs, speeds = runs | compared.model_runs(), [entry_speeds(compared.rigid[0], top_speed), *speeds]
        except ComputationError as error:
            inputs.warn(f"The pressure keel model, which is only a comparison, gave no figures. {error}")
    return RidgeSizing(
        keel_model=next(iter(runs)),
        needs=ridges.needs(),
        keel_models=runs,
        stall_overtorque=stall,
        stall_torque=torque,
        stall_motor_torques=None if torque is None else Motor(propulsion).own_torques(torque),
        entry_speeds=tuple(speeds),
        compared_only=tuple(model for model in runs if model not in ridges.keel_models),
    )
