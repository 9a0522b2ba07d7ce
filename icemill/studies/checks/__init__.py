"""The component checks of the class rules."""

from icemill.studies.checks.study import check_components

__all__ = ["check_components"]
