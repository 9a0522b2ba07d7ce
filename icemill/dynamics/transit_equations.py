"""TEMPORARY re-export."""

from icemill.dynamics.components.hull import Surge as Surge
