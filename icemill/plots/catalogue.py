"""Figures of any kind of result, found in the module of `icemill.plots` that has the kind's name."""

import importlib
import importlib.util
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from icemill.errors import InputError
from icemill.plots.labels import run_labels
from icemill.results.base import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_figures(results: Sequence[Result], labels: Sequence[str] | None = None) -> dict[str, "Figure"]:
    """The figures of one result by name, or of several of one kind overlaid.

    Without ``labels``, each result is labelled with what sets its case apart from the others.
    """
    kinds = list(dict.fromkeys(result.kind for result in results))
    if len(kinds) != 1:
        raise InputError(
            f"Only results of one kind can be overlaid, and these are: {', '.join(kinds) or 'none'}. "
            "Plot each kind by itself."
        )
    if labels is not None and len(labels) != len(results):
        raise InputError(f"There are {len(results)} results and {len(labels)} labels. Give one label to each, or none.")
    module = f"icemill.plots.{kinds[0]}"
    if importlib.util.find_spec(module) is None:
        return {}
    figures: dict[str, Figure] = importlib.import_module(module).figures(results, labels or run_labels(results))
    return figures


def figure_files(
    results: Sequence[Result], labels: Sequence[str] | None = None, file_format: str = "png"
) -> dict[str, bytes]:
    """The contents of each figure's file, by file name."""
    files: dict[str, bytes] = {}
    for name, figure in draw_figures(results, labels).items():
        from icemill.plots.style import figure_bytes

        stem = re.sub(r"[^\w-]+", "-", name)[:60].strip("-") or "figure"
        while f"{stem}.{file_format}".casefold() in map(str.casefold, files):
            stem += "_"
        files[f"{stem}.{file_format}"] = figure_bytes(figure, file_format)
    return files
