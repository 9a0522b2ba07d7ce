"""TEMPORARY"""

from icemill.cases.assembly.propulsion import drive_keys as drive_keys
from icemill.cases.assembly.propulsion import read_drives as read_drives
