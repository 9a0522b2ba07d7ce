"""TEMPORARY re-exports."""

from icemill.rules.propeller_loads import RESONANCE_MARGIN as RESONANCE_MARGIN
from icemill.rules.propeller_loads import assumed_bollard_speed as assumed_bollard_speed
from icemill.rules.propeller_loads import assumed_engine_torque as assumed_engine_torque
from icemill.rules.propeller_loads import max_ice_torque as max_ice_torque
from icemill.rules.propeller_loads import resonance_band as resonance_band
from icemill.rules.propeller_loads import response_torque as response_torque
