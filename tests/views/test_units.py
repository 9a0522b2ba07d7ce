"""Expected values are from the units' definitions: a knot is 1852 m an hour, and a revolution 2π rad."""

import math

import pytest

from icemill.views.units import show, show_si, show_utilisation


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1.2344e6, "kN·m", "1234 kN·m"),
        (123456e3, "kN", "123456 kN"),
        (999.96e3, "kN", "1000 kN"),
        (2 * math.pi, "rpm", "60.0 rpm"),
        (4.63, "kn", "9.00 kn"),
        (-1e-9, "kn", "0.00 kn"),
        (8.775e6, "MW", "8.775 MW"),
        (0.1234, "%", "12.3 %"),
        (math.pi / 6, "°", "30.0°"),
        (2.5e-7, "", "2.500e-07"),
        (0.0, "kN", "0 kN"),
        (math.inf, "kN", "∞ kN"),
        (math.nan, "kN", "–"),
        (None, "kN", "–"),
    ],
)
def test_show(value, unit, text):
    assert show(value, unit) == text


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1.3e8, "N*m/rad", "130 MN·m/rad"),
        (12000.0, "kg*m^2", "12000 kg·m²"),
        ((0.0, 4.63), "m/s", "0 kn, 9 kn"),
        (3.0, "m^5", "3 m^5"),
        (12345678, "", "12345678"),
        (True, "", "true"),
        ("sharp", "", "sharp"),
    ],
)
def test_show_si_picks_the_usual_unit(value, unit, text):
    assert show_si(value, unit) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(0.874, "0.87"), (0.998, "0.998"), (1.0, "1.00"), (1.0004, "1.0004"), (1.004, "1.004"), (1.006, "1.01")],
)
def test_only_one_reads_as_one(share, text):
    assert show_utilisation(share) == text


def test_utilisations_at_the_extremes():
    assert float(show_utilisation(math.nextafter(1, 0))) < 1 < float(show_utilisation(math.nextafter(1, 2)))
    assert [show_utilisation(share) for share in (None, math.nan, math.inf, 1234.5)] == ["–", "–", "∞", "1234"]
