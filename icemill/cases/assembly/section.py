"""The blade section of a case, how ice meets its edge, and the k_profile that follows."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema import Figures
from icemill.cases.schema.blade import SHAPES
from icemill.models.contact import extrusion
from icemill.models.contact import section as shapes
from icemill.models.contact.extrusion import Contact, Profile
from icemill.models.contact.section import LeadingEdge, Outline, Section
from icemill.models.milling import TORQUE_RADIUS

_BLADE, _PROPELLER = KEY.blade, KEY.propeller
_THICKNESS_RATIOS = (0.005, 0.4)
_SAME_SIZE = 0.02
# k_profile is the same at any peak pressure, so one value serves every ice strength in the cache.
_ANY_PRESSURE = 1e7


def computed_profile_factor(inputs: Inputs) -> float:
    """k_profile of the section in [blade], by the extrusion model. Equal sections are solved once."""
    return read_profile(inputs, read_section(inputs), read_contact(inputs, _ANY_PRESSURE)).factor


def section_key(inputs: Inputs) -> object:
    return next(filter(inputs.given, (_BLADE.section, _BLADE.offsets)), _BLADE.shape)


def read_shape(inputs: Inputs) -> str:
    if section_key(inputs) is not _BLADE.shape:
        return "own"
    if shape := inputs.read.blade.shape:
        return shape
    profile = inputs.read.propeller.profile
    if profile not in SHAPES:
        raise inputs.fault(
            _BLADE.shape,
            f'missing, and propeller.profile = {profile} names no shape; write "sharp" or "blunt", '
            "or give coordinates as blade.section or blade.offsets",
        )
    return str(inputs.need(_BLADE.shape, profile, "as propeller.profile"))


def read_section(inputs: Inputs) -> Section:
    """The section at its full size."""
    shape = read_shape(inputs)
    section = _own_section(inputs) if shape == "own" else _packaged_section(inputs, shape)
    ratio = section.thickness / section.chord
    if not _THICKNESS_RATIOS[0] <= ratio <= _THICKNESS_RATIOS[1]:
        raise inputs.fault(
            section_key(inputs) if shape == "own" else _BLADE.chord,
            f"the section is {section.thickness * 1e3:.4g} mm thick on a chord of {section.chord:.4g} m, which is "
            f"{ratio:.1%}; it must be {_THICKNESS_RATIOS[0]:.1%} to {_THICKNESS_RATIOS[1]:.0%}. "
            "Check the units, or give blade.chord and blade.thickness",
        )
    milled = inputs.case.propeller.blade_thickness
    if milled and abs(section.thickness / milled - 1.0) > _SAME_SIZE:
        inputs.warn(
            f"The section is {section.thickness * 1e3:.4g} mm thick, but propeller.blade_thickness is "
            f"{milled * 1e3:.4g} mm. The ice torque goes by the latter; k_profile counts only the shape."
        )
    return section


def read_contact(inputs: Inputs, peak_pressure: float) -> Contact:
    blade = inputs.read.blade
    toughness = blade.fracture_toughness
    computed = extrusion.crushed_zone_length(toughness, inputs.need(_BLADE.tensile_strength)) if toughness else None
    crushed_zone = inputs.need(_BLADE.crushed_zone, computed, "0.17 (K_IC/σ_t)²")
    if not extrusion.PUBLISHED_CRUSHED_ZONES[0] <= crushed_zone <= extrusion.PUBLISHED_CRUSHED_ZONES[1]:
        inputs.warn(f"blade.crushed_zone: {crushed_zone * 1e3:.3g} mm is outside the published range of 3 to 10 mm.")
    contact = Contact(
        peak_pressure=peak_pressure,
        crushed_zone=crushed_zone,
        channel_height=blade.channel_height,
        chord_fraction=blade.contact_fraction,
        friction=blade.friction,
    )
    if contact.chord_fraction != Contact.chord_fraction:
        inputs.warn(
            f"blade.contact_fraction: the blunt section is calibrated at {Contact.chord_fraction:g}. With "
            f"{contact.chord_fraction:g}, k_profile is not on the scale of 1 for blunt and 0.8 for sharp."
        )
    return contact


def read_profile(inputs: Inputs, section: Section, contact: Contact) -> Profile:
    """The extrusion model's solution, with a warning wherever it is not to be trusted."""
    cambered = section.suction != section.pressure
    remedy = " If camber is the cause, blade.remove_camber = true judges the thickness form alone." * cambered
    try:
        profile = _solved(section, contact)
    except ValueError as error:
        raise inputs.fault(section_key(inputs), f"{error} (blade.contact_fraction).{remedy}") from None
    for side in profile.flat_sides:
        inputs.warn(
            f"The section's {side} side is nearly flat within the contact. The extrusion model overstates the "
            f"resistance of such a side, so k_profile is probably too high.{remedy}"
        )
    if not extrusion.CALIBRATED_FACTORS[0] <= profile.factor <= extrusion.CALIBRATED_FACTORS[1]:
        inputs.warn(
            f"k_profile is {profile.factor:.2f}, far from the published 0.76 (sharp) and 1 (blunt). "
            "Use it to rank shapes, and not to size a motor."
        )
    return profile


