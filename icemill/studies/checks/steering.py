"""A thruster's steering gear. The requirements are NR584's; under the FSICR they apply only if the case gives one."""

from collections.abc import Iterator
from functools import partial

from icemill.rules import thruster_strength as strength
from icemill.rules.classes import ICE_CLASSES
from icemill.rules.criteria import cite
from icemill.rules.margins import factored
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_least_figure, lacking

_GEAR = "components.steering"


def steering_checks(plant: Plant) -> Iterator[Item]:
    required = plant.rules.polar and plant.inputs.case.propeller.azimuthing
    if not required and not plant.inputs.given(_GEAR):
        return
    checks = {
        "rate of turn": partial(_figure, "rate", strength.STEERING_RATE, "°/s"),
        "rate on the alternative supply": partial(
            _figure, "alternative_rate", strength.ALTERNATIVE_STEERING_RATE, "°/s"
        ),
    }
    if required:
        checks["brakes"] = partial(_brakes)
    if (kind := plant.components.steering.kind) == "hydraulic":
        checks["design pressure"] = partial(_pressure, "design_pressure")
        checks["relief setting"] = partial(_pressure, "relief_pressure")
        if (rate := ICE_CLASSES[plant.loads.designed_as].steering_relief_speed) is not None:
            checks["relief flow"] = partial(_figure, "relief_rate", rate, "°/s")
    elif kind == "electric":
        checks["overload"] = partial(_figure, "overload", strength.STEERING_OVERLOAD, "%")
        checks["overload time"] = partial(_figure, "overload_time", strength.STEERING_OVERLOAD_TIME, "s")
    else:
        checks["drive"] = partial(lacking(f"{_GEAR}.kind"))
    yield from (Item("steering gear", subject, "steering", _GEAR, work) for subject, work in checks.items())


def _figure(name: str, required: float, unit: str, gear: Part) -> Outcome:
    return at_least_figure(gear.number(name), required, unit)


def _brakes(gear: Part) -> Outcome:
    torque = gear.load("steering_torque")
    required = factored("Brake torque", cite(gear.rules, "steering"), 1.0, "Q_steering", torque, "kN·m")
    return at_least(gear.number("brake_torque"), required)


def _pressure(name: str, gear: Part) -> Outcome:
    working, margin = gear.number("working_pressure"), strength.STEERING_PRESSURE_MARGIN
    required = factored("Hydraulic pressure", cite(gear.rules, "steering"), margin, "p_working", working, "MPa")
    return at_least(gear.number(name), required)
