"""The table of design loads, and the propeller's: forces, torque, thrust, their number, load cases and failure."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from icemill.cases.assembly import rules as assembly
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.rules import BLADE, PROPELLER, has_controllable_pitch, outline_needs, read_term, read_terms
from icemill.cases.assembly.shaftline import power_keys, rated_power, take_off_torque
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.models.numeric import highest_holding
from icemill.models.propeller import bollard_speed, thrust_and_torque
from icemill.results.loads import NotComputed, RuleSpectrum
from icemill.rules.blade_strength import design_stress, failure_load, failure_spindle_torque, failure_stress
from icemill.rules.classes import IceClass
from icemill.rules.load_cases import BladeCase, LoadCase, blade_cases, blade_load, case_spindle_torque
from icemill.rules.load_cycles import exceedance_probability, shaft_load_count
from icemill.rules.propeller_loads import assumed_bollard_thrust, design_thrust, ice_thrust, spindle_torque
from icemill.rules.working import Given, Working

_SPECTRUM_LEVELS = 50
_FORCES = ("f_b", "f_f")
_SPINDLE_TORQUES = {"q_spindle_backward": "Backward spindle torque", "q_spindle_forward": "Forward spindle torque"}


@dataclass
class LoadTable:
    """Loads by their keys in the result. One that rests on a load that was not computed inherits what that needs."""

    inputs: Inputs
    ice_class: IceClass
    computed: dict[str, Working] = field(default_factory=dict)
    not_computed: dict[str, NotComputed] = field(default_factory=dict)

    def __getitem__(self, load: str) -> float:
        return self.computed[load].value

    def __setitem__(self, load: str, working: Working) -> None:
        self.computed[load] = working

    def __contains__(self, load: str) -> bool:
        return load in self.computed

    def ready(self, load: str, name: str, *keys: object, needs: Iterable[str] = (), after: Iterable[str] = ()) -> bool:
        """Whether a load can be computed from these keys, and the loads that it comes ``after``.

        ``needs`` is what else is known to be lacking. A load that is not ready is listed as not computed.
        """
        earlier = [self.not_computed[other] for other in after if other not in self]
        lacking = [*(need for other in earlier for need in other.needs), *needs, *self.inputs.missing(*keys)]
        if reason := next((other.reason for other in earlier if other.reason), ""):
            self.refuse(load, name, reason)
        elif lacking:
            self.not_computed[load] = NotComputed(name, tuple(dict.fromkeys(lacking)))
        return not (earlier or lacking)

    def refuse(self, load: str, name: str, reason: str) -> None:
        """List a load that the rule gives no value for in this case."""
        self.not_computed[load] = NotComputed(name, reason=reason)


def add_propeller_loads(loads: LoadTable) -> None:
    inputs, ice_class = loads.inputs, loads.ice_class
    if loads.ready("f_b", "Backward blade force", *assembly.BACKWARD_FORCE_KEYS, PROPELLER.pitch_control):
        loads["f_b"] = assembly.read_backward_force(inputs, ice_class)
    if loads.ready("f_f", "Forward blade force", *assembly.FORWARD_FORCE_KEYS):
        loads["f_f"] = assembly.read_forward_force(inputs, ice_class)
    if loads.ready("q_max", "Design ice torque", *assembly.ice_torque_keys(inputs)):
        loads["q_max"] = assembly.read_max_ice_torque(inputs)
    if loads.ready("t_f", "Forward ice thrust", after=["f_f"]):
        loads["t_f"] = ice_thrust(ice_class, loads["f_f"], forward=True)
    if loads.ready("t_b", "Backward ice thrust", after=["f_b"]):
        loads["t_b"] = ice_thrust(ice_class, loads["f_b"], forward=False)
    if loads.ready("t_r", "Design thrust", *_thrust_keys(inputs), after=["t_f", "t_b"]):
        thrust = _bollard_thrust(loads)
        loads["t_r"] = design_thrust(ice_class, bollard_thrust=thrust, forward=loads["t_f"], backward=loads["t_b"])
    if loads.ready("n_ice", "Number of ice loads on a blade", *assembly.load_count_keys(inputs)):
        loads["n_ice"] = assembly.read_load_count(inputs)
    if loads.ready("n_shaft", "Number of ice loads on the shaftline", PROPELLER.blades, after=["n_ice"]):
        blades = read_term(inputs, PROPELLER.blades)
        loads["n_shaft"] = shaft_load_count(ice_class, blade_loads=loads["n_ice"], blades=blades)


def rule_spectrum(loads: LoadTable, shape: float) -> RuleSpectrum | None:
    """The count of loads at or above each level. The shaftline's shape is 1, whatever the blade's."""
    if "n_ice" not in loads:
        return None
    shares = tuple(level / _SPECTRUM_LEVELS for level in range(_SPECTRUM_LEVELS + 1))

    def counts(total: float, shape: float) -> tuple[float, ...]:
        return tuple(total * exceedance_probability(share, count=total, shape=shape) for share in shares)

    shaft = counts(loads["n_shaft"], 1.0) if "n_shaft" in loads else None
    return RuleSpectrum(shares=shares, blade=counts(loads["n_ice"], shape), shaft=shaft)


def _thrust_keys(inputs: Inputs) -> Keys:
    stated = either(PROPELLER.bollard_thrust, PROPELLER.nominal_thrust)
    if inputs.missing(stated) and inputs.given(KEY.ship.open_water_speed):
        return (*propeller_keys(inputs), *power_keys(inputs))
    return (either(stated, KEY.ship.open_water_speed),)


def _bollard_thrust(loads: LoadTable) -> Given:
    """As stated, or else the rules' estimate, which is then listed among the loads."""
    inputs, why = loads.inputs, "from the open-water curves, at ship.open_water_speed and rated power"
    if inputs.given(PROPELLER.bollard_thrust):
        return read_term(inputs, PROPELLER.bollard_thrust)
    from_curves = None if inputs.given(PROPELLER.nominal_thrust) else _free_running_thrust(inputs)
    estimate = assumed_bollard_thrust(
        loads.ice_class,
        read_term(inputs, PROPELLER.nominal_thrust, from_curves, why),
        controllable_pitch=has_controllable_pitch(inputs),
        ducted=inputs.read.propeller.ducted,
        diesel=inputs.read.drive.kind == "diesel",
    )
    loads["bollard_thrust"] = replace(estimate, notes=(f"T_n is {why}.",)) if from_curves else estimate
    return read_term(inputs, PROPELLER.bollard_thrust, estimate.value, f"in T_r only: {estimate.formula}")


