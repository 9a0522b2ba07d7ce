"""Figures of a torsional analysis, or of several overlaid."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from icemill.plots.ice_response import ice_response_figures
from icemill.plots.open_water import open_water_figures
from icemill.plots.style import styled
from icemill.plots.torsion_envelope import line_figure, scan_figure
from icemill.plots.torsion_histories import excitation_figure, histories_figure
from icemill.results.torsion import TorsionResult


@styled
def figures(results: Sequence[TorsionResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The excitation, the governing histories, the peaks along the line, and the responses against speed."""
    distinct = [label if labels.count(label) == 1 else f"{label} ({k})" for k, label in enumerate(labels, 1)]
    labelled = dict(zip(distinct, results, strict=True))
    drawn = {"excitation": excitation_figure(labelled)}
    if recorded := {label: result for label, result in labelled.items() if result.histories}:
        drawn["histories"] = histories_figure(recorded)
    drawn["peak-torque"] = line_figure(labelled)
    if scanned := {label: result for label, result in labelled.items() if result.scan}:
        drawn["scan"] = scan_figure(scanned)
    if in_ice := {label: one.frequency_domain for label, one in labelled.items() if one.frequency_domain}:
        drawn |= ice_response_figures(list(in_ice.values()), list(in_ice))
    if in_water := {label: one.open_water for label, one in labelled.items() if one.open_water}:
        drawn |= open_water_figures(list(in_water.values()), list(in_water))
    return drawn
