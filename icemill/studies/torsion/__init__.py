"""The class rules' ice torsional analysis."""

from icemill.studies.torsion.analysis import analyse_torsion, gather_torsion, torsion_keys

__all__ = ["analyse_torsion", "gather_torsion", "torsion_keys"]
