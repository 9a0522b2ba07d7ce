"""TEMPORARY re-export."""

from icemill.plots.modes import lay_out as lay_out
