"""Figures of the component checks: utilisations, the pyramid of strength, and shaft fatigue."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.checks_fatigue import fatigue_figures
from icemill.plots.legends import name_results
from icemill.plots.style import COLOURS, LIMIT, colour, new_figure, shorten, styled
from icemill.results.base import FAIL, NOT_CHECKED
from icemill.results.checks import ChecksResult

_MOST_BARS = 40
_LONGEST_BAR = 2.0

# A bar's length, if it has one, and the text at its end.
Bar = tuple[float | None, str]


@styled
def figures(results: Sequence[ChecksResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The figures by name. Several results stand side by side in each."""
    drawn = {"utilisations": _utilisations(results, labels)}
    if any(step.reserve for result in results for step in result.pyramid):
        drawn["pyramid"] = _pyramid(results, labels)
    return drawn | fatigue_figures(results, labels)


def _utilisations(results: Sequence[ChecksResult], labels: Sequence[str]) -> Figure:
    rows = [{check.name: _bar(check.utilisation, check.status) for check in result.checks} for result in results]
    made = (check for result in results for check in result.checks if check.status != NOT_CHECKED)
    worst_first = sorted(made, key=lambda check: check.rank)
    names = list(dict.fromkeys(check.name for check in worst_first))
    figure, axes = _bars(names[:_MOST_BARS], rows, labels, "Utilisations", _LONGEST_BAR)
    axes.set(title=_scope(results, len(names)), xlabel="Utilisation (passes up to 1)")
    if len(results) == 1:
        for bar, check in zip(axes.patches, worst_first, strict=False):
            bar.set_facecolor(COLOURS[1] if check.status == FAIL else COLOURS[0])
    return figure


def _scope(results: Sequence[ChecksResult], checked: int) -> str:
    """What the bars cover, and how many checks have none."""
    shown = f"The worst {_MOST_BARS} of {checked} checked" if checked > _MOST_BARS else f"{checked} checked"
    if len(results) > 1:
        counts = (f"{result.count(NOT_CHECKED)} in result {place}" for place, result in enumerate(results, 1))
        return f"{shown}. Not checked: {', '.join(counts)}"
    (result,) = results
    return f"{result.verdict.upper()}. {shown}: {result.count(FAIL)} failed. {result.count(NOT_CHECKED)} not checked"


def _pyramid(results: Sequence[ChecksResult], labels: Sequence[str]) -> Figure:
    rows = [{step.name: _bar(step.reserve, NOT_CHECKED) for step in result.pyramid} for result in results]
    names = list(dict.fromkeys(name for row in rows for name in row))[:_MOST_BARS]
    figure, axes = _bars(names, rows, labels, "Pyramid of strength", 2 * _LONGEST_BAR)
    axes.set_xlabel("Blade force at which the part yields, over F_ex (at least 1)")
    if len(results) == 1:
        for bar, step in zip(axes.patches, results[0].pyramid, strict=False):
            bar.set_facecolor(COLOURS[1] if (step.reserve or 1) < 1 else COLOURS[0])
    return figure


def _bar(value: float | None, otherwise: str) -> Bar:
    if value is None:
        return None, otherwise
    # More digits where rounding would hide which side of 1 it is on.
    return value, f"{value:.{4 if 0 < abs(value - 1) < 0.005 else 2}f}" if value < 100 else f"{value:.3g}"


def _bars(
    names: list[str], rows: list[dict[str, Bar]], labels: Sequence[str], title: str, longest: float
) -> tuple[Figure, Axes]:
    figure, (axes,) = new_figure(title=title, size=(9.0, 1.5 + len(names) * (0.08 + 0.14 * len(rows))))
    height, reach = 0.8 / len(rows), 1.0
    for index, row in enumerate(rows):
        bars = [row.get(name, (None, "")) for name in names]
        lengths = [min(value or 0.0, longest) for value, _ in bars]
        places = np.arange(len(names)) + (index - (len(rows) - 1) / 2) * height
        drawn = axes.barh(places, lengths, height, color=colour(index))
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
        axes.bar_label(drawn, [text for _, text in bars], padding=3, fontsize=7.5, bbox=backing)
        reach = max([reach, *lengths])
    axes.axvline(1.0, **LIMIT).set_zorder(2)
    axes.set_yticks(range(len(names)), [shorten(name, 60) for name in names], fontsize=8)
    axes.set(xlim=(0, 1.12 * reach), ylim=(len(names) - 0.4, -0.6))
    axes.grid(False, axis="y")
    name_results(figure, labels)
    return figure, axes