def _free_running_thrust(inputs: Inputs) -> float:
    """The thrust at the shaft speed that absorbs the rated power, found by bisection: SciPy would double start-up."""
    propeller, power, drawn = read_propeller(inputs), rated_power(inputs), take_off_torque(inputs)
    inflow = inputs.need(KEY.ship.open_water_speed) * (1 - inputs.read.ship.wake_fraction)

    def within_power(speed: float) -> bool:
        return (thrust_and_torque(propeller.curves, propeller.diameter, speed, inflow)[1] + drawn) * speed <= power

    speed = highest_holding(within_power, bollard_speed(propeller.curves, propeller.diameter, power, drawn), 1e-13)
    thrust = thrust_and_torque(propeller.curves, propeller.diameter, speed, inflow)[0]
    if thrust <= 0:
        raise inputs.fault(
            KEY.ship.open_water_speed,
            "the propeller gives no thrust at this speed and rated power; lower it, or give propeller.bollard_thrust",
        )
    return thrust


def add_blade_cases(loads: LoadTable) -> tuple[LoadCase, ...]:
    """The load cases, with their areas if the outline is known, and the spindle torques that they give."""
    inputs, ice_class = loads.inputs, loads.ice_class
    cases = _blade_cases(loads) if loads.ready("blade", "Blade load cases", after=_FORCES) else ()
    known = loads.ready("blade_areas", "Areas and pressures of the blade load cases", needs=outline_needs(inputs))
    outline = assembly.read_blade_outline(inputs) if known else None
    found = [blade_load(ice_class, one, backward=loads["f_b"], forward=loads["f_f"], outline=outline) for one in cases]
    forces = [(case, load.force) for case, load in zip(cases, found, strict=True)]
    for load, name in _SPINDLE_TORQUES.items():
        if loads.ready(load, name, needs=outline_needs(inputs, spindle_axis=True), after=_FORCES) and outline:
            loads[load] = case_spindle_torque(ice_class, forces, outline, backward=load == "q_spindle_backward")
    if loads.ready("q_smax", "Blade spindle torque", after=_SPINDLE_TORQUES):
        loads["q_smax"] = _spindle_torque(loads, max(loads[load] for load in _SPINDLE_TORQUES))
    elif cases and (outline or inputs.given(PROPELLER.chord_07)):
        # Under a key of its own, so that no check takes the lower limit for the load.
        loads["q_smax_least"] = _spindle_torque(loads, None)
    return tuple(found)


