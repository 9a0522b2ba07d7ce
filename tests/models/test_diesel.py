"""Expected values come from the slider-crank's geometry, differentiated and integrated by SymPy and mpmath."""

import mpmath
import numpy as np
import pytest
import sympy

from icemill.models import diesel_excitation
from icemill.models.diesel import Engine, even_firing_angles, firing_of, in_line, in_vee
from icemill.models.diesel_excitation import (
    IdealCycle,
    cylinder_pressures,
    from_ideal_cycle,
    from_maker,
    from_pressure_curves,
    indicated_pressure,
)

BORE, RADIUS, ROD, MASS, SPEED = 0.32, 0.2, 0.8, 150.0, 70.0
AREA = np.pi * BORE**2 / 4
THETA = sympy.Symbol("theta", real=True)
TRAVEL = RADIUS + ROD - RADIUS * sympy.cos(THETA) - sympy.sqrt(ROD**2 - (RADIUS * sympy.sin(THETA)) ** 2)
CYCLE = IdealCycle(mean_pressure=22e5, compression_ratio=15, charge_pressure=4e5, peak_pressure=180e5)


def engine_with(gas, strokes, cylinders=None):
    cylinders = cylinders or in_line(["crank"], [0.0])
    return Engine("engine", strokes, BORE, 2 * RADIUS, RADIUS / ROD, MASS, cylinders, gas)


def fourier(expression, order, strokes):
    function = sympy.lambdify(THETA, expression, "math")
    edges = np.linspace(0, np.pi * strokes, 9)
    return 2 * mpmath.fp.quad(lambda a: function(a) * np.exp(-1j * order * a), edges) / edges[-1]


def pressure_pulse(strokes):
    return 150e5 * sympy.exp(3 * strokes**2 * (sympy.cos((THETA - 0.2) * 2 / strokes) - 1))


def sampled(expression, strokes, step=1):
    angles = np.radians(np.arange(-90 * strokes, 90 * strokes + step, step))
    return angles, sympy.lambdify(THETA, expression)(angles)


def test_piston_motion_is_the_derivative_of_the_geometry():
    angles = np.linspace(0, 7, 29)
    functions = diesel_excitation.piston_travel, diesel_excitation.crank_lever, diesel_excitation.piston_acceleration
    for derivative, function in enumerate(functions):
        expected = sympy.lambdify(THETA, TRAVEL.diff(THETA, derivative) / RADIUS)(angles)
        assert function(angles, RADIUS / ROD) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("strokes", [2, 4])
def test_mean_torque_and_harmonics_match_the_slider_crank(strokes):
    # By virtual work: gas force times dx/dθ, less the rate at which the piston gains kinetic energy.
    pressure, lever = pressure_pulse(strokes), TRAVEL.diff(THETA)
    torque = pressure * AREA * lever - (MASS * (SPEED * lever) ** 2 / 2).diff(THETA)
    engine = engine_with(from_pressure_curves(strokes, RADIUS / ROD, [sampled(pressure, strokes)], 6), strokes)
    mean = fourier(torque, 0, strokes).real / 2
    load = engine.gas.mean_pressures[-1]
    assert engine.mean_indicated_pressure(mean) == pytest.approx(load, rel=1e-5)
    assert engine.orders.tolist() == np.arange(2 / strokes, 6.1, 2 / strokes).tolist()
    expected = [fourier(torque, order, strokes) for order in engine.orders]
    assert engine.cylinder_harmonics(load, SPEED) == pytest.approx(expected, abs=1e-4 * mean)


def test_time_domain_tables_are_the_slider_cranks_torque_less_its_mean():
    pressure, lever = pressure_pulse(4), TRAVEL.diff(THETA)
    mean = fourier(pressure * AREA * lever, 0, 4).real / 2
    engine = engine_with(from_pressure_curves(4, RADIUS / ROD, [sampled(pressure, 4)], 16), 4)
    firing = firing_of(engine, highest_torque=mean)
    angles = np.linspace(0, firing.cycle, firing.gas.shape[1], endpoint=False)
    gas, inertia = sympy.lambdify(THETA, [pressure * AREA * lever, -MASS * lever * lever.diff(THETA)])(angles)
    assert firing.gas[-1] == pytest.approx(gas - mean, abs=1e-3 * mean)
    assert firing.reciprocating == pytest.approx(inertia, abs=1e-6)


