"""The propeller of a case, with its open-water curves."""

import math
from itertools import pairwise

from icemill.cases import schema
from icemill.cases.assembly.shaftline import power_keys, rated_power, require_power_beyond_take_offs, take_off_torque
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.models import propeller as model
from icemill.models.constants import DEGREE
from icemill.models.four_quadrants import first_quadrant, measured_series
from icemill.models.numeric import Array

PITCH_KEYS = either(KEY.propeller.pitch_ratio, KEY.propeller.free_running_pitch_ratio)
# The class rules' bollard pitch of a controllable propeller, as a share of its free-running pitch.
BOLLARD_PITCH_SHARE = 0.7
_WIDEST_GAP = 45 * DEGREE
_LEAST_THRUST_OVER_TORQUE = 2.0


def propeller_keys(inputs: Inputs) -> Keys:
    """The keys that `read_propeller` needs."""
    propeller = inputs.case.propeller
    series = () if propeller.open_water or propeller.four_quadrant or propeller.ducted else (KEY.propeller.area_ratio,)
    power = power_keys(inputs) if propeller.bollard_speed or propeller.bollard_thrust else ()
    return (KEY.propeller.diameter, KEY.propeller.blades, PITCH_KEYS, *series, *power)


def read_pitch_ratio(inputs: Inputs) -> float:
    """The pitch at 0.7R at bollard, over the diameter."""
    free = None if inputs.given(KEY.propeller.pitch_ratio) else inputs.read.propeller.free_running_pitch_ratio
    why = f"{BOLLARD_PITCH_SHARE} of the free-running pitch"
    return inputs.need(KEY.propeller.pitch_ratio, free and BOLLARD_PITCH_SHARE * free, why)


def read_propeller(inputs: Inputs) -> model.Propeller:
    """The propeller. Its curves are matched to any stated bollard figures, and then take the thrust factor."""
    inputs.require(*propeller_keys(inputs))
    diameter, blades = inputs.need(KEY.propeller.diameter), inputs.need(KEY.propeller.blades)
    table = inputs.read.propeller
    pitch_ratio, speed, thrust = read_pitch_ratio(inputs), table.bollard_speed, table.bollard_thrust
    measured = _read_four_quadrant(inputs)
    if table.open_water:
        curves = _from_table(inputs, table.open_water)
    else:
        curves = _from_series(inputs, blades, pitch_ratio) if measured is None else first_quadrant(measured)
    if speed or thrust:
        drawn = take_off_torque(inputs)
        require_power_beyond_take_offs(inputs, drawn * (speed or 0.0))
        curves = model.matched_to_bollard(curves, diameter, rated_power(inputs), speed, thrust, drawn)
    curves, shape = curves.scaled(thrust_factor=table.thrust_factor), inputs.case.propeller
    area_ratio = shape.area_ratio or model.Propeller.area_ratio
    return model.Propeller(diameter, blades, pitch_ratio, curves, area_ratio, shape.ducted, measured)


def _read_four_quadrant(inputs: Inputs) -> Array | None:
    if not (table := inputs.read.propeller.four_quadrant):
        return None
    key, angles = KEY.propeller.four_quadrant, table["beta"]
    widest = max(math.tau - (angles[-1] - angles[0]), *(b - a for a, b in pairwise(angles)))
    if widest > _WIDEST_GAP * (1.0 + 1e-6) or angles[-1] - angles[0] > math.tau * (1.0 + 1e-6):
        found = f"its angles run from {angles[0] / DEGREE:g}° to {angles[-1] / DEGREE:g}°"
        raise inputs.fault(
            key, f"{found}. They must go once round the circle, at most {_WIDEST_GAP / DEGREE:g}° apart."
        )
    series = measured_series(angles, table["CT"], table["CQ"])
    thrust, torque = series[:, series.shape[1] // 2]
    if not 0.0 < _LEAST_THRUST_OVER_TORQUE * torque < thrust:
        found = f"at β = 0, C_T is {thrust:.3g} and C_Q {torque:.3g}"
        raise inputs.fault(key, f"{found}. Both must be above 0, and C_Q about a seventh of C_T: not 10 or −10 C_Q.")
    return series


def _from_table(inputs: Inputs, table: schema.Figures) -> model.OpenWater:
    if table["J"][0] > 0:
        inputs.warn(f"propeller.open_water starts at J = {table['J'][0]:g}; down to bollard it follows its tangents.")
    try:
        return model.tabulated(table["J"], table["KT"], table["KQ"])
    except ValueError as error:
        raise inputs.fault(KEY.propeller.open_water, f"these curves cannot be used. {error}") from None


def _from_series(inputs: Inputs, blades: int, pitch_ratio: float) -> model.OpenWater:
    ducted, area_ratio = inputs.read.propeller.ducted, inputs.read.propeller.area_ratio
    series = "Ka 4-70 series" if ducted else "Wageningen B-series"
    tested = model.DUCTED_SERIES_RANGE if ducted else model.B_SERIES_RANGE
    for name, value in {"blades": blades, "area_ratio": area_ratio, "pitch_ratio": pitch_ratio}.items():
        low, high = tested[name]
        if value is not None and not low <= value <= high:
            span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            inputs.warn(
                f"propeller.{name}: {value:g} is outside the {series}, which was tested at {span}. "
                "Give the propeller's own curves as propeller.open_water."
            )
    try:
        if ducted:
            return model.ducted_series(pitch_ratio)
        return model.b_series(blades, inputs.need(KEY.propeller.area_ratio), pitch_ratio)
    except ValueError as error:
        message = f"missing, and the {series} cannot stand in for it. {error} Give the propeller's own curves."
        raise inputs.fault(KEY.propeller.open_water, message) from None
