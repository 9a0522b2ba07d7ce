"""The blade's three checks: the stress in its edge, fatigue, and its width against cavitation."""

import math
from dataclasses import fields, replace

import numpy as np

from icemill.cases.assembly.given import given
from icemill.cases.assembly.power import power_keys, rated_power
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.rule_blade import read_blade_material
from icemill.cases.assembly.rules import read_depth
from icemill.cases.assembly.shaftline import take_off_torque
from icemill.cases.inputs import Inputs
from icemill.models.contact.criteria import (
    BLUNT_WIDTH_FACTOR,
    SHARP_AREA_SAVING,
    FatigueFactors,
    cavitation_number,
    fatigue_limit,
    least_relative_chord,
    stress_amplitude,
)
from icemill.models.contact.edge import SHARP_EDGE_STRENGTH, static_limit
from icemill.models.milling import BLUNT_PROFILE, SHARP_PROFILE
from icemill.models.propeller import bollard_speed, coefficients_at
from icemill.results.blade import Criterion, Edge
from icemill.results.statuses import FAIL, NOT_CHECKED, PASS
from icemill.results.words import keys_in_words
from icemill.rules.working import Given, Working
from icemill.studies.blade import workings

_PROOF = "rules.blade.yield_strength"
_PROOF_KEYS = f"{_PROOF}|rules.blade.material"
_FACTORS = {factor.name: f"blade.fatigue.{factor.name}" for factor in fields(FatigueFactors)}
_STRESSES = ("blade.fatigue.backward_stress", "blade.fatigue.forward_stress")
_LOADING = "blade.cavitation.loading"
_CURVE = "blade.cavitation.loading_curve"
_NUMBER = "blade.cavitation.cavitation_number"
# An edge counts as sharp once it is nearer to the sharp section than to the blunt one.
_SHARP_BELOW = (SHARP_PROFILE + BLUNT_PROFILE) / 2

_EDGE = Criterion(name="Stress in the edge", clause=str(workings.STRENGTH_SOURCE), si_unit="Pa", status=NOT_CHECKED)
_FATIGUE = Criterion(name="Fatigue amplitude", clause=str(workings.STRENGTH_SOURCE), si_unit="Pa", status=NOT_CHECKED)
_WIDTH = Criterion(name="Chord against cavitation", clause=str(workings.WIDTH_SOURCE), si_unit="m", status=NOT_CHECKED)


def read_stress_limit(inputs: Inputs, k_profile: float) -> float | None:
    """The static limit on the edge's stress, or None if the case gives no proof strength."""
    if inputs.missing(_PROOF_KEYS):
        return None
    material = read_blade_material(inputs)
    why = f"the minimum for {material.name}" if material else ""
    proof = inputs.number(_PROOF, material.yield_strength if material else None, why)
    if material and "steel" not in material.family:
        inputs.warn(
            f"rules.blade.material: the limit of 0.8 σ_0.2 is published for steel, and not for {material.name}."
        )
    if k_profile < _SHARP_BELOW and proof < SHARP_EDGE_STRENGTH:
        inputs.warn(f"{_PROOF}: {proof / 1e6:g} MPa is below the 550 to 600 MPa that a sharp edge calls for.")
    return static_limit(proof)


def check_edge(inputs: Inputs, edge: Edge) -> Criterion:
    """The largest bending stress in the edge against 0.8 σ_0.2."""
    if edge.limit is None:
        return replace(_EDGE, value=edge.peak_stress, needs=(_PROOF_KEYS,))
    if edge.peak_stress <= edge.limit < (published := edge.published_stress.max()):
        inputs.warn(
            f"The edge passes under its own pressure, but not under the published curve ({published / 1e6:.0f} MPa)."
        )
    proof = Given(inputs.used[_PROOF], _PROOF, default=not inputs.given(_PROOF))
    shown = workings.edge_stress_working(edge), workings.static_limit_working(proof, edge.limit)
    return _judged(_EDGE, edge.peak_stress, edge.limit, edge.peak_stress / edge.limit, *shown)


