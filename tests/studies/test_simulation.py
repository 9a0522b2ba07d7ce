"""A transit stepped by hand: against `simulate_transit`, statics, and the closed form of a damped mode."""

import copy
import math
from dataclasses import fields

import numpy as np
import pint
import pytest

from icemill import CaseError, ComputationError, InputError, Simulation, load_case, load_result, simulate_transit

SHORT = {"transit.distance": "60 m"}
FIGURES = "duration", "distance", "min_ship_speed", "min_propeller_speed", "overtorque", "max_ice_torque", "mean_thrust"


def finished(run, *durations):
    while not run.ended:
        for duration in durations:
            if not run.ended:
                run.step(duration)
    return run


def diesel():
    """The icebreaker's ship and ice on the four-stroke plant."""
    ship = {
        key: value for key, value in load_case("icebreaker").resolved().items() if key.startswith(("ship.", "ice."))
    }
    case = type(load_case("four-stroke")).from_resolved(load_case("four-stroke").resolved() | ship)
    return case.with_values(
        {
            "transit.entry_speed": "6 kn",
            "ice.level_thickness": "0.1 m",
            "transit.distance": "8 m",
            "propeller.blade_thickness": "60 mm",
        }
    )


@pytest.mark.parametrize(
    ("case", "durations"),
    [
        (lambda: load_case("icebreaker"), [0.01]),
        (lambda: load_case("icebreaker", SHORT), [None]),
        (lambda: load_case("icebreaker", SHORT), [1000.0]),
        (lambda: load_case("icebreaker", SHORT), [0.05, 1e-7, 0.0123, 0.7, "3 ms"]),
        (lambda: load_case("icebreaker", {"transit.shaftline": "rigid"}), [0.5]),
        (lambda: load_case("icebreaker", {"drive.overtorque": 0.5, "ice.level_thickness": "0 m"}), [0.1]),
        (lambda: load_case("icebreaker", {"ice.ridge.0.keel_depth": "14 m"}), [0.1]),
        (diesel, [0.02]),
    ],
    ids=["even", "own step", "one step", "uneven", "rigid", "weak drive", "deep keel", "diesel"],
)
def test_stepped_to_the_end_it_gives_the_answer_of_one_run(case, durations):
    """A torque too small to matter makes the result that of the steps taken, and not that of an undisturbed run."""
    whole = simulate_transit(case())
    run = finished(Simulation(case(), {case().shaftline.mass[0].name: lambda run: 1e-9}), *durations)
    stepped = run.result()
    assert (stepped.outcome, stepped.basis) == (whole.outcome, whole.basis)
    assert run.time == pytest.approx(stepped.duration) == stepped.histories.time[-1]
    assert whole.duration > 0.0
    for name in FIGURES:
        assert getattr(stepped, name) == pytest.approx(getattr(whole, name), rel=whole.solver.tolerance), name
    # The two have different steps, and each may err by the tolerance.
    for name, spring in whole.springs.items():
        found, least = stepped.springs[name], 1e-4 * whole.q_peak / spring.speed_ratio
        assert (found.q_peak, found.q_amax) == pytest.approx((spring.q_peak, spring.q_amax), rel=4e-3, abs=least), name


@pytest.mark.parametrize("torques", [None, {"rotor": lambda run: 0}])
def test_with_no_torque_the_result_is_that_of_one_run_however_the_time_is_divided(torques):
    case = load_case("icebreaker")
    run, whole = finished(Simulation(case, torques), 0.01, 0.37), simulate_transit(case)
    assert (run.time, run.signals["position"]) == pytest.approx((whole.duration, whole.distance), rel=1e-4)
    assert run.signals["ship_speed"] == pytest.approx(whole.histories.ship_speed[-1], rel=1e-4)
    result = run.result()
    assert (result.outcome, result.warnings) == (whole.outcome, whole.warnings)
    assert (result.q_peak, result.other_keel_model.overtorque) == pytest.approx(
        (whole.q_peak, whole.other_keel_model.overtorque), rel=1e-9
    )


