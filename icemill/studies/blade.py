"""How sharp may a blade be? Its contact pressure, k_profile and edge strength, and the impact of a block."""

import math
from dataclasses import replace

import numpy as np

from icemill.cases.assembly import rules as assembly
from icemill.cases.assembly.ice import read_ice_strength
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.rules import BLADE, PROPELLER, ice_class_keys, read_ice_class, read_material, read_term
from icemill.cases.assembly.section import read_contact, read_profile, read_section, read_shape
from icemill.cases.assembly.shaftline import power_keys, rated_power, take_off_torque
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.cases.schema import Case
from icemill.models.contact import criteria
from icemill.models.contact.block import Block, PressureArea, strike_cap, strike_side
from icemill.models.contact.extrusion import PUBLISHED_RATIOS, Contact, Flow, Profile, peak_pressure
from icemill.models.contact.section import Section, blunt_section
from icemill.models.milling import BLUNT_PROFILE, SHARP_PROFILE
from icemill.models.propeller import bollard_speed, coefficients_at
from icemill.results.base import FAIL, NOT_CHECKED, PASS
from icemill.results.blade import BladeResult, BlockStrike, Criterion, Edge, Shape, Side
from icemill.rules.thruster_loads import impact_force
from icemill.rules.working import Citation, Given, Sheet, Working
from icemill.studies.basis import basis_of
from icemill.views.words import keys_in_words

_FATIGUE, _CAVITATION, _IMPACT = KEY.blade.fatigue, KEY.blade.cavitation, KEY.blade.impact
_PROOF_KEYS = either(BLADE.yield_strength, BLADE.material)
_FATIGUE_FACTORS = {
    "T_ice": _FATIGUE.time_in_ice,
    "k": _FATIGUE.position_factor,
    "m": _FATIGUE.slope,
    "ψ": _FATIGUE.spectrum_factor,
    "ε": _FATIGUE.thickness_factor,
    "K_mean": _FATIGUE.mean_stress_factor,
    "k_var": _FATIGUE.scatter_factor,
    "k_surf": _FATIGUE.surface_factor,
    "σ_d": _FATIGUE.strength,
}
_STRENGTH_SOURCE = Citation("Andryushin et al.", "(2022)", "eq. 29 to 31")
_WIDTH_SOURCE = Citation("Andryushin et al.", "(2013)", "eq. 3.1")
# An edge counts as sharp once it is nearer to the sharp section than to the blunt one.
_SHARP_BELOW = (SHARP_PROFILE + BLUNT_PROFILE) / 2
_DRAWN_STATIONS = np.linspace(0.0, 1.0, 201) ** 2
_SPEED_SHARES = np.linspace(0.0, 1.0, 101)
_BLOCK_THICKNESS_SHARE = 2 / 3


def analyse_blade(case: Case) -> BladeResult:
    """Solve the extrusion model for the case's blade section, and check the blade as far as the case allows.

    Args:
        case: With the section under [blade], or a propeller that implies one.

    Returns:
        The pressure on each side, k_profile, the edge's stress, three checks and a block's impacts, in SI.

    Raises:
        CaseError: If the section cannot be used.
    """
    inputs = Inputs(case)
    shape, section = read_shape(inputs), read_section(inputs)
    contact = read_contact(inputs, peak_pressure(read_ice_strength(inputs), inputs.read.blade.contact_length))
    profile = read_profile(inputs, section, contact)
    flows = {"suction": profile.suction, "pressure": profile.pressure, "blunt": profile.blunt}
    edge = _edge(section, contact, profile, _stress_limit(inputs, profile.factor))
    if edge.limit is not None and edge.thinnest is None:
        inputs.warn("No thickness lets an edge of this shape pass. It needs a stronger material or a fuller shape.")
    checks = (_check_edge(inputs, edge), _check_fatigue(inputs), _check_cavitation(inputs, section.chord, shape))
    needs = _impact_needs(inputs)
    impacts = {part: _block_strike(inputs, part) for part, keys in needs.items() if not keys}
    outlines = section.suction, section.pressure, blunt_section(section.chord, section.thickness).suction
    suction, pressure, blunt = (section.chord * outline.at(_DRAWN_STATIONS) for outline in outlines)
    return BladeResult(
        basis=basis_of(inputs),
        warnings=inputs.warnings,
        section=shape,
        chord=section.chord,
        thickness=section.thickness,
        k_profile=profile.factor,
        peak_pressure=contact.peak_pressure,
        viscosity=profile.viscosity,
        published_ratios=dict(PUBLISHED_RATIOS),
        shape=Shape(x=section.chord * _DRAWN_STATIONS, suction=suction, pressure=-pressure, blunt=blunt),
        sides={name: _side(flow, profile.blunt) for name, flow in flows.items()},
        edge=edge,
        checks=checks,
        impacts=impacts,
        impacts_missing={part: keys for part, keys in needs.items() if keys},
    )


