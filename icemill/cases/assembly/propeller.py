"""The propeller of a case, with its open-water curves."""

from icemill.cases.assembly.power import power_keys, rated_power
from icemill.cases.assembly.shaftline import take_off_torque
from icemill.cases.inputs import Inputs
from icemill.models.propeller import OpenWater, Propeller, matched_to_bollard
from icemill.models.series import B_SERIES_RANGE, DUCTED_SERIES_RANGE, b_series, ducted_series, tabulated

PITCH_KEYS = "propeller.pitch_ratio|propeller.free_running_pitch_ratio"
# The class rules' bollard pitch of a controllable propeller, as a share of its free-running pitch.
BOLLARD_PITCH_SHARE = 0.7


def propeller_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_propeller` needs."""
    keys = ["propeller.diameter", "propeller.blades", PITCH_KEYS]
    if not inputs.given("propeller.open_water") and not inputs.case.propeller.ducted:
        keys.append("propeller.area_ratio")
    if inputs.given("propeller.bollard_speed") or inputs.given("propeller.bollard_thrust"):
        keys += power_keys(inputs)
    return tuple(keys)


def read_pitch_ratio(inputs: Inputs) -> float:
    """The pitch at 0.7R at bollard, over the diameter."""
    if inputs.given("propeller.pitch_ratio") or not inputs.given("propeller.free_running_pitch_ratio"):
        return inputs.number("propeller.pitch_ratio")
    pitch = BOLLARD_PITCH_SHARE * inputs.number("propeller.free_running_pitch_ratio")
    return inputs.number("propeller.pitch_ratio", pitch, f"{BOLLARD_PITCH_SHARE} of the free-running pitch")


def read_propeller(inputs: Inputs) -> Propeller:
    """The propeller. Its curves are matched to any stated bollard figures, and then take the thrust factor."""
    inputs.require(*propeller_keys(inputs))
    diameter, pitch_ratio = inputs.number("propeller.diameter"), read_pitch_ratio(inputs)
    curves = _from_table(inputs) if inputs.given("propeller.open_water") else _from_series(inputs, pitch_ratio)
    curves = _matched(inputs, curves, diameter).scaled(thrust_factor=inputs.number("propeller.thrust_factor"))
    return Propeller(diameter, inputs.integer("propeller.blades"), pitch_ratio, curves)


def _from_table(inputs: Inputs) -> OpenWater:
    table = inputs.table("propeller.open_water")
    if table["J"][0] > 0:
        inputs.warn(f"propeller.open_water starts at J = {table['J'][0]:g}; down to bollard it follows its tangents.")
    try:
        return tabulated(table["J"], table["KT"], table["KQ"])
    except ValueError as error:
        raise inputs.fault("propeller.open_water", f"these curves cannot be used. {error}") from None


def _from_series(inputs: Inputs, pitch_ratio: float) -> OpenWater:
    ducted, blades = inputs.flag("propeller.ducted"), inputs.integer("propeller.blades")
    series, tested = ("Ka 4-70 series", DUCTED_SERIES_RANGE) if ducted else ("Wageningen B-series", B_SERIES_RANGE)
    area_ratio = inputs.optional_number("propeller.area_ratio")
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
            return ducted_series(pitch_ratio)
        return b_series(blades, inputs.number("propeller.area_ratio"), pitch_ratio)
    except ValueError as error:
        message = f"missing, and the {series} cannot stand in for it. {error} Give the propeller's own curves."
        raise inputs.fault("propeller.open_water", message) from None


def _matched(inputs: Inputs, curves: OpenWater, diameter: float) -> OpenWater:
    speed, thrust = (
        inputs.optional_number("propeller.bollard_speed"),
        inputs.optional_number("propeller.bollard_thrust"),
    )
    if speed is None and thrust is None:
        return curves
    power, drawn = rated_power(inputs), take_off_torque(inputs)
    if speed is not None and drawn * speed >= power:
        raise inputs.fault(
            "drive.power",
            f"found {power / 1e3:g} kW; it must be more than the {drawn * speed / 1e3:.6g} kW of the power take-offs",
        )
    return matched_to_bollard(curves, diameter, power, speed, thrust, drawn)
