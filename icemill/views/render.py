"""A view as a terminal's text, as a notebook's HTML and as CSV. The PDF and the HTML report are `icemill.report`'s."""

import csv
import html
import io
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from icemill.results.base import Result, plain, view_module
from icemill.views.parts import Bullets, Paragraph, Part, Title, blocks, select
from icemill.views.tables import CSV, SUMMARY, Table, TextTable
from icemill.views.words import legible

_UNLIMITED_WIDTH = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@")


def view_of(result: Result, **options: Any) -> Part:
    """What the module of `icemill.views` that has the result's kind as its name declares."""
    module = view_module(result.kind)
    return module.view(result, **options) if module else Title(result.basis.case_name)


def with_warnings(result: Result) -> Part:
    """A result's view and its warnings, for an output that has no standard error to put them on."""
    return view_of(result), Bullets("Warnings", list(result.warnings))


def as_text(view: Part, *, fit_terminal: bool = False) -> str:
    """The summary as plain text. A table's row is one line, however long, unless it is to fit the terminal."""
    lines: list[str] = []
    for block in blocks(view, SUMMARY):
        if lines and (not isinstance(block, Paragraph) or block.apart):
            lines.append("")
        if isinstance(block, TextTable):
            lines += _table_lines(block, None if fit_terminal else _UNLIMITED_WIDTH)
        elif isinstance(block, Bullets):
            lines += [block.title, *("  " + item.replace("\n", "\n      ") for item in block.items)]
        elif isinstance(block, Title | Paragraph):
            lines.append(block.text)
    return legible("\n".join(lines))


def _table_lines(table: TextTable, width: int | None) -> Iterator[str]:
    import rich.box
    import rich.console
    import rich.table
    from rich.text import Text

    rule_under_headings = rich.box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")
    grid = rich.table.Table(
        box=rule_under_headings, show_header=bool(table.headings), show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for heading, numeric in zip(table.headings or [""] * len(table.numeric), table.numeric, strict=True):
        grid.add_column(Text(legible(heading)), justify="right" if numeric else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(legible(cell)) for cell in row.cells))
    if table.caption:
        yield table.caption
    for line in rich.console.Console(width=width, color_system=None).render_lines(grid, pad=False):
        yield "".join(piece.text for piece in line).rstrip()


def as_html(view: Part) -> str:
    """The summary as a piece of HTML with no script, which takes its colours and fonts from the notebook."""
    pieces = []
    for block in blocks(view, SUMMARY):
        if isinstance(block, TextTable):
            rows = "".join(_html_row("td", row.cells, block.numeric) for row in block.rows)
            head = f"<thead>{_html_row('th', block.headings, block.numeric)}</thead>" if block.headings else ""
            pieces += [block.caption and _element("p", block.caption), f"<table>{head}<tbody>{rows}</tbody></table>"]
        elif isinstance(block, Bullets):
            pieces += [_element("p", block.title), f"<ul>{''.join(_element('li', item) for item in block.items)}</ul>"]
        elif isinstance(block, Title | Paragraph):
            pieces.append(_element("h4" if isinstance(block, Title) else "p", block.text))
    # The classes keep MathJax from reading a name between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def _html_row(tag: str, cells: Iterable[str], numeric: Iterable[bool]) -> str:
    elements = (_element(tag, cell, "right" if right else "left") for cell, right in zip(cells, numeric, strict=True))
    return f"<tr>{''.join(elements)}</tr>"


def _element(tag: str, text: str, side: str = "left") -> str:
    style = f"text-align:{side};white-space:pre-wrap" + ";padding:0.2em 0.6em" * (tag in ("td", "th"))
    return f'<{tag} style="{style}">{html.escape(legible(text))}</{tag}>'


def as_tables(view: Part) -> dict[str, dict[str, Any]]:
    """The tables that have a CSV file: its stem, then each heading with its unit, then the column."""
    tables = (part for part in select(view, CSV) if isinstance(part, Table))
    return {table.file: columns for table in tables if (columns := table.as_numbers())}


def csv_files(result: Result) -> dict[str, bytes]:
    """The contents of each of a result's CSV files, by file name."""
    return {f"{stem}.csv": csv_bytes(columns) for stem, columns in result.tables().items()}


def csv_bytes(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """Columns of equal length as a spreadsheet should read them: numbers in full, and text never as a formula.

    None, NaN and infinity are empty cells. The encoding is UTF-8 with a byte-order mark, without which Excel misreads
    names such as "вал".
    """
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(zip(*(map(_csv_cell, plain(column)) for column in columns.values()), strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return value
