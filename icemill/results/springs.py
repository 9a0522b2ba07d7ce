"""TEMPORARY re-exports."""

from icemill.results.time_domain import SpringPeaks as SpringPeaks
from icemill.results.time_domain import by_load as by_load