def test_inertia_harmonics_match_the_textbook_series():
    # m r² ω² (λ/4 sin θ − 1/2 sin 2θ − 3λ/4 sin 3θ − λ²/4 sin 4θ), to the lowest power of λ in each.
    ratio = RADIUS / ROD
    sines = -engine_with(from_ideal_cycle(2, ratio, CYCLE, 4), 2).inertia_harmonics.imag / (MASS * RADIUS**2)
    assert sines == pytest.approx([ratio / 4, -1 / 2, -3 * ratio / 4, -(ratio**2) / 4], rel=0.04)


def test_a_misfiring_cylinder_mirrors_its_compression_stroke():
    curve = sampled(pressure_pulse(4), 4)
    gas = from_pressure_curves(4, RADIUS / ROD, [curve], 3)
    mirrored = pressure_pulse(4).subs(THETA, abs(THETA - 2 * sympy.pi) - 2 * sympy.pi)
    expected = [fourier(mirrored * TRAVEL.diff(THETA) / RADIUS, order, 4) for order in gas.orders]
    assert gas.at(gas.mean_pressures[-1], misfiring=True) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("strokes", [2, 4])
@pytest.mark.parametrize("load", [0, 0.02, 0.5, 1, 1.2])
def test_ideal_cycle_does_the_work_asked_of_it(strokes, load):
    # The cut-off comes from the thermodynamic closed form; the work here is ∮ p dV through the crank.
    fired, unfired = cylinder_pressures(strokes, 0.25, CYCLE, load)
    assert indicated_pressure(fired, strokes, 0.25) == pytest.approx(load * 22e5, abs=100)
    assert indicated_pressure(unfired, strokes, 0.25) == pytest.approx(0, abs=1)


def test_ideal_cycle_reaches_its_peak_pressure_and_is_called_an_estimate():
    assert cylinder_pressures(4, 0.25, CYCLE, 1)[0].max() == pytest.approx(180e5 - 101325)
    assert "estimate" in from_ideal_cycle(4, 0.25, CYCLE, 2).source


def test_makers_harmonics_are_linear_in_load_whatever_the_order_of_the_rows():
    gas = from_maker(2, [20e5, 10e5, 10e5, 20e5], [2, 1, 2, 1], [3 - 9j, 2 - 6j, 1 - 5j, 5 - 8j])
    assert gas.at([15e5, 25e5]) == pytest.approx(np.array([[3.5 - 7j, 2 - 7j], [6.5 - 9j, 4 - 11j]]))
    assert gas.at(15e5, misfiring=True) == pytest.approx([-4j, -1j])


def test_only_main_orders_add_up_in_an_even_firing_engine():
    cylinders = in_line("abcdef", even_firing_angles([1, 5, 3, 6, 2, 4], 4))
    engine = engine_with(from_ideal_cycle(4, 0.25, CYCLE, 9), 4, cylinders)
    assert np.degrees([cylinder.firing_angle for cylinder in cylinders]) == pytest.approx([0, 480, 240, 600, 120, 360])
    assert abs(engine.phases.sum(axis=1)) == pytest.approx(np.where(engine.orders % 3 == 0, 6, 0), abs=1e-9)


def test_a_vee_engine_has_the_textbook_bank_factor():
    delay = np.radians(410)
    engine = engine_with(from_ideal_cycle(4, 0.25, CYCLE, 9), 4, in_vee(["crank"], [0.0], delay))
    assert abs(engine.phases.sum(axis=1)) == pytest.approx(2 * abs(np.cos(engine.orders * delay / 2)))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: even_firing_angles([1, 2, 2], 2), "from 1 to 3 once, but found 1-2-2"),
        (lambda: from_maker(2, [1e5, 2e5], [0.5, 0.5], [1, 1]), "orders 1, 2, 3 and so on, not 0.5"),
        (lambda: from_maker(2, [1e5, 1e5, 2e5], [1, 2, 1], [1, 1, 1]), "order 2 is missing at 2 bar"),
        (lambda: from_maker(2, [1e5], [1], [1]), "two or more different mean indicated pressures"),
        (lambda: from_pressure_curves(4, 0.25, [sampled(pressure_pulse(2), 2)], 6), "spans 360°.* is 720°"),
        (lambda: from_pressure_curves(2, 0.25, [sampled(pressure_pulse(2).subs(THETA, -THETA), 2)], 6), "no work"),
        (lambda: from_pressure_curves(4, 0.25, [sampled(pressure_pulse(4).subs(THETA, THETA - 6.3), 4)], 6), "at 372°"),
        (lambda: IdealCycle(20e5, 15, 4e5, 100e5), "100 bar, is below the 154.8 bar of compression"),
        (lambda: from_ideal_cycle(2, 0.25, IdealCycle(400e5, 15, 4e5, 180e5), 6), "check the power, speed, bore"),
    ],
)
def test_impossible_engines_are_refused(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
