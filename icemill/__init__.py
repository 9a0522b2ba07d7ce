"""Ship propulsion in ice."""
