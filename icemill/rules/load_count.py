"""How many ice loads a blade meets in the ship's life, and how their sizes are distributed."""

import math

from icemill.rules.classes import IceClass
from icemill.rules.working import Sheet, Working

_POSITION_FACTORS = {"centre": 1.0, "wing": 2.0, "bow": 3.0}
_LEADING_FACTOR = 3.0


def load_count(
    ice_class: IceClass,
    *,
    diameter: float,
    nominal_speed: float,
    depth: float,
    position: str | None,
    pulling: bool = False,
    azimuthing: bool = False,
    stern_first: bool = False,
    icebreaker: bool = False,
) -> Working:
    """N_ice = k₁ k₂ k₃ N_class n_n, the ice loads on one blade; a polar icebreaker has three times as many.

    ``nominal_speed`` is in rad/s, ``depth`` is the shaft's at the lower ice waterline, and ``position`` is "centre",
    "wing" or "bow". *Choice:* NR584 has no k₁ for a bow propeller; it takes the FSICR's 3.
    Source: NR584 Sec 3, 2.3.9; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> round(load_count(ICE_CLASSES["IA"], diameter=4, nominal_speed=2 * math.tau, depth=3.5, position="centre").value)
    9600000
    """
    rules = ice_class.rules
    sheet = Sheet("Number of ice loads on a blade", rules.cite("load_count"))
    k_1 = _position_factor(sheet, ice_class, position, pulling=pulling, stern_first=stern_first)
    k_2 = _submersion_factor(sheet, ice_class, diameter, depth)
    k_3 = sheet.put("k_3", 1.2 if azimuthing else 1.0, "", "azimuthing unit" if azimuthing else "fixed unit")
    N_class = sheet.put("N_class", ice_class.reference_loads, "", f"reference number of {ice_class.name}")
    n_n = sheet.put("n_n", nominal_speed, "rev/s", "nominal speed")
    text, count = "k_1·k_2·k_3·N_class·n_n", k_1 * k_2 * k_3 * N_class * n_n
    if icebreaker and rules.icebreaker_count_factor != 1:
        text, count = f"k_IB·{text}", count * sheet.put("k_IB", rules.icebreaker_count_factor, "", "icebreaker")
    return sheet.result(f"N_ice = {text}", count)


def position_matters(ice_class: IceClass, *, pulling: bool, stern_first: bool) -> bool:
    """Whether k₁ depends on where the propeller sits, which it does not for one that meets the ice first.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> position_matters(ICE_CLASSES["IA"], pulling=False, stern_first=True)
    False
    """
    return not (pulling or (stern_first and ice_class.rules.leading_counts_as_pulling))


def _position_factor(
    sheet: Sheet, ice_class: IceClass, position: str | None, *, pulling: bool, stern_first: bool
) -> float:
    if not position_matters(ice_class, pulling=pulling, stern_first=stern_first):
        return sheet.put("k_1", _LEADING_FACTOR, "", "pulling propeller" if pulling else "ship run stern first")
    if position not in _POSITION_FACTORS:
        raise ValueError(f"position is {position!r}; it must be one of {', '.join(_POSITION_FACTORS)}")
    if position == "bow" and not ice_class.rules.leading_counts_as_pulling:
        sheet.note("Choice: NR584 has no k_1 for a bow propeller, so it takes the FSICR's.")
    return sheet.put("k_1", _POSITION_FACTORS[position], "", f"{position} propeller")


def _submersion_factor(sheet: Sheet, ice_class: IceClass, diameter: float, depth: float) -> float:
    H = sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    h_0 = sheet.put("h_0", depth, "m", "shaft depth at the lower ice waterline")
    f = sheet.step("f = (h_0 − H)/(D/2) − 1", (h_0 - H) / (D / 2) - 1)
    if f < 0:
        return sheet.step("k_2 = 0.8 − f", 0.8 - f)
    if f <= 1:
        return sheet.step("k_2 = 0.8 − 0.4·f", 0.8 - 0.4 * f)
    if f <= 2.5:
        return sheet.step("k_2 = 0.6 − 0.2·f", 0.6 - 0.2 * f)
    return sheet.step("k_2 = 0.1", 0.1)


def shaft_load_count(ice_class: IceClass, *, blade_loads: float, blades: float) -> Working:
    """Z N_ice, the ice loads on a part that feels every blade. Source: NR584 Sec 3, 2.3.9; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> shaft_load_count(ICE_CLASSES["IA"], blade_loads=1e7, blades=4).value
    40000000.0
    """
    sheet = Sheet("Number of ice loads on the shaftline", ice_class.rules.cite("load_count"))
    Z = sheet.put("Z", blades, "", "blades")
    return sheet.result("N_shaft = Z·N_ice", Z * sheet.put("N_ice", blade_loads, "", "loads on a blade"))


def spectrum_shape(*, ducted: bool) -> float:
    """The Weibull shape k of a blade's load spectrum: 0.75 for an open propeller and 1 for a ducted one.

    >>> spectrum_shape(ducted=False)
    0.75
    """
    return 1.0 if ducted else 0.75


def exceedance_probability(share: float, *, count: float, shape: float) -> float:
    """P(load ≥ F) = exp(−(F/F_max)^k ln N_ice), for ``share`` = F/F_max from 0 to 1.

    Source: NR584 Sec 3, 2.3.8; FSICR.

    >>> round(exceedance_probability(0.5, count=1e6, shape=1.0), 9)
    0.001
    """
    return math.exp(-math.pow(share, shape) * math.log(count))
