"""TEMPORARY re-exports."""

from icemill.rules.propeller_loads import assumed_bollard_thrust as assumed_bollard_thrust
from icemill.rules.propeller_loads import design_thrust as design_thrust
from icemill.rules.propeller_loads import ice_thrust as ice_thrust
from icemill.rules.shaft_strength import thrust_stress_amplitude as thrust_stress_amplitude
