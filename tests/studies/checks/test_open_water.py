"""Open-water vibration in the verdict. The line's response is replaced by a triangular peak, so that each expected
value is plain arithmetic on IACS UR M68's formulas."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.errors import CaseError, ComputationError
from icemill.studies.checks import check_components
from icemill.studies.open_water import open_water_response

RATIOS = np.arange(200, 1051) / 1000
SECTION, NORMAL, MISFIRING = (
    "intermediate shaft: open-water stress",
    "barred speed range: normal running",
    "barred speed range: misfiring",
)
NAVIGATION = "barred speed range: safe navigation while misfiring"
# With no yield strength and no ice torque's keys, no check starts a simulation.
SHAFT = {"components.shaft": [{"spring": "intermediate shaft"}], "propeller.hub_diameter": None}
MODULUS = math.pi * 0.43**3 / 16
# τ_C of the 430 mm shaft of 600 MPa, without its speed factor.
BASE = 760e6 / 18 * (0.35 + 0.93 * 430**-0.2)


@cache
def two_stroke():
    return load_case("two-stroke", SHAFT)


@cache
def real():
    return open_water_response(Inputs(two_stroke()))


@pytest.fixture
def checked(monkeypatch):
    def run(stress, ratio, *, misfiring=False, barred=(), changes=()):
        peak = stress * MODULUS * np.maximum(0, 1 - abs(RATIOS - ratio) / 0.02)
        spring = real().conditions[0].springs["intermediate shaft"]
        conditions = tuple(
            replace(
                one,
                springs={"intermediate shaft": replace(spring, torque=peak * (one.misfiring == misfiring))},
                stresses=(),
                couplings={"damper": replace(one.couplings["damper"], torque=0 * RATIOS, heat=0 * RATIOS)},
            )
            for one in real().conditions
        )
        response = replace(real(), speeds=RATIOS * real().nominal_speed, conditions=conditions)
        monkeypatch.setattr("icemill.studies.open_water.open_water_response", lambda inputs: response)
        ranges = [
            {"lowest_speed": f"{low * real().nominal_speed} rad/s", "misfiring": only}
            | {"highest_speed": f"{high * real().nominal_speed} rad/s"}
            for low, high, only in barred
        ]
        return check_components(two_stroke().with_values({"components.barred_range": ranges, **dict(changes)}))

    return run


@pytest.mark.parametrize(
    ("ratio", "limit"), [(0.5, 1.7 * 2.5), (0.85, 3 - 2 * 0.85**2), (0.95, 1.38)], ids=["τ_T", "τ_C", "τ_C, flat"]
)
def test_the_limit_is_tau_t_where_a_range_may_be_barred_and_tau_c_above(checked, ratio, limit):
    check = checked(1.01 * limit * BASE, ratio)[SECTION]
    assert (check.status, check.limit, check.utilisation) == ("fail", approx(limit * BASE), approx(1.01))
    assert checked(0.99 * limit * BASE, ratio)[SECTION].status == "pass"


def test_a_section_has_its_own_feature_and_steel(checked):
    own = {"components.shaft.0.design_feature": "radial hole", "components.shaft.0.material": "alloy 900"}
    assert checked(1e6, 1.0, changes=own)[SECTION].limit == approx(1.38 * BASE * 0.5 * 960 / 760)


def test_passing_tau_c_passes_only_inside_a_stated_barred_range(checked):
    stress = 3 * BASE
    silent = checked(stress, 0.5)
    assert (silent[SECTION].status, silent[NORMAL].status) == ("pass", "not checked")
    assert silent[NORMAL].needs == ("components.barred_range",)
    least = (0.5 * 16 / 17.5, 0.5 * 17.5 / 16)
    assert np.divide(silent.barred_ranges[0], real().nominal_speed) == approx(least)
    wide = checked(stress, 0.5, barred=[(0.3, 0.35, False), (0.4, 0.6, False)])[NORMAL]
    assert (wide.status, wide.utilisation) == ("pass", approx(least[1] / 0.6))
    assert checked(stress, 0.5, barred=[(0.47, 0.6, False)])[NORMAL].status == "fail"
    assert checked(stress, 0.5, barred=[(0.4, 0.6, True)])[NORMAL].status == "not checked"
    assert NORMAL not in [check.name for check in checked(2.4 * BASE, 0.5).checks]


def test_a_barred_range_may_reach_high_speeds_only_for_misfiring(checked):
    high = checked(2 * BASE, 0.78, barred=[(0.7, 0.8, False)])
    assert (high[SECTION].status, high[NORMAL].status, high[NORMAL].value) == (
        "pass",
        "fail",
        approx(0.78 * 17.22 / 12.8),
    )
    assert checked(2 * BASE, 0.95, misfiring=True)[MISFIRING].status == "not checked"
    assert checked(2 * BASE, 0.95, misfiring=True, barred=[(0.85, 1.05, True)])[MISFIRING].status == "pass"
    assert checked(5 * BASE, 0.5, misfiring=True, barred=[(0.4, 0.6, True)])[SECTION].status == "fail"


@pytest.mark.parametrize(
    ("barred", "status", "free"), [((0.7, 1.1), "pass", 0.7), ((0.45, 1.0), "fail", 0.45), ((0.01, 1.2), "fail", 0)]
)
def test_misfiring_ranges_must_leave_a_speed_for_safe_navigation(checked, barred, status, free):
    check, nominal = checked(0, 0.5, barred=[(*barred, True)])[NAVIGATION], real().nominal_speed
    assert (check.status, check.value, check.limit) == (status, approx(nominal / 2), approx(free * nominal))


def test_what_must_be_barred_is_no_speed_for_navigation_although_the_case_leaves_it_free(checked):
    result = checked(2 * BASE, 0.98, misfiring=True, changes={"components.safe_navigation_speed": "115 rpm"})
    assert (result[NAVIGATION].status, result[NAVIGATION].limit) == ("fail", approx(0.98 * 16 / 17.02 * 4 * math.pi))


def test_a_keyway_in_a_line_with_a_barred_range_draws_a_warning(checked):
    keyed = {"components.shaft.0.design_feature": "tapered keyway"}
    assert any("no keyway" in warning for warning in checked(2 * BASE, 0.5, changes=keyed).warnings)
    assert not any("no keyway" in warning for warning in checked(BASE, 0.5, changes=keyed).warnings)


def test_an_overstressed_spring_fails_however_its_sections_are_described():
    weak = {"shaftline.spring.9.design_feature": "slot", "components.shaft.0.outer_diameter": "700 mm"}
    result = check_components(two_stroke().with_values(weak))
    assert (result[SECTION].status, result[f"{SECTION}, as modelled"].status) == ("pass", "fail")


@pytest.mark.parametrize(
    ("quantity", "key", "unit"),
    [("heat", "permissible_heat_loss", "W"), ("torque", "permissible_vibratory_torque", "N*m")],
)
def test_a_damper_is_held_to_its_makers_limits_in_normal_running(quantity, key, unit):
    largest = getattr(real().conditions[0].couplings["damper"], quantity).max()
    case = two_stroke().with_values({f"shaftline.spring.0.{key}": f"{largest / 2} {unit}"})
    check = check_components(case)[f"damper: open-water {quantity}"]
    assert (check.status, check.utilisation) == ("fail", approx(2))


def test_a_damper_without_its_makers_limits_is_not_checked():
    keys = tuple(f"shaftline.spring.0.permissible_{limit}" for limit in ("vibratory_torque", "heat_loss"))
    name, bare = "damper: open-water torque and heat", dict.fromkeys(keys)
    check = check_components(two_stroke().with_values(bare))[name]
    assert (check.status, check.needs) == ("not checked", keys)
    for changes in ({keys[0]: None}, bare | {"components.approved_elsewhere": ["damper"]}):
        assert name not in [check.name for check in check_components(two_stroke().with_values(changes)).checks]


def test_a_diesel_without_its_firing_passes_nothing():
    masses = [{"name": "engine", "inertia": "30000 kg*m^2"}, {"name": "propeller", "inertia": "26000 kg*m^2"}]
    spring = {"name": "intermediate shaft", "from": "engine", "to": "propeller", "stiffness": "30 MN*m/rad"}
    spring |= {"outer_diameter": "600 mm", "tensile_strength": "600 MPa", "magnifier": 20}
    case = two_stroke().with_values({"engine": None, "shaftline": {"mass": masses, "spring": [spring]}})
    check = check_components(case)[SECTION]
    assert check.status == "not checked" and "firing pulses" in check.advice[0]


def test_a_failed_response_passes_nothing(monkeypatch):
    def fail(inputs):
        raise ComputationError("It is singular.")

    monkeypatch.setattr("icemill.studies.open_water.open_water_response", fail)
    result = check_components(two_stroke())
    assert (result[SECTION].status, len(result.failures)) == ("not checked", 1)
    assert [check.subject for check in result.checks if check.status == "pass"] == ["diameter in open water"]


def test_a_range_must_end_above_its_start():
    with pytest.raises(CaseError, match=r"barred_range\.0\.highest_speed: it must be above"):
        two_stroke().with_values({"components.barred_range": [{"lowest_speed": "60 rpm", "highest_speed": "50 rpm"}]})
