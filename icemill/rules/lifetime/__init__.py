"""TEMPORARY package of re-exports."""
