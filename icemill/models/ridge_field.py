"""TEMPORARY re-exports."""

from icemill.models.ice import RidgeField as RidgeField
from icemill.models.ice import keel_depth as keel_depth
from icemill.models.ice import lognormal_parameters as lognormal_parameters
from icemill.models.ice import ridge_spacing as ridge_spacing
