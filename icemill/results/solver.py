"""TEMPORARY re-exports."""

from icemill.results.time_domain import SolverRecord as SolverRecord
