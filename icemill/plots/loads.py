"""Figures of the rules' design loads, or of several sets of them overlaid."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.legends import labelled, legend_of
from icemill.plots.style import colour, new_figure, new_panels, shorten, styled
from icemill.results.loads import CLASS_COLUMNS, LoadsResult
from icemill.views.units import convert

_Labelled = Sequence[tuple[LoadsResult, str]]
_GROUPS = {"blade": "Blade", "thruster": "Thruster body", "abs": "Propulsor, by ABS"}
_SPECTRA = (
    ("f_b", "blade", "kN", "Backward blade force"),
    ("f_f", "blade", "kN", "Forward blade force"),
    ("q_max", "shaft", "kN·m", "Ice torque on the propeller"),
    ("t_f", "shaft", "kN", "Forward ice thrust"),
)


@styled
def figures(results: Sequence[LoadsResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The load cases' forces, the lifetime spectra, and the loads by ice class: each if a result has it."""
    runs = [
        (result, shorten(label, 50) if len(results) > 1 else "") for result, label in zip(results, labels, strict=True)
    ]
    drawn = {"load-cases": _load_cases(runs), "spectrum": _spectra(runs), "classes": _classes(runs)}
    return {name: figure for name, figure in drawn.items() if figure is not None}


def _title(runs: _Labelled, subject: str) -> str:
    result = runs[0][0]
    return subject if len(runs) > 1 else f"{shorten(result.basis.case_name, 45)}: {subject.lower()}"


def _bars(axes: Axes, series: Sequence[tuple[dict[str, float], str]], names: Sequence[str]) -> None:
    """One horizontal bar to each name and series, with its value at its end."""
    height = 0.8 / len(series)
    for index, (values, label) in enumerate(series):
        rows = [names.index(name) - 0.4 + (index + 0.5) * height for name in values]
        bars = axes.barh(rows, list(values.values()), height, color=colour(index), label=label)
        axes.bar_label(bars, fmt=lambda value: f"{value:.{0 if value >= 100 else 1}f}", padding=2, fontsize=7)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.margins(x=0.22)
    axes.locator_params(axis="x", nbins=4)
    axes.grid(axis="y", visible=False)


def _shared_legend(figure: Figure, panels: Sequence[Axes]) -> None:
    """The fullest panel's legend below the panels, where it hides no bar."""
    if fullest := max(map(labelled, panels), key=len):
        legend_of(figure, fullest.values(), fullest, loc="outside lower center", ncols=2)


def _load_cases(runs: _Labelled) -> Figure | None:
    names = {
        group: sorted({case.name for result, _ in runs for case in result.cases[group]})
        for group in _GROUPS
        if any(result.cases[group] for result, _ in runs)
    }
    if not names:
        return None
    height = 1.6 + 0.16 * (1 + len(runs)) * max(map(len, names.values()))
    figure, panels = new_figure(1, len(names), title=_title(runs, "Load cases"), size=(9.0, height))
    for axes, (group, cases) in zip(panels, names.items(), strict=True):
        forces = [({c.name: convert(c.force, "kN") for c in result.cases[group]}, label) for result, label in runs]
        _bars(axes, forces, cases)
        axes.set(title=_GROUPS[group], xlabel="Force [kN]")
    _shared_legend(figure, panels)
    return figure


def _spectra(runs: _Labelled) -> Figure | None:
    known = [one for one in _SPECTRA if any(result.spectrum and result.value(one[0]) for result, _ in runs)]
    if not known:
        return None
    down = math.ceil(len(known) / 2)
    figure, panels = new_panels(
        len(known), 2, title=_title(runs, "Loads in the ship's life"), size=(9.0, 0.6 + 2.9 * down)
    )
    for axes, (key, part, unit, title) in zip(panels, known, strict=True):
        for index, (result, label) in enumerate(runs):
            largest = result.value(key)
            if largest and result.spectrum and (counts := getattr(result.spectrum, part)):
                loads = [convert(share * largest, unit) for share in result.spectrum.shares]
                axes.plot(counts, loads, color=colour(index), label=label)
        axes.set(title=title, xscale="log", xlabel="Loads at or above the level", ylabel=f"Level [{unit}]")
        axes.set_xlim(left=1)
        axes.set_ylim(bottom=0)
    _shared_legend(figure, panels)
    return figure


def _classes(runs: _Labelled) -> Figure | None:
    rows = [row for result, _ in runs for row in result.classes]
    columns = [column for column in CLASS_COLUMNS if any(column.of(row) for row in rows)]
    if not columns:
        return None
    # Overlaid results may disagree on whether IB and IC are designed as IA.
    name = {row.ice_class: row.label if len(runs) == 1 else row.ice_class for row in rows}
    across = min(len(columns), 3 if len(columns) in (5, 6, 9) else 4)
    down = math.ceil(len(columns) / across)
    size = (9.0, 0.6 + down * (1.4 + 1.1 * len(runs)))
    figure, panels = new_panels(len(columns), across, title=_title(runs, "Loads by ice class"), size=size, sharey=True)
    for axes, column in zip(panels, columns, strict=True):
        series = [
            ({name[row.ice_class]: value for row in result.classes if (value := column.of(row))}, label)
            for result, label in runs
        ]
        _bars(axes, series, list(name.values()))
        axes.set_title(column.heading)
    _shared_legend(figure, panels)
    return figure
