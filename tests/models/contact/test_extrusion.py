from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from icemill.models.contact.extrusion import Contact, fit_viscosity, misfit, solve_flow, solve_profile, trace
from icemill.models.contact.section import Section, Surface, blunt_section, sharp_section

CHORD, THICKNESS = 1.7, 0.09
CONTACT = Contact(17e6)
INFLOW = 0.005 * np.sin(np.radians(70))


def k_profile(section, contact=CONTACT):
    return solve_profile(section, contact).factor


def wedge(slope, nose=0.0):
    stations = np.linspace(0, 1, 2001) ** 2
    return Surface.through(stations, nose + slope * stations)


@pytest.mark.parametrize("shape", [sharp_section, blunt_section])
def test_pressure_meets_both_boundary_conditions_and_falls_all_the_way(shape):
    flow = solve_profile(shape(CHORD, THICKNESS), CONTACT).suction
    assert flow.pressure[0] == 17e6
    assert flow.pressure[-1] == pytest.approx(0, abs=1e-3)
    assert (np.diff(flow.pressure) < 0).all()
    assert flow.x[-1] == pytest.approx(0.2 * CHORD)


def test_an_ellipse_matches_scipy_on_the_differential_equations():
    """The reference integrates the printed equations on the exact ellipse, with the κ under test."""
    a, b, viscosity = 0.45 * CHORD, THICKNESS / 2, 4e3
    flow = solve_flow(trace(blunt_section(CHORD, THICKNESS, 2).suction, CHORD, CONTACT, ""), CONTACT, viscosity)

    def rates(angle, state):
        s, p, _ = state
        dx, dy = a * np.sin(angle), b * np.cos(angle)
        ds = np.hypot(dx, dy)
        sine, cosine, h = dy / ds, dx / ds, 0.005 + flow.widening * s
        shear = viscosity / sine * (6 * INFLOW / h**2 + 4 * cosine / h)
        return ds, -viscosity / sine * (12 * INFLOW / h**3 + 6 * cosine / h**2) * ds, p * dy + shear * dx

    exact = solve_ivp(rates, (0, np.arccos(1 - 0.2 / 0.45)), [0, 17e6, 0], rtol=1e-9, atol=1e-9)
    arc, pressure, _ = exact.y
    assert np.interp(arc, flow.arc, flow.pressure) == pytest.approx(pressure, abs=2e-4 * 17e6)
    assert flow.resistance == pytest.approx(exact.y[2, -1], rel=1e-4)


def test_shear_on_a_wedge_follows_the_printed_formula():
    flow = solve_flow(trace(wedge(0.25), 1.0, CONTACT, ""), CONTACT, 6e3)
    sine, cosine, h = 0.25 / np.hypot(1, 0.25), 1 / np.hypot(1, 0.25), 0.005 + flow.widening * flow.arc
    expected = 6e3 / sine * (6 * INFLOW / h**2 + 4 * cosine / h)
    assert flow.shear[40:] == pytest.approx(expected[40:], rel=5e-3)


@pytest.mark.parametrize("shape", [sharp_section, blunt_section])
def test_pressure_and_resistance_converge_at_second_order(shape):
    def solve(panels):
        contact = replace(CONTACT, panels=panels)
        flow = solve_flow(trace(shape(CHORD, THICKNESS).suction, CHORD, contact, ""), contact, 6e3)
        return np.array([flow.resistance, flow.pressure[panels // 2]])

    coarse, middle, fine = (abs(solve(panels) / solve(3200) - 1) for panels in (100, 200, 400))
    assert coarse / middle == pytest.approx(4, rel=0.2)
    assert middle / fine == pytest.approx(4, rel=0.2)
    assert fine.max() < 1e-4


def test_the_fitted_constant_is_the_least_squares_one():
    path = trace(blunt_section(CHORD, THICKNESS).suction, CHORD, CONTACT, "")
    fitted = fit_viscosity(path, CONTACT)
    below, best, above = (misfit(solve_flow(path, CONTACT, fitted * factor)) for factor in (0.98, 1, 1.02))
    assert best < min(below, above)
    assert best < 0.04


def test_a_thinner_edge_gives_a_lower_k_profile():
    factors = [k_profile(blunt_section(CHORD, THICKNESS, exponent)) for exponent in (3, 2.4, 2.2, 2, 1.7, 1.4)]
    assert (np.diff(factors) < 0).all()
    assert factors[1] == pytest.approx(1, abs=1e-9)


def test_the_calibration_holds():
    """The paper's ratio is 0.76. The blunt section was tuned to it, so this pins the tuning and validates nothing."""
    assert k_profile(sharp_section(CHORD, THICKNESS)) == pytest.approx(0.76, abs=0.005)


def test_k_profile_does_not_depend_on_the_strength_of_the_ice():
    section = sharp_section(CHORD, THICKNESS)
    assert k_profile(section, Contact(5e6)) == pytest.approx(k_profile(section, Contact(40e6)), rel=1e-6)


def test_friction_replaces_the_shear_in_the_crushed_zone_only():
    section = sharp_section(CHORD, THICKNESS)
    plain, rubbed = (solve_profile(section, replace(CONTACT, friction=mu)).suction for mu in (None, 0.1))
    inside, outside = plain.arc < 0.0045, plain.arc > 0.0055
    assert rubbed.shear[inside] == pytest.approx(0.1 * plain.pressure[inside], rel=1e-3)
    assert rubbed.shear[outside] == pytest.approx(plain.shear[outside])


def test_a_flat_nose_carries_pressure_on_its_face():
    flow = solve_flow(trace(wedge(0.1, nose=0.004), 1.0, CONTACT, ""), CONTACT, 6e3)
    face = quad(lambda s: 6e3 * 12 * INFLOW / (0.005 + flow.widening * s) ** 3, 0, 0.004)[0]
    assert np.interp(0.004, flow.arc, flow.pressure) == pytest.approx(17e6 - face)


def test_a_side_that_falls_inside_the_contact_is_refused():
    hollow = Surface((0, 0.02, 0.05, 0.1, 0.3, 1), (0, 0.004, 0.006, 0.007, 0.002, 0))
    with pytest.raises(ValueError, match=r"pressure side stops rising .* at (9\.9|10\.0)% .* sin β > 0"):
        solve_profile(Section(CHORD, sharp_section(CHORD, THICKNESS).suction, hollow), CONTACT)


def test_camber_on_both_sections_splits_the_sides_ratios_as_in_the_paper():
    # Andryushin et al. (2022) find 0.78 on the suction side and 0.61 on the pressure side.
    def cambered(section):
        x, half = np.array(section.suction.stations), np.array(section.suction.offsets)
        sides = (Surface.through(x, half + sign * 0.04 * x * (1 - x)) for sign in (1, -1))
        return solve_profile(Section(section.chord, *sides), Contact(17e6))

    sharp, blunt = cambered(sharp_section(1.7, 0.09)), cambered(blunt_section(1.7, 0.09))
    assert sharp.suction.resistance / blunt.suction.resistance == pytest.approx(0.78, abs=0.02)
    assert sharp.pressure.resistance / blunt.pressure.resistance == pytest.approx(0.61, abs=0.02)
