"""TEMPORARY re-exports."""

from icemill.rules.blade_strength import RootSection as RootSection
from icemill.rules.blade_strength import design_stress as design_stress
from icemill.rules.blade_strength import failure_load as failure_load
from icemill.rules.blade_strength import failure_spindle_torque as failure_spindle_torque
from icemill.rules.blade_strength import failure_stress as failure_stress
from icemill.rules.blade_strength import section_failure_load as section_failure_load
