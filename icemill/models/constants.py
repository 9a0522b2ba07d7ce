"""The SI values of units that formulas are published in, nature's constants, and the ways that a transit ends."""

import math

DEGREE = math.pi / 180
RPM = math.tau / 60
KNOT = 1852 / 3600
MEGAPASCAL = 1e6

GRAVITY = 9.80665
ATMOSPHERE = 101_325.0
WATER_DENSITY = 1025.0

# In the words that results store.
OUTCOMES = PASSED, BESET, STALLED = "passed", "beset", "stalled"
ENDED = "ended"
"""A run that was stopped at a given time."""
