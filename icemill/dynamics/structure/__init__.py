"""Masses, springs and gears as matrices and modes."""
