"""Sizes a case's motor: the steady figures always, and the rest as far as the case has data."""

from typing import Any

from icemill.cases.assembly.ice import has_keels, read_milling
from icemill.cases.assembly.propulsion import read_propulsion
from icemill.cases.assembly.sizing import (
    deepest_keel,
    has_torque_limit,
    missing_for_transit,
    read_chart_keel,
    read_design_speed,
    read_sizing_transit,
    steady_keys,
)
from icemill.cases.assembly.transit import read_ship, ship_keys
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, solve_transit
from icemill.errors import ComputationError
from icemill.models.impacts import rule_impacts
from icemill.models.keel import KeelModel
from icemill.models.ship import Ship
from icemill.results.sizing import SizingResult, Steering
from icemill.results.words import keys_in_words
from icemill.studies.basis import basis_of
from icemill.studies.sizing.entry_speeds import operating_chart
from icemill.studies.sizing.level_ice import level_ice_speeds, open_water_speed
from icemill.studies.sizing.motor import Motor
from icemill.studies.sizing.ridges import RidgeTransits, profile_run, steering
from icemill.studies.sizing.steady import SteadyMilling, design_curves, profile_factors, steady_warnings
from icemill.studies.springs import line_warnings
from icemill.studies.transit.cautions import transit_warnings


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
    inputs.require(*steady_keys(inputs))
    steady, ship = _read_steady(inputs), _read_ship_if_whole(inputs)
    free_speed = open_water_speed(steady, ship) if ship else inputs.optional_number("ship.open_water_speed")
    design_speed = read_design_speed(inputs, free_speed)
    needs, speed_limit = steady.needs(design_speed), steady.speed_limit()
    for warning in steady_warnings(steady, needs.design, speed_limit):
        inputs.warn(warning)
    propulsion, motor = steady.propulsion, Motor(steady.propulsion)
    return SizingResult(
        rated_power=propulsion.rated_power,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        speed_ratios=motor.speed_ratios,
        torque_limit=motor.limit,
        overtorque_limit=None if motor.limit is None else motor.limit / propulsion.bollard_torque,
        contact=inputs.text("sizing.contact"),
        thickness=steady.thickness,
        steady=needs,
        speed_limit=speed_limit,
        curves=design_curves(steady, inputs.number("ice.strength"), design_speed),
        level_ice=level_ice_speeds(steady, ship) if ship else None,
        **_in_ridges(inputs, design_speed, free_speed or 0.0, chart),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _read_steady(inputs: Inputs) -> SteadyMilling:
    milling = read_milling(inputs)
    return SteadyMilling(
        propulsion=read_propulsion(inputs, limited=has_torque_limit(inputs), steady=True),
        milling=milling,
        thickness=inputs.number("ice.consolidated_thickness"),
        contact_factor=milling.keel_factor if inputs.text("sizing.contact") == "keel" else milling.sheet_factor,
        wake_fraction=inputs.number("ship.wake_fraction"),
    )


def _read_ship_if_whole(inputs: Inputs) -> Ship | None:
    """The ship. It must be whole if the design speed has to come from its resistance table."""
    if inputs.missing(*ship_keys(inputs)) and not inputs.missing("sizing.speed|ship.open_water_speed"):
        return None
    return read_ship(inputs)


def _in_ridges(inputs: Inputs, design_speed: float, free_speed: float, chart: bool) -> dict[str, Any]:
    """The parts of the result that come from transits."""
    if not has_keels(inputs):
        return {}
    if absent := missing_for_transit(inputs):
        keys = keys_in_words(absent)
        hint = " For a rigid line, transit.inertia can stand in for the masses." if "shaftline.mass" in absent else ""
        inputs.warn(f"The torque needed in the ridges was not worked out, as the case lacks {keys}.{hint}")
        return {}
    transit = read_sizing_transit(inputs, design_speed)
    ridges = RidgeTransits(transit, _keel_models(inputs), inputs.number("transit.tolerance"))
    if inputs.case.transit.solver != "compiled":
        inputs.warn("Sizing takes hundreds of transits, so it ignored transit.solver and used the compiled loop.")
    top_speed = max(free_speed, transit.entry_speed)
    try:
        parts = {"ridges": ridges.sizing(top_speed)} | _with_each_profile(inputs, ridges)
    except OutOfTimeError as error:
        limit = f"transit.max_duration, {transit.longest_time:g} s"
        raise ComputationError(
            f"In one of the transits the ship was still under way after {limit}. Raise it."
        ) from error
    for warning in ridges.warnings(said=inputs.warnings):
        inputs.warn(warning)
    if chart and inputs.flag("sizing.chart") and deepest_keel(transit.ice) > 0.0:
        return parts | {"chart": operating_chart(ridges.rigid, read_chart_keel(inputs, transit), top_speed)}
    return parts


def _keel_models(inputs: Inputs) -> tuple[KeelModel, ...]:
    if inputs.given("ship.waterline_angle"):
        return "pressure", "rubble"
    inputs.warn("Only the pressure keel model was run. Give ship.waterline_angle to size for the rubble model too.")
    return ("pressure",)


def _with_each_profile(inputs: Inputs, ridges: RidgeTransits) -> dict[str, Any]:
    own_factor, runs, steered = ridges.transit.milling.profile_factor, {}, None
    for name, factor in profile_factors(own_factor).items():
        variant = ridges.with_milling(profile_factor=factor)
        solved = solve_transit(variant.transit, ridges.tolerance)
        runs[name] = profile_run(variant, solved)
        if factor == own_factor:
            steered = _steering(inputs, variant.transit, solved)
            for warning in (*transit_warnings(variant.transit, solved), *line_warnings(solved)):
                inputs.warn(f"In the case's own transit: {warning}")
    return {"profiles": runs, "steering": steered}


def _steering(inputs: Inputs, transit: Transit, solved: Solved) -> Steering | None:
    if not inputs.given("thruster.steering_arm"):
        return None
    try:
        impacts = rule_impacts(inputs.integer("transit.impact_case"), transit.propulsion.propeller.blades)
    except ValueError as error:
        inputs.warn(f"There is no steering torque, as it needs the blade impacts. {error}")
        return None
    return steering(transit, solved.solution, inputs.number("thruster.steering_arm"), impacts)
