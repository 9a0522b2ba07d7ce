"""The [torsion] table."""

from icemill.cases.schema.fields import Table


class Torsion(Table):
    """Settings of the torsional analysis."""
