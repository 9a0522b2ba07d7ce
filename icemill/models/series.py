"""TEMPORARY re-exports."""

from icemill.models.propeller import B_SERIES_RANGE as B_SERIES_RANGE
from icemill.models.propeller import DUCTED_SERIES_RANGE as DUCTED_SERIES_RANGE
from icemill.models.propeller import b_series as b_series
from icemill.models.propeller import ducted_series as ducted_series
from icemill.models.propeller import tabulated as tabulated
