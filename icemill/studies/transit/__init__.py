"""The coupled ridge transit."""

from icemill.studies.transit.simulation import simulate_transit

__all__ = ["simulate_transit"]
