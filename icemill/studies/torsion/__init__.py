"""The class rules' ice torsional analysis."""

from icemill.studies.torsion.analysis import analyse_torsion, gather_torsion
from icemill.studies.torsion.matrix import read_matrix, torsion_keys

__all__ = ["analyse_torsion", "gather_torsion", "read_matrix", "torsion_keys"]
