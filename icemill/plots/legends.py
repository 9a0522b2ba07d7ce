"""Legends that print every label as it is written. Matplotlib's own leave out one that starts with "_"."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from icemill.plots.style import colour, shorten

_WIDTH = 120  # characters


def legend(axes: Axes, **options: Any) -> Legend | None:
    """A legend of what is labelled on the axes, each label once."""
    entries = labelled(axes)
    return legend_of(axes, entries.values(), entries, **options) if entries else None


def shared_legend(figure: Figure, panels: Sequence[Axes]) -> None:
    """One legend under the figure, of the panels' lines and patches, each label once."""
    entries = _by_label(artist for axes in panels for artist in (*axes.lines, *axes.patches))
    widths = [len(label) + 8 for label in entries]
    columns = max(len(widths) if sum(widths) <= _WIDTH else _WIDTH // max(widths), 1)
    legend_of(figure, entries.values(), entries, loc="outside lower center", ncols=columns)


def name_results(figure: Figure, labels: Sequence[str]) -> None:
    """Under an overlay, the number, colour and label of each result."""
    if len(labels) > 1:
        patches = [Patch(color=colour(index)) for index in range(len(labels))]
        texts = [f"{number}: {shorten(label, 120)}" for number, label in enumerate(labels, start=1)]
        figure.set_figheight(figure.get_figheight() + 0.2 * len(labels))
        figure.legend(patches, texts, loc="outside lower center")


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
