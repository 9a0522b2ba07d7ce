"""How sharp may a blade be? Its contact pressure, k_profile and edge strength, and the impact of a block."""

from icemill.studies.blade.analysis import analyse_blade

__all__ = ["analyse_blade"]
