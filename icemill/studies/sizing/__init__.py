"""Motor sizing, and the speeds that a given motor permits."""

from icemill.studies.sizing.study import size_motor

__all__ = ["size_motor"]
