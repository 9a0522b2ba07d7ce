"""The nine sample ships of the Finnish-Swedish Ice Class Rules (2021, Appendix I), with their published power."""

import csv
import math
from dataclasses import dataclass
from importlib.resources import files

from icemill.rules.classes import ICE_CLASSES, IceClass
from icemill.rules.minimum_power import Waterline, channel_resistance, minimum_power


@dataclass(frozen=True, kw_only=True)
class SampleShip:
    """One sample ship, in SI."""

    number: int
    ice_class: IceClass
    length: float
    breadth: float
    waterline: Waterline
    diameter: float
    propellers: int
    controllable_pitch: bool
    published_power: float

    def computed_power(self) -> float:
        """The minimum power in W that icemill finds for this ship."""
        resistance = channel_resistance(self.ice_class, self.waterline, length=self.length, breadth=self.breadth)
        return minimum_power(
            self.ice_class,
            [resistance.value],
            diameter=self.diameter,
            propellers=self.propellers,
            flexible_drive=self.controllable_pitch,
        ).value


def sample_ships() -> tuple[SampleShip, ...]:
    """The nine ships. The formula meets eight to the kW, and ship 7 within 3 kW.

    >>> ship = sample_ships()[0]
    >>> round(ship.computed_power() / 1e3), ship.published_power / 1e3
    (7840, 7840.0)
    """
    text = files("icemill.rules").joinpath("data/fsicr_sample_ships.csv").read_text(encoding="utf-8")
    return tuple(_ship(row) for row in csv.DictReader(text.splitlines()))


def _ship(row: dict[str, str]) -> SampleShip:
    return SampleShip(
        number=int(row["ship"]),
        ice_class=ICE_CLASSES[row["ice_class"]],
        length=float(row["length_m"]),
        breadth=float(row["breadth_m"]),
        waterline=Waterline(
            draught=float(row["draught_m"]),
            parallel_length=float(row["parallel_length_m"]),
            bow_waterplane_area=float(row["bow_waterplane_m2"]),
            bow_rake=math.radians(float(row["phi2_deg"])),
            waterline_angle=math.radians(float(row["alpha_deg"])),
            stem_angle=math.radians(float(row["phi1_deg"])),
            bow_length=float(row["bow_length_m"]),
        ),
        diameter=float(row["diameter_m"]),
        propellers=int(row["propellers"]),
        controllable_pitch=row["propeller_type"] == "CP",
        published_power=float(row["published_power_kw"]) * 1e3,
    )
