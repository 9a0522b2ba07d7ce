"""The coupled ridge transit."""

from icemill.studies.transit.study import simulate_transit, transit_warnings

__all__ = ["simulate_transit", "transit_warnings"]
