"""The blade's load cases, its spindle torques, and the load at which it fails."""

from icemill.cases.assembly import rule_blade
from icemill.cases.assembly.given import given
from icemill.cases.assembly.rules import has_controllable_pitch
from icemill.rules import blade_failure
from icemill.rules.blade_cases import BladeCase, blade_cases, blade_load, case_spindle_torque
from icemill.rules.blade_forces import spindle_torque
from icemill.rules.load_case import LoadCase
from icemill.rules.working import Given, Working
from icemill.studies.loads.ledger import Ledger

_FORCES = ("f_b", "f_f")
_SIDES = {"q_spindle_backward": "Backward spindle torque", "q_spindle_forward": "Forward spindle torque"}


def add_blade_cases(ledger: Ledger) -> tuple[LoadCase, ...]:
    """The load cases, with their areas if the outline is known, and the spindle torques that they give."""
    inputs, ice_class = ledger.inputs, ledger.ice_class
    cases = _cases(ledger) if ledger.ready("blade", "Blade load cases", after=_FORCES) else ()
    known = ledger.ready("blade_areas", "Areas and pressures of the blade load cases", rule_blade.outline_needs(inputs))
    outline = rule_blade.read_blade_outline(inputs) if known else None
    loads = [
        blade_load(ice_class, case, backward=ledger["f_b"], forward=ledger["f_f"], outline=outline) for case in cases
    ]
    forces = [(case, load.force) for case, load in zip(cases, loads, strict=True)]
    for key, name in _SIDES.items():
        if ledger.ready(key, name, rule_blade.outline_needs(inputs, spindle_axis=True), after=_FORCES) and outline:
            ledger.loads[key] = case_spindle_torque(ice_class, forces, outline, backward=key == "q_spindle_backward")
    if ledger.ready("q_smax", "Blade spindle torque", after=_SIDES):
        ledger.loads["q_smax"] = _spindle_torque(ledger, max(ledger[key] for key in _SIDES))
    elif cases and (outline or inputs.given("propeller.chord_07")):
        # Under a key of its own, so that no check takes the lower limit for the load.
        ledger.loads["q_smax_least"] = _spindle_torque(ledger, None)
    return tuple(loads)


def _cases(ledger: Ledger) -> tuple[BladeCase, ...]:
    inputs = ledger.inputs
    controllable = has_controllable_pitch(inputs)
    by_pitch = ledger.ice_class.rules.trailing_edge_case_by_pitch
    why = "a fixed propeller reverses, and a controllable one does not"
    reversing = not by_pitch and inputs.flag("propeller.reversing", not controllable, why)
    ducted = inputs.flag("propeller.ducted")
    return blade_cases(ledger.ice_class, ducted=ducted, controllable_pitch=controllable, reversing=reversing)


def _spindle_torque(ledger: Ledger, from_load_cases: float | None) -> Working:
    inputs, key = ledger.inputs, "propeller.chord_07"
    if inputs.given(key):
        chord = given(inputs, key)
    else:
        chord = Given(rule_blade.read_blade_outline(inputs).chord(0.7), rule_blade.SECTIONS)
    return spindle_torque(
        ledger.ice_class, backward=ledger["f_b"], forward=ledger["f_f"], chord=chord, from_load_cases=from_load_cases
    )


def add_blade_failure(ledger: Ledger) -> None:
    """The reference stresses, F_ex and Q_sex."""
    inputs, ice_class = ledger.inputs, ledger.ice_class
    for key, name, formula in (
        ("sigma_ref1", "Reference stress for blade failure", blade_failure.failure_stress),
        ("sigma_ref2", "Reference stress for blade strength", blade_failure.design_stress),
    ):
        if ledger.ready(key, name, inputs.missing(*rule_blade.STRENGTH_KEYS)):
            proof, tensile = rule_blade.read_blade_strength(inputs)
            ledger.loads[key] = formula(ice_class, yield_strength=proof, tensile_strength=tensile)
    if ledger.ready("f_ex", "Blade failure load", rule_blade.root_section_needs(inputs), after=["sigma_ref1"]):
        sections, diameter = rule_blade.read_blade_sections(inputs), given(inputs, "propeller.diameter")
        ledger.loads["f_ex"] = blade_failure.failure_load(
            ice_class, sections, diameter=diameter, stress=ledger["sigma_ref1"]
        )
    needs = (*rule_blade.outline_needs(inputs, spindle_axis=True), *ledger.lacks("propeller", "area_ratio", "blades"))
    if ledger.ready("q_sex", "Spindle torque at blade failure", needs, after=["f_ex"]):
        outline = rule_blade.read_blade_outline(inputs)
        ledger.loads["q_sex"] = blade_failure.failure_spindle_torque(
            ice_class,
            force=ledger["f_ex"],
            leading_chord=Given(outline.leading_part(0.8), rule_blade.SECTIONS),
            trailing_chord=Given(outline.chord(0.8) - outline.leading_part(0.8), rule_blade.SECTIONS),
            **ledger.numbers("propeller", "area_ratio", "blades"),
        )
