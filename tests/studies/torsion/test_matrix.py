"""The starts, against closed forms, and that each is an equilibrium."""

import math

import numpy as np
import pytest

from icemill import load_case
from icemill.cases.inputs import Inputs
from icemill.dynamics.plant import assemble
from icemill.dynamics.sequence import Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.errors import CaseError
from icemill.studies.springs import spring_peaks
from icemill.studies.torsion import read_matrix

RPM = math.tau / 60
BOLLARD_SPEED, BOLLARD_TORQUE = 172 * RPM, 3.8e6 / (172 * RPM)


def entries(name, settings=()):
    return {entry.key: entry for entry in read_matrix(Inputs(load_case(name, settings))).entries}


def test_starts_lie_on_the_bollard_curve_or_at_rated_power():
    matrix = entries("geared-thruster")
    assert matrix["nominal/1"].starts[0][:2] == pytest.approx((205 * RPM, 3.8e6 / (205 * RPM)))
    assert matrix["bollard/1"].starts[0][:2] == pytest.approx((BOLLARD_SPEED, BOLLARD_TORQUE))
    speeds, torques = np.array([start[:2] for start in matrix["scan/2"].starts]).T
    assert speeds[[0, -1]] == pytest.approx([0.5 * 205 * RPM, 1.05 * 205 * RPM])
    assert torques == pytest.approx(np.minimum(BOLLARD_TORQUE * (speeds / BOLLARD_SPEED) ** 2, 3.8e6 / speeds))


def test_a_stated_bollard_speed_needs_no_open_water_curves():
    inputs = Inputs(load_case("geared-thruster", {"propeller.area_ratio": None, "propeller.pitch_ratio": 1.6}))
    starts = {entry.key: entry.starts[0] for entry in read_matrix(inputs).entries}
    assert starts["bollard/1"][:2] == pytest.approx((BOLLARD_SPEED, BOLLARD_TORQUE))
    assert not any("B-series" in warning for warning in inputs.warnings)
    with pytest.raises(CaseError, match=r"drive.power: .*must be more than the 4195.* kW of the power take-offs"):
        entries("geared-thruster", {"shaftline.mass.3.power_take_off": "5 MW"})


@pytest.mark.parametrize(("pitch", "share"), [("fixed", 0.9), ("controllable", 1.0)])
def test_a_weak_drive_slows_a_fixed_propeller_and_sheds_a_controllable_pitch(pitch, share):
    settings = {"drive.kind": "diesel", "drive.overtorque": 0.81, "propeller.pitch_control": pitch}
    start = entries("geared-thruster", settings)["bollard/3"].starts[0]
    assert start[:2] == pytest.approx((share * BOLLARD_SPEED, 0.81 * BOLLARD_TORQUE))


def test_an_engine_adds_its_own_resonances_down_to_its_lowest_speed():
    def reasons(settings):
        matrix = entries("two-stroke", settings)
        return [entry.starts[0] for key, entry in matrix.items() if key.startswith("resonance") and entry.case == 1]

    starts = {start.reason.partition(" at ")[0]: start.speed for start in reasons({})}
    assert 6 * starts["above engine order 6 on mode 1"] == pytest.approx(
        4 * starts["above propeller order 4 on mode 1"]
    )


@pytest.mark.parametrize(("name", "lowest"), [("two-stroke", 70), ("geared-thruster", 160), ("four-stroke", 150)])
def test_starts_keep_to_the_operating_range(name, lowest):
    matrix = entries(name, {"torsion.vibration.lowest_speed": f"{lowest} rpm"})
    assert min(start.speed for entry in matrix.values() for start in entry.starts) == pytest.approx(lowest * RPM)
    assert matrix["scan/1"].starts[0].speed == pytest.approx(lowest * RPM) == matrix["lowest/1"].starts[0].speed


def test_a_start_keeps_its_name_when_slower_ones_are_left_out():
    def resonant(lowest):
        matrix = entries("two-stroke", {"torsion.vibration.lowest_speed": f"{lowest} rpm"})
        return {key: entry.starts[0].speed for key, entry in matrix.items() if key.startswith("resonance")}

    wide, narrow = resonant(61), resonant(80)
    assert narrow == {key: speed for key, speed in wide.items() if speed > 80 * RPM}
    assert "resonance1/1" in wide.keys() - narrow.keys()
    assert any(key.endswith("/1") for key in narrow)


