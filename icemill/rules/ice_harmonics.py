"""TEMPORARY re-exports."""

from icemill.rules.propeller_loads import IceHarmonics as IceHarmonics
from icemill.rules.propeller_loads import half_sine_harmonics as half_sine_harmonics
from icemill.rules.propeller_loads import rule_harmonics as rule_harmonics
