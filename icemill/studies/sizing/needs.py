"""Sets the torque that a condition needs against the given motor."""

from collections.abc import Callable
from dataclasses import dataclass

from icemill.dynamics.envelope import largest_torque
from icemill.dynamics.propulsion import Propulsion
from icemill.models.search import holds_up_to
from icemill.results.sizing import Need, Needs

SENSITIVITY = 1.1
_DRIVE_NAMES = ("drive", "second_drive")
# A maker's table gives the constant-power curve in rounded figures, so it may fall this share short of it.
_TABLE_ROUNDING = 0.01
_STRENGTH_FACTORS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
_STRENGTH_PRECISION = 1e-3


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
