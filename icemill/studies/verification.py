"""The verification suite: icemill's answers beside closed forms, other solvers, finer steps and publications.

SymPy derives the closed forms as the suite runs. The sample ships' figures were read in a copy of the FSICR. The
papers' are transcriptions, which we have not checked against the originals.
"""

import csv
import math
import platform
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from statistics import fmean
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.passage import METHODS
from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.dynamics.stepping.component import Component, Instant
from icemill.dynamics.stepping.problem import Problem, steady_start
from icemill.dynamics.stepping.system import Outputs, System
from icemill.dynamics.structure import modes
from icemill.dynamics.structure.line import refer
from icemill.dynamics.transit import Transit, solve_transit
from icemill.models.constants import KNOT
from icemill.models.four_quadrants import quadrant_coefficients, quadrants_of
from icemill.models.ice import IceTrack
from icemill.models.milling import half_sine
from icemill.models.shaftline import Mass, Section, Shaftline, Spring, round_section
from icemill.models.ship import Hull, level_ice_resistance
from icemill.results.base import Basis
from icemill.results.verification import Comparison, VerificationResult
from icemill.rules import minimum_power
from icemill.studies import fleet
from icemill.studies.transit import record_histories

_EXACT = "mathematics", "closed form, derived with SymPy"
_PROMISED_ACCURACY = 0.005
_UIKKU = Hull(150.0, 21.3, 9.5, math.radians(30.0), entrance_length=39.0, parallel_length=65.0)
_FLEET_BIAS = 0.5 * KNOT
# C_T and C_Q by β in degrees, for four blades, an area ratio of 0.714 and P/D 0.944.
_QUADRANTS = {
    -135: (0.37482, 0.05171),
    -90: (0.73690, 0.09671),
    -45: (0.69258, 0.08724),
    -5: (0.22499, 0.03196),
    0: (0.22622, 0.03195),
    10: (0.14902, 0.02230),
    30: (-0.06290, -0.00617),
    45: (-0.31478, -0.04291),
    90: (-0.81236, -0.11443),
    135: (-0.56547, -0.07966),
    180: (-0.17010, -0.03037),
}


class Pulse(NamedTuple):
    height: float
    duration: float
    end: float


def _strike_once(pulse: Pulse, now: Instant) -> None:
    now.load.propeller += pulse.height * half_sine(now.time, pulse.duration)
    now.signal.propeller_angle, now.signal.propeller_speed = now.sensor.propeller_angle, now.sensor.propeller_speed
    now.margin.completed = pulse.end - now.time


def pulse_problem(shaftline: Shaftline, height: float, duration: float, end: float) -> Problem:
    """A line at rest, up to the time `end`, under one braking half-sine on the propeller: a linear problem."""
    line, constants = refer(shaftline), Pulse(float(height), float(duration), float(end))
    pulse = Component(_strike_once, constants, signals=("propeller_angle", "propeller_speed"), endings=("completed",))
    system = System(line, (pulse,), Outputs.of(line))
    return Problem(system, steady_start(system, np.zeros(1), np.zeros(1), {}), 2.0 * end)


@cache
def icebreaker(method: str = "fleet") -> Transit:
    return read_transit(Inputs(load_case("icebreaker", {"transit.method": method})))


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
    coarse, fine = (-float(integrate(problem, step).lowest[problem.system.first_output, 0]) for step in (1e-3, 5e-4))
    yield Comparison("Two masses under a half-sine pulse: shaft torque", swing, fine, "N*m", 5e-4, *_EXACT)
    order = math.log2((coarse - swing) / (fine - swing))
    yield Comparison("Two masses under a half-sine pulse: order of convergence", 2.0, order, "1", 0.05, *_EXACT)


def coasting_ship() -> Iterator[Comparison]:
    """A ship with no thrust in an endless, even keel of the `pressure` model, unflushed: m V' = −K V^0.66."""
    import sympy

    transit, depth = icebreaker("paper"), 4.0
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
    run = solve_transit(replace(transit, ship=adrift, ice=keel, impacts=None)).solution.figures()
    name = "Ship coasting against V^0.66"
    yield Comparison(f"{name}: time to stop", float(time), run.duration, "s", 1e-3, *_EXACT)
    yield Comparison(f"{name}: distance", float(distance), run.final["position"], "m", 1e-3, *_EXACT)


