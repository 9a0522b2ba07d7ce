"""The [sweep] table."""

from icemill.cases.schema.fields import Table


class Sweep(Table):
    """A parameter grid or Monte Carlo study."""
