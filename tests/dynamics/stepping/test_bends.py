"""SciPy meets a narrow feature after a long steady spell, in which its steps have grown far wider than that."""

import math
from typing import NamedTuple

import numpy as np
import pytest

from icemill import load_case
from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.dynamics.stepping.component import INTEGRAL, Component, Profile, State
from icemill.dynamics.stepping.problem import Phase, Problem, steady_start
from icemill.dynamics.stepping.reference import integrate_with_scipy
from icemill.dynamics.stepping.system import Outputs, System
from icemill.dynamics.structure.line import refer
from icemill.dynamics.transit import solve_transit
from icemill.models.numeric import sample

SPACING, INERTIA, SPEED = 0.001, 1e3, 10.0


class Brake(NamedTuple):
    torques: np.ndarray
    by_time: bool
    first_rate: float
    acceleration: float


def brake_equations(brake, now):
    now.rate.place = brake.first_rate + brake.acceleration * now.time
    now.signal.torque = sample(brake.torques, (now.time if brake.by_time else now.state.place) / SPACING)
    now.signal.speed = now.sensor.mean_speed
    now.load.propeller += now.signal.torque


@pytest.mark.parametrize("height", [1e4, -1e4], ids=["spike", "gap"])
@pytest.mark.parametrize(
    ("along", "start", "first_rate", "acceleration", "rate"),
    [("time", 0, 0, 0, 1), ("place", 0, 2, 0, 2), ("place", 19, -3, 0, 3), ("place", 0, 0, 0.5, math.sqrt(7.3))],
    ids=["in time", "ahead", "astern", "from rest"],
)
def test_a_feature_one_point_wide_gives_its_whole_impulse(lines, height, along, start, first_rate, acceleration, rate):
    """A triangle two spacings wide has the area height × spacing, and is crossed at `rate`."""
    level, torques = 1e4 * (height < 0), np.zeros(20_000)
    torques[7300] = height
    brake = Component(
        brake_equations,
        Brake(torques + level, along == "time", first_rate, acceleration),
        states={"place": State(INTEGRAL, start)},
        signals=("torque", "speed"),
        profiles=lambda: [Profile(along, 0.0, SPACING, torques + level)],
    )
    system = System(refer(lines.chain((INERTIA,), (), ())), (brake,), Outputs())
    duration = 8.0 if along == "time" else 6.0
    problem = Problem(system, steady_start(system, np.array([SPEED]), np.zeros(1), {}), 10.0, [Phase({}, duration)])
    figures = integrate_with_scipy(problem, 0.02, 1e-10).figures()
    impulse = (SPEED - figures.final["speed"]) * INERTIA - level * duration
    assert impulse == pytest.approx(height * SPACING / rate, rel=1e-3)
    assert figures.highest["torque"] - figures.lowest["torque"] == pytest.approx(1e4, rel=1e-3)


def across_a_block(position, shaftline, solver):
    block = {"position": f"{position} m", "keel_depth": "6 m", "keel_angle": "89.5 deg", "bottom_width": "0.1 m"}
    changes = {"ice.ridge": [block], "ice.level_thickness": "0 m", "ice.build_up_time": "0.005 s"}
    changes |= {"transit.method": "paper", "transit.keel_factor": 0, "transit.shaftline": shaftline}
    changes |= {"transit.entry_speed": "15 kn", "ship.open_water_speed": "15 kn", "propeller.nominal_speed": None}
    case = load_case("icebreaker", changes | {"transit.distance": f"{position + 10} m"})
    figures = solve_transit(read_transit(Inputs(case)), solver=solver).solution.figures()
    return figures.highest["ice_torque"], figures.highest["layer_resistance"]


@pytest.mark.parametrize(("shaftline", "position"), [("rigid", 900), ("elastic", 20)])
def test_a_block_late_in_a_steady_transit_loads_the_bow_and_the_propeller(shaftline, position):
    """The compiled solver shares no stepping with SciPy, and meets the block at once from the same steady start."""
    expected = across_a_block(position=5, shaftline=shaftline, solver="compiled")
    assert min(expected) > 1e5
    assert across_a_block(position, shaftline, "scipy") == pytest.approx(expected, rel=0.01)
