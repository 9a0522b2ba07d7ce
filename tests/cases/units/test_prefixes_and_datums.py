"""Prefixes before spelt-out units, and pressures that say their zero. Sizes are the units' definitions."""

import pytest

from icemill.cases.load import load_case
from icemill.cases.units import Kind, UnitError, parse_quantity

LBF = 0.45359237 * 9.80665
PSI = LBF / 0.0254**2
UNITS = {
    "psi": (Kind.PRESSURE, PSI),
    "Pascal": (Kind.PRESSURE, 1),
    "lbf": (Kind.FORCE, LBF),
    "newtons": (Kind.FORCE, 1),
    "watt": (Kind.POWER, 1),
    "joule": (Kind.ENERGY, 1),
    "lbf*in/rad": (Kind.STIFFNESS, LBF * 0.0254),
}
PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "Mega": 1e6, "kilo": 1e3, "Milli": 1e-3, "MICRO": 1e-6}


@pytest.mark.parametrize("unit", UNITS)
def test_each_prefix_before_a_spelt_out_unit(unit):
    kind, size = UNITS[unit]
    found = {prefix: parse_quantity(f"1 {prefix}{unit}", kind) / size for prefix in PREFIXES}
    assert found == pytest.approx(PREFIXES)
    with pytest.raises(UnitError, match="means milli"):
        parse_quantity(f"1 m{unit}", kind)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("1 MPSI", Kind.PRESSURE, 1e6 * PSI),
        ("1 Mkgf*cm/rad", Kind.STIFFNESS, 9.80665e4),
        ("1 Mlb-in/rad", Kind.STIFFNESS, 1e6 * LBF * 0.0254),
        ("1 Mg/m^3", Kind.DENSITY, 1000),
        ("1 Miles", Kind.LENGTH, 1609.344),
        ("1 Minutes", Kind.TIME, 60),
        ("1 Pounds", Kind.MASS, 0.45359237),
        ("200 barg", Kind.PRESSURE, 2e7),
        ("30 psia", Kind.GAUGE_PRESSURE, 30 * PSI - 101325),
        ("2 MPa", Kind.GAUGE_PRESSURE, 2e6),
        ("2 bar(a)", Kind.ABSOLUTE_PRESSURE, 2e5),
    ],
)
def test_a_value(text, kind, value):
    assert parse_quantity(text, kind) == pytest.approx(value)


def test_a_gauge_reading_of_the_charge_air_gains_an_atmosphere():
    case = load_case("four-stroke", ["engine.charge_pressure=2.5 barg"])
    assert case.engine.charge_pressure == pytest.approx(351_325)


@pytest.mark.parametrize(("text", "kind"), [("5 bara", Kind.PRESSURE), ("5 deg ABDC", Kind.ANGLE)])
def test_a_zero_that_the_value_does_not_have_is_refused(text, kind):
    with pytest.raises(UnitError):
        parse_quantity(text, kind)
