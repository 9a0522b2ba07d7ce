"""The class rules' ice torsional analysis."""

from icemill.studies.torsion.analysis import analyse_torsion
from icemill.studies.torsion.analysis import gather_torsion as gather_torsion
from icemill.studies.torsion.matrix import read_matrix as read_matrix
from icemill.studies.torsion.matrix import torsion_keys as torsion_keys

__all__ = ["analyse_torsion"]
