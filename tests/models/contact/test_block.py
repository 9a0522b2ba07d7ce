import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from icemill.models.contact.block import (
    Block,
    PressureArea,
    blunt_contact_area,
    cap_force,
    sharp_contact_area,
    strike_cap,
    strike_side,
)

RADIUS, STRENGTH = 0.75, 2.6e6
BLOCK = Block(43680.0, 2.0)


def force(depth):
    return cap_force(np.array([max(depth, 0.0)]), RADIUS, STRENGTH)[0]


@pytest.mark.parametrize("speed", [0.3, 3.0, 14.0])
def test_the_hub_impact_conserves_energy(speed):
    """Newton's law, stepped by SciPy until the block stops, must end at the same depth."""
    impact = strike_cap(BLOCK.mass, np.array([speed]), RADIUS, STRENGTH)
    depth = impact.penetration[0]
    assert quad(force, 0, depth, epsrel=1e-6)[0] == pytest.approx(BLOCK.mass * speed**2 / 2, rel=1e-4)

    def stopped(_, state):
        return state[1]

    stopped.terminal = True
    motion = solve_ivp(lambda _, s: (s[1], -force(s[0]) / BLOCK.mass), (0, 5), (0, speed), events=stopped, rtol=1e-6)
    assert depth == pytest.approx(motion.y[0, -1], rel=1e-3)
    assert impact.force[0] == pytest.approx(force(depth), rel=1e-5)


def test_the_cap_force_is_the_printed_pressure_over_the_projected_disc():
    rim = np.sqrt(2 * RADIUS * 0.2 - 0.2**2)
    peak = 15e6 * 2.6**0.6 * (0.7853 * np.exp(-2 * rim / 1.99) + 0.2146)

    def ring(r):
        place = np.arcsin(r / RADIUS) / np.arcsin(rim / RADIUS)
        return peak * (0.66854 * np.exp(-place / 0.027) + 0.33147 * np.exp(-place / 0.497)) * 2 * np.pi * r

    assert force(0.2) == pytest.approx(quad(ring, 0, rim)[0], rel=1e-8)


def test_the_force_stops_growing_once_the_cap_is_buried():
    impact = strike_cap(BLOCK.mass, np.array([0.0, 5.0, 15.0, 20.0]), RADIUS, STRENGTH)
    assert impact.force[0] == 0 < impact.force[1] < impact.force[2] == impact.force[3]
    assert RADIUS < impact.penetration[2] < impact.penetration[3]


@pytest.mark.parametrize("radius", [0.6, 1.9])
@pytest.mark.parametrize("depth", [0.01, 0.5, 1.5, 4.0, 7.0])
def test_contact_areas_match_a_sum_over_thin_layers(depth, radius):
    half = min(radius, 1.0)
    z = (np.arange(200_000) + 0.5) / 200_000 * half
    crushed = np.maximum(depth - (radius - np.sqrt(radius**2 - z**2)), 0)
    sharp = 2 * half * np.minimum(2 * crushed, np.sqrt(2) * BLOCK.width).mean()
    blunt = 2 * half * BLOCK.width * (crushed > 0).mean()
    assert sharp_contact_area(np.array([depth]), radius, BLOCK)[0] == pytest.approx(sharp, rel=1e-4)
    assert blunt_contact_area(np.array([depth]), radius, BLOCK)[0] == pytest.approx(blunt, rel=1e-4)


def test_a_side_impact_at_constant_pressure_crushes_the_volume_that_its_energy_pays_for():
    """With σ constant, the energy is σ times the crushed volume: a circular segment times the block's width."""
    sharp, blunt = strike_side(BLOCK, np.array([4.0]), 1.9, PressureArea(2e6, 0.0))
    angle = 2 * np.arccos(1 - blunt.penetration[0] / 1.9)
    volume = 1.9**2 * (angle - np.sin(angle)) / 2 * BLOCK.width
    assert 2e6 * volume == pytest.approx(BLOCK.mass * 4.0**2 / 2, rel=1e-4)
    assert sharp.force[0] < blunt.force[0]
