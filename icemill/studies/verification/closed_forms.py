"""Problems with exact answers, which SymPy derives as the suite runs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.structure.referral import refer
from icemill.dynamics.transit import solve_transit
from icemill.models.ice import IceTrack
from icemill.models.shaftline import Mass, Section, Shaftline, Spring, round_section
from icemill.results.verification import Comparison
from icemill.studies.verification.cross_checks import icebreaker
from icemill.studies.verification.pulse import SIGNALS, pulse_problem

_EXACT = "mathematics", "closed form, derived with SymPy"


def half_sine_pulse() -> Iterator[Comparison]:
    """Two undamped masses at rest, struck by one half-sine: the shaft's peak, and the order of convergence."""
    import sympy

    from icemill.dynamics.stepping.integrator import integrate

    motor, propeller, stiffness, height, duration = 12_000, 24_000, 80_000_000, 10**6, sympy.Rational(1, 25)
    natural = sympy.sqrt(sympy.Rational(stiffness * (motor + propeller), motor * propeller))
    time = sympy.Symbol("t", real=True)
    # Duhamel's integral of Q'' + ω²Q = (k/J_p) × pulse gives the two parts of the swing that the pulse leaves.
    push = stiffness * height / (propeller * natural) * sympy.sin(sympy.pi * time / duration)
    parts = [sympy.integrate(push * wave(natural * time), (time, 0, duration)) for wave in (sympy.sin, sympy.cos)]
    swing = math.hypot(*map(float, parts))

    masses = Mass("motor", motor), Mass("propeller", propeller)
    line = Shaftline(masses, (Spring("shaft", "motor", "propeller", (Section(stiffness),)),), (), "motor", "propeller")
    problem = pulse_problem(line, height, float(duration), 0.4)
    coarse, fine = (-float(integrate(problem, step).lowest[len(SIGNALS), 0]) for step in (1e-3, 5e-4))
    yield Comparison("Two masses under a half-sine pulse: shaft torque", swing, fine, "N*m", 5e-4, *_EXACT)
    order = math.log2((coarse - swing) / (fine - swing))
    yield Comparison("Two masses under a half-sine pulse: order of convergence", 2.0, order, "1", 0.05, *_EXACT)


def coasting_ship() -> Iterator[Comparison]:
    """A ship with no thrust in an endless, even keel and no solid ice: m V' = −K V^0.66."""
    import sympy

    transit, depth = icebreaker(), 4.0
    hull = transit.ship.hull
    slope, mass = math.tan(hull.entrance_angle), transit.ship.displacement * (1.0 + transit.ship.added_mass)
    along, speed = sympy.symbols("xi V", positive=True)
    pressure, shear, foot = (0.0149 * depth + 0.0394) * 1e6, (0.0017 * depth + 0.0044) * 1e6, depth / slope
    face = hull.breadth * (pressure * slope + shear) + 2 * shear * along * slope
    factor = sympy.integrate(face, (along, 0, foot)) + sympy.integrate(2 * shear * depth, (along, foot, hull.length))
    slowing = mass / factor / speed ** sympy.Rational(66, 100)
    time, distance = (sympy.integrate(slowing * speed**k, (speed, 0.01, transit.entry_speed)) for k in (0, 1))

    adrift = replace(transit.ship, propellers=0, resistance=((1.0, 0.0),))
    keel = IceTrack(0.0, 0.0, profile=((-1000.0, depth), (1000.0, depth)))
    solution = solve_transit(replace(transit, ship=adrift, ice=keel, impacts=None)).solution
    name = "Ship coasting against V^0.66"
    yield Comparison(f"{name}: time to stop", float(time), solution.duration[0], "s", 1e-3, *_EXACT)
    yield Comparison(f"{name}: distance", float(distance), solution.final[signal.POSITION, 0], "m", 1e-3, *_EXACT)


def continuous_shaft() -> Iterator[Comparison]:
    """A free, uniform shaft rings at whole multiples of √(G/ρ)/2L."""
    length, modulus, density = 50.0, 81e9, 7850.0
    shaft = Spring("shaft", "a", "b", (round_section(length, 0.5, 0.2, modulus, density),))
    frequencies = refer(Shaftline((Mass("a", 0.0), Mass("b", 0.0)), (shaft,), (), "a", "b")).natural_modes[0]
    exact = 3 * math.sqrt(modulus / density) / (2.0 * length)
    name, computed = "Uniform shaft: third natural frequency", float(frequencies[2] / (2.0 * np.pi))
    yield Comparison(name, exact, computed, "Hz", 1e-3, "mathematics", "the wave equation")
