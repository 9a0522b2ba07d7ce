"""Surveys, curves and sections as instruments and programs write them, against their figures written out in SI."""

import math

import pytest

from icemill.cases.load import load_case
from icemill.cases.plausibility import implausible_values
from icemill.errors import CaseError

KEEL = {"position": (0, 10, 25, 40), "depth": (0.5, 3.25, 6.5, 1)}
ROWS = "0,0.5\n10,3.25\n25,6.5\n40,1\n"
SURVEY = f"Leg 3\n\nx [m],draft [m]\n{ROWS}"


@pytest.fixture
def load(tmp_path):
    def load(text, key="ice.profile", options=""):
        (tmp_path / "t.txt").write_text(text, encoding="utf-8")
        (tmp_path / "case.toml").write_text(f'{key} = {{ file = "t.txt"{options} }}', encoding="utf-8")
        return load_case(tmp_path / "case.toml")

    return load


def with_reading(cell):
    return SURVEY.replace("25,", f"17,{cell}\n25,")


def beside(headings, *cells):
    rows = (row.replace(",", f",{cell},") for row, cell in zip(ROWS.split(), cells, strict=True))
    return "\n".join([f"x [m],{headings}", *rows])


@pytest.mark.parametrize(
    "text",
    [
        f"Along-track distance (m),Sea-ice draught (m)\n{ROWS}",
        f"chainage_m,keel_draft_m\n{ROWS}",
        f"# x [m],draft [m]\n{ROWS}",
        *(f"{mark} x draft\n{mark} m m\n{ROWS}".replace(",", " ") for mark in ("#", "%", "//", "!")),
        f"#\tx [m]\tdraft [m]\n{ROWS}".replace(",", "\t"),
        f"# x [m]   keel depth [m]\n{ROWS}".replace(",", " "),
        SURVEY.replace("25,", "Second leg\n25,") + "2021-03-12 checked\n",
        beside("draft [cm],draft [m]", 50, 325, 650, 100),
    ],
)
def test_a_survey_reads_like_a_clean_one(load, text):
    case = load(text)
    assert (dict(case.ice.profile), list(case.notes)) == (KEEL, [])


@pytest.mark.parametrize("cell", ["", "NaN", "nan", "#N/A", "#DIV/0!", "NA", "n/a", "-", "-----", "—", "null", "?"])
def test_a_gap_is_bridged_and_named(load, cell):
    case = load(with_reading(cell))
    assert dict(case.ice.profile) == KEEL
    assert "no reading in row 6" in case.notes[0]


@pytest.mark.parametrize("code", ["9999", "-999", "-9999.0", "99.9", "99.99", "999.9", "-99", "32767", "9.97e+36"])
def test_a_code_for_a_gap_is_refused_until_the_case_names_it(load, code):
    with pytest.raises(CaseError, match=r"row 6: .* looks like a code") as refusal:
        load(with_reading(code))
    remedy = str(refusal.value).partition("or write ")[2].partition(" beside")[0]
    assert dict(load(with_reading(code), options=f", {remedy}").ice.profile) == KEEL


def test_a_code_is_told_from_a_depth_in_small_units(load):
    text = "x [m],draft [cm]\n0,50\n10,{}\n20,{}\n"
    assert load(text.format(999, 850)).ice.profile["depth"] == pytest.approx((0.5, 9.99, 8.5))
    with pytest.raises(CaseError, match="row 3: 9999 looks like a code"):
        load(text.format(9999, 850))


def test_noise_below_zero_is_open_water_but_a_negative_keel_is_named_by_its_row_in_the_file(load):
    case = load(with_reading("-0.08"))
    assert case.ice.profile["depth"] == (0.5, 3.25, 0, 6.5, 1)
    assert "just below zero in row 6" in case.notes[0]
    with pytest.raises(CaseError, match=r"is at row 7 of t\.txt, which has -4"):
        load(with_reading("NaN\n18,-4"))
    with pytest.raises(CaseError, match="does not at row 7 of"):
        load(with_reading("1\n16,1"))


def test_centimetres_under_a_heading_in_metres_draw_a_warning(load):
    (warning,) = implausible_values(load("x [m],draft [m]\n0,99\n9,325\n20,650\n"))
    assert (warning.key, "650 m is outside" in warning.message) == ("ice.profile", True)
    assert not list(implausible_values(load(SURVEY)))


def test_the_depth_of_a_diving_sonar_draws_a_warning(load):
    (warning,) = implausible_values(load(beside("depth [m],range [m]", 20, 24, 29, 35)))
    assert (warning.key, "nowhere shallower than 20 m" in warning.message) == ("ice.profile", True)


@pytest.mark.parametrize(
    "headings",
    ["Depth [m],Ice draft [m]", "depth (m),draft (m)", "Sonar depth [m],depth [m]", "Depth water [m],Keel [m]"],
)
def test_the_sonars_own_depth_is_not_the_keel(load, headings):
    case = load(beside(headings, 31.2, 31.1, 31.2, 31.4))
    assert dict(case.ice.profile) == KEEL
    assert headings.partition(",")[0] in case.notes[0]


