"""TEMPORARY re-exports."""

from icemill.rules.propeller_loads import area_per_blade as area_per_blade
from icemill.rules.propeller_loads import backward_force as backward_force
from icemill.rules.propeller_loads import forward_force as forward_force
from icemill.rules.propeller_loads import hub_factor as hub_factor
from icemill.rules.propeller_loads import is_large as is_large
from icemill.rules.propeller_loads import spindle_torque as spindle_torque
