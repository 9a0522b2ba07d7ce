"""The [engine] table."""

from icemill.cases.schema.fields import Table


class Engine(Table):
    """A diesel engine's own data."""