def continuous_shaft() -> Iterator[Comparison]:
    """A free, uniform shaft rings at whole multiples of √(G/ρ)/2L."""
    length, modulus, density = 50.0, 81e9, 7850.0
    shaft = Spring("shaft", "a", "b", (round_section(length, 0.5, 0.2, modulus, density),))
    frequencies = refer(Shaftline((Mass("a", 0.0), Mass("b", 0.0)), (shaft,), (), "a", "b")).natural_modes[0]
    exact = 3 * math.sqrt(modulus / density) / (2.0 * length)
    name, computed = "Uniform shaft: third natural frequency", float(frequencies[2] / (2.0 * np.pi))
    yield Comparison(name, exact, computed, "Hz", 1e-3, "mathematics", "the wave equation")


def energy_balance() -> Iterator[Comparison]:
    """Up to the middle of the ridge, where the most is stored and lost, work in equals work out."""
    transit = replace(icebreaker(), distance=45.0)
    line, ship = transit.propulsion.line, transit.ship
    seen = record_histories(transit, solve_transit(transit, tolerance=1e-4))

    def work(power: np.ndarray) -> float:
        return float(np.trapezoid(power, seen.time))

    # The one speed without a history follows from the mean speed.
    rotor, flange, propeller = line.inertia
    momentum = line.inertia.sum() * seen.mean_speed
    middle = (momentum - rotor * seen.motor_speed - propeller * seen.propeller_speed) / flange
    speeds, torques = np.array([seen.motor_speed, middle, seen.propeller_speed]), list(seen.spring_torques.values())
    stored = line.inertia @ speeds**2 / 2.0 + (0.5 / line.stiffness) @ np.square(torques)
    absorbed = (seen.hydrodynamic_torque + seen.impact_torque) * seen.propeller_speed
    spent = stored[-1] - stored[0] + work(absorbed + line.segment_damping() @ (line.incidence @ speeds) ** 2)
    source = "mathematics", "conservation of energy"
    yield Comparison("Energy balance of the shaftline", work(seen.power), spent, "J", 1e-4, *source)

    resistance = seen.water_resistance + seen.layer_resistance + seen.keel_resistance
    lost = ship.displacement * (1.0 + ship.added_mass) * (seen.ship_speed[0] ** 2 - seen.ship_speed[-1] ** 2) / 2.0
    supplied = lost + work(ship.propellers * (1.0 - ship.thrust_deduction) * seen.thrust * seen.ship_speed)
    yield Comparison("Energy balance of the ship", supplied, work(resistance * seen.ship_speed), "J", 1e-4, *source)


def against_scipy() -> Iterator[Comparison]:
    """The same equations under SciPy's solver, until the propeller has left the ridge."""
    from icemill.dynamics.stepping.reference import METHOD, integrate_with_scipy

    solved = solve_transit(replace(icebreaker(), distance=60.0))
    ours, theirs = solved.solution, integrate_with_scipy(solved.problem, 2e-3, 1e-7)
    propeller_shaft = solved.system.elastic_channels[-1]
    source = _PROMISED_ACCURACY, "mathematics", f"SciPy's solve_ivp, {METHOD}"
    for name, unit, figure, channel in (
        ("Q_peak", "N*m", "peak", propeller_shaft),
        ("Q_Amax", "N*m", "amplitude", propeller_shaft),
        ("peak motor torque", "N*m", "highest", ours.channel("motor_torque")),
        ("lowest ship speed", "m/s", "lowest", ours.channel("ship_speed")),
    ):
        expected, computed = (float(getattr(solution, figure)[channel, 0]) for solution in (theirs, ours))
        yield Comparison(f"Compiled solver against SciPy: {name}", expected, computed, unit, *source)


def convergence() -> Iterator[Comparison]:
    """The default step against one twenty times shorter."""
    from icemill.dynamics.stepping.integrator import integrate

    solved = solve_transit(icebreaker())
    converged = integrate(solved.problem, solved.solution.step / 20.0)
    propeller_shaft = solved.system.elastic_channels[-1]
    expected, computed = (float(solution.peak[propeller_shaft, 0]) for solution in (converged, solved.solution))
    source = _PROMISED_ACCURACY, "mathematics", "the same run at a twentieth of the step"
    yield Comparison("Default step against the converged Q_peak", expected, computed, "N*m", *source)


def elastic_follows_rigid() -> Iterator[Comparison]:
    """Blade impacts have a mean of 1, so they leave the means through the ridge as they are."""
    transit = replace(icebreaker(), distance=60.0)
    rigid, elastic = (solve_transit(run).solution.figures() for run in (replace(transit, impacts=None), transit))
    for name, unit, signal in (("propeller speed", "rad/s", "mean_speed"), ("ice torque", "N*m", "impact_torque")):
        expected, computed = (run.integral[signal] / run.duration for run in (rigid, elastic))
        source = 0.005, "mathematics", "the rigid run"
        yield Comparison(f"Elastic run against rigid: mean {name}", expected, computed, unit, *source)