def _side(flow: Flow, blunt: Flow) -> Side:
    return Side(
        place=flow.place,
        x=flow.x,
        pressure=flow.pressure,
        shear=flow.shear,
        widening=flow.widening,
        pressure_resistance=flow.pressure_resistance,
        shear_resistance=flow.shear_resistance,
        published_pressure=flow.published,
        resistance=flow.resistance,
        ratio=flow.resistance / blunt.resistance,
    )


def _edge(section: Section, contact: Contact, profile: Profile, limit: float | None) -> Edge:
    bending = criteria.bend_edge(section, contact, profile)
    thinnest = None if limit is None else criteria.thinnest_section(section, contact, limit)
    return Edge(
        x=bending.x,
        thickness=bending.thickness,
        moment=bending.moment,
        stress=bending.stress,
        published_stress=criteria.bend_edge(section, contact, profile, published=True).stress,
        peak_stress=float(bending.stress.max()),
        peak_position=float(bending.x[bending.stress.argmax()]),
        limit=limit,
        required_thickness=None if limit is None else criteria.required_thickness(bending.moment, limit),
        thinnest=None if thinnest is None else thinnest.thickness,
        thinnest_edge=None if thinnest is None else thinnest.thickness_at(bending.x / section.chord),
    )


def _stress_limit(inputs: Inputs, k_profile: float) -> float | None:
    """The static limit on the edge's stress, or None if the case gives no proof strength."""
    if inputs.missing(_PROOF_KEYS):
        return None
    proof, material = _proof_strength(inputs), read_material(inputs, BLADE.material)
    if material and "steel" not in material.family:
        inputs.warn(f"{BLADE.material}: the limit of 0.8 σ_0.2 is published for steel, and not for {material.name}.")
    if k_profile < _SHARP_BELOW and proof < criteria.SHARP_EDGE_STRENGTH:
        inputs.warn(f"{proof.key}: {proof / 1e6:g} MPa is below the 550 to 600 MPa that a sharp edge calls for.")
    return criteria.static_limit(proof)


def _proof_strength(inputs: Inputs) -> Given:
    material = read_material(inputs, BLADE.material)
    least, why = (material.yield_strength, f"the minimum for {material.name}") if material else (None, "")
    return read_term(inputs, BLADE.yield_strength, least, why)


def _check_edge(inputs: Inputs, edge: Edge) -> Criterion:
    check = Criterion(name="Stress in the edge", clause=str(_STRENGTH_SOURCE), si_unit="Pa", status=NOT_CHECKED)
    if edge.limit is None:
        return replace(check, value=edge.peak_stress, needs=(_PROOF_KEYS,))
    if edge.peak_stress <= edge.limit < (published := edge.published_stress.max()):
        inputs.warn(
            f"The edge passes under its own pressure, but not under the published curve ({published / 1e6:.0f} MPa)."
        )
    sheet, worst = Sheet("Bending stress in the edge", _STRENGTH_SOURCE), int(edge.stress.argmax())
    sheet.put("M", edge.moment[worst], "kN·m", "moment of the extrusion pressure on 1 m of edge")
    sheet.put("t", edge.thickness[worst], "m", f"thickness {edge.peak_position * 1e3:.0f} mm behind the edge")
    sheet.note("Choice: the edge is a cantilever, loaded on its worse side and held at the end of the contact.")
    stress = sheet.result("σ = 6·M/(1000·t^2)", edge.peak_stress / 1e6, "MPa")
    sheet = Sheet("Static limit", _STRENGTH_SOURCE)
    sheet.put("σ_0.2", _proof_strength(inputs), "MPa", "proof strength")
    allowed = sheet.result("σ_allowed = 0.8·σ_0.2", edge.limit / 1e6, "MPa")
    return _judged(check, edge.peak_stress, edge.limit, edge.peak_stress / edge.limit, stress, allowed)


