"""What a view is made of. All of its text is plain: no renderer reads any of it as markup.

A view is a generator of parts. A string is a sentence, and those in a row form a paragraph, which `BREAK` ends.
A part appears in every output that can show it, unless `only` says otherwise.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any, ClassVar, TypeAlias

from icemill.results.base import Result
from icemill.views.tables import REPORT, SUMMARY, Output, Table, TextRow, TextTable
from icemill.views.units import MISSING

BREAK = ""


@dataclass(frozen=True)
class Title:
    """The first line of a summary."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    """Sentences. A summary sets them right under the title or table before them, unless they stand ``apart``."""

    kind: ClassVar[str] = "paragraph"
    text: str
    tone: str = ""
    apart: bool = True


@dataclass(frozen=True)
class Fact:
    """A headline value beside its name. Those in a row form one list, without any that has no value."""

    label: str
    text: str | None
    tone: str = ""


@dataclass(frozen=True)
class Bullets:
    """A list, left out if it is empty. An item may have several lines."""

    kind: ClassVar[str] = "bullets"
    title: str
    items: list[str]


@dataclass(frozen=True)
class Heading:
    """A heading within a section of the report."""

    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Banner:
    """A statement in the report that must not be missed."""

    kind: ClassVar[str] = "banner"
    title: str
    text: str
    tone: str


@dataclass(frozen=True)
class Calculation:
    """A sheet that a surveyor can redo. A row is a formula, its value and a remark, or one cell across the sheet."""

    kind: ClassVar[str] = "calculation"
    title: str
    clause: str
    rows: tuple[TextRow, ...]


@dataclass(frozen=True)
class Figure:
    """The figure of this name in `icemill.plots`, if the result has it."""

    name: str
    caption: str


@dataclass(frozen=True, eq=False)
class Panel:
    """Curves in SI, and the ``unit`` to show them in."""

    quantity: str
    unit: str
    curves: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class History:
    """Panels over one time axis in seconds, to zoom and read values from. Paper has no use for it."""

    kind: ClassVar[str] = "history"
    caption: str
    time: Any
    panels: tuple[Panel, ...]


@dataclass(frozen=True)
class Cover:
    """What a report says of itself: ``details`` stand under its title, and ``footer`` identifies each page."""

    title: str
    subject: str
    details: tuple[str, ...]
    footer: str


@dataclass(frozen=True, eq=False)
class Section:
    """A section of the report. Its figures are those of ``study``."""

    title: str
    parts: "Part"
    study: Result | None = None


@dataclass(frozen=True, eq=False)
class _Only:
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
