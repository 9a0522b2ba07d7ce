"""Expected values are the rules' formulas worked apart from the code: in awk, or as arithmetic written out here."""

from dataclasses import fields

import pytest
from pytest import approx

from icemill.rules.classes import FSICR, ICE_CLASSES, NR584, UR_I3, IceClass, design_class
from icemill.rules.clauses import CLAUSES


@pytest.mark.parametrize("ice_class", ICE_CLASSES.values(), ids=ICE_CLASSES)
def test_block_mass_goes_with_the_cube_of_the_ice_thickness(ice_class):
    # NR584's 8760 kg for PC6 would miss by 1 %. The FSICR rounds IC's to the nearest 100 kg.
    tolerance = 0.012 if ice_class.name == "IC" else 0.002
    assert ice_class.block_mass == approx(43680 * (ice_class.ice_thickness / 3) ** 3, rel=tolerance)


def test_pc6_block_corrects_the_misprint():
    assert ICE_CLASSES["PC6"].block_mass == ICE_CLASSES["IA Super"].block_mass == 8670


@pytest.mark.parametrize(
    ("name", "depth", "expected"),
    [("IB", 2.29, "IA"), ("IB", 2.3, "IB"), ("IC", 2.09, "IA"), ("IC", 2.1, "IC"), ("IA Super", 1.7, "IA Super")],
)
def test_a_shallow_propeller_of_ib_or_ic_is_designed_as_ia(name, depth, expected):
    assert design_class(ICE_CLASSES[name], diameter=3.4, depth=depth).name == expected


@pytest.mark.parametrize("figure", [field.name for field in fields(IceClass) if field.type is float])
def test_no_figure_rises_towards_a_lighter_class_and_the_two_rule_sets_meet(figure):
    # The rules make PC6 and PC7 the equals of IA Super and IA.
    row = [getattr(ice_class, figure) for ice_class in ICE_CLASSES.values()]
    polar, baltic = row[:7], row[7:]
    assert (polar, baltic) == (sorted(polar, reverse=True), sorted(baltic, reverse=True))
    assert polar[5:] == baltic[:2]


@pytest.mark.parametrize(
    ("rules", "subject", "citation"),
    [
        (FSICR, "blade_bolts", "FSICR 2021, 6.6.3, by the method of IACS UR I3 Rev.2, 6.4.2"),
        (FSICR, "gear_application_factor", "FSICR 2021, 6.6.4, by the method of NR584 R02 (2026), Sec 3, 3.6.5 e) 2)"),
        (FSICR, "steering_torque", "NR584 R02 (2026), Sec 5, 2.5.1"),
        (NR584, "bearings", "IACS UR I3 Rev.2, 6.5.9"),
    ],
)
def test_a_rule_without_the_formula_names_the_one_that_lends_it(rules, subject, citation):
    assert str(rules.cite(subject)) == citation


@pytest.mark.parametrize("rules", [NR584, UR_I3, FSICR], ids=lambda rules: rules.name)
def test_every_subject_ends_in_a_clause_under_every_rule(rules):
    assert [subject for subject in CLAUSES if rules.cite(subject).clause[-1] not in "0123456789)"] == []
