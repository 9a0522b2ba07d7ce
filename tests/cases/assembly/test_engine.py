import math

import numpy as np
import pytest

from icemill.cases.assembly.engine import read_engine
from icemill.cases.assembly.propulsion import read_drives
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.load import load_case
from icemill.errors import CaseError


def engine_of(example, changes=(), drive=KEY.drive):
    return read_engine(Inputs(load_case(example, changes)), drive)


def angles(engine):
    return np.degrees([cylinder.firing_angle for cylinder in engine.cylinders]).round(6).tolist()


def test_the_rated_load_follows_from_the_power_through_the_gear():
    # p_e = P/(z V_h n/2) for four strokes, at 750 rpm.
    effective = 3e6 / (6 * math.pi * 0.16**2 * 0.4 * 12.5 / 2)
    assert engine_of("four-stroke").mean_indicated_pressure(3e6 / (25 * math.pi)) == pytest.approx(effective / 0.9)


@pytest.mark.parametrize("written", ["1-5-3-4-2-6", "1 – 5 – 3 – 4 – 2 – 6 – 1", "1,5,3,4,2,6", [1, 5, 3, 4, 2, 6]])
def test_a_firing_order_reads_as_makers_write_it(written):
    assert angles(engine_of("two-stroke", {"engine.firing_order": written})) == [0, 240, 120, 180, 60, 300]


def test_a_second_engine_takes_what_it_leaves_out_from_the_first():
    changes = {
        "engine.second.cylinders": ["stbd 1", "stbd 2"],
        "engine.second.firing_angles": ["0 deg", "300 deg"],
        "engine.second.bank_delay": "410 deg",
    }
    second = engine_of("four-stroke", changes, KEY.second_drive)
    assert (second.bore, angles(second)) == (0.32, [0, 300, 410, 710])
    assert [cylinder.mass for cylinder in second.cylinders] == ["stbd 1", "stbd 2"] * 2
    assert len(engine_of("four-stroke", changes).cylinders) == 6


def test_a_second_diesel_is_rated_by_its_own_power():
    changes = {"second_drive.power": "2 MW", "drive.torque_curve": None, "second_drive.torque_curve": None}
    drives = read_drives(Inputs(load_case("four-stroke", changes)))
    # P/ω, at 750 rpm.
    assert [drive.torque_limit for drive in drives] == pytest.approx([3e6 / (25 * math.pi), 2e6 / (25 * math.pi)])


def test_a_second_engine_with_a_cycle_of_its_own_does_not_take_the_harmonics_of_the_first():
    shared = {"engine.harmonics": [["0 bar", 1, "1 bar", "0 bar"], ["20 bar", 1, "3 bar", "4 bar"]]}
    own = shared | {"engine.second.compression_ratio": 14}
    sources = [engine_of("four-stroke", changes, KEY.second_drive).gas.source for changes in (shared, own)]
    assert sources == ["maker's harmonics", "ideal cycle (an estimate)"]


@pytest.mark.parametrize(
    "text",
    [
        "MIP [bar],order,sin [MPa],cos [MPa]\n0,1,0.1,0\n20,0,0,0.6\n20,1,0.3,0.4\n",
        "mean indicated pressure [MPa];order;amplitude [bar];phase [deg]\n0;1;1;0\n2;1;5;53,130102\n",
    ],
)
def test_makers_harmonics_read_from_a_file_in_either_form(tmp_path, text):
    (tmp_path / "h.csv").write_text(text)
    gas = engine_of("two-stroke", {"engine.harmonics": str(tmp_path / "h.csv")}).gas
    assert gas.source == "maker's harmonics"
    assert gas.at(20e5) == pytest.approx([4e5 - 3e5j])


def test_pressure_curves_at_two_loads_read_from_a_file(tmp_path):
    # With p = a (1 + sin(θ + 60°)), ∮ p dV/V_h = π a/4 for any rod.
    rows = [f"{d},{a * (1 + math.sin(math.radians(d + 60)))},{a}" for a in (12, 6) for d in range(-180, 181, 2)]
    (tmp_path / "p.csv").write_text("\n".join(["crank angle [deg],pressure [bar],load", *rows]))
    gas = engine_of("two-stroke", {"engine.pressure_curve": str(tmp_path / "p.csv")}).gas
    assert gas.mean_pressures == pytest.approx([0, 1.5e5 * math.pi, 3e5 * math.pi], rel=1e-4)


def test_a_diesel_drive_gets_its_pulses_and_its_turbocharger():
    inputs = Inputs(load_case("two-stroke"))
    (drive,) = read_drives(inputs)
    assert (drive.turbocharger_lag, drive.firing.masses[0], drive.firing.cycle) == (3, "cylinder 1", math.tau)
    assert any("estimate from an ideal cycle" in warning for warning in inputs.warnings)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [({"engine": None}, "firing pulses are left out"), ({"engine.bore": "1500 mm"}, "effective pressure of 2.07 bar")],
)
def test_warnings(changes, warning):
    inputs = Inputs(load_case("two-stroke", changes))
    read_drives(inputs)
    assert warning in " ".join(inputs.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"engine.strokes": 3}, "engine.strokes: found 3; write 2 or 4"),
        ({"engine.firing_order": "1-5-3-3-2-6"}, "must name each cylinder from 1 to 6 once"),
        ({"engine.firing_order": "A1-B1"}, "for a V engine, those of one bank"),
        ({"engine.firing_order": "1-3-2"}, "firing_order: it has 3 entries, but engine.cylinders has 6"),
        ({"engine.cylinders.2": "prot 3"}, 'found "prot 3", .* did you mean "port 3"'),
        ({"engine.cylinders.2": "wheel"}, "does not turn at the speed of the drive's mass"),
        ({"engine.second": None}, "engine.second.cylinders: missing"),
        ({"engine.bore": None, "engine.stroke": None}, r"(?s)engine.bore: missing.*engine.stroke: missing"),
        ({"engine.rod_length": "85 mm"}, "too short for a stroke of 400 mm"),
        ({"engine.peak_pressure": "90 bar"}, "engine.peak_pressure: the peak pressure, 90 bar, is below"),
        ({"engine.harmonics": [["0 bar", 1, "1 bar"], ["9 bar", 1, "2 bar"]]}, "a sine and a cosine"),
        (
            {"engine.harmonics": [["0 bar", 1, "1 bar", "0 bar"]] * 2},
            "engine.harmonics: order 1 is given more than once",
        ),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(CaseError, match=message):
        read_drives(Inputs(load_case("four-stroke", changes)))
