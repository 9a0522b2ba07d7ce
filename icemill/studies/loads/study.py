"""Gathers every design load that a case has the inputs for."""

from dataclasses import replace

from icemill.cases.assembly.rules import has_thruster, ice_torque_keys, read_ice_class, read_stated_class
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema import Case
from icemill.results.loads import ClassLoads, LoadsResult
from icemill.rules.classes import ICE_CLASSES
from icemill.rules.load_cycles import spectrum_shape
from icemill.studies.basis import basis_of
from icemill.studies.loads import propeller
from icemill.studies.loads.hull import add_bow_loads, add_minimum_power
from icemill.studies.loads.thruster import add_abs_cases, add_steering_torque, add_thruster_cases


def design_loads(case: Case, *, all_classes: bool = False) -> LoadsResult:
    """Work out the design loads of the case's ice class, by UR I3, by NR584 for a polar thruster, or by the FSICR.

    Args:
        case: With an ice class and a propeller.
        all_classes: Whether to add the main loads that the same line would have in every class.

    Returns:
        Each load in SI, with its working. One whose inputs are missing is listed with the keys that it needs.

    Raises:
        CaseError: If the case has no ice class, the keys of no load, or a value that a rule cannot use.
    """
    inputs = Inputs(case)
    if inputs.missing(KEY.rules.ice_class):
        inputs.require(*ice_torque_keys(inputs))
    result = gather_loads(inputs)
    if not result.loads:
        inputs.require(*ice_torque_keys(inputs))
    if not all_classes:
        return result
    return replace(result, classes=tuple(_in_class(inputs, name) for name in ICE_CLASSES), basis=basis_of(inputs))


def gather_loads(inputs: Inputs) -> LoadsResult:
    """`design_loads` for a study that goes on to read more through the same ``inputs``."""
    loads = propeller.LoadTable(inputs, read_ice_class(inputs))
    rules, thruster = loads.ice_class.rules, has_thruster(inputs)
    propeller.add_propeller_loads(loads)
    blade_cases = propeller.add_blade_cases(loads)
    propeller.add_blade_failure(loads)
    thruster_cases = add_thruster_cases(loads) if thruster else ()
    if thruster and rules.polar:
        add_steering_torque(loads)
    abs_cases = add_abs_cases(loads) if thruster and rules.polar else ()
    fastenings = add_bow_loads(loads) if rules.polar else ()
    if not rules.polar:
        add_minimum_power(loads)
    shape = spectrum_shape(ducted=inputs.read.propeller.ducted)
    return LoadsResult(
        ice_class=read_stated_class(inputs).name,
        designed_as=loads.ice_class.name,
        rule=f"{rules.name} {rules.edition}",
        loads=loads.computed,
        blade_cases=blade_cases,
        thruster_cases=thruster_cases,
        abs_cases=abs_cases,
        spectrum_shape=shape,
        spectrum=propeller.rule_spectrum(loads, shape),
        fastenings=fastenings,
        not_computed=loads.not_computed,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _in_class(inputs: Inputs, name: str) -> ClassLoads:
    # Its own inputs, so that another class's warnings are not taken for the case's.
    other = Inputs(inputs.case.with_values({str(KEY.rules.ice_class): name}))
    result = gather_loads(other)
    inputs.defaults = other.defaults | inputs.defaults

    def largest(group: str, *prefixes: str) -> float | None:
        """The largest of a kind of load case, unless one of that kind is missing and might be larger."""
        if any(key.startswith(tuple(f"{group}.{prefix}" for prefix in prefixes)) for key in result.not_computed):
            return None
        return max((case.force for case in result.cases[group] if case.name.startswith(prefixes)), default=None)

    plain = ("f_b", "f_f", "q_max", "t_r", "n_ice", "steering_torque", "minimum_power")
    return ClassLoads(
        ice_class=name,
        designed_as=result.designed_as,
        impact=largest("thruster", "T1", "T2", "T3"),
        ridge=largest("thruster", "T4", "T5"),
        abs=largest("abs", "L", "T"),
        **{key: result.value(key) for key in plain},
    )
