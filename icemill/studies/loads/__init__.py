"""The class rules' design loads: on the blades, the shaftline, the thruster and the hull."""

from icemill.studies.loads.study import design_loads, gather_loads

__all__ = ["design_loads", "gather_loads"]
