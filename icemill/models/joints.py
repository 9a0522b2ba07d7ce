"""TEMPORARY re-exports."""

from icemill.models.shaftline import contact_damping_torque as contact_damping_torque
from icemill.models.shaftline import curve_torque as curve_torque
from icemill.models.shaftline import twist_in_contact as twist_in_contact
