"""How a transit ends, in the words that results store."""

OUTCOMES = PASSED, BESET, STALLED = "passed", "beset", "stalled"
