"""TEMPORARY re-export."""

from icemill.plots.catalogue import run_labels as run_labels
