"""What a view is made of. All of its text is plain: no renderer reads any of it as markup.

A view is a generator of parts. A string is a sentence, and those in a row form a paragraph, which `BREAK` ends.
A part appears in every output that can show it, unless `only` says otherwise.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any, TypeAlias

from icemill.results.base import Record, Result
from icemill.views.tables import REPORT, SUMMARY, Output, Table, TextRow, TextTable
from icemill.views.units import MISSING

BREAK = ""


class Title(Record, kw_only=False):
    """The first line of a summary."""

    text: str


class Paragraph(Record, kw_only=False):
    """Sentences. A summary sets them right under the title or table before them, unless they stand ``apart``."""

    text: str
    tone: str = ""
    apart: bool = True


class Fact(Record, kw_only=False):
    """A headline value beside its name. Those in a row form one list, without any that has no value."""

    label: str
    text: str | None
    tone: str = ""


class Bullets(Record, kw_only=False):
    """A list, left out if it is empty. An item may have several lines."""

    title: str
    items: list[str]


class Heading(Record, kw_only=False):
    """A heading within a section of the report."""

    text: str


class Banner(Record, kw_only=False):
    """A statement in the report that must not be missed."""

    title: str
    text: str
    tone: str


class Calculation(Record, kw_only=False):
    """A sheet that a surveyor can redo. A row is a formula, its value and a remark, or one cell across the sheet."""

    title: str
    clause: str
    rows: tuple[TextRow, ...]


class Figure(Record, kw_only=False):
    """The figure of this name in `icemill.plots`, if the result has it."""

    name: str
    caption: str


class Panel(Record, kw_only=False):
    """Curves in SI, and the ``unit`` to show them in."""

    quantity: str
    unit: str
    curves: Mapping[str, Any]


class History(Record, kw_only=False):
    """Panels over one time axis in seconds, to zoom and read values from. Paper has no use for it."""

    caption: str
    time: Any
    panels: tuple[Panel, ...]


class Cover(Record, kw_only=False):
    """What a report says of itself: ``details`` stand under its title, and ``footer`` identifies each page."""

    title: str
    subject: str
    details: tuple[str, ...]
    footer: str


class Section(Record, kw_only=False):
    """A section of the report. Its figures are those of ``study``."""

    title: str
    parts: "Part"
    study: Result | None = None


class _Only(Record, kw_only=False):
    outputs: Output
    parts: "Part"


_ReportOnly = Heading | Banner | Calculation | Figure | History | Cover | Section
Block = Title | Paragraph | Bullets | TextTable | _ReportOnly
Part: TypeAlias = "str | Fact | Table | Block | _Only | Iterable[Part]"
Parts: TypeAlias = Iterator[Part]


def only(outputs: Output, *parts: Part) -> Part:
    """Parts for these outputs alone. A generator among them is not run for any other."""
    return _Only(outputs, parts)


def select(part: Part, output: Output) -> Iterator[str | Fact | Table | Block]:
    """The parts of a view that one output shows, in order."""
    if isinstance(part, _Only):
        yield from select(part.parts, output) if output in part.outputs else ()
    elif isinstance(part, Iterable) and not isinstance(part, str):
        yield from (found for inner in part for found in select(inner, output))
    elif output in _outputs(part):
        yield part


def blocks(part: Part, output: Output) -> Iterator[Block]:
    """What the summary or the report prints: sentences as paragraphs, and facts and tables as text."""
    apart = False
    for kind, alike in groupby(_with_tables_as_text(part, output), lambda one: one != BREAK and type(one)):
        if kind is str:
            yield Paragraph(("\n" if output is SUMMARY else " ").join(alike), apart=apart)
        elif kind is Fact:
            if rows := tuple(TextRow((f.label, f.text), f.tone) for f in alike if f.text and f.text != MISSING):
                yield TextTable("", (), rows, (False, False))
        elif kind:
            yield from alike
        apart = not kind


def _outputs(part: object) -> Output:
    if isinstance(part, Table):
        return part.outputs
    return REPORT if isinstance(part, _ReportOnly) else SUMMARY if isinstance(part, Title) else SUMMARY | REPORT


def _with_tables_as_text(part: Part, output: Output) -> Iterator[Any]:
    for found in select(part, output):
        if isinstance(found, Bullets):
            yield from (found, BREAK) if found.items else ()
        elif not isinstance(found, Table):
            yield found
        elif text := found.as_text(output):
            yield text
            if found.summary_note and len(text.rows) < len(found.rows):
                yield found.summary_note
