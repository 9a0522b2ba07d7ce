"""The [hull] table."""

from icemill.cases.schema.fields import Table


class Hull(Table):
    """The hull, as the class rules describe it."""
