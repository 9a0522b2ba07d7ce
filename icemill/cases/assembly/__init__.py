"""Turns the keys of a case into the records of `icemill.models` and `icemill.rules`, one module to a subject."""
