"""The [blade] table."""

from icemill.cases.schema.fields import Table


class Blade(Table):
    """The blade's sections and their contact with ice."""