def four_quadrants() -> Iterator[Comparison]:
    """The `icebreaker`'s propeller on its own curves, in both blends, and in each quadrant of the tested series."""
    quadrants = quadrants_of(icebreaker().propulsion.propeller)
    source = 1e-3, "mathematics", "a separate calculation from the same series, to five decimals"
    for angle, values in _QUADRANTS.items():
        computed = quadrant_coefficients(quadrants, math.radians(angle))
        for name, expected, value in zip(("C_T", "C_Q"), values, computed, strict=True):
            yield Comparison(f"Four quadrants: {name} at {angle}°", expected, float(value), "1", *source)


def steady_in_level_ice() -> Iterator[Comparison]:
    """The fleet's steady speeds are those at which a transit settles, with and without milling."""
    row = fleet.published()[0]
    for method in METHODS:
        transit = read_transit(Inputs(fleet.case_of(row, method)))
        settled = solve_transit(replace(transit, distance=3000.0)).solution.figures().final["ship_speed"]
        name, source = f"{row['ship']} in level ice, {method} method: steady speed", "the end of a transit of 3 km"
        yield Comparison(name, settled, fleet.steady_speed(transit), "m/s", 1e-4, "mathematics", source)


def natural_frequencies() -> Iterator[Comparison]:
    lines = (refer(read_shaftline(Inputs(load_case(name)))) for name in ("steam-turbine", "agulhas"))
    turbine, agulhas = map(modes.natural_frequencies, lines)
    source = 1e-3, "publication", "Gunter and Chen (2001), Example 8.1"
    for index, per_minute in enumerate((177.7, 220.2, 1282.6)):
        yield Comparison(f"Geared steam turbine: mode {index + 1}", per_minute / 60.0, turbine[index], "Hz", *source)
    source = 0.5 / 11.1, "measurement", "10.6 to 11.6 Hz on board, in B. Nickerson's thesis (Stellenbosch University)"
    yield Comparison("S.A. Agulhas II: mode 1", 11.1, agulhas[0], "Hz", *source)


def sample_ships() -> Iterator[Comparison]:
    for ship in minimum_power.sample_ships():
        source = 1e-3, "publication", "Finnish-Swedish Ice Class Rules (2021), Appendix I"
        name = f"Sample ship {ship.number}: minimum power"
        yield Comparison(name, ship.published_power, ship.computed_power(), "W", *source)


def level_ice() -> Iterator[Comparison]:
    """Riska's formula for the tanker Uikku, as its authors evaluated it. Their model tests lie well below both."""
    text = (files("icemill.models") / "data" / "uikku_level_ice.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        thickness, speed = float(row["thickness_m"]), float(row["speed_m_s"])
        name = f"Uikku in {thickness:g} m of ice at {speed:g} m/s"
        computed = level_ice_resistance(_UIKKU, thickness, speed)
        source = 0.03, "publication", "Riska's formula in Hu and Zhou (2015, 2016)"
        yield Comparison(name, 1e3 * float(row["published_riska_kn"]), computed, "N", *source)


def fleet_speeds() -> Iterator[Comparison]:
    points = fleet.compare_with_fleet()
    published = fmean(point.published for point in points)
    computed = fmean(point.speeds["fleet"] for point in points)
    source = _FLEET_BIAS / published, "measurement", "ice trials and owners' stated capabilities"
    yield Comparison(f"Mean of {len(points)} published speeds in level ice", published, computed, "m/s", *source)


GROUPS: tuple[Callable[[], Iterator[Comparison]], ...] = (
    half_sine_pulse,
    coasting_ship,
    continuous_shaft,
    energy_balance,
    against_scipy,
    convergence,
    elastic_follows_rigid,
    four_quadrants,
    steady_in_level_ice,
    natural_frequencies,
    sample_ships,
    level_ice,
    fleet_speeds,
)


def verify() -> VerificationResult:
    """Check this installation against closed forms, publications, SciPy, an energy balance and its own convergence.

    Returns:
        Each comparison, with its source and whether it agrees, and real ships' speeds in level ice beside icemill's.
    """
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "sympy")}
    return VerificationResult(
        basis=Basis(case_name="Verification suite"),
        comparisons=tuple(comparison for group in GROUPS for comparison in group()),
        installation={"python": platform.python_version(), "machine": platform.machine(), **libraries},
        fleet=fleet.compare_with_fleet(),
    )
