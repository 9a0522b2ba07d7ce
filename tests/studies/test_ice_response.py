"""Expected values come from the rules' formulas worked here for two masses, with the propeller's dashpot 2Q/ω."""

import math

import numpy as np
import pytest

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError
from icemill.studies.ice_response import ice_response

BOLLARD, POWER, MOTOR, SCREW, STIFFNESS = 4 * math.pi, 3e6, 9000.0, 12000.0, 4e6
SIZES = {"diameter": "2.5 m", "hub_diameter": "0.75 m", "blades": 4, "area_ratio": 0.6, "pitch_ratio": 1.0}
DATA = {
    "propeller": SIZES | {"nominal_speed": "140 rpm", "bollard_speed": "120 rpm", "depth": "4 m"},
    "drive": {"power": "3 MW", "overtorque": 1.5},
    "shaftline": {
        "mass": [
            {"name": "motor", "inertia": f"{MOTOR / 4} kg*m^2"},
            {"name": "pinion", "inertia": "0 kg*m^2"},
            {"name": "propeller", "inertia": f"{SCREW} kg*m^2"},
        ],
        "spring": [{"name": "shaft", "from": "motor", "to": "pinion", "stiffness": "1 MN*m/rad", "magnifier": 25}],
        "gear": [{"from": "pinion", "to": "propeller", "ratio": 2}],
    },
    "torsion": {"vibration": {"blade_excitation": 0, "second_blade_excitation": 0}},
}


def respond(ice_class, changes=()):
    return ice_response(Inputs(Case.from_data(DATA | {"rules": {"ice_class": ice_class}}, changes)))


def q_max(speed):
    return 10.9e3 * 0.7 * (speed / math.tau * 2.5) ** 0.17 * 2.5**3


def gain(order, speeds):
    mean, omega = POWER * np.minimum(speeds**2 / BOLLARD**3, 1 / speeds), order * speeds
    motor, screw = -MOTOR * omega**2, -SCREW * omega**2 + 2j * omega * mean / speeds
    return abs(STIFFNESS * motor / (motor * screw + STIFFNESS * (1 + 0.04j) * (motor + screw)))


@pytest.mark.parametrize(("ice_class", "follows_speed"), [("PC7", False), ("IA", True)])
def test_the_peak_is_the_rules_sum_at_the_springs_own_speed(ice_class, follows_speed):
    response = respond(ice_class)
    speeds, shaft, motor = response.speeds, response.springs["shaft"], 1.5 * POWER / BOLLARD
    ice = 0.45 * MOTOR / (MOTOR + SCREW) + 0.36 * gain(4, speeds) + 0.06 * gain(8, speeds)
    expected = (motor + q_max(speeds if follows_speed else BOLLARD) * ice) / 2
    assert shaft.curves[0] == pytest.approx(expected, rel=1e-6)
    assert (shaft.q_peak, shaft.case, shaft.speed) == (pytest.approx(expected.max()), 1, speeds[expected.argmax()])
    assert shaft.simplified == pytest.approx((motor + q_max(BOLLARD) * MOTOR / (MOTOR + SCREW)) / 2)


@pytest.mark.parametrize(
    ("ice_class", "changes", "allowed"),
    [
        ("PC7", {}, True),  # the resonance, at 66.6 rpm, is below 120 − 28
        ("PC7", {"shaftline.spring.0.stiffness": "2 MN*m/rad"}, False),  # 94.2 rpm
        ("IA", {}, False),
        ("IA", {"torsion.vibration.lowest_speed": "70 rpm"}, True),
    ],
)
def test_a_resonance_near_the_speeds_run_at_bars_the_simplified_formula(ice_class, changes, allowed):
    response = respond(ice_class, changes)
    assert response.simplified_allowed is allowed
    assert response.simplified_verdict.startswith("The rules allow" if allowed else "The rules do not allow")


def test_a_direct_two_stroke_adds_its_vibration_to_three_quarters_of_its_torque():
    response = ice_response(Inputs(load_case("two-stroke", {"drive.torque_curve": None})))
    shaft = response.springs["intermediate shaft"]
    assert shaft.engine_torque == pytest.approx(0.75 * 9e6 / (4 * math.pi))
    assert shaft.working.formula.endswith("+ Q_vib")
    assert shaft.vibratory_torque > 0
    assert list(response.tables()) == ["ice-frequency-domain"]


@pytest.mark.parametrize(("coupling", "added"), [(0, True), (9, False)], ids=["on a branch", "in the main line"])
def test_only_a_coupling_between_a_two_stroke_and_the_propeller_drops_its_vibration(coupling, added):
    changes = {f"shaftline.spring.{coupling}.kind": "coupling", "engine.highest_order": 6}
    shaft = ice_response(Inputs(load_case("two-stroke", changes))).springs["propeller shaft"]
    assert ("Q_vib" in shaft.working.formula) is added


def test_twin_engines_each_carry_their_own_torque_and_a_take_off_its_load():
    springs = ice_response(Inputs(load_case("four-stroke", {"engine.highest_order": 1}))).springs
    found = [springs[name].engine_torque for name in ("stbd coupling", "generator coupling", "propeller shaft")]
    assert found == pytest.approx([38.2e3, 6e5 / 1500 * 30 / math.pi, 2 * 38.2e3 * 750 / 150])
    assert "Q_vib" not in springs["stbd coupling"].working.formula


def test_other_blade_counts_get_a_clear_message():
    with pytest.raises(CaseError, match=r"propeller.blades: .* cover 3 to 6 blades, not 7"):
        respond("IA", {"propeller.blades": 7})


ENGINE_CURVE = [["100 rpm", "60 kN*m"], ["240 rpm", "130 kN*m"], ["280 rpm", "102 kN*m"]]


@pytest.mark.parametrize(("ice_class", "follows_speed"), [("PC7", True), ("IA", False)])
def test_an_engines_torque_curve_gives_q_emax(ice_class, follows_speed):
    # UR I3 eq. 38 takes the torque at each speed, and FSICR eq. 6.34 the largest. Table 6-10 would give 102.3 kN·m.
    turbine = {"drive.kind": "turbine", "drive.overtorque": None, "drive.torque_curve": ENGINE_CURVE}
    curved, stated = (respond(ice_class, turbine | more) for more in ({}, {"drive.peak_torque": "150 kN*m"}))
    curve = np.interp(curved.speeds * 60 / math.pi, [100, 240, 280], [60e3, 130e3, 102e3]) if follows_speed else 130e3
    ice = np.interp(curved.speeds, stated.speeds, stated.springs["shaft"].curves[0]) - 150e3
    assert curved.springs["shaft"].curves[0] == pytest.approx(curve + ice, rel=2e-3)
    assert curved.springs["shaft"].simplified == pytest.approx(130e3 + q_max(BOLLARD) * MOTOR / (MOTOR + SCREW) / 2)
