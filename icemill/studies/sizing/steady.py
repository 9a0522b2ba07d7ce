"""The motor against steady milling at rated power: the overtorque at each ship speed, and its limit.

A slower propeller meets the ice at a worse angle, so the balance can fold: past some ship speed its highest solution
vanishes, and the overtorque jumps to a solution at which the blade is off-design.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from icemill.cases.assembly.ice import PROFILE_FACTORS, read_milling
from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics.propulsion import Propulsion, largest_torque
from icemill.dynamics.steady import Running, steady_state
from icemill.errors import ComputationError
from icemill.models import milling as formulas
from icemill.models.drive import Drive
from icemill.models.milling import THINNEST_PUBLISHED, Milling, angle_of_attack, milling_torque
from icemill.models.numeric import holds_up_to
from icemill.models.passage import Feed, PitchControl
from icemill.models.propeller import advance_ratio
from icemill.results.sizing import DesignCurve, Need, Needs, SpeedLimit
from icemill.views.units import show

_SENSITIVITY = 1.1
_DRIVE_NAMES = ("drive", "second_drive")
# A maker's table gives the constant-power curve in rounded figures, so it may fall this share short of it.
_TABLE_ROUNDING = 0.01
_STRENGTH_FACTORS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
_STRENGTH_PRECISION = 1e-3
# In m/s. Speeds are found to within the first, and the second steps across what was found.
SPEED_PRECISION, JUST_PAST = 1e-6, 1e-5
# A change of the propeller's speed by this share over that step is a jump.
JUMP = 0.01
_SEARCH_POINTS = 40
_CURVE_POINTS = 81
# The curves run this much further than the last of them stays on-design.
_OVERRUN = 1.15


def limited_to(overtorque: float | None, drive: Drive) -> Drive:
    """The drive with this limit, over the bollard torque, in place of its own. None lifts the limit."""
    return replace(drive, overtorque=overtorque, torque_limit=None, torque_table=())


@dataclass(frozen=True)
class Motor:
    """The drives of a line, as the case gives them."""

    propulsion: Propulsion

    @property
    def limit(self) -> float | None:
        return largest_torque(self.propulsion.envelopes)

    @property
    def speed_ratios(self) -> dict[str, float]:
        ratios = self.propulsion.line.speed_ratios
        return {name: ratios[drive.mass] for name, drive in zip(_DRIVE_NAMES, self.propulsion.drives, strict=False)}

    def own_torques(self, torque: float) -> dict[str, float]:
        """A torque at the propeller, at each drive's own shaft. Drives share it as they share the rated power."""
        shares = (drive.power / self.propulsion.rated_power for drive in self.propulsion.drives)
        pairs = zip(self.speed_ratios.items(), shares, strict=True)
        return {name: torque * share / ratio for (name, ratio), share in pairs}

    def margin(self, torque: float, speed: float) -> float | None:
        """The limit over a torque, less 1. Drives that cannot give it at this speed count with what they can."""
        if (limit := self.limit) is None:
            return None
        rounding = _TABLE_ROUNDING if any(drive.torque_table for drive in self.propulsion.drives) else 1e-9
        available = self.propulsion.drive_torque(speed)
        asked = min(torque, self.propulsion.rated_power / speed)
        return (limit if available >= (1.0 - rounding) * asked else available) / torque - 1.0

    def need(self, ship_speed: float, strength: float, torque: float, speed: float, off_design: bool) -> Need:
        margin = self.margin(torque, speed)
        return Need(
            ship_speed=ship_speed,
            strength=strength,
            overtorque=torque / self.propulsion.bollard_torque,
            torque=torque,
            motor_torques=self.own_torques(torque),
            propeller_speed=speed,
            off_design=off_design,
            margin=None if off_design and margin is not None and margin >= 0.0 else margin,
        )

    def needs(self, need_at: Callable[[float, float], Need]) -> Needs:
        """How a need grows. `need_at` takes factors on the ice's strength and on the ship's speed."""

        def suffices(strength_factor: float) -> bool:
            margin = need_at(strength_factor, 1.0).margin
            return margin is not None and margin > 0.0

        design = need_at(1.0, 1.0)
        factor = None if self.limit is None else holds_up_to(suffices, _STRENGTH_FACTORS, _STRENGTH_PRECISION)
        return Needs(
            design=design,
            stronger_ice=need_at(_SENSITIVITY, 1.0),
            faster=need_at(1.0, _SENSITIVITY),
            limiting_strength=None if factor is None else factor * design.strength,
        )


