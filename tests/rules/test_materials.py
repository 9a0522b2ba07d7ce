import pytest

from icemill.rules.materials import BLADE_MATERIALS, MATERIALS, find_material


def test_blade_fatigue_strengths_are_the_rules():
    printed = {"CU1": 84, "CU2": 84, "CU3": 120, "CU4": 113, "12Cr1Ni": 144}
    printed |= {"13Cr4Ni": 156, "13Cr6Ni": 156, "16Cr5Ni": 168, "19Cr10Ni": 132}
    assert {grade.name: grade.fatigue_strength / 1e6 for grade in BLADE_MATERIALS} == printed
    assert {grade.name: grade.unprotected_loss for grade in MATERIALS if grade.unprotected_loss} == {"12Cr1Ni": 30e6}


def test_no_two_grades_share_a_spelling():
    for grade in MATERIALS:
        assert all(find_material(name) is grade for name in (grade.name, *grade.aliases))


@pytest.mark.parametrize(("typed", "name"), [("13cr 4ni", "13Cr4Ni"), ("cmn600", "C-Mn 600"), ("EH 36", "hull 355")])
def test_usual_spellings(typed, name):
    assert find_material(typed).name == name


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(ValueError, match=r'"16Cr5" is not a standard material. Did you mean "16Cr5Ni"\?.*strengths'):
        find_material("16Cr5")