def check_fatigue(inputs: Inputs) -> Criterion:
    """The stress amplitude against the limit from the user's factors."""
    if missing := inputs.missing(*_STRESSES, *_FACTORS.values()) or inputs.missing(*_bollard_keys(inputs)):
        return _unchecked(inputs, _FATIGUE, "blade.fatigue", missing)
    backward, forward = (given(inputs, key) for key in _STRESSES)
    if backward * forward > 0.0:
        inputs.warn(
            "blade.fatigue: backward_stress and forward_stress have the same sign, so the amplitude is only half their "
            "difference. If the two loads bend the blade opposite ways, make one of them negative."
        )
    amplitude = stress_amplitude(backward, forward)
    factors, speed = {name: given(inputs, key) for name, key in _FACTORS.items()}, _bollard_speed(inputs)
    limit = fatigue_limit(FatigueFactors(**factors), speed / math.tau)
    shown = (
        workings.amplitude_working(backward, forward, amplitude),
        workings.fatigue_limit_working(factors, speed, limit),
    )
    return _judged(_FATIGUE, amplitude, limit, amplitude / limit, *shown)


def check_cavitation(inputs: Inputs, chord: float, shape: str) -> Criterion:
    """The chord at 0.8R against the least that keeps the bollard thrust."""
    needed = [*(() if inputs.given(_NUMBER) else _bollard_keys(inputs)), "propeller.diameter"]
    needed += propeller_keys(inputs) if inputs.given(_CURVE) else ()
    if missing := inputs.missing(f"{_LOADING}|{_CURVE}") or inputs.missing(*needed):
        return _unchecked(inputs, _WIDTH, "blade.cavitation", missing)
    diameter, number = given(inputs, "propeller.diameter"), None
    if not inputs.given(_NUMBER):
        number = cavitation_number(read_depth(inputs) - diameter / 2, _bollard_speed(inputs) / math.tau, diameter)
    saving, why = (SHARP_AREA_SAVING, "a sharp profile's") if shape == "sharp" else (0.0, "a blunt profile's")
    terms = (
        given(inputs, "blade.cavitation.width_factor", BLUNT_WIDTH_FACTOR * (1.0 - saving), why),
        _loading(inputs),
        given(inputs, _NUMBER, number, "at the upper blade tip, on the speed nD"),
    )
    least = diameter * least_relative_chord(*terms)
    return _judged(_WIDTH, chord, least, least / chord, workings.width_working(diameter, *terms, least))


def _loading(inputs: Inputs) -> float:
    if not inputs.given(_CURVE):
        return given(inputs, _LOADING)
    curve, thrust_coefficient = inputs.table(_CURVE), coefficients_at(read_propeller(inputs).curves, 0.0)[0]
    if not curve["KT"][0] <= thrust_coefficient <= curve["KT"][-1]:
        raise inputs.fault(
            _CURVE,
            f"it runs from K_T = {curve['KT'][0]:g} to {curve['KT'][-1]:g}; extend it to the bollard K_T, "
            f"which is {thrust_coefficient:.3f}",
        )
    return given(inputs, _LOADING, float(np.interp(thrust_coefficient, curve["KT"], curve["F"])), "from its curve")


def _bollard_keys(inputs: Inputs) -> tuple[str, ...]:
    """The bollard speed, unless the case has all that it follows from."""
    derivable = not inputs.missing(*propeller_keys(inputs), *power_keys(inputs))
    return () if derivable else ("propeller.bollard_speed",)


def _bollard_speed(inputs: Inputs) -> float:
    speed = None
    if not inputs.given("propeller.bollard_speed"):
        propeller = read_propeller(inputs)
        speed = bollard_speed(propeller.curves, propeller.diameter, rated_power(inputs), take_off_torque(inputs))
    return given(inputs, "propeller.bollard_speed", speed, "from the open-water curves at rated power")


def _unchecked(inputs: Inputs, criterion: Criterion, table: str, missing: tuple[str, ...]) -> Criterion:
    if inputs.given(table):
        inputs.warn(f"[{table}] is not checked, as the case lacks {keys_in_words(missing)}.")
    return replace(criterion, needs=missing)


def _judged(criterion: Criterion, value: float, limit: float, utilisation: float, *shown: Working) -> Criterion:
    status = PASS if utilisation <= 1.0 else FAIL
    return replace(criterion, value=value, limit=limit, utilisation=utilisation, status=status, workings=shown)