def _packaged_section(inputs: Inputs, shape: str) -> Section:
    chord, why = (None, "") if inputs.given(_BLADE.chord) else _implied_chord(inputs)
    inputs.require(either(_BLADE.thickness, _PROPELLER.blade_thickness), *([] if chord else [_BLADE.chord]))
    milled = None if inputs.given(_BLADE.thickness) else inputs.read.propeller.blade_thickness
    chord = inputs.need(_BLADE.chord, chord, why)
    packaged = shapes.sharp_section if shape == "sharp" else shapes.blunt_section
    return packaged(chord, inputs.need(_BLADE.thickness, milled, "as propeller.blade_thickness"))


def _implied_chord(inputs: Inputs) -> tuple[float | None, str]:
    """The chord at 0.8R of a case that does not state it, and where it comes from."""
    table = inputs.read.rules.blade.sections
    if table is not None and table["radius_ratio"][0] <= TORQUE_RADIUS <= table["radius_ratio"][-1]:
        return float(np.interp(TORQUE_RADIUS, table["radius_ratio"], table["chord"])), "rules.blade.sections at 0.8R"
    if inputs.missing(_PROPELLER.diameter, _PROPELLER.area_ratio, _PROPELLER.blades):
        return None, ""
    diameter, area_ratio = inputs.need(_PROPELLER.diameter), inputs.need(_PROPELLER.area_ratio)
    return shapes.series_chord(diameter, area_ratio, inputs.need(_PROPELLER.blades)), "a B-series blade's at 0.8R"


def _own_section(inputs: Inputs) -> Section:
    blade, key = inputs.read.blade, _BLADE.section if inputs.given(_BLADE.section) else _BLADE.offsets
    with inputs.blaming(key):
        outline = _outline(inputs.need(key), blade.leading_edge)
    inputs.warn(*(f"{key}: {correction}." for correction in outline.corrections))
    thickness = blade.thickness
    if key is _BLADE.offsets:
        chord = inputs.need(_BLADE.chord, outline.length, "the length of blade.offsets")
    elif inputs.given(_BLADE.chord) or thickness or not inputs.given(_PROPELLER.blade_thickness):
        chord = inputs.need(_BLADE.chord)
    else:
        fitting = inputs.need(_PROPELLER.blade_thickness) / outline.section.thickness
        chord = inputs.need(_BLADE.chord, fitting, "at which the section has propeller.blade_thickness")
    return _sized(outline.section, chord, thickness, blade.remove_camber)


@lru_cache(maxsize=64)
def _outline(table: Figures, leading_edge: LeadingEdge | None) -> Outline:
    def points(name: str) -> tuple[list[float], list[float]]:
        """A column may have gaps, where the two sides have different stations."""
        rows = [(x, y) for x, y in zip(table["x"], table[name], strict=True) if y is not None]
        return [x for x, _ in rows], [y for _, y in rows]

    if "y" in table:
        return shapes.outline_from_contour(*points("y"), leading_edge)
    if "suction" in table:
        return shapes.outline_from_sides(points("suction"), points("pressure"), leading_edge)
    if None in (*table["thickness"], *table.get("camber", ())):
        raise ValueError("a row lacks its thickness or camber; fill it, or remove the row")
    half, camber = np.array(table["thickness"]) / 2.0, np.array(table.get("camber", 0.0))
    return shapes.outline_from_sides((table["x"], camber + half), (table["x"], camber - half), leading_edge)


@lru_cache(maxsize=64)
def _sized(unit_section: Section, chord: float, thickness: float | None, remove_camber: bool) -> Section:
    section = replace(unit_section.without_camber() if remove_camber else unit_section, chord=chord)
    return section if thickness is None else section.with_thickness(thickness)


_solved = lru_cache(maxsize=64)(extrusion.solve_profile)
