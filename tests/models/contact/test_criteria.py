import numpy as np
import pytest
from scipy.integrate import quad

from icemill.models.contact.criteria import (
    FatigueFactors,
    bend_edge,
    bending_stress,
    cantilever_moment,
    fatigue_limit,
    thinnest_section,
)
from icemill.models.contact.extrusion import Contact, solve_profile
from icemill.models.contact.section import Section, blunt_section, sharp_section

CONTACT = Contact(20e6)
SHARP, BLUNT = sharp_section(1.7, 0.09), blunt_section(1.7, 0.09)


def peak_stress(section):
    return bend_edge(section, CONTACT, solve_profile(section, CONTACT)).stress.max()


def test_a_wedge_under_even_pressure_has_the_same_stress_everywhere():
    """Beam theory: M = p x²/2 and t = k x give σ = 3 p/k²."""
    x = np.linspace(0, 1, 9) ** 2
    moment = cantilever_moment(x, np.full(9, 2e6))
    assert bending_stress(moment[1:], 0.2 * x[1:]) == pytest.approx(3 * 2e6 / 0.2**2)


def test_the_stress_at_the_root_matches_quadrature_on_the_worse_side():
    section = Section(1.7, SHARP.suction, BLUNT.pressure)
    profile = solve_profile(section, CONTACT)
    moments = [
        quad(lambda x, f=flow: np.interp(x, f.x, f.pressure) * (0.34 - x), 0, 0.34, epsrel=1e-4, limit=200)[0]
        for flow in (profile.suction, profile.pressure)
    ]
    thickness = 0.09 * (0.4 + 0.5 * (1 - (1 - 0.2 / 0.45) ** 2.4) ** (1 / 2.4))
    assert max(moments) > 1.05 * min(moments)
    assert bend_edge(section, CONTACT, profile).stress[-1] == pytest.approx(6 * max(moments) / thickness**2, rel=1e-3)


@pytest.mark.parametrize("limit", [200e6, 900e6])
def test_the_thinnest_section_just_passes(limit):
    thickness = thinnest_section(SHARP, CONTACT, limit).thickness
    assert (
        peak_stress(sharp_section(1.7, 1.001 * thickness)) < limit < peak_stress(sharp_section(1.7, 0.999 * thickness))
    )


def test_no_thickness_saves_a_material_that_is_far_too_weak():
    assert thinnest_section(SHARP, CONTACT, 1e6) is None


@pytest.mark.parametrize("speed", [16.0, 1 / 16])
def test_fatigue_takes_the_lower_of_the_two_exponents(speed):
    factors = FatigueFactors(0.5, 0.5, 4, 3.0, 0.9, 0.8, 0.7, 0.6, 100e6)
    assert fatigue_limit(factors, speed) == pytest.approx(0.5 * 3.0 * 0.9 * 0.8 * 0.7 * 0.6 * 100e6)
