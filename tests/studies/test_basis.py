"""What a result rests on."""

from icemill.cases.assembly.ice import read_track
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.load import load_case
from icemill.results.base import Default, Setting
from icemill.studies.basis import basis_of, case_of

RIDGE = {"position": "40 m", "keel_depth": "5 m", "keel_angle": "25 deg"}


def test_the_basis_has_the_case_in_si_with_units_and_the_defaults_relied_on():
    case = load_case("icebreaker", {"ship.resistance": [["0 m/s", "0 kN"], ["8 m/s", "900 kN"]]})
    inputs = Inputs(case)
    inputs.need(KEY.ice.keel_contact_factor)
    basis = basis_of(inputs)
    assert basis.case_name == "Arctic icebreaker, stern first"
    assert basis.case["drive.power"] == Setting(8775e3, "W")
    assert basis.case["ship.resistance.resistance"] == Setting((0.0, 900e3), "N")
    assert basis.defaults == (Default("ice.keel_contact_factor", 1.05),)
    assert case_of(basis).fingerprint() == basis.case_hash == case.fingerprint()


def test_a_default_that_many_entries_share_is_listed_once():
    inputs = Inputs(load_case("icebreaker", {"ice.ridge": [RIDGE] * 9 + [RIDGE | {"bottom_width": "2 m"}]}))
    read_track(inputs)
    shared = Default("ice.ridge.*.bottom_width", 0.0, "m", "in the 9 entries that leave it out")
    assert basis_of(inputs).defaults == (shared,)
