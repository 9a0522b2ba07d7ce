import numpy as np
import pytest

from icemill.rules import vibration_limits as limits


def test_limits_match_a_separate_calculation():
    # 243^0.2 = 3, so the size factor is 0.66; (560 + 160)/18 = 40; c_K = 0.55.
    ratios = [0.5, 0.8, 0.85, 0.95, 1.05, 1.06]
    continuous = limits.continuous_limit(560e6, 0.55, 0.243, ratios) / 1e6
    assert continuous == pytest.approx([36.3, 24.9744, 22.5786, 20.0376, 20.0376, np.nan], nan_ok=True)
    transient = limits.transient_limit(560e6, 0.55, 0.243, ratios) / 1e6
    assert transient == pytest.approx([83.21, 57.248, *[np.nan] * 4], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("strength", "alloy", "propeller", "counted"),
    [(500, False, False, 500), (700, False, False, 600), (900, True, False, 800), (900, True, True, 600)],
)
def test_strength_is_capped(strength, alloy, propeller, counted):
    assert limits.counted_strength(strength * 1e6, alloy_steel=alloy, propeller_shaft=propeller) == counted * 1e6


SPEEDS = np.linspace(20, 100, 81)


@pytest.mark.parametrize(
    ("amplitude", "expected"),
    [
        (np.full(81, 0.9), []),
        (2 - abs(SPEEDS - 50) / 1.5, [(16 * 50 / 17.5, 17.5 * 50 / 16)]),  # narrow: the rule's least range governs
        (2 - abs(SPEEDS - 50) / 10.5, [(39.5, 60.5)]),  # wide: the crossings govern
        (SPEEDS / 90.5, [(90.5, 100)]),  # a flank that runs out of the range has no critical speed
    ],
)
def test_barred_ranges_of_triangular_peaks(amplitude, expected):
    found = limits.barred_ranges(SPEEDS, amplitude, np.ones(81), 100)
    assert np.ravel(found) == pytest.approx(np.ravel(expected))
