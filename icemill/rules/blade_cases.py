"""TEMPORARY re-exports."""

from icemill.rules.load_cases import BladeCase as BladeCase
from icemill.rules.load_cases import blade_cases as blade_cases
from icemill.rules.load_cases import blade_load as blade_load
from icemill.rules.load_cases import case_spindle_torque as case_spindle_torque
