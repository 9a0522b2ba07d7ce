"""TEMPORARY"""

from icemill.dynamics.frequency.response import Water as Water
from icemill.dynamics.frequency.response import control_feedback as control_feedback
from icemill.dynamics.frequency.response import driven_nodes as driven_nodes
from icemill.dynamics.frequency.response import unit_response as unit_response
from icemill.dynamics.frequency.vibration import synthesis as synthesis
