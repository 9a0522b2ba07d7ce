"""The steady states from which the milling sequences start. Each lies inside the drives' envelope."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from icemill.cases.assembly.rules import has_controllable_pitch
from icemill.cases.inputs import Inputs
from icemill.dynamics.frequency.working_point import resonances
from icemill.dynamics.propulsion import Propulsion
from icemill.models.impacts import Impacts
from icemill.results.display import show

# Shares of the nominal speed.
LOWEST_SCANNED, HIGHEST_START = 0.5, 1.05
# Resonances closer than this, as those of twin branches are, share one start.
_SAME_SPEED = 0.001


class SteadyStart(NamedTuple):
    """A propeller speed, the torque that the propeller absorbs there, and why a run starts from them."""

    speed: float
    torque: float
    reason: str


def spare_torque(propulsion: Propulsion, speed: float) -> float:
    """What the drives can give the propeller within their rated power, after the take-offs."""
    return propulsion.drive_torque(speed) - propulsion.line.take_off_torque


def start_torque(propulsion: Propulsion, speed: float) -> float:
    """On the bollard curve, or all that the drives can spare where that is less. Not above zero if they have none."""
    return min(propulsion.open_water(speed, 0.0)[1], spare_torque(propulsion, speed))


def nominal_start(inputs: Inputs, propulsion: Propulsion) -> SteadyStart:
    """Rated power at the nominal speed, or the torque limit if that is less."""
    speed = inputs.number("propeller.nominal_speed")
    torque, rated = spare_torque(propulsion, speed), propulsion.rated_power / speed
    if speed <= propulsion.stall_speed:
        found = f"found {show(speed, 'rpm')}, far below the bollard speed of {show(propulsion.bollard_speed, 'rpm')}"
        raise inputs.fault("propeller.nominal_speed", f"{found}. Check its unit, the power and the diameter.")
    if torque <= 0.0:
        found = f"at the nominal speed of {show(speed, 'rpm')} it has no torque to spare for the propeller"
        raise inputs.fault("drive", f"{found}. Check its torque limit and the power take-offs.")
    share = propulsion.drive_torque(speed) / rated
    if share < 0.98:
        inputs.warn(
            f"The drive's torque limit allows only {show(share, '%')} of the rated power at the nominal speed, "
            "so the nominal runs start at that limit."
        )
    return SteadyStart(speed, torque, "nominal speed")


def bollard_start(inputs: Inputs, propulsion: Propulsion) -> SteadyStart:
    """Rated power at bollard, if the drives can give that torque.

    If not, a fixed-pitch propeller slows until their limit meets the bollard curve. Choice: a controllable one keeps
    the bollard speed, and sheds pitch until they can.
    """
    speed = propulsion.bollard_speed
    if speed > HIGHEST_START * inputs.number("propeller.nominal_speed") and not inputs.given("propeller.bollard_speed"):
        inputs.warn(
            f"The open-water curves put the bollard speed at {show(speed, 'rpm')}, above the nominal speed, and the "
            "bollard runs start there. Give propeller.bollard_speed, or check the pitch."
        )
    if propulsion.drive_torque(speed) >= propulsion.bollard_torque * (1.0 - 1e-9):
        return SteadyStart(speed, start_torque(propulsion, speed), "bollard")
    if has_controllable_pitch(inputs) and spare_torque(propulsion, speed) > 0.0:
        return SteadyStart(speed, spare_torque(propulsion, speed), "bollard, with pitch shed to the torque limit")
    met = propulsion.steady_speed(0.0, propulsion.drive_torque)
    if met is None or met <= propulsion.stall_speed:
        found = f"its torque limit lies below the bollard curve at every speed up to {show(speed, 'rpm')}"
        raise inputs.fault("drive", f"{found}. Check the limit, which is at its own shaft, and the power take-offs.")
    return SteadyStart(met, start_torque(propulsion, met), "bollard, at the torque limit")


def resonance_starts(inputs: Inputs, propulsion: Propulsion, impacts: Impacts, lowest: float) -> list[SteadyStart]:
    """Just above each resonance of the impacts' own order and of the engines' first, in order of speed.

    Choice: an engine's own resonances are left out below both its `lowest` operating speed and the scan's, as it
    only passes through them while it starts.
    """
    nominal = inputs.number("propeller.nominal_speed")
    lowest, highest = min(lowest, LOWEST_SCANNED * nominal), HIGHEST_START * nominal
    above = 1.0 + inputs.number("torsion.resonance_margin")
    starts: list[SteadyStart] = []
    for critical, cause in sorted(_resonances(propulsion, impacts, lowest / above, highest)):
        speed = min(above * critical, highest)
        if speed <= propulsion.stall_speed or (starts and speed < starts[-1].speed * (1.0 + _SAME_SPEED)):
            continue
        if (torque := start_torque(propulsion, speed)) > 0.0:
            starts.append(SteadyStart(speed, torque, f"above {cause} at {show(critical, 'rpm')}"))
        else:
            inputs.warn(f"No run starts above {cause} at {show(critical, 'rpm')}: the drive has no torque to spare.")
    return starts


def _resonances(propulsion: Propulsion, impacts: Impacts, lowest: float, highest: float) -> Iterator[tuple[float, str]]:
    """Choice: an engine's first order is taken both as once a revolution and as its firing rate."""
    order = round(math.tau / impacts.spacing)
    orders = {float(order): f"propeller order {order}"}
    for drive in propulsion.drives:
        if drive.firing:
            for own in (1.0, len(drive.firing.angles) * math.tau / drive.firing.cycle):
                orders.setdefault(own * propulsion.line.speed_ratios[drive.mass], f"engine order {own:g}")
    for referred, name in orders.items():
        for critical, mode in resonances(propulsion, referred, highest):
            if referred == order or critical >= lowest:
                yield critical, f"{name} on mode {mode}"
