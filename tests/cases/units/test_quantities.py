"""Expected factors are written out from the units' legal definitions, not taken from Pint."""

import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icemill.cases.units import Kind, UnitError, parse_number, parse_quantity, unit_factor

G, INCH, FOOT, POUND = 9.80665, 0.0254, 0.3048, 0.45359237
LBF, TURN, DEGREE = POUND * G, 2 * math.pi, math.pi / 180

SPELLINGS = [
    (Kind.LENGTH, 1e-3, "mm|MM|millimetres"),
    (Kind.LENGTH, FOOT, "ft|feet|FT"),
    (Kind.LENGTH, INCH, "in|inches"),
    (Kind.LENGTH, 1852, "nmi"),
    (Kind.AREA, 1, "m2|m²|m^2|m**2|m*m"),
    (Kind.MASS, 1000, "t|tonnes"),
    (Kind.MASS, 2240 * POUND, "long_ton"),
    (Kind.DENSITY, 1000, "t/m3|g/cm³|t m-3|t·m⁻³"),
    (Kind.TIME, 3600, "h|hours"),
    (Kind.TIME, 1e-3, "ms"),
    (Kind.ANGLE, DEGREE, "°|º|deg|degrees"),
    (Kind.SPEED, 1852 / 3600, "kn|kt|knots|nmi/h"),
    (
        Kind.SHAFT_SPEED,
        TURN / 60,
        "rpm|RPM|1/min|/min|min^-1|min⁻¹|min-1|r/min|rev/min|U/min|r.p.m.|revolutions per minute",
    ),
    (Kind.SHAFT_SPEED, TURN, "Hz|hertz|rps|rev/s|1/s"),
    (Kind.SHAFT_SPEED, 1, "rad/s|radian/second"),
    (Kind.FREQUENCY, 1, "Hz|1/s"),
    (Kind.FREQUENCY, 1 / 60, "cpm|1/min|rpm"),
    (Kind.FREQUENCY, 1 / TURN, "rad/s"),
    (Kind.FORCE, 1000, "kN|KN|kilonewton"),
    (Kind.FORCE, 1000 * G, "t|tf|Mp"),
    (Kind.FORCE, LBF, "lbf|lb"),
    (Kind.FORCE_PER_SPEED, 1000 * 3600 / 1852, "kN/kn"),
    (Kind.TORQUE, 1, "Nm|N m|N.m|N-m|N·m|N×m"),
    (Kind.TORQUE, 1000, "kNm|KNM|kN*m"),
    (Kind.TORQUE, G / 100, "kgf*cm|kpcm"),
    (Kind.TORQUE, 1000 * G, "tm|tf*m"),
    (Kind.TORQUE, LBF * INCH, "lbf*in|in-lb|inlbf"),
    (Kind.POWER, 1000, "kW|KW|kw"),
    (Kind.POWER, 1e6, "MW"),
    (Kind.POWER, 550 * FOOT * LBF, "hp|HP|bhp|horsepower"),
    (Kind.POWER, 735.49875, "PS|ps|metric_horsepower"),
    (Kind.PRESSURE, 1e6, "MPa|Mpa|N/mm²|N/mm2"),
    (Kind.PRESSURE, G * 1e4, "kgf/cm^2|kg/cm2"),
    (Kind.PRESSURE, LBF / INCH**2, "psi"),
    (Kind.FRACTURE_TOUGHNESS, 1000, "kPa*m^0.5|kPa√m|kPa*m^(1/2)|kPa*sqrt(m)|kN/m^1.5"),
    (Kind.INERTIA, 1, "kgm2|kgm^2|kg·m²|kg m2|KGM2|N*m*s^2|Nms²/rad"),
    (Kind.INERTIA, 1000, "tm2"),
    (Kind.INERTIA, G / 100, "kgf*cm*s^2|kgfcms2|kg cm sec2"),
    (Kind.INERTIA, POUND * INCH**2, "lb*in^2"),
    (Kind.INERTIA, LBF * INCH, "lbf*in*s^2|lb-in-s²"),
    (Kind.GD2, 1, "kgf*m^2|kg*m^2|kpm2"),
    (Kind.GD2, 1 / G, "N*m^2"),
    (Kind.STIFFNESS, 1e6, "MNm/rad|MN*m/rad|MN·m·rad⁻¹|MNM/RAD|kNm/mrad"),
    (Kind.STIFFNESS, 1 / DEGREE, "Nm/deg|N·m/°"),
    (Kind.FLEXIBILITY, 1e-6, "µrad/Nm|μrad/(N*m)|urad/N·m|rad/MNm"),
    (Kind.DAMPING, 1, "Nms/rad|Nms|N*m/(rad/s)"),
    (Kind.DAMPING, 60 / TURN, "Nm/rpm"),
    (Kind.FRACTION, 0.01, "%|percent"),
]


