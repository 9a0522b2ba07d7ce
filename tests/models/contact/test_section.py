import numpy as np
import pytest

from icemill.models.contact.extrusion import Contact, solve_profile
from icemill.models.contact.section import outline_from_contour, outline_from_sides, sharp_section

X = (1 - np.cos(np.linspace(0, np.pi, 31))) / 2


def naca(x):
    """The half-thickness of NACA 0008, from its defining polynomial."""
    return 0.4 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)


CAMBER = 0.02 * X * (1 - X)
UPPER, LOWER = CAMBER + naca(X), CAMBER - naca(X)
LOOP_X, LOOP_Y = np.r_[X[::-1], X[1:]], np.r_[UPPER[::-1], LOWER[1:]]
PROBE = np.array([0.0005, 0.01, 0.1, 0.19, 0.6])


def assert_is_the_section(outline):
    camber = 0.02 * PROBE * (1 - PROBE)
    assert outline.section.suction.at(PROBE) == pytest.approx(naca(PROBE) + camber, rel=3e-3)
    assert outline.section.pressure.at(PROBE) == pytest.approx(naca(PROBE) - camber, rel=3e-3)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (LOOP_X, LOOP_Y),
        (LOOP_X[::-1], LOOP_Y[::-1]),
        (np.roll(LOOP_X, 17), np.roll(LOOP_Y, 17)),
        (np.repeat(LOOP_X, 2), np.repeat(LOOP_Y, 2)),
        (1700 * LOOP_X - 600, 1700 * LOOP_Y + 40),
    ],
    ids=["plain", "clockwise", "any start", "points twice", "mm from elsewhere"],
)
def test_a_contour_reads_the_same_however_it_is_listed(x, y):
    outline = outline_from_contour(x, y)
    assert_is_the_section(outline)
    assert outline.corrections == ()


def test_a_section_given_back_to_front_is_turned_round():
    outline = outline_from_contour(1 - LOOP_X, LOOP_Y)
    assert_is_the_section(outline)
    assert "back to front" in outline.corrections[0]


def test_a_sparse_naca_66_given_back_to_front_keeps_its_k_profile():
    side = sharp_section(1.0, 0.06).suction
    x, y = 1 - np.array(side.stations), np.array(side.offsets)
    turned = outline_from_sides((x, y), (x, -y)).section
    expected = solve_profile(sharp_section(1.0, 0.06), Contact(1e7)).factor
    assert solve_profile(turned, Contact(1e7)).factor == pytest.approx(expected, rel=1e-6)


def test_a_doubtful_direction_is_refused_until_the_user_settles_it():
    y = 0.1 * X * (1 - X**4)
    with pytest.raises(ValueError, match=r'may be back to front.* leading_edge = "low x" or "high x"'):
        outline_from_sides((X, y), (X, -y))
    as_given, turned = (outline_from_sides((X, y), (X, -y), end).section for end in ("low x", "high x"))
    assert as_given.suction.at(PROBE) == pytest.approx(turned.suction.at(1 - PROBE), abs=1e-4)


def test_exchanged_sides_are_put_right():
    outline = outline_from_sides((X[::-1], LOWER[::-1]), (X, UPPER))
    assert_is_the_section(outline)
    assert "exchanged" in outline.corrections[0]


def test_offsets_from_a_pitch_line_are_measured_again_from_the_chord():
    outline = outline_from_sides((X, UPPER + 0.02 * X), (X, LOWER + 0.02 * X))
    assert_is_the_section(outline)
    assert "1.15°" in outline.corrections[0]


def test_an_overlap_from_rounding_at_the_tail_is_accepted():
    upper, lower = np.r_[UPPER[:-1], -0.00005], np.r_[LOWER[:-1], 0.00005]
    assert_is_the_section(outline_from_sides((X, upper), (X, lower)))


def test_a_leading_edge_listed_on_one_side_only_serves_both():
    assert_is_the_section(outline_from_sides((X, UPPER), (X[1:], LOWER[1:])))


def test_a_flat_nose_keeps_its_corners():
    y = naca(X) + 0.002
    section = outline_from_contour(np.r_[X[::-1], 0, X], np.r_[y[::-1], 0, -y]).section
    assert (section.suction.offsets[0], section.pressure.offsets[0]) == pytest.approx((0.002, 0.002))


@pytest.mark.parametrize(
    ("upper", "lower", "reason"),
    [
        ((X, np.where(X > 0.7, LOWER, UPPER)), (X, np.where(X > 0.7, UPPER, LOWER)), "crosses itself at 70.3%"),
        ((X[:3], UPPER[:3]), (X, LOWER), "3 points are too few"),
        ((X[::6], UPPER[::6]), (X, LOWER), "suction side has too few points: 6, with 1 behind"),
        ((X, UPPER), (X[:20], LOWER[:20]), "both must reach the leading and the trailing edge"),
        ((X, naca(X)), (X, naca(X)), "two sides coincide"),
        ((X, UPPER + 0.4 * X), (X, LOWER + 0.4 * X), "21.8° to the x axis"),
        ((np.r_[X, X[4]], np.r_[UPPER, 0.5]), (X, LOWER), "two different offsets at x = 0.043"),
        ((X, UPPER * np.nan), (X, LOWER), "not a finite number"),
    ],
)
def test_sides_that_cannot_be_put_right_are_refused_with_the_reason(upper, lower, reason):
    with pytest.raises(ValueError, match=reason):
        outline_from_sides(upper, lower)


def test_points_out_of_order_are_refused():
    order = np.r_[0:10, 11, 10, 12 : len(LOOP_X)]
    with pytest.raises(ValueError, match="doubles back at x = "):
        outline_from_contour(LOOP_X[order], LOOP_Y[order])
