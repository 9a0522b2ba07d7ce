"""Sizes a case's motor: the steady figures always, and the rest as far as the case has data."""

from typing import Any

from icemill.cases.assembly.ice import has_keels, milling_keys, read_milling
from icemill.cases.assembly.propulsion import drive_keys, propulsion_keys, read_propulsion
from icemill.cases.assembly.transit import read_ship, read_transit, ship_keys, transit_keys
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit
from icemill.errors import ComputationError
from icemill.models.ship import KeelModel
from icemill.results.sizing import SizingResult
from icemill.studies.basis import basis_of
from icemill.studies.sizing import steady as steady_state
from icemill.studies.sizing.ridges import RidgeTransits, operating_chart, run_each_profile
from icemill.studies.sizing.steady import SteadyMilling, open_water_speed
from icemill.views.words import keys_in_words

# Andryushin, Hänninen and Heideman (2013), section 4.3.
DESIGN_SPEED_SHARE = 0.6


def size_motor(case: Case, *, chart: bool = True) -> SizingResult:
    """The torque that the motor needs in ice, and the speeds that the given motor permits.

    A propeller, a power and an ice thickness give the steady figures. A ship adds its speed in level ice, and ridges
    add the transits. The motor needs no torque limit.

    Args:
        case: The propeller, drive and ice, and any ship and ridges.
        chart: False skips the operating chart, the slowest part, as ``sizing.chart`` does.

    Returns:
        The torques needed and the speeds permitted, in SI. Torques are the propeller's unless named a motor's.

    Raises:
        CaseError: For bad input.
        ComputationError: If a run fails.
    """
    inputs = Inputs(case)
    steady = _read_steady(inputs)
    # The ship must be whole if the design speed has to come from its resistance table.
    speed_stated = not inputs.missing(either(KEY.sizing.speed, KEY.ship.open_water_speed))
    ship = None if speed_stated and inputs.missing(*ship_keys(inputs)) else read_ship(inputs)
    free_speed = open_water_speed(steady, ship) if ship else inputs.read.ship.open_water_speed
    why = f"{DESIGN_SPEED_SHARE} of the open-water speed"
    design_speed = inputs.need(KEY.sizing.speed, free_speed and DESIGN_SPEED_SHARE * free_speed, why)
    needs, speed_limit = steady.needs(design_speed), steady.speed_limit()
    inputs.warn(*steady_state.steady_warnings(steady, needs.design, speed_limit))
    propulsion, motor = steady.propulsion, steady.motor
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
        level_ice=steady_state.level_ice_speeds(steady, ship) if ship else None,
        **_in_ridges(inputs, design_speed, free_speed or 0.0, chart),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _read_steady(inputs: Inputs) -> SteadyMilling:
    speed = either(KEY.sizing.speed, KEY.ship.open_water_speed, KEY.ship.resistance)
    line = propulsion_keys(inputs, limited=False, steady=True)
    inputs.require(*line, *milling_keys(inputs), KEY.ice.consolidated_thickness, speed)
    milling = read_milling(inputs)
    return SteadyMilling(
        propulsion=read_propulsion(inputs, limited=_has_torque_limit(inputs), steady=True),
        milling=milling,
        thickness=inputs.need(KEY.ice.consolidated_thickness),
        contact_factor=milling.keel_factor if inputs.read.sizing.contact == "keel" else milling.sheet_factor,
        wake_fraction=inputs.read.ship.wake_fraction,
    )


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


def _in_ridges(inputs: Inputs, design_speed: float, free_speed: float, chart: bool) -> dict[str, Any]:
    if not has_keels(inputs):
        return {}
    needed = (key for key in transit_keys(inputs, limited=False) if key is not KEY.transit.entry_speed)
    if absent := inputs.missing(*needed):
        keys, no_masses = keys_in_words(absent), str(KEY.shaftline.mass) in absent
        hint = " For a rigid line, transit.inertia can stand in for the masses." if no_masses else ""
        inputs.warn(f"The torque needed in the ridges was not worked out, as the case lacks {keys}.{hint}")
        return {}
    transit = _read_transit(inputs, design_speed)
    models: tuple[KeelModel, ...] = ("pressure", "rubble") if inputs.given(KEY.ship.waterline_angle) else ("pressure",)
    if "rubble" not in models:
        inputs.warn("Only the pressure keel model was run. Give ship.waterline_angle to size for the rubble model too.")
    ridges = RidgeTransits(transit, models, inputs.read.transit.tolerance)
    if inputs.case.transit.solver != "compiled":
        inputs.warn("Sizing takes hundreds of transits, so it ignored transit.solver and used the compiled loop.")
    top_speed = max(free_speed, transit.entry_speed)
    try:
        parts: dict[str, Any] = {"ridges": ridges.sizing(top_speed)}
        parts["profiles"], parts["steering"] = run_each_profile(inputs, ridges)
    except OutOfTimeError as error:
        limit = f"transit.max_duration, {transit.longest_time:g} s. Raise it."
        raise ComputationError(f"In one of the transits the ship was still under way after {limit}") from error
    inputs.warn(*ridges.warnings(said=inputs.warnings))
    if chart and inputs.read.sizing.chart and transit.ice.deepest_keel > 0.0:
        parts["chart"] = operating_chart(inputs, ridges.rigid, top_speed)
    return parts
