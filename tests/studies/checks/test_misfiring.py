"""Couplings and gears while a cylinder misfires (KR Pt 5, Ch 4, 206). The ferry's response is replaced by one
triangular peak at 135 of 150 rpm, so that each expected value is plain arithmetic."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.models.constants import RPM
from icemill.studies.checks import check_components
from icemill.studies.open_water import open_water_response

SPEEDS = np.arange(1200, 1576) / 10
PEAK = np.maximum(0, 1 - abs(SPEEDS - 135) / 4)
LIMITS = {"heat": 1.6e3, "torque": 20e3}
# 206.1(1) around the peak, at λ = 0.9.
LEAST = (135 * 16 / 17.1, 135 * 17.1 / 16)
RANGE, GEAR = "barred speed range: misfiring", "mesh take-off pinion – wheel"


@cache
def ferry():
    return load_case("four-stroke", {"components": None})


@cache
def real():
    return open_water_response(Inputs(ferry()))


@pytest.fixture
def checked(monkeypatch):
    def run(running="misfiring", quantity=None, chatter=None, barred=None, changes=()):
        def condition(one):
            loads = {name: replace(load, torque=0 * PEAK, heat=0 * PEAK) for name, load in one.couplings.items()}
            if one.name == running and quantity:
                loads["port coupling"] = replace(loads["port coupling"], **{quantity: 2 * LIMITS[quantity] * PEAK})
            hammer = {GEAR: (tuple(RPM * n for n in chatter),)} if one.name == running and chatter else {}
            return replace(one, couplings=loads, stresses=(), gear_hammer=hammer)

        response = replace(real(), speeds=SPEEDS * RPM, conditions=tuple(map(condition, real().conditions)))
        monkeypatch.setattr("icemill.studies.open_water.open_water_response", lambda inputs: response)
        ends = [{"lowest_speed": f"{low} rpm", "highest_speed": f"{high} rpm"} for low, high in filter(None, [barred])]
        ranges = [one | {"misfiring": True} for one in ends]
        return check_components(ferry().with_values({"components.barred_range": ranges, **dict(changes)}))

    return run


@pytest.mark.parametrize("running", ["misfiring", "misfiring, zero pitch"])
@pytest.mark.parametrize("quantity", LIMITS)
def test_an_overloaded_coupling_fails_unless_its_range_is_barred(checked, running, quantity):
    name, result = f"port coupling: {quantity} while misfiring", checked(running, quantity)
    assert (result.verdict, result[RANGE].status, result[name].utilisation) == ("fail", "fail", approx(2))
    assert np.divide(result.misfiring_ranges, RPM) == approx(np.array([LEAST]))
    assert "Bar 126.3 to 144.3 rpm" in result[RANGE].advice[0]
    assert checked(running, quantity, barred=(126.3, 144.3)).count("fail") == 0


def test_a_range_that_holds_the_overload_must_still_be_as_wide_as_the_rule_asks(checked):
    result = checked(quantity="heat", barred=(132, 138))
    # The nearest free speeds lie 3.1 rpm from the peak.
    assert result["port coupling: heat while misfiring"].utilisation == approx(2 * (1 - 3.1 / 4))
    assert (result[RANGE].status, result[RANGE].utilisation) == ("fail", approx(LEAST[1] / 138))


def test_a_gear_that_chatters_fails_unless_its_range_is_barred(checked):
    assert checked(chatter=(130, 140))[RANGE].status == "fail"
    assert checked(chatter=(130, 140), barred=(125, 145))[RANGE].utilisation == approx(140 / 145)
    assert checked("normal", chatter=(130, 140))["barred speed range: normal running"].utilisation == approx(140 / 120)


def test_a_gear_without_load_may_chatter(checked):
    idle = {"shaftline.mass.24.power_take_off": None}
    assert checked(chatter=(130, 140), changes=idle).misfiring_ranges == ()
    assert checked("misfiring, zero pitch", chatter=(130, 140)).misfiring_ranges == ()


def test_the_example_needs_its_barred_range_and_no_more():
    assert check_components(ferry()).verdict == "fail"
    assert check_components(load_case("four-stroke")).count("fail") == 0
