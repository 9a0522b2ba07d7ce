"""TEMPORARY re-export."""

from icemill.studies.transit import transit_warnings as transit_warnings
