"""The blade study from end to end."""

import numpy as np

from icemill.cases.assembly.ice import read_ice_strength
from icemill.cases.assembly.section import read_contact, read_profile, read_section, read_shape
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.models.contact.edge import bend_edge, required_thickness, thinnest_section
from icemill.models.contact.extrusion import Contact, Flow
from icemill.models.contact.pressure import peak_pressure
from icemill.models.contact.profile import PUBLISHED_RATIOS, Profile
from icemill.models.contact.section import Section, blunt_section
from icemill.results.blade import BladeResult, Edge, Shape, Side
from icemill.studies.basis import basis_of
from icemill.studies.blade.criteria import check_cavitation, check_edge, check_fatigue, read_stress_limit
from icemill.studies.blade.impacts import block_impacts, impact_needs

_DRAWN_STATIONS = np.linspace(0.0, 1.0, 201) ** 2


def analyse_blade(case: Case) -> BladeResult:
    """Solve the extrusion model for the case's blade section, and check the blade as far as the case allows.

    Raises CaseError if the section cannot be used.
    """
    inputs = Inputs(case)
    shape, section = read_shape(inputs), read_section(inputs)
    contact = read_contact(inputs, peak_pressure(read_ice_strength(inputs), inputs.number("blade.contact_length")))
    profile = read_profile(inputs, section, contact)
    flows = {"suction": profile.suction, "pressure": profile.pressure, "blunt": profile.blunt}
    edge = _edge(section, contact, profile, read_stress_limit(inputs, profile.factor))
    if edge.limit is not None and edge.thinnest is None:
        inputs.warn("No thickness lets an edge of this shape pass. It needs a stronger material or a fuller shape.")
    checks = (check_edge(inputs, edge), check_fatigue(inputs), check_cavitation(inputs, section.chord, shape))
    impacts = block_impacts(inputs)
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
        shape=_shape(section),
        sides={name: _side(flow, profile.blunt) for name, flow in flows.items()},
        edge=edge,
        checks=checks,
        impacts=impacts,
        impacts_missing={part: keys for part, keys in impact_needs(inputs).items() if keys},
    )


def _shape(section: Section) -> Shape:
    chord, blunt = section.chord, blunt_section(section.chord, section.thickness)
    return Shape(
        x=chord * _DRAWN_STATIONS,
        suction=chord * section.suction.at(_DRAWN_STATIONS),
        pressure=-chord * section.pressure.at(_DRAWN_STATIONS),
        blunt=chord * blunt.suction.at(_DRAWN_STATIONS),
    )


def _side(flow: Flow, blunt: Flow) -> Side:
    return Side(
        place=flow.place,
        x=flow.x,
        pressure=flow.pressure,
        shear=flow.shear,
        published_pressure=flow.published,
        widening=flow.widening,
        pressure_resistance=flow.pressure_resistance,
        shear_resistance=flow.shear_resistance,
        resistance=flow.resistance,
        ratio=flow.resistance / blunt.resistance,
    )


def _edge(section: Section, contact: Contact, profile: Profile, limit: float | None) -> Edge:
    bending = bend_edge(section, contact, profile)
    thinnest = None if limit is None else thinnest_section(section, contact, limit)
    return Edge(
        x=bending.x,
        thickness=bending.thickness,
        moment=bending.moment,
        stress=bending.stress,
        published_stress=bend_edge(section, contact, profile, published=True).stress,
        peak_stress=float(bending.stress.max()),
        peak_position=float(bending.x[bending.stress.argmax()]),
        limit=limit,
        required_thickness=None if limit is None else required_thickness(bending.moment, limit),
        thinnest=None if thinnest is None else thinnest.thickness,
        thinnest_edge=None if thinnest is None else thinnest.thickness_at(bending.x / section.chord),
    )
