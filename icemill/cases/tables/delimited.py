"""TEMPORARY."""

from icemill.cases.tables.grid import MAX_LINE_LENGTH as MAX_LINE_LENGTH
