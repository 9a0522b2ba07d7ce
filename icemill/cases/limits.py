"""The stated limits of a case. Each lies well above real use, and past one the refusal names it."""

MAX_CASE_BYTES = 10_000_000
MAX_MASSES = 500
MAX_SECTIONS = 100  # of one stepped shaft
MAX_RIDGES = 10_000
MAX_ORDERS = 1000
MAX_TRACK_LENGTH = 200_000.0  # m
MAX_SIMULATED_TIME = 1_000_000.0  # s; the longest track at 0.2 m/s
# Outside this range a value is a slip, and its powers in the formulas would overflow or vanish.
LARGEST_VALUE = 1e30
SMALLEST_VALUE = 1e-30
