"""Components made up here, under both solvers: their names, the time, orders and phases, against closed forms."""

import inspect
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from icemill.dynamics.stepping.component import INTEGRAL, Component, Port, State, spread
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import Phase, Problem, steady_start
from icemill.dynamics.stepping.reference import integrate_with_scipy
from icemill.dynamics.stepping.system import Outputs, System
from icemill.dynamics.structure.line import refer

MOTOR, PROPELLER, STIFFNESS, TORQUE, SPEED, LAG = 12e3, 24e3, 80e6, 5e5, 15.0, 0.2
SOLVERS = {
    "compiled": lambda problem, record=(): integrate(problem, 2e-4, record),
    "scipy": lambda problem, record=(): integrate_with_scipy(problem, 2e-4, 1e-9, record),
}


class Rig(NamedTuple):
    brake_torque: float


def rig_equations(rig, now):
    """A motor that gives its order at once, a constant brake, and a gauge that reads the order with a lag."""
    now.load.motor = now.order.torque
    now.load.propeller += rig.brake_torque
    now.target.gauge = now.order.torque
    now.rate.work = now.order.torque * now.sensor.mean_speed
    now.signal.speed, now.signal.clock = now.sensor.mean_speed, now.time
    now.signal.gauge, now.signal.work = now.lagged.gauge, now.state.work
    now.margin.slow = now.sensor.mean_speed - now.order.lowest_speed


@pytest.fixture(scope="module")
def rig(lines):
    line = refer(lines.chain((MOTOR, PROPELLER), (STIFFNESS,), (0.0,)))
    component = Component(
        rig_equations,
        Rig(TORQUE),
        ports={"motor": Port(spread(line, [line.nodes["m0"]], "a motor"), TORQUE)},
        states={"gauge": State(LAG, TORQUE), "work": State(INTEGRAL)},
        orders={"torque": TORQUE, "lowest_speed": 0.0},
        signals=("speed", "clock", "gauge", "work"),
        endings=("slow",),
    )
    system = System(line, (component,), Outputs.of(line))
    return Problem(system, steady_start(system, np.array([SPEED]), np.zeros(1), {}), 10.0)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_drive_that_trips_in_the_second_phase_swings_as_two_masses_do(rig, solver):
    """The times share no step, so the run is also carried from one step length to another."""
    before, after = 0.1234, 0.30007
    solution = SOLVERS[solver](replace(rig, phases=[Phase(duration=before), Phase({"torque": 0.0}, after)]), [1, 4])
    run, total = solution.figures(), MOTOR + PROPELLER
    assert (run.ending, run.duration) == ("ended", pytest.approx(before + after, abs=1e-12))
    assert solution.lowest[-1, 0] == pytest.approx(TORQUE * (1 - 2 * PROPELLER / total), rel=2e-4)
    assert run.final["speed"] == pytest.approx(SPEED - TORQUE / total * after, rel=1e-7)
    assert run.final["gauge"] == pytest.approx(TORQUE * math.exp(-after / LAG), rel=1e-5)
    assert run.final["work"] == pytest.approx(TORQUE * SPEED * before, rel=1e-7)

    time, (clock, shaft) = solution.history.time, solution.history.values.T
    natural = math.sqrt(STIFFNESS * total / (MOTOR * PROPELLER))
    swing = TORQUE * (1 - PROPELLER / total * (1 - np.cos(natural * np.maximum(time - before, 0.0))))
    assert np.all(np.diff(time) > 0.0)
    assert clock == pytest.approx(time, abs=1e-12)
    assert shaft == pytest.approx(swing, abs=2e-4 * TORQUE)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_ending_hands_over_to_the_next_phase(rig, solver):
    slowing = TORQUE / (MOTOR + PROPELLER)

    def brake_once_slow(run, orders):
        assert (run.ending, run.final["speed"]) == ("slow", pytest.approx(orders["lowest_speed"]))
        return {"torque": -TORQUE, "lowest_speed": 5.0} if orders["torque"] == 0.0 else None

    coast = Phase({"torque": 0.0, "lowest_speed": 12.0})
    run = SOLVERS[solver](replace(rig, phases=[coast], hand_over=brake_once_slow)).figures()
    assert (run.ending, run.final["speed"]) == ("slow", pytest.approx(5.0))
    assert run.duration == pytest.approx(3.0 / slowing + 7.0 / (2 * slowing), abs=2e-4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_ending_with_no_hand_over_ends_the_run(rig, solver):
    phases = [Phase({"torque": 0.0, "lowest_speed": 12.0}, 5.0), Phase({"lowest_speed": 0.0}, 1.0)]
    run = SOLVERS[solver](replace(rig, phases=phases)).figures()
    assert (run.ending, run.duration) == ("slow", pytest.approx(3.0 * (MOTOR + PROPELLER) / TORQUE))


def test_the_linked_equations_can_be_read(rig):
    source = inspect.getsource(rig.system.equations)
    assert "loads[1] = orders[0]" in source
    assert "now" not in source


def misspelt(rig, now):
    now.signal.mine = now.state.gauges


def indexed(rig, now):
    now.signal.mine = now.state.gauge[0]


def too_early(rig, now):
    now.signal.mine = now.signal.speed


def writes_a_sensor(rig, now):
    now.sensor.mean_speed = now.signal.mine = 1.0


def hands_on(rig, now):
    now.signal.mine = print(now)


def returns(rig, now):
    return


def adds_to_nothing(rig, now):
    now.signal.mine += 1.0


def wipes_the_others(rig, now):
    now.signal.mine = now.load.propeller = 1.0


def enclosing(value):
    def enclosed(rig, now):
        now.signal.mine = value

    return enclosed


def forgets(rig, now):
    pass


@pytest.mark.parametrize(
    ("equations", "told"),
    [
        (misspelt, "misspelt uses state.gauges, which no component declares"),
        (indexed, "no component declares as a list"),
        (too_early, "reads signal.speed before it is written"),
        (writes_a_sensor, "sensor.mean_speed, which can only be read"),
        (hands_on, "uses `now` other than"),
        (returns, "would skip the components after it"),
        (adds_to_nothing, "adds to mine before it is written"),
        (wipes_the_others, "replaces load.propeller"),
        (enclosing(1.0), "Put them among its constants"),
        (forgets, "No component's equations write signals mine"),
    ],
)
def test_a_misused_name_is_found_before_anything_runs(rig, equations, told):
    components = Component(equations, Rig(0.0), signals=("mine",)), *rig.system.components
    with pytest.raises(TypeError, match=told):
        _ = replace(rig.system, components=components).equations


@pytest.mark.parametrize("twice", [{"orders": {"torque": 0.0}}, {"signals": ("speed",)}, {"endings": ("slow",)}])
def test_two_components_cannot_declare_one_name(rig, twice):
    components = Component(forgets, Rig(0.0), **twice), *rig.system.components
    with pytest.raises(TypeError, match="Two components declare"):
        _ = replace(rig.system, components=components).equations
