"""The given motor against the torque that is needed, and the lowest torque limit that avoids a stall."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from icemill.dynamics.propulsion import Propulsion, largest_torque
from icemill.dynamics.transit import Transit
from icemill.models.drive import Drive
from icemill.models.numeric import holds_up_to, narrow
from icemill.results.sizing import Need, Needs

SENSITIVITY = 1.1
_DRIVE_NAMES = ("drive", "second_drive")
# A maker's table gives the constant-power curve in rounded figures, so it may fall this share short of it.
_TABLE_ROUNDING = 0.01
_STRENGTH_FACTORS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
_STRENGTH_PRECISION = 1e-3
# The search for a stall moves by this factor, between these overtorques.
_STEP_DOWN = 0.9
LEAST_OVERTORQUE, _GREATEST_OVERTORQUE = 0.1, 25.0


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
            stronger_ice=need_at(SENSITIVITY, 1.0),
            faster=need_at(1.0, SENSITIVITY),
            limiting_strength=None if factor is None else factor * design.strength,
        )


def with_overtorque(transit: Transit, overtorque: float | None) -> Transit:
    """The transit with this limit, over the bollard torque, in place of its drives' own. None lifts the limit."""
    return with_drives(transit, lambda drive: replace(drive, overtorque=overtorque, torque_limit=None, torque_table=()))


def with_drives(transit: Transit, change: Callable[[Drive], Drive]) -> Transit:
    """The transit with this change to each of its drives."""
    drives = tuple(map(change, transit.propulsion.drives))
    return replace(transit, propulsion=replace(transit.propulsion, drives=drives))


def lowest_limit(stalls: Callable[[float], bool], enough: float, precision: float = 1e-3) -> float | None:
    """The overtorque from which up nothing `stalls`, or None if every limit does. `enough` is likely not to.

    The answer was seen not to stall, and is too high by at most the share `precision`. A much weaker motor may be
    beset before it meets the ice that would stall it, so the search comes from above. It ends at `LEAST_OVERTORQUE`.
    """
    safe = max(enough, LEAST_OVERTORQUE)
    while stalls(safe):
        safe /= _STEP_DOWN
        if safe > _GREATEST_OVERTORQUE:
            return None
    while safe > LEAST_OVERTORQUE:
        trial = max(safe * _STEP_DOWN, LEAST_OVERTORQUE)
        if stalls(trial):
            return narrow(lambda overtorque: not stalls(overtorque), safe, trial, precision * trial)
        safe = trial
    return safe
