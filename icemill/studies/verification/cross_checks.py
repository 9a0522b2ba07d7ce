"""The coupled icebreaker transit, checked against conservation of energy, another solver, and finer steps."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.dynamics import transit_signals as signal
from icemill.dynamics.transit import Transit, solve_transit, transit_problem
from icemill.results.verification import Comparison
from icemill.studies.transit.histories import record_histories

_PROPELLER_SHAFT = signal.COUNT + 1
_PROMISED_ACCURACY = 0.005


@cache
def icebreaker() -> Transit:
    return read_transit(Inputs(load_case("icebreaker")))


def energy_balance() -> Iterator[Comparison]:
    """Up to the middle of the ridge, where the most is stored and lost, work in equals work out."""
    transit = replace(icebreaker(), distance=45.0)
    line, ship = transit.propulsion.line, transit.ship
    seen = record_histories(transit, solve_transit(transit, tolerance=1e-4))

    def work(power: np.ndarray) -> float:
        return float(np.trapezoid(power, seen.time))

    # The one speed without a history follows from the mean speed.
    rotor, flange, propeller = line.inertia
    middle = (
        line.inertia.sum() * seen.mean_speed - rotor * seen.motor_speed - propeller * seen.propeller_speed
    ) / flange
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

    transit = replace(icebreaker(), distance=60.0)
    ours, theirs = solve_transit(transit).solution, integrate_with_scipy(transit_problem(transit)[0], 2e-3, 1e-7)
    source = _PROMISED_ACCURACY, "mathematics", f"SciPy's solve_ivp, {METHOD}"
    for name, unit, figure, channel in (
        ("Q_peak", "N*m", "peak", _PROPELLER_SHAFT),
        ("Q_Amax", "N*m", "amplitude", _PROPELLER_SHAFT),
        ("peak motor torque", "N*m", "highest", signal.MOTOR_TORQUE),
        ("lowest ship speed", "m/s", "lowest", signal.SHIP_SPEED),
    ):
        expected, computed = (float(getattr(solution, figure)[channel, 0]) for solution in (theirs, ours))
        yield Comparison(f"Compiled solver against SciPy: {name}", expected, computed, unit, *source)


def convergence() -> Iterator[Comparison]:
    """The default step against one twenty times shorter."""
    from icemill.dynamics.stepping.integrator import integrate

    solved = solve_transit(icebreaker())
    converged = integrate(solved.problem, solved.solution.step / 20.0)
    expected, computed = (float(solution.peak[_PROPELLER_SHAFT, 0]) for solution in (converged, solved.solution))
    source = _PROMISED_ACCURACY, "mathematics", "the same run at a twentieth of the step"
    yield Comparison("Default step against the converged Q_peak", expected, computed, "N*m", *source)


def elastic_follows_rigid() -> Iterator[Comparison]:
    """Blade impacts have a mean of 1, so they leave the means through the ridge as they are."""
    transit = replace(icebreaker(), distance=60.0)
    rigid, elastic = (solve_transit(run).solution for run in (replace(transit, impacts=None), transit))
    for name, unit, channel in (
        ("propeller speed", "rad/s", signal.MEAN_SPEED),
        ("ice torque", "N*m", signal.IMPACT_TORQUE),
    ):
        expected, computed = (float(run.integral[channel, 0] / run.duration[0]) for run in (rigid, elastic))
        source = 0.005, "mathematics", "the rigid run"
        yield Comparison(f"Elastic run against rigid: mean {name}", expected, computed, unit, *source)
