"""Physics as pure functions and frozen records, in SI units."""
