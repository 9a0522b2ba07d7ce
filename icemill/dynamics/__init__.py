"""Equations of motion and their solvers."""