def _check_fatigue(inputs: Inputs) -> Criterion:
    check = Criterion(name="Fatigue amplitude", clause=str(_STRENGTH_SOURCE), si_unit="Pa", status=NOT_CHECKED)
    stresses = (_FATIGUE.backward_stress, _FATIGUE.forward_stress)
    if missing := inputs.missing(*stresses, *_FATIGUE_FACTORS.values()) or inputs.missing(*_bollard_keys(inputs)):
        return _unchecked(inputs, check, _FATIGUE, missing)
    backward, forward = assembly.read_terms(inputs, *stresses).values()
    if backward * forward > 0.0:
        inputs.warn(
            "blade.fatigue: backward_stress and forward_stress have the same sign, so the amplitude is only half their "
            "difference. If the two loads bend the blade opposite ways, make one of them negative."
        )
    amplitude, sheet = criteria.stress_amplitude(backward, forward), Sheet("Stress amplitude", _STRENGTH_SOURCE)
    sheet.put("σ_b", backward, "MPa", "stress under the backward load")
    sheet.put("σ_f", forward, "MPa", "stress under the forward load")
    found = sheet.result("σ_A = abs(σ_b − σ_f)/2", amplitude / 1e6, "MPa")

    factors, speed = assembly.read_terms(inputs, *_FATIGUE_FACTORS.values()), _bollard_speed(inputs)
    limit = criteria.fatigue_limit(criteria.FatigueFactors(**factors), speed / math.tau)
    sheet = Sheet("Fatigue limit", _STRENGTH_SOURCE)
    for symbol, (name, factor) in zip(_FATIGUE_FACTORS, factors.items(), strict=True):
        sheet.put(symbol, factor, "MPa" if name == "strength" else "", name.replace("_", " "))
    sheet.put("n", speed, "rev/s", "bollard speed")
    sheet.note("Choice: the exponent's printed sign is doubtful, so the lower result of the two signs is taken.")
    formula = "σ_allowed = min(T_ice·n/k, k/(T_ice·n))^(1/m)·ψ·ε·K_mean·k_var·k_surf·σ_d"
    return _judged(check, amplitude, limit, amplitude / limit, found, sheet.result(formula, limit / 1e6, "MPa"))


def _check_cavitation(inputs: Inputs, chord: float, shape: str) -> Criterion:
    """The chord at 0.8R against the least that keeps the bollard thrust."""
    check = Criterion(name="Chord against cavitation", clause=str(_WIDTH_SOURCE), si_unit="m", status=NOT_CHECKED)
    keys = [*(() if inputs.given(_CAVITATION.cavitation_number) else _bollard_keys(inputs)), PROPELLER.diameter]
    keys += propeller_keys(inputs) if inputs.given(_CAVITATION.loading_curve) else ()
    if missing := inputs.missing(either(_CAVITATION.loading, _CAVITATION.loading_curve)) or inputs.missing(*keys):
        return _unchecked(inputs, check, _CAVITATION, missing)
    diameter, at_tip = read_term(inputs, PROPELLER.diameter), None
    if not inputs.given(_CAVITATION.cavitation_number):
        tip_depth = assembly.read_depth(inputs) - diameter / 2
        at_tip = criteria.cavitation_number(tip_depth, _bollard_speed(inputs) / math.tau, diameter)
    saving, why = (criteria.SHARP_AREA_SAVING, "a sharp profile's") if shape == "sharp" else (0.0, "a blunt profile's")
    factor = read_term(inputs, _CAVITATION.width_factor, criteria.BLUNT_WIDTH_FACTOR * (1.0 - saving), why)
    loading = read_term(inputs, _CAVITATION.loading, _loading_from_curve(inputs), "from its curve")
    number = read_term(inputs, _CAVITATION.cavitation_number, at_tip, "at the upper blade tip, on the speed nD")
    least = diameter * criteria.least_relative_chord(factor, loading, number)
    sheet = Sheet("Least chord against cavitation", _WIDTH_SOURCE)
    sheet.put("D", diameter, "m", "propeller diameter")
    sheet.put("k_C", factor, "", "factor for the profile")
    sheet.put("F", loading, "", "F(K_T) at bollard")
    sheet.put("σ_cav", number, "", "cavitation number")
    sheet.note("Choice: the relative chord is the chord over the diameter.")
    return _judged(check, chord, least, least / chord, sheet.result("c_least = D·k_C·F/σ_cav", least, "m"))