@dataclass(frozen=True, eq=False)
class SteadyMilling:
    """A propeller that mills ice of one thickness without end. `contact_factor` is K_S."""

    propulsion: Propulsion
    milling: Milling
    thickness: float
    contact_factor: float
    wake_fraction: float = 0.0

    @property
    def motor(self) -> Motor:
        return Motor(self.propulsion)

    def with_milling(self, **changes: float) -> "SteadyMilling":
        return replace(self, milling=self.milling._replace(**changes))

    def attack(self, ship_speed: float, speed: float) -> float:
        return angle_of_attack(self.milling, formulas.TORQUE_RADIUS, ship_speed, speed)

    def ice_torque(self, ship_speed: float, speed: float) -> float:
        return milling_torque(self.milling, self.attack(ship_speed, speed), self.thickness, self.contact_factor)

    def inflow(self, ship_speed: float) -> float:
        return ship_speed * (1.0 - self.wake_fraction)

    def propeller_speed(self, ship_speed: float) -> float:
        """The highest ω at which P/ω balances water, take-offs and ice, with no torque limit."""
        power = self.propulsion.rated_power
        speed = self.propulsion.steady_speed(
            self.inflow(ship_speed), lambda speed: power / speed, lambda speed: self.ice_torque(ship_speed, speed)
        )
        if speed is None:
            raise ComputationError("Rated power cannot turn the propeller. Check drive.power and ice.strength.")
        return speed

    def need(self, ship_speed: float) -> Need:
        speed = self.propeller_speed(ship_speed)
        torque, off_design = self.propulsion.rated_power / speed, self.attack(ship_speed, speed) < 0.0
        return self.motor.need(ship_speed, self.milling.strength, torque, speed, off_design)

    def need_with_pitch(self, ship_speed: float, pitch: PitchControl) -> Need:
        """With the load controller at work. Less pitch takes less torque from the water, but more from the ice."""
        free = replace(self.propulsion, drives=tuple(limited_to(None, drive) for drive in self.propulsion.drives))
        milling = self.milling._replace(keel_factor=self.contact_factor)
        running = Running(free, milling, Feed(), self.wake_fraction, pitch=pitch)
        state = steady_state(running, ship_speed, self.thickness, True)
        off_design = self.with_milling(pitch_ratio=state.pitch_ratio).attack(ship_speed, state.speed) < 0.0
        return self.motor.need(ship_speed, milling.strength, state.torque, state.speed, off_design)

    def needs(self, ship_speed: float) -> Needs:
        def need_at(strength_factor: float, speed_factor: float) -> Need:
            return self.with_milling(strength=strength_factor * self.milling.strength).need(speed_factor * ship_speed)

        return self.motor.needs(need_at)

    @property
    def fastest(self) -> float:
        """A ship speed beyond any that this propeller gives: three times its pitch speed at bollard."""
        return 3.0 * self.milling.pitch_ratio * self.milling.diameter * self.propulsion.bollard_speed / math.tau

    @cached_property
    def off_design_speed(self) -> float | None:
        """The last ship speed before the angle of attack turns negative."""
        return holds_up_to(
            lambda ship_speed: self.attack(ship_speed, self.propeller_speed(ship_speed)) >= 0.0,
            np.linspace(0.0, self.fastest, _SEARCH_POINTS).tolist(),
            SPEED_PRECISION,
        )

    def speed_limit(self) -> SpeedLimit:
        """The lowest ship speed at which the motor reaches its limit. The search ends where off-design begins."""
        motor, end = self.motor, self.off_design_speed

        def within_limit(ship_speed: float) -> bool:
            speed = self.propeller_speed(ship_speed)
            margin = motor.margin(self.propulsion.rated_power / speed, speed)
            return margin is None or margin > 0.0

        last = self.fastest if end is None else end
        found = holds_up_to(within_limit, np.linspace(0.0, last, _SEARCH_POINTS).tolist(), SPEED_PRECISION)
        at_fold = found is None and not within_limit(last + JUST_PAST)
        jumps = at_fold and self.propeller_speed(last + JUST_PAST) < (1.0 - JUMP) * self.propeller_speed(last)
        return SpeedLimit(permissible_speed=last if at_fold else found, off_design_speed=end, at_fold=jumps)


def steady_milling(inputs: Inputs, propulsion: Propulsion) -> SteadyMilling:
    """This line in the case's consolidated layer."""
    milling = read_milling(inputs)
    return SteadyMilling(
        propulsion=propulsion,
        milling=milling,
        thickness=inputs.need(KEY.ice.consolidated_thickness),
        contact_factor=milling.keel_factor if inputs.read.sizing.contact == "keel" else milling.sheet_factor,
        wake_fraction=inputs.read.ship.wake_fraction,
    )


