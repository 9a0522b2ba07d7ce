"""Shaftlines from other people's files, each given back as the case file's own masses, springs and gears."""

from icemill.cases.importers.mass_elastic import read_mass_elastic
from icemill.cases.importers.parts import LineKeys
from icemill.cases.importers.tors import read_tors

__all__ = ["LineKeys", "read_mass_elastic", "read_tors"]
