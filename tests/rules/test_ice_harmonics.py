import numpy as np
import pytest

from icemill.rules.propeller_loads import half_sine_harmonics, rule_harmonics


def impact_train(angles, height, width, impacts):
    """The rules' sum of half sines, written out."""
    since = angles[:, None] - 2 * np.pi / impacts * np.arange(-impacts, impacts)
    return height * np.where((since >= 0) & (since < width), np.sin(np.pi * since / width), 0).sum(axis=1)


@pytest.mark.parametrize(("height", "degrees", "impacts"), [(0.75, 90, 3), (1, 135, 5), (0.5, 45, 8), (0.5, 45, 4)])
def test_exact_series_is_the_transform_of_the_sampled_impacts(height, degrees, impacts):
    angles = np.linspace(0, 2 * np.pi, 14400, endpoint=False)
    spectrum = np.fft.rfft(impact_train(angles, height, np.radians(degrees), impacts)) / len(angles)
    ice = half_sine_harmonics(height, np.radians(degrees), impacts, terms=6)
    assert ice.mean == pytest.approx(spectrum[0].real, abs=1e-6)
    assert ice.harmonics == pytest.approx(2 * spectrum[ice.orders.astype(int)], abs=1e-6)


@pytest.mark.parametrize(
    ("blades", "case", "formula"),
    [
        (4, 1, lambda a: 0.45 - 0.36 * np.cos(4 * a) - 0.06 * np.cos(8 * a)),
        (3, 2, lambda a: 0.7 - 0.33 * np.cos(3 * a) + 0.05 * np.sin(6 * a - np.pi / 4)),
        (5, 3, lambda a: 0.3 - 0.25 * np.cos(10 * a) - 0.048 * np.cos(20 * a)),
        (6, 4, lambda a: 0.2 + 0.25 * np.sin(6 * a) - 0.05 * np.cos(12 * a)),
    ],
)
def test_rule_series_is_the_printed_formula(blades, case, formula):
    angles = np.linspace(0, 2, 50)
    assert rule_harmonics(blades, case, finnish_swedish=False).at(angles) == pytest.approx(formula(angles))


def test_the_rule_sets_differ_in_three_printed_figures():
    differences = {}
    for blades in range(3, 7):
        for case in range(1, 5):
            polar, baltic = (abs(rule_harmonics(blades, case, finnish_swedish=f).harmonics) for f in (False, True))
            if (polar != baltic).any():
                differences[blades, case] = round(polar[0], 3), round(baltic[0], 3)
    assert differences == {(3, 1): (0.375, 0.36), (4, 3): (0.251, 0.25), (6, 1): (0.375, 0.36)}


def test_other_blade_counts_are_refused():
    with pytest.raises(ValueError, match="cover 3 to 6 blades, not 7"):
        rule_harmonics(7, 1, finnish_swedish=True)
