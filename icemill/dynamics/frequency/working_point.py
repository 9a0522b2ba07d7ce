"""TEMPORARY"""

from icemill.dynamics.frequency.resonances import resonances as resonances
from icemill.dynamics.frequency.resonances import torque_before_ice as torque_before_ice
