"""TEMPORARY"""
# ruff: noqa: F401

from icemill.dynamics.frequency.resonances import torque_before_ice as start_torque
from icemill.studies.torsion.matrix import HIGHEST_START as HIGHEST_START
from icemill.studies.torsion.matrix import LOWEST_SCANNED as LOWEST_SCANNED