def test_the_signals_are_the_histories_at_that_time():
    run, seen = Simulation(load_case("icebreaker", SHORT), {"rotor": lambda run: 1e-9}), []
    while not run.ended:
        seen.append(run.signals)
        run.step(0.25)
    histories = run.result().histories
    assert seen[0].keys() == {item.name for item in fields(histories)} - {"thinned"}
    times = [signals["time"] for signals in seen]
    assert times == [0.25 * k for k in range(len(seen))]
    for name in seen[0].keys() - {"spring_torques", "forward_blade_force"}:
        expected = np.interp(times, histories.time, getattr(histories, name))
        assert [signals[name] for signals in seen] == pytest.approx(expected, rel=1e-4, abs=1e-3), name
    for name, torques in histories.spring_torques.items():
        expected = np.interp(times, histories.time, torques)
        assert [signals["spring_torques"][name] for signals in seen] == pytest.approx(expected, rel=1e-3)
    assert run.signals["position"] == pytest.approx(60.0)


def in_open_water(**shaftline):
    """Two undamped masses behind a gear of 3, on a motor that holds its torque."""
    masses = [("motor", "1000 kg*m^2"), ("pinion", "0 kg*m^2"), ("propeller", "24000 kg*m^2")]
    line = {
        "mass": [{"name": name, "inertia": inertia} for name, inertia in masses],
        "spring": [{"name": "shaft", "from": "motor", "to": "pinion", "stiffness": "8 MN*m/rad"}],
        "gear": [{"from": "pinion", "to": "propeller", "ratio": 3}],
    }
    changes = {
        "shaftline": line | shaftline,
        "drive.control": "torque",
        "ice.level_thickness": "0 m",
        "ice.ridge": None,
    }
    return load_case("icebreaker", changes | {"transit.distance": "2 km"})


def test_a_torque_acts_at_its_masss_own_shaft_from_the_moment_that_it_is_given():
    run = Simulation(in_open_water(), {"motor": lambda run: 2e4 if run.time >= 0.5 else 0.0})
    run.step(0.5)
    before, speeds = run.signals, run.speeds
    assert speeds["motor"] == pytest.approx(3 * speeds["propeller"], rel=1e-5)
    assert speeds["propeller"] == pytest.approx(before["propeller_speed"], rel=1e-5)
    natural = math.sqrt(72e6 * (1 / 9e3 + 1 / 24e3))
    run.step(math.pi / natural)
    # Half a period after a step, the shaft carries twice the share that accelerates the propeller.
    rise = run.signals["spring_torques"]["shaft"] - before["spring_torques"]["shaft"]
    assert rise == pytest.approx(2 * 2e4 * 24 / 33, rel=0.015)
    gained = run.signals["mean_speed"] - before["mean_speed"]
    assert gained == pytest.approx(3 * 2e4 / 33e3 * math.pi / natural, rel=0.03)


def decay_rate(case, gain=0.0):
    """Of the twisting after a kick, from its energy over four periods and over the four after next."""

    def kick_then_damp(run):
        return 1e5 if run.time < 0.01 else -gain * (run.speeds["motor"] - 3 * run.speeds["propeller"])

    run, twisting, step = Simulation(case, {"motor": kick_then_damp}), [], 0.0005
    while run.time < 1.0:
        run.step(step)
        twisting.append(run.speeds["motor"] - 3 * run.speeds["propeller"])
    window = round(4 * math.tau / math.sqrt(72e6 * (1 / 9e3 + 1 / 24e3)) / step)
    first, _, third = np.square(twisting[200 : 200 + 3 * window]).reshape(3, -1).sum(axis=1)
    return math.log(first / third) / (4 * window * step)


def test_a_controller_gives_a_mode_the_damping_of_the_closed_form():
    """A torque −c Δω on the motor alone adds c/(2 J_motor) to the rate of decay."""
    assert decay_rate(in_open_water(), 4000.0) - decay_rate(in_open_water()) == pytest.approx(4000 / 2000, rel=0.01)


def test_an_archer_number_damps_a_transit_by_what_it_adds_to_the_propeller_law():
    plain, start = in_open_water(), Simulation(in_open_water()).signals
    added = (50.0 - 60 / math.pi) * start["hydrodynamic_torque"] / (start["mean_speed"] * 30 / math.pi)
    gained = decay_rate(plain.with_values({"propeller.archer_number": 50})) - decay_rate(plain)
    assert gained == pytest.approx(added / (2 * 24e3) * 9 / 33, rel=0.02)