@pytest.mark.parametrize(
    ("headings", "others"),
    [
        ("depth [m],ULS draft filtered [m]", (20, 24, 29, 35)),
        ("depth [m],h [m]", (30, 30, 30.1, 30)),
        ("ice draft [m],keel depth [m]", (1, 2, 3, 4)),
        ("sail,Bottom of the floe [m]", (1, 2, 3, 4)),
        ("sail,zb_m", (1, 2, 3, 4)),
    ],
)
def test_a_doubtful_heading_is_refused_until_the_case_settles_it(load, headings, others):
    text, meant = beside(headings, *others), headings.partition(",")[2]
    with pytest.raises(CaseError, match=r"columns = \{ depth = ") as refusal:
        load(text)
    assert meant in str(refusal.value)
    assert dict(load(text, options=f', columns = {{ depth = "{meant}" }}').ice.profile) == KEEL


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", "   "])
def test_an_unknown_heading_is_named_and_the_cells_are_not_blamed(load, separator):
    with pytest.raises(CaseError, match=r'columns = \{ depth = "Lower face depth \[m\]" \}'):
        load(f"x [m],Lower face depth [m]\n{ROWS}".replace(",", separator))


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ('columns = { depth = "z" }', 'has no heading "z"'),
        ('columns = { deep = "draft" }', '"deep" is not one of the columns'),
        ("columns = { depth = 2 }", "one heading, in quotes"),
        ('columns = "draft"', "Say which heading is which"),
        ('missing = "x"', "as a number"),
    ],
)
def test_a_faulty_option_is_named(load, options, told):
    with pytest.raises(CaseError, match=told):
        load(SURVEY, options=f", {options}")


def test_two_columns_of_one_coefficient_must_agree_and_the_finer_is_used(load):
    text = "J KT KQ 10KQ\n0 0.4 0.061 0.612\n0.9 0.02 0.004 0.036\n"
    assert load(text, "propeller.open_water").propeller.open_water["KQ"] == pytest.approx((0.0612, 0.0036))
    with pytest.raises(CaseError, match='both "KQ" and "10KQ"'):
        load(text.replace("0.612", "0.512"), "propeller.open_water")


def test_a_code_for_a_gap_is_refused_in_any_curve(load):
    with pytest.raises(CaseError, match="row 3: -999 looks like a code"):
        load("J,KT,KQ\n0,.4,.06\n.2,-999,.05\n.4,.3,.04\n.6,.2,.03\n", "propeller.open_water")


def test_a_pressure_stated_once_holds_for_its_block(load):
    text = "pmi [bar],order,sin [bar],cos [bar]\n4,1,2,1\n,2,3,1\n\n18,1,5,2\n,2,6,2\n"
    assert load(text, "engine.harmonics").engine.harmonics["mean_pressure"] == (4e5, 4e5, 18e5, 18e5)


@pytest.mark.parametrize(
    ("headings", "sign", "pressure"),
    [
        ("Crank angle [°CA],Pressure [barg]", 1, 3e5),
        ("Angle (deg ATDC),Pressure (bar(g))", 1, 3e5),
        ("Crank angle ATDC [deg],p [bar]", 1, 3e5),
        ("CA [°KW],Cylinder pressure [bara]", 1, 3e5 - 101325),
        ("Angle [deg BTDC],Absolute pressure [MPa]", -1, 3e6 - 101325),
        ("phi [°KW],p_cyl [bar abs]", 1, 3e5 - 101325),
        ("Angle,Pressure\nCAD,bar (abs)", 1, 3e5 - 101325),
        ("angle_deg,p_abs_kPa", 1, 3e3 - 101325),
    ],
)
def test_an_indicators_units(load, headings, sign, pressure):
    text = headings + "".join(f"\n{angle},3" for angle in range(0, 360, 15))
    curve = load(text, "engine.pressure_curve").engine.pressure_curve
    assert (curve["angle"][6], curve["pressure"][0]) == pytest.approx((sign * math.pi / 2, pressure))


OUTLINE = "1 0\n0.5 0.04\n0 0\n0.5 -0.03\n1 0\n"


@pytest.mark.parametrize(
    "text",
    [OUTLINE, f"Section at 0.8R, t/c 7 %\n{OUTLINE}", f"{OUTLINE}5 points\n", f"{OUTLINE}\n2020-01-31\n3rd issue\n"],
)
def test_a_section_is_known_by_its_contents_whatever_its_name(load, text):
    section = load(text, "blade.section").blade.section
    assert dict(section) == {"x": (1, 0.5, 0, 0.5, 1), "y": (0, 0.04, 0, -0.03, 0)}


def test_a_table_with_unknown_headings_is_not_taken_for_an_outline(load):
    with pytest.raises(CaseError, match="no known heading"):
        load("s,width\n0,0\n0.5,0.07\n1,0\n", "blade.section")


def test_the_number_of_tables_in_a_file_is_limited(load):
    with pytest.raises(CaseError, match="limit of 50 tables"):
        load(SURVEY + "\nmode,frequency\n1,2\n" * 60)


def test_a_blank_in_an_aligned_survey_is_a_gap(load):
    text = "x [m]   draft [m]\n    0    0.5\n   10    3.25\n   17\n   25    6.5\n   40    1\n"
    assert dict(load(text).ice.profile) == KEEL


def test_words_between_two_legs_do_not_cut_a_survey_short(load):
    with pytest.raises(CaseError, match='row 7: "Second" is not a number'):
        load(SURVEY.replace("25,", "\nSecond,northward\n25,"))