@pytest.mark.parametrize(("kind", "factor", "units"), SPELLINGS)
def test_every_spelling_has_the_defined_factor(kind, factor, units):
    for unit in units.split("|"):
        assert parse_quantity(f"2.5 {unit}", kind) == pytest.approx(2.5 * factor, rel=1e-12), unit


@pytest.mark.parametrize("kind", Kind)
def test_each_kind_reads_its_own_example_and_si_unit(kind):
    assert parse_quantity(kind.example, kind) > 0
    assert unit_factor(kind.si_unit, kind) == 1


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (-4.5, "-4.5|−4,5|– 4.5|-45e-1|-４.５"),
        (12500.5, "12 500.5|12\u202f500,5|12,500.5|12.500,5|12'500.5|12_500.5"),
        (1.25e6, "1,250,000|1.250.000|1 250 000|1,25E+06|1,250e6|1.25×10⁶|1.25 x 10^6"),
        (0.125, "0,125|.125|0.125 000"),
        (1.25, "1.250|1,25|1,2500"),
    ],
)
def test_numbers_as_people_write_them(value, texts):
    for text in texts.split("|"):
        assert parse_number(text) == parse_quantity(f"{text} m", Kind.LENGTH) == value, text


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("4.5", Kind.LENGTH, 'has no unit. Write a length in quotes with its unit: "4.5 m"'),
        ("1,250 kW", Kind.POWER, "Write 1250 or 1.25"),
        ("8 mW", Kind.POWER, "For mega, write MW"),
        ("130 mNm/rad", Kind.STIFFNESS, "For mega, write MNm"),
        ("800 kn", Kind.FORCE, "kn is knots"),
        ("9 kN", Kind.SPEED, "kN is kilonewtons"),
        ("500 kg", Kind.FORCE, "kgf"),
        ("5 tons", Kind.MASS, "metric, long or short"),
        ("5 nm", Kind.LENGTH, "nmi"),
        ("130 MNm", Kind.STIFFNESS, "per radian or per degree"),
        ("130 MNm/rad", Kind.TORQUE, "torsional stiffness, not a torque"),
        ("12 kgf*m^2", Kind.INERTIA, "four times the inertia"),
        ("7 nrad/Nm", Kind.STIFFNESS, "given as flexibility"),
        ("5 1/s", Kind.ANGULAR_RATE, "radians, degrees or revolutions"),
        ("5 %", Kind.ANGLE, "not an angle"),
        ("4 zorks", Kind.LENGTH, '"zorks" is not a known unit'),
        ("20 degC", Kind.ANGLE, "not a known unit"),
        ("nan m", Kind.LENGTH, "finite number"),
        ("inf m", Kind.LENGTH, "finite number"),
        ("1e999 m", Kind.LENGTH, "too large"),
        ("1e308 km", Kind.LENGTH, "too large"),
        ("2*3 m", Kind.LENGTH, "no arithmetic"),
        ("1/2 m", Kind.LENGTH, "no arithmetic"),
        ("2 m + 3 m", Kind.LENGTH, "no arithmetic"),
        ("4 5 m", Kind.LENGTH, "no arithmetic"),
        ("5 ft 3 in", Kind.LENGTH, "no arithmetic"),
        ("10² m", Kind.LENGTH, "no arithmetic"),
        ("1½ m", Kind.LENGTH, "no arithmetic"),
        ("1.2.3 m", Kind.LENGTH, "one decimal mark"),
    ],
)
def test_a_trap_is_refused_with_its_remedy(text, kind, message):
    with pytest.raises(UnitError) as refusal:
        parse_quantity(text, kind)
    assert message in str(refusal.value)


def test_metric_units_do_not_import_pint():
    script = "import sys; from icemill.cases.units import *; [parse_quantity(k.example, k) for k in Kind]; "
    run = subprocess.run(
        [sys.executable, "-c", script + "print('pint' in sys.modules)"], capture_output=True, text=True
    )
    assert run.stdout.strip() == "False", run.stderr


PIECES = [
    "m",
    "kg",
    "N",
    "rad",
    "s",
    "ft",
    "degC",
    "dB",
    "nan",
    "None",
    "1",
    "2",
    "0",
    "9",
    "e",
    "10",
    *"*/^()-., ²°µ%_",
]


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=8), st.sampled_from(Kind))
def test_any_text_gives_a_finite_value_or_a_unit_error(tail, kind):
    try:
        assert math.isfinite(parse_quantity(f"3{tail}", kind))
    except UnitError as error:
        assert "Write" in str(error) or "Check" in str(error)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_survives_being_written_out(value):
    assert parse_quantity(f"{value!r} kg*m^2", Kind.INERTIA) == value
