import tracemalloc

import numpy as np
import pytest
from scipy import integrate, special, stats

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.lifetime_spectrum import (
    SCENARIOS,
    Integrator,
    Magnification,
    Sampler,
    block_thickness,
    equivalent_range,
    fatigue_blocks,
    lifetime_population,
    max_range,
    shortfalls,
    straight_spectrum,
)

SIDES = stats.lognorm(0.358, scale=np.exp(-0.563))


def population(total=2.4e9, shape=0.75, factor=1.2):
    return lifetime_population(
        ICE_CLASSES["IA Super"],
        blades=4,
        blade_loads=total / factor,
        total_loads=total,
        forward_force=900e3,
        backward_force=1100e3,
        shape=shape,
        radius=0.75,
    )


@pytest.mark.parametrize("total", [1.8e9, 2.0e9, 2.5e9])
def test_the_block_thickness_for_ia_super_is_near_the_reports_half_metre(total):
    thickness = block_thickness(8670, total / 6)
    assert thickness == pytest.approx(0.5, rel=0.12)
    assert total / 6 * SIDES.sf(np.sqrt(8670 / (900 * thickness))) == pytest.approx(1)


@pytest.mark.parametrize("level", [1e5, 8e5, 2.2e6])
def test_body_impacts_match_quadrature_of_the_printed_force_far_into_the_tail(level):
    loads = population()

    def share_above(speed):
        mass = (level / (34.5e3 * 1.3 * np.sqrt(0.75))) ** (1 / 0.333) / speed**2
        return SIDES.sf(np.sqrt(mass / (900 * loads.body.block_thickness)))

    top = 12 * 1852 / 3600
    expected = 4e8 * integrate.quad(share_above, 0, top, epsabs=0)[0] / top
    assert Integrator(loads).body_ranges()(np.array([level]))[0] == pytest.approx(expected, rel=1e-7)


def test_blade_ranges_match_the_table_summed_separately():
    def count(number, largest, level):
        return number * np.exp(-((level / largest) ** 0.75) * np.log(number)) * (level <= largest)

    levels = np.array([0, 3e5, 7e5, 2e6, 3.5e6, 4e6])
    forward = 0.9 * count(1.6e9, 0.72 * 900e3, levels) + 0.1 * count(1.6e9, 3.6 * 900e3, levels)
    backward = 0.98 * count(0.4e9, 0.72 * 1100e3, levels) + 0.02 * count(0.4e9, 3.6 * 1100e3, levels)
    assert Integrator(population()).blade_ranges(SCENARIOS["typical"])(levels) == pytest.approx(forward + backward)


def test_without_magnification_the_largest_blade_range_is_that_of_the_largest_force():
    assert max_range(Integrator(population()).blade_ranges(SCENARIOS["none"])) == pytest.approx(0.72 * 1100e3)


@pytest.mark.parametrize("shape", [0.75, 1.0])
def test_integration_and_monte_carlo_agree_within_sampling_error(shape):
    loads = population(3e6, shape)
    exact, drawn = Integrator(loads), Sampler(loads, seed=7)
    pairs = [(exact.blade_ranges(table), drawn.blade_ranges(table)) for table in SCENARIOS.values()]
    for expected, counted in [*pairs, (exact.body_ranges(), drawn.body_ranges())]:
        levels = np.linspace(0, max_range(expected), 40)
        low, high = stats.poisson.interval(1 - 1e-5, expected(levels))
        assert ((low <= counted(levels)) & (counted(levels) <= high)).all()
        assert counted(levels)[0] == round(expected(levels)[0])


def test_a_seed_fixes_the_life_and_another_gives_another():
    levels = np.linspace(0, 1e6, 20)
    first, again, other = (Sampler(population(6e4), seed).body_ranges()(levels).tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_monte_carlo_memory_does_not_grow_with_the_number_of_loads():
    def peak(total):
        tracemalloc.start()
        Sampler(population(total), 0).body_ranges()
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(2.4e7) < 1.1 * peak(2.4e6)


@pytest.mark.parametrize("slope", [3, 5, 10])
def test_the_equivalent_range_of_a_weibull_spectrum_matches_its_gamma_function(slope):
    log_count = np.log(1e9)
    moment = special.gamma(1 + slope) * special.gammainc(slope, log_count) / log_count**slope
    found = equivalent_range(straight_spectrum(2e6, 1e9), 2e6, slope, 1e7)
    assert found == pytest.approx(2e6 * (100 * moment) ** (1 / slope), rel=1e-5)


def test_blocks_hold_every_load_and_approach_the_damage_from_above():
    curve = Integrator(population()).blade_ranges(SCENARIOS["worst"])
    largest = max_range(curve)
    damage = equivalent_range(curve, largest, 5, 1) ** 5
    coarse, fine = (fatigue_blocks(curve, largest, number) for number in (20, 2000))
    assert coarse.cycles.sum() == pytest.approx(2e9)
    assert damage < fine.cycles @ fine.ranges**5 < 1.01 * damage < coarse.cycles @ coarse.ranges**5


def test_a_shortfall_begins_where_two_straight_spectra_cross():
    """10⁶ loads up to 3 and 10⁹ up to 1 cross where 6 − 2x = 9 − 9x."""
    long, short = straight_spectrum(3.0, 1e6), straight_spectrum(1.0, 1e9)
    assert shortfalls(long, short, 3.0) == (pytest.approx((3 / 7, 3.0), abs=1e-3),)
    assert shortfalls(short, straight_spectrum(1.1, 1e9), 1.0) == ()


@pytest.mark.parametrize(
    ("forward", "backward", "factors", "reason"),
    [
        ((0.5, 0.4), (0.5, 0.5), (1, 2), "forward loads add up to 90 %"),
        ((0.5, 0.5), (0.5, 0.51), (1, 2), "backward loads add up to 101 %"),
        ((1.5, -0.5), (0.5, 0.5), (1, 2), "-50 %; none may be negative"),
        ((0.5, 0.5), (0.5, 0.5), (1, 0), "must be above 0"),
    ],
)
def test_a_table_that_is_not_a_distribution_is_refused(forward, backward, factors, reason):
    with pytest.raises(ValueError, match=reason):
        Magnification((0.5, 1.0), forward, backward, factors)


def test_a_count_factor_of_one_leaves_no_body_impacts():
    assert max_range(Integrator(population(factor=1.0)).body_ranges()) == 0


def test_too_few_loads_are_refused():
    with pytest.raises(ValueError, match="too few for a lifetime spectrum"):
        population(120)
