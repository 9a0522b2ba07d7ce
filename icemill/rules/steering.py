"""TEMPORARY re-exports."""

from icemill.rules.thruster_loads import steering_torque as steering_torque
from icemill.rules.thruster_loads import transit_steering_torque as transit_steering_torque
