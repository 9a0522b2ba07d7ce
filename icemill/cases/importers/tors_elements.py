"""TEMPORARY."""

from icemill.cases.importers.tors import MAX_ELEMENTS as MAX_ELEMENTS