def _blade_cases(loads: LoadTable) -> tuple[BladeCase, ...]:
    inputs, controllable = loads.inputs, has_controllable_pitch(loads.inputs)
    by_pitch = loads.ice_class.rules.trailing_edge_case_by_pitch
    why = "a fixed propeller reverses, and a controllable one does not"
    reversing = not by_pitch and inputs.need(PROPELLER.reversing, not controllable, why)
    ducted = inputs.read.propeller.ducted
    return blade_cases(loads.ice_class, ducted=ducted, controllable_pitch=controllable, reversing=reversing)


def _spindle_torque(loads: LoadTable, from_load_cases: float | None) -> Working:
    if loads.inputs.given(PROPELLER.chord_07):
        chord = read_term(loads.inputs, PROPELLER.chord_07)
    else:
        chord = Given(assembly.read_blade_outline(loads.inputs).chord(0.7), str(BLADE.sections))
    return spindle_torque(
        loads.ice_class, backward=loads["f_b"], forward=loads["f_f"], chord=chord, from_load_cases=from_load_cases
    )


def add_blade_failure(loads: LoadTable) -> None:
    inputs, ice_class = loads.inputs, loads.ice_class
    for load, use, formula in (("sigma_ref1", "failure", failure_stress), ("sigma_ref2", "strength", design_stress)):
        if loads.ready(load, f"Reference stress for blade {use}", *assembly.STRENGTH_KEYS):
            proof, tensile = assembly.read_blade_strength(inputs)
            loads[load] = formula(ice_class, yield_strength=proof, tensile_strength=tensile)
    if loads.ready("f_ex", "Blade failure load", needs=assembly.root_section_needs(inputs), after=["sigma_ref1"]):
        sections, diameter = assembly.read_blade_sections(inputs), read_term(inputs, PROPELLER.diameter)
        loads["f_ex"] = failure_load(ice_class, sections, diameter=diameter, stress=loads["sigma_ref1"])
    keys, needs = (PROPELLER.area_ratio, PROPELLER.blades), outline_needs(inputs, spindle_axis=True)
    if loads.ready("q_sex", "Spindle torque at blade failure", *keys, needs=needs, after=["f_ex"]):
        outline = assembly.read_blade_outline(inputs)
        loads["q_sex"] = failure_spindle_torque(
            ice_class,
            force=loads["f_ex"],
            leading_chord=Given(outline.leading_part(0.8), str(BLADE.sections)),
            trailing_chord=Given(outline.chord(0.8) - outline.leading_part(0.8), str(BLADE.sections)),
            **read_terms(inputs, *keys),
        )
