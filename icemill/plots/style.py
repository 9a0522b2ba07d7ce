"""The look that all figures share, and their files. Nothing here uses pyplot."""

import io
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogFormatter, LogFormatterSciNotation
from numpy.typing import ArrayLike, NDArray

from icemill.files import write_file

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
"""Okabe and Ito's palette for colour-blind readers, with grey in place of its yellow, which is faint on white."""

LIMIT: dict[str, Any] = {"color": "#444444", "linestyle": (0, (5, 3)), "linewidth": 0.9}
"""The line of a limit."""

INK = "#333333"
"""Marks and outlines that belong to no one curve."""

DASHES = ("-", "--", ":", "-.")
"""Line styles, for curves that share a colour."""

ICE = "#DCEBF5"
"""The fill of ice, and of the stretches of a history that are spent in it."""

_FALLBACK_FONTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
_LOOK: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "figure.titlesize": 11,
    "figure.titleweight": "bold",
    "axes.titlesize": 9.5,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "grid.color": "#D9D9D9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
    "svg.hashsalt": "icemill",
}
_SAVE_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Matplotlib has one set of settings for all threads, so they draw in turn.
_DRAWING = threading.RLock()


@contextmanager
def look() -> Iterator[None]:
    """Draw in icemill's style, whatever the user's own settings are. Mathtext is off, so "$" is only a dollar sign."""
    installed = {font.name for font in fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_LOOK | {"font.family": fonts})
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def colour(index: int) -> str:
    """The colour of the ``index``-th curve."""
    return COLOURS[index % len(COLOURS)]


def shorten(text: str, length: int) -> str:
    """The text on one line of at most ``length`` characters. The middle goes, as names often differ at the end."""
    line = " ".join(text.split())
    tail = (length - 1) // 2
    return line if len(line) <= length else f"{line[: length - 1 - tail]}…{line[-tail:]}"


def thin(x: ArrayLike, y: ArrayLike, points: int = 2400) -> tuple[NDArray[Any], NDArray[Any]]:
    """About ``points`` samples of a curve: its ends, and the lowest and highest of each stretch, so no peak is lost."""
    xs, ys = np.asarray(x), np.asarray(y)
    if len(ys) <= points:
        return xs, ys
    width = -(-2 * len(ys) // points)
    stretches = np.pad(ys, (0, -len(ys) % width), mode="edge").reshape(-1, width)
    starts, gaps = np.arange(0, len(ys), width), np.isnan(stretches)
    lowest = starts + np.where(gaps, np.inf, stretches).argmin(axis=1)
    highest = starts + np.where(gaps, -np.inf, stretches).argmax(axis=1)
    kept = np.unique(np.concatenate([[0, len(ys) - 1], lowest, highest]))
    return xs[kept], ys[kept]


def figure_bytes(figure: Figure, file_format: str = "png") -> bytes:
    """The figure as a PNG, SVG or PDF file. The same figure always gives the same bytes."""
    buffer = io.BytesIO()
    with look():
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if isinstance(axis.get_major_formatter(), LogFormatterSciNotation):
                axis.set_major_formatter(_PlainLogFormatter())
            if isinstance(axis.get_minor_formatter(), LogFormatterSciNotation):
                axis.set_minor_formatter(_PlainLogFormatter())
        figure.savefig(buffer, format=file_format, **_SAVE_OPTIONS.get(file_format, {}))
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure to a file, whole or not at all.

    Args:
        figure: One of those that `draw_figures` gives.
        path: The file. Its suffix names the format, such as .png, .svg or .pdf; with none it is PNG.
    """
    write_file(path, figure_bytes(figure, Path(path).suffix[1:].lower() or "png"))


class _PlainLogFormatter(LogFormatter):
    """Labels of a logarithmic axis without mathtext."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not super().__call__(x, pos):
            return ""
        if x == 0 or 1e-2 <= abs(x) < 1e4:
            return f"{x:g}"
        mantissa, exponent = f"{x:.0e}".split("e")
        return f"{mantissa}×10".removeprefix("1×") + str(int(exponent)).translate(_SUPERSCRIPTS)
