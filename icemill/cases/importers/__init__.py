"""Shaftlines from other people's files, each given back as the case file's own masses, springs and gears."""

from icemill.cases.importers.mass_elastic import read_mass_elastic
from icemill.cases.importers.tors import read_tors

__all__ = ["read_mass_elastic", "read_tors"]
