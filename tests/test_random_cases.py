"""Random plants and ridges, awkward ones among them: the compiled solver agrees with SciPy's.

``ICEMILL_SEEDS=100-200 pytest tests/test_random_cases.py`` tries other seeds.
"""

import os
import random

import numpy as np
import pytest

import icemill

_FIRST, _LAST = map(int, os.environ.get("ICEMILL_SEEDS", "0-6").split("-"))
# Each seed has one of these for certain, and each of the others by chance.
TRAITS = ("stiff", "undamped", "massless", "from rest", "no ice", "geared")


def random_line(chance, traits, inertia, torque):
    """A tree of 2 to 7 masses, whose values referred to the propeller suit its inertia and torque."""
    masses, springs, gears = [{"name": "m0", "inertia": f"{inertia} kg*m^2"}], [], []
    ratios, count = {"m0": 1.0}, chance.randint(3 if "massless" in traits else 1, 5)
    for k in range(1, count + 1):
        name, parent, is_drive = f"m{k}", chance.choice(list(ratios)[-2:]), k == count
        if "geared" in traits and k == 2:
            gears.append({"from": "pinion", "to": parent, "ratio": chance.uniform(1.5, 6)})
            masses.append({"name": "pinion", "inertia": "0 kg*m^2"})
            ratios["pinion"], parent = ratios[parent] * gears[0]["ratio"], "pinion"
        ratio = ratios[name] = ratios[parent]
        share = (
            chance.uniform(0.3, 2) if is_drive else 0 if "massless" in traits and k < 3 else chance.uniform(0.02, 0.4)
        )
        masses.append({"name": name, "inertia": f"{share * inertia / ratio**2:e} kg*m^2"})
        stiffness = torque * 10 ** (
            chance.uniform(3.5, 4.5) if "stiff" in traits and k == 1 else chance.uniform(1.3, 2.5)
        )
        damping = 0 if "undamped" in traits else stiffness * 10 ** chance.uniform(-4, -2.7)
        values = {"stiffness": f"{stiffness / ratio**2:e} N*m/rad", "damping": f"{damping / ratio**2:e} N*m*s/rad"}
        springs.append({"from": name, "to": parent} | values)
    return {"mass": masses, "spring": springs, "gear": gears, "propeller": "m0", "drive": f"m{count}"}


def random_case(seed):
    """The icebreaker at another size, with a random line and drive, a few metres short of random ridges."""
    chance = random.Random(seed)
    traits = {TRAITS[seed % len(TRAITS)], *(trait for trait in TRAITS if chance.random() < 0.2)}
    size = chance.uniform(0.6, 1.4)
    ridges = [
        {
            "position": f"{chance.uniform(2, 12):e} m",
            "keel_depth": f"{chance.uniform(1, 10) * size:e} m",
            "keel_angle": f"{chance.uniform(30, 70):e} deg",
        }
        for _ in range(chance.randint(1, 3))
    ]
    values = {
        "propeller.diameter": f"{4.5 * size:e} m",
        "propeller.hub_diameter": f"{1.5 * size:e} m",
        "propeller.blade_thickness": f"{90 * size:e} mm",
        "propeller.nominal_speed": f"{165 / size**0.5:e} rpm",
        "propeller.depth": f"{5.5 * size:e} m",
        "propeller.setback": f"{chance.uniform(0, 2):e} m",
        "propeller.blades": chance.randint(3, 6),
        "propeller.profile": chance.choice(["blunt", "sharp"]),
        "drive.power": f"{8775 * size**3.5:e} kW",
        "drive.overtorque": chance.uniform(1.05, 2.5),
        "drive.control": chance.choice(["power", "torque", "speed"]),
        "drive.response_time": f"{chance.choice([0, 0.02, 0.3])} s",
        "shaftline": random_line(chance, traits, 24000 * size**5, 6e5 * size**4),
        "ship.displacement": f"{chance.uniform(3000, 24000):e} t",
        "ship.open_water_speed": f"{16 * size**0.5:e} kn",
        "ice.ridge": [] if "no ice" in traits else ridges,
        "ice.level_thickness": f"{0 if 'no ice' in traits else chance.uniform(0, 1):e} m",
        "ice.consolidated_thickness": f"{chance.uniform(1, 2.5):e} m",
        "ice.build_up_time": f"{chance.choice([0, 0.1, 0.5])} s",
        "transit.entry_speed": f"{0 if 'from rest' in traits else chance.uniform(5, 11):e} kn",
        "transit.keel_model": chance.choice(["pressure", "rubble"]),
        "transit.impact_case": chance.randint(1, 4),
        "transit.distance": "0.3 m" if "from rest" in traits else "8 m",
    }
    return icemill.load_case("icebreaker", values)


def figures(result):
    """Speeds over their usual size, and torques over that at bollard."""
    torques = [result.max_ice_torque, result.max_motor_torque]
    # A run that stalls at once ends before a stiff spring has answered its loads, which a long step takes as instant.
    torques += [spring.q_peak * spring.speed_ratio for spring in result.springs.values() if result.duration]
    speeds = [result.min_ship_speed / 5.0, result.min_propeller_speed / result.bollard_speed]
    return np.array([*speeds, result.duration / 10.0, *np.divide(torques, result.bollard_torque)])


@pytest.mark.parametrize("seed", range(_FIRST, _LAST))
def test_a_random_transit_agrees_with_scipy(seed):
    case, options = random_case(seed), {"histories": False, "other_keel_model": False}
    compiled = icemill.simulate_transit(case, **options)
    reference = icemill.simulate_transit(case.with_values({"transit.solver": "scipy"}), **options)
    assert compiled.outcome == reference.outcome
    assert np.isfinite(figures(compiled)).all()
    # SciPy's peaks are read from samples, which may miss the ringing of an idle branch. It then says how far off it is.
    allowed = max(0.005, reference.solver.error_estimate)
    assert figures(compiled) == pytest.approx(figures(reference), rel=allowed, abs=0.002)


@pytest.mark.parametrize("seed", range(_FIRST, _LAST, 3))
def test_a_random_milling_sequence_agrees_with_scipy(seed):
    settings = {"rules.ice_class": "IA", "rules.icebreaker": False, "torsion.scan": False}
    case = random_case(seed + seed // 6).with_values(settings | {"torsion.cross_check": ["nominal/1"]})
    (check,) = icemill.analyse_torsion(case).cross_checks
    assert check.difference < 0.005


def test_a_fast_undamped_mode_counts_in_the_amplitude():
    """This line rings at 387 Hz with 1.1 % of a spring's Q_Amax. The expected value is at a far tighter tolerance."""
    case = random_case(252).with_values({"rules.ice_class": "IA", "rules.icebreaker": False, "torsion.scan": False})
    default, converged = (
        icemill.analyse_torsion(one, histories=False, vibration=False).runs["nominal/1"].springs["m1 - m0"].q_amax
        for one in (case, case.with_values({"torsion.tolerance": 1e-5}))
    )
    assert default == pytest.approx(converged, rel=0.005)
