"""The load that bends a blade plastically. Everything behind the blade must survive it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

from icemill.rules.blade_forces import area_per_blade
from icemill.rules.classes import IceClass
from icemill.rules.working import Sheet, Working


@dataclass(frozen=True)
class RootSection:
    """A cylindrical section of the blade, outside the root fillet. All three are lengths in m."""

    radius: float
    chord: float
    thickness: float


def failure_stress(ice_class: IceClass, *, yield_strength: float, tensile_strength: float) -> Working:
    """σ_ref1 = 0.6 σ_0.2 + 0.4 σ_u, in Pa. Source: NR584 Sec 3, 2.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> failure_stress(ICE_CLASSES["IA"], yield_strength=250e6, tensile_strength=600e6).number
    390.0
    """
    sheet = Sheet("Reference stress for blade failure", ice_class.rules.cite("blade_failure"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "proof stress")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("σ_ref1 = 0.6·σ_0.2 + 0.4·σ_u", 0.6 * proof + 0.4 * tensile, "MPa")


def design_stress(ice_class: IceClass, *, yield_strength: float, tensile_strength: float) -> Working:
    """σ_ref2 = min(0.7 σ_u, σ_ref1), in Pa, which limits the blade's stress. Source: NR584 Sec 3, 2.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> design_stress(ICE_CLASSES["IA"], yield_strength=550e6, tensile_strength=750e6).number
    525.0
    """
    first = failure_stress(ice_class, yield_strength=yield_strength, tensile_strength=tensile_strength)
    sheet = Sheet("Reference stress for blade strength", first.citation)
    reference = sheet.include(first)
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("σ_ref2 = min(0.7·σ_u, σ_ref1)", min(0.7 * tensile, reference), "MPa")


def section_failure_load(ice_class: IceClass, section: RootSection, *, diameter: float, stress: float) -> Working:
    """F_ex = 300 c t² σ_ref1/(0.8 D − 2r) in N: the force at 0.8R that fails one section, with r < 0.8R.

    ``stress`` is σ_ref1. Source: NR584 Sec 3, 2.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> round(section_failure_load(ICE_CLASSES["IA"], RootSection(1.0, 1.5, 0.2), diameter=5, stress=400e6).value)
    3600000
    """
    sheet = Sheet("Blade failure load", ice_class.rules.cite("blade_failure"))
    D = sheet.put("D", diameter, "m", "propeller diameter")
    r = sheet.put("r", section.radius, "m", "radius of the section")
    c = sheet.put("c", section.chord, "m", "its chord")
    t = sheet.put("t", section.thickness, "m", "its thickness")
    reference = sheet.put("σ_ref1", stress, "MPa", "reference stress")
    if r >= 0.4 * D:
        raise ValueError(f"a section at {r:g} m is not inside 0.8R = {0.4 * D:g} m, where the failure load acts")
    return sheet.result("F_ex = 300·c·t^2·σ_ref1/(0.8·D − 2·r)", 300 * c * t**2 * reference / (0.8 * D - 2 * r), "kN")


def failure_load(ice_class: IceClass, sections: Iterable[RootSection], *, diameter: float, stress: float) -> Working:
    """F_ex in N: the smallest `section_failure_load` from the root to 0.5R. The FSICR takes the root alone.

    The innermost section is the root. Source: NR584 Sec 3, 2.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> sections = [RootSection(1.0, 1.5, 0.2), RootSection(1.25, 1.5, 0.1)]
    >>> round(failure_load(ICE_CLASSES["PC5"], sections, diameter=5, stress=400e6).value)
    1200000
    """
    root, *others = sorted(sections, key=lambda section: section.radius)
    outermost = ice_class.rules.outermost_failure_section
    reach = 0.0 if outermost is None else outermost * diameter / 2 * (1 + 1e-9)
    counted = [root, *(section for section in others if section.radius <= reach)]
    loads = [section_failure_load(ice_class, section, diameter=diameter, stress=stress) for section in counted]
    if outermost is None:
        note = "The root section decides."
    else:
        note = f"The weakest of the sections given from the root to {outermost:g}R ({len(counted)} in all)."
    return dataclasses.replace(min(loads, key=float), notes=(note,))


def failure_spindle_torque(
    ice_class: IceClass, *, force: float, leading_chord: float, trailing_chord: float, area_ratio: float, blades: float
) -> Working:
    """Q_sex = max(c_LE, 0.8 c_TE) max(0.3, 0.7 (1 − (4e)³)) F_ex, in N·m.

    The chords are the parts ahead of and behind the spindle axis at 0.8R. Source: NR584 Sec 3, 2.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> chords = dict(leading_chord=1.0, trailing_chord=1.0)
    >>> round(failure_spindle_torque(ICE_CLASSES["IA"], force=1e6, area_ratio=0.5, blades=4, **chords).value)
    612500
    """
    sheet = Sheet("Spindle torque at blade failure", ice_class.rules.cite("blade_failure"))
    F_ex = sheet.put("F_ex", force, "kN", "blade failure load")
    c_LE = sheet.put("c_LE", leading_chord, "m", "leading part of the chord at 0.8R")
    c_TE = sheet.put("c_TE", trailing_chord, "m", "trailing part of the chord at 0.8R")
    e = area_per_blade(sheet, area_ratio, blades)
    C_spex = sheet.step("C_spex = max(0.3, 0.7·(1 − (4·e)^3))", max(0.3, 0.7 * (1 - (4 * e) ** 3)))
    return sheet.result("Q_sex = max(c_LE, 0.8·c_TE)·C_spex·F_ex", max(c_LE, 0.8 * c_TE) * C_spex * F_ex, "kN·m")
