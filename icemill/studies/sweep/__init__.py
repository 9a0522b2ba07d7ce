"""Parameter grids and Monte Carlo studies, of transits and of milling sequences."""

from icemill.studies.sweep.study import case_of_row, rerun_row, run_sweep

__all__ = ["case_of_row", "rerun_row", "run_sweep"]
