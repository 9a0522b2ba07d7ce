"""TEMPORARY"""

from icemill.cases.assembly.propulsion import bollard_keys as bollard_keys
from icemill.cases.assembly.propulsion import read_at_bollard as read_at_bollard
