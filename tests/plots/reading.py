"""Reads numbers back from a figure, to compare with the result's own. The units' sizes are written out here."""

import math

import numpy as np

RPM, KNOT = math.tau / 60, 1852 / 3600


def curve(axes, label):
    """The x and y of the first line with this label."""
    return next(line for line in axes.lines if line.get_label() == label).get_xydata().T


def assert_curve(axes, label, x, y):
    np.testing.assert_allclose(curve(axes, label), [x, y], rtol=1e-12)


def bars(axes):
    """The length of each horizontal bar, by the name of its row."""
    names = [label.get_text() for label in axes.get_yticklabels()]
    return {names[round(bar.get_center()[1])]: bar.get_width() for bar in axes.patches}
