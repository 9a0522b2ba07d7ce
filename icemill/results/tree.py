"""TEMPORARY re-exports."""

from icemill.results.hdf5 import take_apart as take_apart