def test_a_result_says_that_the_users_torque_acted_and_can_be_stored(tmp_path):
    case = load_case("icebreaker", SHORT)
    result = finished(Simulation(case, {"rotor": lambda run: "-100 kN*m", "propeller": lambda run: 0}), 0.1).result()
    assert "own, which the case does not describe, acted on 'rotor'." in " ".join(result.warnings)
    assert result.other_keel_model is None
    assert result.min_propeller_speed < 0.95 * simulate_transit(case).min_propeller_speed
    assert result.histories.mean_speed.min() == pytest.approx(result.min_propeller_speed, rel=1e-12)
    assert 0.0 < result.solver.error_estimate < 2e-3
    result.save(tmp_path / "run.h5")
    assert load_result(tmp_path / "run.h5").to_json() == result.to_json()


def test_a_result_before_the_end_says_so_and_the_run_goes_on():
    run = Simulation(load_case("icebreaker", SHORT))
    assert run.result().histories.ship_speed.tolist() == [run.signals["ship_speed"]]
    run.step(pint.UnitRegistry().Quantity(2000, "ms"))
    early = run.result()
    assert (early.outcome, early.duration) == ("ended", pytest.approx(2.0))
    assert "left at 2" in " ".join(early.warnings)
    assert "under way at 2 s" in repr(run)
    assert "left at" not in " ".join(finished(run, 1.0).result().warnings)


def test_the_users_exception_arrives_unchanged_and_the_run_can_go_on():
    errors = [error := StopIteration("mine")]

    def controller(run):
        if run.time > 0.15 and errors:
            raise errors.pop()
        return 0.0

    run = Simulation(load_case("icebreaker", SHORT), {"rotor": controller})
    with pytest.raises(StopIteration) as caught:
        finished(run, 0.1)
    assert (caught.value, run.time) == (error, 0.2)
    assert finished(run, 0.1).result().outcome == "passed"


@pytest.mark.parametrize(
    "answer",
    [math.nan, -math.inf, None, "much", [1.0, 2.0], 1j, np.complex128(1j), "3 m", pytest.param(10**400, id="huge")],
)
def test_a_torque_that_is_not_finite_names_the_mass_and_the_time(answer):
    run = Simulation(load_case("icebreaker"), {"rotor": lambda run: answer if run.time > 0.3 else 0.0})
    with pytest.raises(InputError, match=r"(?s)on 'rotor' is .* at 0\.5 s"):
        finished(run, 0.25)


def test_bad_arguments_are_refused_with_the_remedy():
    case = load_case("icebreaker", SHORT)
    with pytest.raises(InputError, match=r"no mass 'motor'\. Choose from 'rotor', "):
        Simulation(case, {"motor": lambda run: 0.0})
    with pytest.raises(InputError, match="Give a function"):
        Simulation(case, {"rotor": 5.0})
    with pytest.raises(CaseError, match="needs an inertia above zero"):
        Simulation(case.with_values({"shaftline.mass.1.inertia": "0 kg*m^2"}), {case.shaftline.mass[1].name: abs})
    for arguments in (["icebreaker"], [case, abs], [case, [abs]]):
        with pytest.raises(InputError, match="takes a case and a dict"):
            Simulation(*arguments)
    for duration in (0, -1.0, math.nan, math.inf, "3 m"):
        with pytest.raises(InputError, match="Give a time above zero"):
            Simulation(case).step(duration)
    with pytest.raises(InputError, match="the run ended at"):
        finished(Simulation(case), 100.0).step(1.0)


def test_a_run_that_cannot_go_on_is_an_error_each_time():
    slow = Simulation(load_case("icebreaker", {"transit.max_duration": "5 s"}))
    with pytest.raises(ComputationError, match=r"transit\.max_duration, 5 s"):
        finished(slow, 1e308)
    assert slow.result().histories.time[-2:] == pytest.approx([5.0, 5.0], abs=0.01)
    wild = Simulation(load_case("icebreaker"), {"rotor": lambda run: 1e300})
    with pytest.raises(ComputationError, match="gain of your torques"):
        finished(wild, 1.0)
    with pytest.raises(ComputationError):
        wild.result()


def test_a_copy_goes_its_own_way():
    run = Simulation(load_case("icebreaker", SHORT), {"rotor": lambda run: np.array([-1e4])})
    run.step(5e-324)
    run.step(3.0)
    branch = copy.deepcopy(run)
    branch.step(1.0)
    assert (run.time, branch.time) == (3.0, 4.0)
    run.step(1.0)
    assert run.signals == branch.signals
