"""A controllable pitch, whose load controller sheds pitch to spare the drive, but not so much that ice stalls it."""

from typing import NamedTuple

from icemill.dynamics.stepping.component import INTEGRAL, Component, Instant, State
from icemill.models.numeric import clip
from icemill.models.passage import LOAD_LIMIT, PitchControl, least_pitch_ratio
from icemill.models.propeller import Propeller

# The pitch closes on either of its limits with this time constant, in s.
_CLOSING_TIME = 0.25


class Hub(NamedTuple):
    """With a `rate` of 0 the pitch is fixed."""

    design_pitch: float
    diameter: float
    rate: float
    least_attack: float


def _set_pitch(hub: Hub, now: Instant) -> None:
    ordered = now.signal.pitch_order * hub.design_pitch
    now.signal.pitch_ratio = ordered - clip(ordered, -now.state.pitch_shed, now.state.pitch_shed)


def _control_load(hub: Hub, now: Instant) -> None:
    rate, shed = 0.0, now.state.pitch_shed
    if hub.rate > 0.0:
        overload = clip((now.signal.governor_load - LOAD_LIMIT) / (1.0 - LOAD_LIMIT), -1.0, 1.0)
        most = abs(now.signal.pitch_order) * hub.design_pitch
        if now.signal.milling > 0.0:
            most -= least_pitch_ratio(hub.least_attack, hub.diameter, now.state.ship_speed, now.sensor.mean_speed)
        to_floor = max((most - shed) / _CLOSING_TIME, -hub.rate)
        rate = max(min(hub.rate * (overload if overload > 0.0 else overload / 3.0), to_floor), -shed / _CLOSING_TIME)
    now.rate.pitch_shed = rate


def pitch(propeller: Propeller, control: PitchControl | None, first_shed: float) -> tuple[Component, Component]:
    """The pitch, which the water and the ice need, and its load controller, which needs them and the drives."""
    rate, least_attack = (control.rate, control.least_attack) if control else (0.0, 0.0)
    hub = Hub(*map(float, (propeller.pitch_ratio, propeller.diameter, rate, least_attack)))
    states = {"pitch_shed": State(INTEGRAL, first_shed)}
    return Component(_set_pitch, hub, signals=("pitch_ratio",)), Component(_control_load, hub, states=states)
