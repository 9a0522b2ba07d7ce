"""TEMPORARY re-export."""

from icemill.dynamics.propulsion import UNLIMITED as UNLIMITED
from icemill.dynamics.propulsion import Envelope as Envelope
from icemill.dynamics.propulsion import highest_balance as highest_balance
from icemill.dynamics.propulsion import largest_torque as largest_torque
from icemill.dynamics.propulsion import refer_envelopes as refer_envelopes
