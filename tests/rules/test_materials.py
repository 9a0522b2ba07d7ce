import pytest

from icemill.rules.materials import BLADE_MATERIALS, MATERIALS, find_material


def test_blade_fatigue_strengths_are_the_rules():
    printed = {"CU1": 84, "CU2": 84, "CU3": 120, "CU4": 113, "12Cr1Ni": 144}
    printed |= {"13Cr4Ni": 156, "13Cr6Ni": 156, "16Cr5Ni": 168, "19Cr10Ni": 132}
    assert {grade.name: grade.fatigue_strength / 1e6 for grade in BLADE_MATERIALS} == printed
    assert {grade.name: grade.unprotected_loss for grade in MATERIALS if grade.unprotected_loss} == {"12Cr1Ni": 30e6}


def test_strengths_are_the_minima_of_the_unified_requirements():
    """UR W24 Table 2, W27 Table 2, W7 Table 4 and W11."""
    printed = {"CU1": (175, 440), "CU2": (175, 440), "CU3": (245, 590), "CU4": (275, 630), "12Cr1Ni": (440, 590)}
    printed |= {"13Cr4Ni": (550, 750), "16Cr5Ni": (540, 760), "19Cr11Ni": (180, 440), "C-Mn 400": (200, 400)}
    printed |= {"C-Mn 760": (380, 760), "alloy 600": (360, 600), "alloy 900": (630, 900), "alloy 1100": (770, 1100)}
    printed |= {"AH32": (315, 440), "DH36": (355, 490), "EH40": (390, 510)}
    grades = {name: find_material(name) for name in printed}
    assert {name: (one.yield_strength / 1e6, one.tensile_strength / 1e6) for name, one in grades.items()} == printed


@pytest.mark.parametrize(
    ("name", "standing"),
    [
        ("CU3", "minimum for CU3 in IACS UR W24"),
        ("13Cr6Ni", "W27 lacks"),
        ("8.8", "not checked"),
        ("GJS-400", "not checked"),
    ],
)
def test_a_grade_says_what_its_strengths_rest_on(name, standing):
    assert standing in find_material(name).basis


def test_no_two_grades_share_a_spelling():
    for grade in MATERIALS:
        assert all(find_material(name) is grade for name in (grade.name, *grade.aliases))


@pytest.mark.parametrize(("typed", "name"), [("13cr 4ni", "13Cr4Ni"), ("cmn600", "C-Mn 600"), ("EH 36", "hull 355")])
def test_usual_spellings(typed, name):
    assert find_material(typed).name == name


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(ValueError, match=r'"16Cr5" is not a standard material. Did you mean "16Cr5Ni"\?.*strengths'):
        find_material("16Cr5")
