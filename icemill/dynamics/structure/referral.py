"""TEMPORARY"""

from icemill.dynamics.structure.line import MAX_NODES as MAX_NODES
from icemill.dynamics.structure.line import refer as refer
