"""The [spectrum] table."""

from icemill.cases.schema.fields import Table


class Spectrum(Table):
    """A thruster's lifetime load spectrum."""
