"""Summaries: lines and tables of plain text. Nothing in them is read as markup."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from icemill.cli.console import printable, say
from icemill.views.units import MISSING

_UNLIMITED_WIDTH = 10_000


@dataclass(frozen=True)
class Table:
    """Rows of text under headings."""

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    title: str = ""


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> Table:
    """A table for a summary. Columns of numbers are set to the right. Without headings it is an aligned list."""
    cells = tuple(tuple(MISSING if cell is None else str(cell) for cell in row) for row in rows)
    return Table(tuple(headings), cells, title)


def print_summary(parts: Iterable[str | Table]) -> None:
    """Print lines and tables on standard output."""
    for part in parts:
        say(part if isinstance(part, str) else _render(part))


def _render(source: Table) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    rule_under_headings = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")
    grid = RichTable(
        box=rule_under_headings,
        show_header=bool(source.headings),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    for index, heading in enumerate(source.headings or [""] * len(source.rows[0] if source.rows else ())):
        numeric = all(_is_number(row[index]) for row in source.rows if index < len(row))
        grid.add_column(Text(printable(heading)), justify="right" if numeric else "left", overflow="fold")
    for row in source.rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    # A file or a pipe gets each row on one line, however long.
    console = Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH, color_system=None)
    lines = ["".join(piece.text for piece in line).rstrip() for line in console.render_lines(grid, pad=False)]
    return "\n".join([source.title, *lines] if source.title else lines)


def _is_number(cell: str) -> bool:
    """Whether a cell is empty, or a number with at most a unit after it."""
    words = cell.split()
    try:
        return cell in ("", MISSING, "∞") or (float(words[0].rstrip("°%")) is not None and len(words) <= 2)
    except (ValueError, IndexError):
        return False