def steady_warnings(steady: SteadyMilling, design: Need, limit: SpeedLimit) -> Iterator[str]:
    propulsion, diameter = steady.propulsion, steady.milling.diameter
    if design.off_design and limit.off_design_speed is not None:
        yield (
            f"Steady milling at the design speed, {show(design.ship_speed, 'kn')}, is off-design: ice strikes the back "
            "of the blade, and the steady overtorque is no basis for a motor. The milling formula holds up to "
            f"{show(limit.off_design_speed, 'kn')}, which needs an overtorque of "
            f"{steady.need(limit.off_design_speed).overtorque:.3f}, and that counts instead. Set sizing.speed to the "
            "speed at which the ship is to mill this ice."
        )
    if design.propeller_speed <= propulsion.stall_speed:
        yield f"In steady milling the propeller all but stops, at {show(design.propeller_speed, 'rpm')}."
    if 0.0 < steady.thickness < THINNEST_PUBLISHED * diameter:
        yield (
            f"ice.consolidated_thickness is below {show(THINNEST_PUBLISHED * diameter, 'm', digits=2)} "
            f"({THINNEST_PUBLISHED} of the diameter), where the milling formula's range ends. The steady ice torque "
            "was taken as proportional to the thickness."
        )
    last_known = propulsion.propeller.curves.last_known
    advance = advance_ratio(steady.inflow(design.ship_speed), design.propeller_speed, diameter)
    if advance > last_known and not design.off_design:
        yield (
            f"In steady milling the advance ratio passes {last_known:.2f}, where the thrust falls to zero or the "
            "open-water curves end. The torque followed its tangent from there."
        )


def profile_factors(own_factor: float) -> dict[str, float]:
    """k_profile by name: blunt, sharp, and the case's own if it is neither."""
    return PROFILE_FACTORS | ({} if own_factor in PROFILE_FACTORS.values() else {"given": own_factor})


def design_curves(steady: SteadyMilling, sea_strength: float, design_speed: float) -> tuple[DesignCurve, ...]:
    """One curve to each profile and kind of ice, all over the same speeds."""
    variants = {
        (profile, ice): steady.with_milling(profile_factor=factor, strength=strength)
        for profile, factor in profile_factors(steady.milling.profile_factor).items()
        for ice, strength in (("sea", sea_strength), ("fresh", formulas.FRESH_ICE_FACTOR * sea_strength))
    }
    top = _OVERRUN * max(design_speed, *(variant.off_design_speed or steady.fastest for variant in variants.values()))
    return tuple(
        _curve(variant, *names, variant.milling == steady.milling, sea_strength, top)
        for names, variant in variants.items()
    )


def _curve(
    steady: SteadyMilling, profile: str, ice: str, is_case: bool, sea_strength: float, top: float
) -> DesignCurve:
    limit = steady.speed_limit()
    ship_speeds = np.linspace(0.0, top, _CURVE_POINTS)
    if (last := limit.off_design_speed) is not None:
        # More points on the steep approach to off-design, and one on either side of it.
        approach = last * (1.0 - np.linspace(0.0, 0.2, 9) ** 2)
        ship_speeds = np.unique(np.concatenate([ship_speeds, approach, [last + JUST_PAST]]))
    points = [(ship_speed, steady.propeller_speed(ship_speed)) for ship_speed in ship_speeds.tolist()]
    speeds = np.array([speed for _, speed in points])
    advance_ratios = np.linspace(0.0, steady.milling.pitch_ratio, _CURVE_POINTS)
    return DesignCurve(
        profile=profile,
        ice=ice,
        is_case=is_case,
        limit=limit,
        ship_speed=ship_speeds,
        overtorque=steady.propulsion.bollard_speed / speeds,
        propeller_speed=speeds,
        ice_torque=np.array([steady.ice_torque(*point) for point in points]),
        angle_of_attack=np.array([steady.attack(*point) for point in points]),
        advance_ratio=advance_ratios,
        torque_coefficient=np.array([_torque_coefficient(steady, j, sea_strength) for j in advance_ratios.tolist()]),
    )


def _torque_coefficient(steady: SteadyMilling, advance_ratio: float, strength: float) -> float:
    """Q_ice/(σ D^2.6 K_H), from one revolution a second in ice as thick as the diameter, where K_H is 1."""
    diameter = steady.milling.diameter
    attack = steady.attack(advance_ratio * diameter, math.tau)
    torque = milling_torque(steady.milling, attack, diameter, steady.contact_factor)
    return torque / (strength * math.pow(diameter, 2.6))
