"""The [components] table."""

from icemill.cases.schema.fields import Table


class Components(Table):
    """The components to check."""
