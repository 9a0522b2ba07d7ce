"""TEMPORARY re-exports."""

from icemill.models.contact.extrusion import CALIBRATED_FACTORS as CALIBRATED_FACTORS
from icemill.models.contact.extrusion import FLATTEST_SLOPE_SHARE as FLATTEST_SLOPE_SHARE
from icemill.models.contact.extrusion import PUBLISHED_RATIOS as PUBLISHED_RATIOS
from icemill.models.contact.extrusion import Profile as Profile
from icemill.models.contact.extrusion import solve_profile as solve_profile
