"""TEMPORARY."""

from icemill.cases.tables.grid import MAX_UNPACKED_BYTES as MAX_UNPACKED_BYTES
