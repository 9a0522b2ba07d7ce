"""Figures of any kind of result, found in the module of `icemill.plots` that has the kind's name."""

import importlib
import importlib.util
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from icemill.errors import InputError
from icemill.results.base import Basis, Result
from icemill.views.units import show_si

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_KEYS = 2


def draw_figures(results: Sequence[Result], labels: Sequence[str] | None = None) -> dict[str, "Figure"]:
    """Draw the figures of one result, or of several overlaid.

    Args:
        results: One or more results of one kind.
        labels: One to each result. Without them, each is labelled with what sets its case apart from the others.

    Returns:
        Matplotlib figures by name, such as "histories". A kind of result that has no figures gives none.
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
    return dict(importlib.import_module(module).figures(results, labels or run_labels(results)))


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


def run_labels(results: Sequence[Result], sources: Sequence[str] = ()) -> list[str]:
    """One label to a result: the first of these that tells all of them apart.

    The one or two keys in which their cases differ; the cases' names; ``sources``, such as the names of their files;
    the cases' names with numbers.
    """
    names = [result.basis.case_name for result in results]
    numbered = [f"{name} ({index})" for index, name in enumerate(names, 1)]
    candidates = (_differences([result.basis for result in results]), names, list(sources), numbered)
    return next(labels for labels in candidates if len(set(labels)) == len(results))


def _differences(bases: Sequence[Basis]) -> list[str]:
    settings = [{default.key: default for default in basis.defaults} | basis.case for basis in bases]
    cases = [{key: show_si(one.value, one.unit) for key, one in case.items()} for case in settings]
    given = dict.fromkeys(key for basis in bases for key in basis.case if key != "name")
    keys = [key for key in given if len({case.get(key) for case in cases}) > 1]
    is_table = any(isinstance(basis.case[key].value, tuple) for basis in bases for key in keys if key in basis.case)
    if not 0 < len(keys) <= _MOST_KEYS or is_table:
        return []
    return [", ".join(f"{key} = {case.get(key, 'not set')}" for key in keys) for case in cases]