def _loading_from_curve(inputs: Inputs) -> float | None:
    if (curve := inputs.get(_CAVITATION.loading_curve)) is None:
        return None
    thrust_coefficient = coefficients_at(read_propeller(inputs).curves, 0.0)[0]
    if not curve["KT"][0] <= thrust_coefficient <= curve["KT"][-1]:
        raise inputs.fault(
            _CAVITATION.loading_curve,
            f"it runs from K_T = {curve['KT'][0]:g} to {curve['KT'][-1]:g}; extend it to the bollard K_T, "
            f"which is {thrust_coefficient:.3f}",
        )
    return float(np.interp(thrust_coefficient, curve["KT"], curve["F"]))


def _bollard_keys(inputs: Inputs) -> Keys:
    """The bollard speed, unless the case has all that it follows from."""
    return (PROPELLER.bollard_speed,) if inputs.missing(*propeller_keys(inputs), *power_keys(inputs)) else ()


def _bollard_speed(inputs: Inputs) -> float:
    speed = None
    if not inputs.given(PROPELLER.bollard_speed):
        propeller = read_propeller(inputs)
        speed = bollard_speed(propeller.curves, propeller.diameter, rated_power(inputs), take_off_torque(inputs))
    return read_term(inputs, PROPELLER.bollard_speed, speed, "from the open-water curves at rated power")


def _unchecked(inputs: Inputs, criterion: Criterion, table: object, missing: tuple[str, ...]) -> Criterion:
    if inputs.given(table):
        inputs.warn(f"[{table}] is not checked, as the case lacks {keys_in_words(missing)}.")
    return replace(criterion, needs=missing)


def _judged(criterion: Criterion, value: float, limit: float, utilisation: float, *shown: Working) -> Criterion:
    status = PASS if utilisation <= 1.0 else FAIL
    return replace(criterion, value=value, limit=limit, utilisation=utilisation, status=status, workings=shown)


def _impact_needs(inputs: Inputs) -> dict[str, tuple[str, ...]]:
    """For each part that a block may strike, the keys that the case lacks."""
    own_block = inputs.given(_IMPACT.block_mass) and not inputs.given(KEY.rules.ice_class)
    block = (_IMPACT.block_mass, _IMPACT.block_thickness, _IMPACT.top_speed) if own_block else ice_class_keys(inputs)
    return {
        "hub": inputs.missing(*block, either(PROPELLER.hub_diameter, _IMPACT.cap_radius)),
        "pod side": inputs.missing(*block, KEY.thruster.pod_diameter, _IMPACT.crushing_pressure, _IMPACT.area_exponent),
    }


def _block_strike(inputs: Inputs, part: str) -> BlockStrike:
    """The force against speed, by the energy balance and by the rules. On the side it is the mean of two edges'."""
    rules, why = read_ice_class(inputs) if inputs.given(KEY.rules.ice_class) else None, "the ice class's"
    block = Block(
        inputs.need(_IMPACT.block_mass, rules.block_mass if rules else None, why),
        inputs.need(_IMPACT.block_thickness, _BLOCK_THICKNESS_SHARE * rules.ice_thickness if rules else None, why),
    )
    speeds = inputs.need(_IMPACT.top_speed, rules.impact_speed_main if rules else None, why) * _SPEED_SHARES
    if part == "hub":
        of_hub = None if inputs.given(_IMPACT.cap_radius) else inputs.need(PROPELLER.hub_diameter) / 2
        radius = inputs.need(_IMPACT.cap_radius, of_hub, "the hub's")
        sharp = blunt = strike_cap(block.mass, speeds, radius, read_ice_strength(inputs))
    else:
        radius, ceiling = inputs.need(KEY.thruster.pod_diameter) / 2, inputs.get(_IMPACT.highest_pressure) or math.inf
        law = PressureArea(inputs.need(_IMPACT.crushing_pressure), inputs.need(_IMPACT.area_exponent), ceiling)
        sharp, blunt = strike_side(block, speeds, radius, law)
    if (through := speeds[sharp.penetration > block.width]).size:
        inputs.warn(
            f"From {through[0]:.2f} m/s the {part} goes deeper than the block's width of {block.width:.2f} m. "
            "The block would split first, so the penetration there has no meaning."
        )
    by_rule = None
    if rules:
        same_block = replace(rules, block_mass=block.mass)
        by_rule = np.array([impact_force(same_block, speed=speed, radius=radius).value for speed in speeds])
    return BlockStrike(
        block_mass=block.mass,
        radius=radius,
        speeds=speeds,
        force=(sharp.force + blunt.force) / 2,
        penetration=(sharp.penetration + blunt.penetration) / 2,
        rule_force=by_rule,
        sharp_force=None if part == "hub" else sharp.force,
        blunt_force=None if part == "hub" else blunt.force,
    )
