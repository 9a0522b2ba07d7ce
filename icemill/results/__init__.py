"""Typed results in SI, and their HDF5 files. What they show is declared in `icemill.views`."""

from icemill.moved import moved

__getattr__ = moved(__name__, {"ice_response": "torsion", "solver": "time_domain", "springs": "time_domain"})
