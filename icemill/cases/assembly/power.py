"""TEMPORARY"""

from icemill.cases.assembly.shaftline import drive_tables as drive_tables
from icemill.cases.assembly.shaftline import power_keys as power_keys
from icemill.cases.assembly.shaftline import rated_power as rated_power
from icemill.cases.assembly.shaftline import require_power_beyond_take_offs as require_power_beyond_take_offs