@pytest.mark.parametrize(("pitch", "rpm"), [("controllable", 190), ("fixed", 172)])
def test_only_a_controllable_pitch_can_hold_the_lowest_speed_at_bollard(pitch, rpm):
    settings = {"propeller.pitch_control": pitch, "torsion.vibration.lowest_speed": "190 rpm"}
    inputs = Inputs(load_case("geared-thruster", settings))
    start = next(entry for entry in read_matrix(inputs).entries if entry.key == "bollard/1").starts[0]
    assert start[:2] == pytest.approx((rpm * RPM, 3.8e6 / (rpm * RPM)))
    assert any("below the operating range" in text for text in inputs.warnings) is (pitch == "fixed")


@pytest.mark.parametrize(("changes", "warned"), [({}, []), ({"second_drive.torque_curve": None}, ["second_drive"])])
def test_a_diesel_with_no_torque_curve_draws_a_warning(changes, warned):
    inputs = Inputs(load_case("four-stroke", changes))
    read_matrix(inputs)
    told = " ".join(inputs.warnings)
    assert [drive for drive in ("drive", "second_drive") if f"has no {drive}.torque_curve" in told] == warned


def test_a_geared_engine_meets_a_mode_once_a_revolution_and_at_its_firing_rate():
    # Order × speed is the mode's frequency. The engines turn 5 times as fast as the propeller, and fire 3 times a turn.
    matrix = entries("four-stroke", {"torsion.scan": False, "torsion.vibration.lowest_speed": "10 rpm"})
    speeds = {entry.starts[0].reason.partition(" at ")[0]: entry.starts[0].speed for entry in matrix.values()}
    frequency = 4 * speeds["above propeller order 4 on mode 3"]
    assert 5 * speeds["above engine order 1 on mode 3"] == pytest.approx(frequency)
    assert 15 * speeds["above engine order 3 on mode 3"] == pytest.approx(frequency)


def test_phases_are_sought_unless_a_coupling_lies_between_each_engine_and_the_propeller():
    assert entries("two-stroke")["bollard/1"].cycle == pytest.approx(math.tau)
    assert entries("four-stroke")["bollard/1"].cycle == 0
    # The generator's coupling and the other engine's are still there.
    springs = load_case("four-stroke").shaftline.spring
    index = next(index for index, spring in enumerate(springs) if spring.name == "port coupling")
    assert entries("four-stroke", {f"shaftline.spring.{index}.kind": "shaft"})["scan/1"].cycle == 2 * math.tau


@pytest.mark.parametrize(("load", "first"), [(0.4, 0.4 * 3 / 4), (0.7, 0.45)], ids=["as rated", "one at its limit"])
def test_twin_drives_share_a_start_as_their_rated_power_as_far_as_each_can(load, first):
    settings = {
        "drive.power": "2850 kW",
        "drive.overtorque": 0.6,
        "second_drive": {"power": "950 kW", "overtorque": 2.0},
        "shaftline.second_drive": "coupling",
    }
    matrix = read_matrix(Inputs(load_case("geared-thruster", settings)))
    propulsion = matrix.propulsion
    run = matrix.entries[0].run((0, 0))._replace(speed=BOLLARD_SPEED / 2, torque=load * BOLLARD_TORQUE, q_max=0.0)
    plant = assemble(propulsion.line, propulsion.drives, propulsion.envelopes)
    solved = Sequencer(plant, [run], 1.0, propulsion.stall_speed).solve([run])
    assert 4.32 * spring_peaks(solved)["flexible coupling"].q_peak == pytest.approx(first * BOLLARD_TORQUE)


@pytest.mark.parametrize("control", ["power", "torque", "speed"])
def test_every_start_is_steady_with_unlike_drives_and_a_take_off(control):
    settings = {
        "drive.control": control,
        "drive.overtorque": 0.6,
        "second_drive": {"power": "900 kW", "overtorque": 2.0, "control": control},
        "shaftline.second_drive": "coupling",
        "shaftline.mass.3.power_take_off": "400 kW",
    }
    matrix = read_matrix(Inputs(load_case("geared-thruster", settings)))
    propulsion = matrix.propulsion
    runs = [entry.run((row, 0))._replace(q_max=0.0) for entry in matrix.entries for row in {0, len(entry.starts) - 1}]
    plant = assemble(propulsion.line, propulsion.drives, propulsion.envelopes)
    solution = integrate(Sequencer(plant, runs, 3.0, propulsion.stall_speed).problem(runs), 1e-3)
    assert solution.final[solution.channel("mean_speed")] == pytest.approx([run.speed for run in runs], rel=1e-8)
    assert (solution.amplitude[3:] < 1e-6 * solution.peak[3:]).all()
