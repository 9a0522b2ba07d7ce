"""TEMPORARY re-exports."""

from icemill.models.numeric import highest_holding as highest_holding
from icemill.models.numeric import holds_up_to as holds_up_to
from icemill.models.numeric import narrow as narrow
