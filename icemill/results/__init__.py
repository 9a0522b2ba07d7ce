"""Typed results, and their HDF5 files."""
