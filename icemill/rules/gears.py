"""TEMPORARY re-exports."""

from icemill.rules.transmission import DIESEL_APPLICATION_FACTORS as DIESEL_APPLICATION_FACTORS
from icemill.rules.transmission import ENDURANCE_CYCLES as ENDURANCE_CYCLES
from icemill.rules.transmission import REQUIRED_SAFETIES as REQUIRED_SAFETIES
from icemill.rules.transmission import SMOOTH_APPLICATION_FACTOR as SMOOTH_APPLICATION_FACTOR
from icemill.rules.transmission import equivalent_torque as equivalent_torque
from icemill.rules.transmission import ice_application_factor as ice_application_factor
from icemill.rules.transmission import tooth_cycles as tooth_cycles
