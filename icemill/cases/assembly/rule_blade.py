"""The blade's material, root sections and outline, which the rules' loads and checks share."""

from icemill.cases.assembly.given import given
from icemill.cases.inputs import Inputs
from icemill.rules.blade_failure import RootSection
from icemill.rules.blade_outline import BladeOutline
from icemill.rules.materials import Material, find_material
from icemill.rules.working import Given

SECTIONS = "rules.blade.sections"
STRENGTH_KEYS = ("rules.blade.material|rules.blade.yield_strength", "rules.blade.material|rules.blade.tensile_strength")
_ROOT_REACH = 0.5


def read_blade_material(inputs: Inputs) -> Material | None:
    """The standard material that the case names, if it names one."""
    name = inputs.optional_text("rules.blade.material")
    return None if name is None else find_material(name)


def read_blade_strength(inputs: Inputs) -> tuple[Given, Given]:
    """The blade's proof stress and tensile strength: as stated, or its material's."""
    inputs.require(*STRENGTH_KEYS)
    material = read_blade_material(inputs)
    why = material.basis if material else ""
    proof = given(inputs, "rules.blade.yield_strength", material.yield_strength if material else None, why)
    tensile = given(inputs, "rules.blade.tensile_strength", material.tensile_strength if material else None, why)
    if proof > tensile:
        raise inputs.fault(
            "rules.blade.tensile_strength" if proof.default else "rules.blade.yield_strength",
            f"the proof stress of {proof / 1e6:g} MPa is above the tensile strength of {tensile / 1e6:g} MPa; "
            "give both, for the same material",
        )
    return proof, tensile


def root_section_needs(inputs: Inputs) -> tuple[str, ...]:
    """What the case lacks for `read_blade_sections`: keys, with a remark where a table is there but falls short."""
    needs = inputs.missing("propeller.diameter", SECTIONS)
    if (table := inputs.case.rules.blade.sections) is None:
        return needs
    rows = sum(station <= _ROOT_REACH for station in table["radius_ratio"])
    if rows == 0 or None in table.get("thickness", (None,))[:rows]:
        return (*needs, f"{SECTIONS} (with thicknesses, from the root to 0.5R)")
    return needs


def read_blade_sections(inputs: Inputs) -> tuple[RootSection, ...]:
    """The sections that have a thickness, from the root outward."""
    table, radius = inputs.table(SECTIONS), inputs.number("propeller.diameter") / 2
    root, hub = table["radius_ratio"][0] * radius, inputs.optional_number("propeller.hub_diameter")
    if hub is not None and root < hub / 2 * (1 - 1e-3):
        raise inputs.fault(
            SECTIONS,
            f"the first section, at r/R = {root / radius:g}, lies inside the hub, which reaches "
            f"{hub / 2 / radius:.3g}; start at the root, just outside its fillet",
        )
    rows = zip(table["radius_ratio"], table["chord"], table.get("thickness", ()), strict=False)
    return tuple(
        RootSection(*(Given(length, SECTIONS) for length in (station * radius, chord, thickness)))
        for station, chord, thickness in rows
        if thickness is not None
    )


def outline_needs(inputs: Inputs, *, spindle_axis: bool = False) -> tuple[str, ...]:
    """What the case lacks for `read_blade_outline`, and for levers about the ``spindle_axis`` if that is wanted."""
    needs = inputs.missing("propeller.diameter", SECTIONS)
    if (table := inputs.case.rules.blade.sections) is None:
        return needs
    if table["radius_ratio"][0] > 0.6 or table["radius_ratio"][-1] < 0.9:
        needs += (f"{SECTIONS} (from 0.6R to at least 0.9R)",)
    if spindle_axis and "leading_part" not in table:
        needs += (f"{SECTIONS} (with leading_part)",)
    return needs


def read_blade_outline(inputs: Inputs) -> BladeOutline:
    """The blade's expanded outline."""
    table = inputs.table(SECTIONS)
    return BladeOutline(
        radius=inputs.number("propeller.diameter") / 2,
        stations=table["radius_ratio"],
        chords=table["chord"],
        leading_parts=table.get("leading_part"),
    )
