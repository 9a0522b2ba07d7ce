"""Figures of the rules' design loads, or of several sets of them overlaid."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.drawing import Series, bar_places, labelled, legend_of, name_rows, new_figure, overlay
from icemill.plots.style import look, shorten
from icemill.results.loads import LoadsResult
from icemill.views.loads import CLASS_COLUMNS
from icemill.views.units import convert

_Runs = Sequence[Series[LoadsResult]]
_GROUPS = {"blade": "Blade", "thruster": "Thruster body", "abs": "Propulsor, by ABS"}
_SPECTRA = (
    ("f_b", "blade", "kN", "Backward blade force"),
    ("f_f", "blade", "kN", "Forward blade force"),
    ("q_max", "shaft", "kN·m", "Ice torque on the propeller"),
    ("t_f", "shaft", "kN", "Forward ice thrust"),
)


@look()
def figures(results: Sequence[LoadsResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The load cases' forces, the lifetime spectra, and the loads by ice class: each if a result has it."""
    runs = overlay(results, labels if len(results) > 1 else [""], 50)
    drawn = {"load-cases": _load_cases(runs), "spectrum": _spectra(runs), "classes": _classes(runs)}
    for figure in filter(None, drawn.values()):
        # The fullest panel's legend goes below the panels, where it hides no bar.
        if fullest := max(map(labelled, figure.axes), key=len):
            legend_of(figure, fullest.values(), fullest, loc="outside lower center", ncols=2)
    return {name: figure for name, figure in drawn.items() if figure is not None}


def _title(runs: _Runs, subject: str) -> str:
    return subject if len(runs) > 1 else f"{shorten(runs[0].result.basis.case_name, 45)}: {subject.lower()}"


def _bars(axes: Axes, runs: _Runs, values: Sequence[dict[str, float]], names: Sequence[str]) -> None:
    """One horizontal bar to each name and run, with its value at its end."""
    for index, (run, lengths) in enumerate(zip(runs, values, strict=True)):
        places, height = bar_places(map(names.index, lengths), index, len(runs))
        bars = axes.barh(places, list(lengths.values()), height, color=run.colour, label=run.label)
        axes.bar_label(bars, fmt=lambda value: f"{value:.{0 if value >= 100 else 1}f}", padding=2, fontsize=7)
    name_rows(axes, names)
    axes.margins(x=0.22)
    axes.locator_params(axis="x", nbins=4)


def _load_cases(runs: _Runs) -> Figure | None:
    names = {group: sorted({case.name for run in runs for case in run.result.cases[group]}) for group in _GROUPS}
    if not (groups := [group for group in names if names[group]]):
        return None
    bars = 0.16 * (1 + len(runs)) * max(map(len, names.values()))
    figure, panels = new_figure(_title(runs, "Load cases"), len(groups), len(groups), height=1.6, per_row=bars)
    for axes, group in zip(panels, groups, strict=True):
        forces = [{case.name: convert(case.force, "kN") for case in run.result.cases[group]} for run in runs]
        _bars(axes, runs, forces, names[group])
        axes.set(title=_GROUPS[group], xlabel="Force [kN]")
    return figure


def _spectra(runs: _Runs) -> Figure | None:
    known = [one for one in _SPECTRA if any(run.result.spectrum and run.result.value(one[0]) for run in runs)]
    if not known:
        return None
    figure, panels = new_figure(_title(runs, "Loads in the ship's life"), len(known), 2, height=0.6, per_row=2.9)
    for axes, (key, part, unit, title) in zip(panels, known, strict=True):
        for result, label, ink in runs:
            if (largest := result.value(key)) and result.spectrum and (counts := getattr(result.spectrum, part)):
                loads = [convert(share * largest, unit) for share in result.spectrum.shares]
                axes.plot(counts, loads, color=ink, label=label)
        axes.set(title=title, xscale="log", xlabel="Loads at or above the level", ylabel=f"Level [{unit}]")
        axes.set(xlim=(1, None), ylim=(0, None))
    return figure


def _classes(runs: _Runs) -> Figure | None:
    rows = [row for run in runs for row in run.result.classes]
    columns = [column for column in CLASS_COLUMNS if any(column.of(row) for row in rows)]
    if not columns:
        return None
    # Overlaid results may disagree on whether IB and IC are designed as IA.
    name = {row.ice_class: row.label if len(runs) == 1 else row.ice_class for row in rows}
    title, across = _title(runs, "Loads by ice class"), min(len(columns), 3 if len(columns) in (5, 6, 9) else 4)
    figure, panels = new_figure(title, len(columns), across, height=0.6, per_row=1.4 + 1.1 * len(runs), sharey=True)
    for axes, column in zip(panels, columns, strict=True):
        loads = [{name[row.ice_class]: load for row in run.result.classes if (load := column.of(row))} for run in runs]
        _bars(axes, runs, loads, list(name.values()))
        axes.set_title(column.heading)
    return figure
