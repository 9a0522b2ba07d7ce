"""The parts that figures are made of: panels, overlaid results, rows of bars, and legends.

A legend here prints every label as it is written. Matplotlib's own leave out one that starts with "_".
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from icemill.plots.style import colour, shorten

Shown = TypeVar("Shown")

_LEGEND_WIDTH = 120  # characters


class Series(NamedTuple, Generic[Shown]):
    """One of the results in a figure, with its label and colour."""

    result: Shown
    label: str
    colour: str


def overlay(results: Iterable[Shown], labels: Iterable[str], length: int = 48) -> list[Series[Shown]]:
    """Give each result the next colour, and its label cut to ``length`` characters."""
    pairs = enumerate(zip(results, labels, strict=True))
    return [Series(result, shorten(label, length), colour(index)) for index, (result, label) in pairs]


def new_figure(
    title: str, count: int = 1, columns: int = 1, *, height: float = 2.4, per_row: float = 2.4, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with ``count`` panels, so many abreast. The last row may be short.

    It is ``height`` inches tall and ``per_row`` more for each row, and 9 wide unless ``options`` give a ``width``.
    The other options go to `Figure.subplots`.
    """
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(options.pop("width", 9.0), height + per_row * rows), layout="constrained")
    figure.suptitle(title)
    panels = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def bar_places(rows: Iterable[int], index: int, count: int, room: float = 0.8) -> tuple[list[float], float]:
    """The middles and the height of the ``index``-th of ``count`` bars that share the ``room`` of each row."""
    height = room / count
    return [row + (index - (count - 1) / 2) * height for row in rows], height


def name_rows(axes: Axes, names: Sequence[str], margin: float = 0.6, **text: Any) -> None:
    """Name the rows of horizontal bars, from the top down."""
    axes.set_yticks(range(len(names)), names, **text)
    axes.set_ylim(len(names) - 1 + margin, -margin)
    axes.grid(False, axis="y")


def add_key(axes: Axes, label: str, **style: Any) -> None:
    """An entry for the legend that stands for no one line."""
    axes.add_line(Line2D([], [], label=label, **style))


def legend(axes: Axes, **options: Any) -> Legend | None:
    """A legend of what is labelled on the axes, each label once."""
    entries = labelled(axes)
    return legend_of(axes, entries.values(), entries, **options) if entries else None


def shared_legend(figure: Figure, panels: Sequence[Axes]) -> Figure:
    """The figure with one legend under it, of the panels' lines and patches, each label once."""
    entries = _by_label(artist for axes in panels for artist in (*axes.lines, *axes.patches))
    widths = [len(label) + 8 for label in entries]
    columns = max(len(widths) if sum(widths) <= _LEGEND_WIDTH else _LEGEND_WIDTH // max(widths), 1)
    legend_of(figure, entries.values(), entries, loc="outside lower center", ncols=columns)
    return figure


def labelled(axes: Axes) -> dict[str, Any]:
    """The first artist on the axes that has each label."""
    return _by_label([*axes.lines, *axes.patches, *axes.collections, *axes.containers])


def legend_of(owner: Axes | Figure, artists: Iterable[Any], labels: Iterable[str], **options: Any) -> Legend:
    """A legend of these artists. ``options`` go to Matplotlib."""
    handles = list(artists)
    box = owner.legend(handles, ["label"] * len(handles), **options)
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)
    return box


def _by_label(artists: Iterable[Any]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for artist in artists:
        label = str(artist.get_label() or "")
        if label and not label.startswith(("_child", "_container", "_nolegend_")):
            entries.setdefault(label, artist)
    return entries
