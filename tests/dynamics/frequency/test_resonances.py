"""Expected values come from the closed forms of two masses, and of two masses with a ring."""

import math

import numpy as np
import pytest

from icemill import find_modes
from icemill.cases.assembly.propulsion import read_propulsion
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.frequency.resonances import resolve_peaks, resonances
from icemill.studies.ice_response import ice_response
from icemill.studies.open_water import open_water_response
from icemill.studies.torsion import read_matrix

SPEED, TORQUE, MOTOR, SCREW, SOFT, STIFF = 4 * math.pi, 2e5, 9000.0, 12000.0, 2e6, 8e6
# The knee, at half the rated torque, is passed at 8.9 rad/s. The pieces resonate at 4.9 and 9.9 rad/s.
CURVE = {"torque_curve": [["0 rad", "0 N*m"], ["0.05 rad", "100 kN*m"], ["0.1 rad", "500 kN*m"]], "magnifier": 10}


def case(spring, ring=None):
    masses = [{"name": "motor", "inertia": f"{MOTOR} kg*m^2"}, {"name": "screw", "inertia": f"{SCREW} kg*m^2"}]
    springs = [{"name": "joint", "from": "motor", "to": "screw"} | spring]
    if ring:
        masses.insert(1, {"name": "ring", "inertia": f"{ring} kg*m^2"})
        springs.append({"kind": "damper", "from": "ring", "to": "motor", "damping": "50 MN*m*s/rad"})
    sizes = {"diameter": "3.5 m", "hub_diameter": "1 m", "blades": 4, "area_ratio": 0.6, "pitch_ratio": 1.0}
    return Case.from_data(
        {
            "rules": {"ice_class": "PC7"},
            "propeller": sizes | {"nominal_speed": "120 rpm", "bollard_speed": "120 rpm"},
            "drive": {"power": f"{TORQUE * SPEED} W", "overtorque": 1.5},
            "shaftline": {"mass": masses, "spring": springs},
            "torsion": {"vibration": {"second_blade_excitation": 0}},
        }
    )


def critical(stiffness, motor=MOTOR):
    return math.sqrt(stiffness * (1 / motor + 1 / SCREW)) / 4


def test_a_progressive_coupling_resonates_on_each_piece_that_its_load_reaches():
    inputs = Inputs(case(CURVE))
    speeds = [critical(SOFT), critical(STIFF)]
    assert resonances(read_propulsion(inputs), 4, SPEED) == [(pytest.approx(speed), 1) for speed in speeds]
    # The stiff piece would meet order 8 at a speed where the load is still on the soft one.
    assert resonances(read_propulsion(inputs), 8, SPEED) == [(pytest.approx(speeds[0] / 2), 1)]
    starts = {entry.key: entry.starts[0].speed for entry in read_matrix(inputs).entries}
    assert [starts["resonance1/1"], starts["resonance2/1"]] == pytest.approx(1.02 * np.array(speeds))
    assert any("at part load" in warning for warning in find_modes(case(CURVE)).warnings)


def test_the_forced_response_has_a_progressive_couplings_slope_at_each_load():
    response = open_water_response(Inputs(case(CURVE)))
    speeds = response.speeds
    mean, omega = TORQUE * (speeds / SPEED) ** 2, 4 * speeds
    stiffness = np.where(mean < 1e5, SOFT, STIFF)
    motor, screw = -MOTOR * omega**2, -SCREW * omega**2 + 2j * omega * mean / speeds
    expected = abs(0.06 * mean * stiffness * motor / (motor * screw + stiffness * (1 + 0.1j) * (motor + screw)))
    assert response.conditions[0].springs["joint"].torque == pytest.approx(expected, rel=1e-6)


def test_a_viscous_ring_that_turns_with_its_hub_lowers_the_critical_speed_into_the_band():
    stiffness, ring = 21e6, 4000.0
    damped = case({"stiffness": f"{stiffness} N*m/rad"}, ring)
    assert critical(stiffness, MOTOR + ring) < 1.2 * SPEED < critical(stiffness)
    modes, response = find_modes(damped), ice_response(Inputs(damped))
    assert modes.frequencies == pytest.approx([4 * critical(stiffness) / math.tau])
    found = [one.speed for one in modes.campbell.critical_speeds if one.order == 4]
    assert [*found, *response.resonances] == pytest.approx(2 * [critical(stiffness, MOTOR + ring)], rel=1e-4)
    assert not response.simplified_allowed


@pytest.mark.parametrize("ratio", [0.002, 0.02, 0.2])
def test_a_peak_beside_its_seed_is_found(ratio):
    def magnifier(speeds):
        return 1 / abs(1 - (speeds[None] / 7.03) ** 2 + 2j * ratio)

    speeds, _ = resolve_peaks(magnifier, 2.0, 12.0, np.array([7.0]))
    assert magnifier(speeds).max() == pytest.approx(1 / (2 * ratio), rel=1e-3)
    assert len(speeds) < 110
