"""The least propulsion power of a Finnish-Swedish ice class, from the resistance in a brash-ice channel."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from icemill.rules.classes import FSICR, ICE_CLASSES, IceClass
from icemill.rules.working import Sheet, Working

__all__ = ["SampleShip", "Waterline", "channel_resistance", "minimum_power", "sample_ships"]

_CITATION = FSICR.cite("power")


@dataclass(frozen=True)
class _Channel:
    brash_thickness: float
    consolidated: bool
    least_power: float


_CHANNELS = {
    "IA Super": _Channel(1.0, True, 2800e3),
    "IA": _Channel(1.0, False, 1000e3),
    "IB": _Channel(0.8, False, 1000e3),
    "IC": _Channel(0.6, False, 1000e3),
}
# K_e by the number of propellers: for a controllable pitch or an electric drive, and for any other.
_POWER_FACTORS = {1: (2.03, 2.26), 2: (1.44, 1.60), 3: (1.18, 1.31)}
MOST_PROPELLERS = max(_POWER_FACTORS)


@dataclass(frozen=True, kw_only=True)
class Waterline:
    """The hull at one ice waterline."""

    draught: float  #: T, in m.
    parallel_length: float  #: L_par, in m.
    bow_waterplane_area: float  #: A_wf, in m².
    bow_rake: float  #: φ₂ at B/4, in rad.
    waterline_angle: float  #: α at B/4, in rad.
    stem_angle: float | None = None  #: φ₁, the rake at the centreline, in rad; 90° with a bulb. Only IA Super uses it.
    bow_length: float | None = None  #: L_bow, in m. Only IA Super uses it.


def _channel(ice_class: IceClass) -> _Channel:
    if ice_class.name not in _CHANNELS:
        raise ValueError(f"the minimum power is for IA Super to IC, not {ice_class.name}")
    return _CHANNELS[ice_class.name]


def has_consolidated_layer(ice_class: IceClass) -> bool:
    """Whether the class's channel has a consolidated layer, which needs the stem angle and the bow's length."""
    return _channel(ice_class).consolidated


def channel_resistance(ice_class: IceClass, waterline: Waterline, *, length: float, breadth: float) -> Working:
    """The resistance in a brash-ice channel, in N.

    R_CH = C₁ + C₂ + 845 C_μ (H_F + H_M)² (B + C_ψ H_F) + 42 L_par H_F² + 825 clip((L T/B²)³, 5, 20) A_wf/L,
    where only IA Super has C₁ and C₂. Source: FSICR 3.2.2.

    Args:
        ice_class: IA Super, IA, IB or IC.
        waterline: The upper or the lower ice waterline.
        length, breadth: L and B, always at the upper ice waterline, in m.

    >>> bow = dict(bow_waterplane_area=500, bow_rake=math.radians(30), waterline_angle=math.radians(24))
    >>> waterline = Waterline(draught=9, parallel_length=70, **bow)
    >>> round(channel_resistance(ICE_CLASSES["IA"], waterline, length=150, breadth=25).value / 1e3)
    529
    """
    channel = _channel(ice_class)
    sheet = Sheet("Resistance in a brash-ice channel", _CITATION)
    L = sheet.put("L", length, "m", "length")
    B = sheet.put("B", breadth, "m", "breadth")
    T = sheet.put("T", waterline.draught, "m", "draught")
    L_par = sheet.put("L_par", waterline.parallel_length, "m", "length of the parallel body")
    A_wf = sheet.put("A_wf", waterline.bow_waterplane_area, "m²", "waterplane area of the bow")
    H_M = sheet.put("H_M", channel.brash_thickness, "m", f"brash thickness of {ice_class.name}")
    H_F = sheet.step("H_F = 0.26 + √(H_M·B)", 0.26 + math.sqrt(H_M * B), "m")
    C_mu, C_psi = _flare_factors(sheet, waterline)
    C_T = sheet.step("C_T = min(max((L·T/B^2)^3, 5), 20)", min(max((L * T / B**2) ** 3, 5), 20))
    text = "845·C_μ·(H_F + H_M)^2·(B + C_ψ·H_F) + 42·L_par·H_F^2 + 825·C_T·A_wf/L"
    resistance = 845 * C_mu * (H_F + H_M) ** 2 * (B + C_psi * H_F) + 42 * L_par * H_F**2 + 825 * C_T * A_wf / L
    if channel.consolidated:
        text, resistance = f"C_1 + C_2 + {text}", resistance + _consolidated_layer(sheet, waterline, L, B)
    return sheet.result(f"R_CH = {text}", resistance, "N")


def _flare_factors(sheet: Sheet, waterline: Waterline) -> tuple[float, float]:
    rake, alpha = waterline.bow_rake, waterline.waterline_angle
    sheet.put("φ_2", rake, "°", "rake of the bow at B/4")
    sheet.put("α", alpha, "°", "waterline angle at B/4")
    flare = math.atan(math.tan(rake) / math.sin(alpha))
    psi = sheet.step("ψ = atan(tan(φ_2)/sin(α))", math.degrees(flare), "°")
    friction = 0.15 * math.cos(rake) + math.sin(flare) * math.sin(alpha)
    C_mu = sheet.step("C_μ = max(0.45, 0.15·cos(φ_2) + sin(ψ)·sin(α))", max(0.45, friction))
    return C_mu, sheet.step("C_ψ = max(0, 0.047·ψ − 2.115)", max(0, 0.047 * psi - 2.115))


def _consolidated_layer(sheet: Sheet, waterline: Waterline, L: float, B: float) -> float:
    if waterline.stem_angle is None or waterline.bow_length is None:
        raise ValueError("IA Super needs the waterline's stem_angle and bow_length")
    T, L_par = waterline.draught, waterline.parallel_length
    phi_1 = sheet.put("φ_1", waterline.stem_angle, "°", "rake of the stem, 90° with a bulb")
    L_bow = sheet.put("L_bow", waterline.bow_length, "m", "length of the bow")
    C_1 = 23 * B * L_par / (2 * T / B + 1) + (1 + 0.021 * phi_1) * (45.8 * B + 14.7 * L_bow + 29 * B * L_bow)
    sheet.step("C_1 = 23·B·L_par/(2·T/B + 1) + (1 + 0.021·φ_1)·(45.8·B + 14.7·L_bow + 29·B·L_bow)", C_1, "N")
    C_2 = (1 + 0.063 * phi_1) * (1530 + 170 * B) + 400 * (1 + 1.2 * T / B) * B**2 / math.sqrt(L)
    sheet.step("C_2 = (1 + 0.063·φ_1)·(1530 + 170·B) + 400·(1 + 1.2·T/B)·B^2/√(L)", C_2, "N")
    return C_1 + C_2


def minimum_power(
    ice_class: IceClass, resistances: Sequence[float], *, diameter: float, propellers: int, flexible_drive: bool
) -> Working:
    """The least power of the whole ship, in W: P = K_e (R_CH/1000)^1.5/D, and at least 1000 kW,
    or 2800 kW for IA Super. Source: FSICR 3.2.2.

    Args:
        ice_class: IA Super, IA, IB or IC.
        resistances: R_CH at the upper and lower ice waterlines, in N. The larger decides.
        diameter: Of the propeller, in m.
        propellers: One to three.
        flexible_drive: Whether it has a controllable pitch or an electric drive.

    >>> round(minimum_power(ICE_CLASSES["IA"], [400e3], diameter=5, propellers=1, flexible_drive=True).number)
    3248
    """
    if propellers not in _POWER_FACTORS:
        raise ValueError(f"the rule gives K_e for one to three propellers, not {propellers}")
    sheet = Sheet("Minimum power of the ship", _CITATION)
    R_CH = sheet.put("R_CH", max(resistances), "N", "largest channel resistance")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    kind = "controllable pitch or electric" if flexible_drive else "fixed pitch"
    K_e = sheet.put("K_e", _POWER_FACTORS[propellers][not flexible_drive], "", f"{propellers} × {kind}")
    P_least = sheet.put("P_least", _channel(ice_class).least_power, "kW", f"least power of {ice_class.name}")
    return sheet.result("P = max(K_e·(R_CH/1000)^1.5/D, P_least)", max(K_e * (R_CH / 1000) ** 1.5 / D, P_least), "kW")


def drive_power(*, minimum: float, propellers: float, other_drives: float = 0.0) -> Working:
    """One drive's part of the ship's ``minimum`` power, in W. ``other_drives`` is the power of others on its propeller.

    >>> drive_power(minimum=6e6, propellers=2, other_drives=1e6).number
    2000.0
    """
    sheet = Sheet("Least power of the drive", _CITATION)
    P = sheet.put("P", minimum, "kW", "minimum power of the ship")
    N = sheet.put("N", propellers, "", "propellers, equally loaded")
    others = sheet.put("P_other", other_drives, "kW", "other drives on the same propeller")
    return sheet.result("P_drive = max(0, P/N − P_other)", max(0.0, P / N - others), "kW")


@dataclass(frozen=True, kw_only=True)
class SampleShip:
    """One of the rules' sample ships."""

    number: int  #: From 1 to 9.
    ice_class: IceClass  #: IA Super, IA, IB or IC.
    length: float  #: In m.
    breadth: float  #: In m.
    waterline: Waterline  #: Its hull.
    diameter: float  #: Of the propeller, in m.
    propellers: int  #: How many it has.
    controllable_pitch: bool  #: Whether the pitch is controllable.
    published_power: float  #: In W.

    def computed_power(self) -> float:
        """This ship's `minimum_power`, in W."""
        resistance = channel_resistance(self.ice_class, self.waterline, length=self.length, breadth=self.breadth)
        return minimum_power(
            self.ice_class,
            [resistance.value],
            diameter=self.diameter,
            propellers=self.propellers,
            flexible_drive=self.controllable_pitch,
        ).value


def sample_ships() -> tuple[SampleShip, ...]:
    """The rules' nine sample ships. The formula meets the published power of eight to the kW,
    and of ship 7 within 3 kW. Source: FSICR 2021, Annex I.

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
