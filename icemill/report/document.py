"""A document, apart from any format. All of its text is plain: no renderer reads any of it as markup."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from icemill.models.numeric import Array
from icemill.views.units import MISSING

GOOD, BAD, DOUBTFUL, STRONG, QUIET, MARKED = "good", "bad", "doubtful", "strong", "quiet", "marked"
"""The tones of a banner, a paragraph or a row. Words always say the same, so that colour is never the only sign."""

_NUMBER = re.compile(r"[-+−]?(\d[\d.]*(e[-+]?\d+)?|∞)(°| \S+)?")


@dataclass(frozen=True)
class Heading:
    """A heading within a section."""

    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str
    tone: str = ""


@dataclass(frozen=True)
class Banner:
    """A statement that must not be missed."""

    kind: ClassVar[str] = "banner"
    title: str
    text: str
    tone: str


@dataclass(frozen=True)
class Bullets:
    kind: ClassVar[str] = "bullets"
    items: tuple[str, ...]


@dataclass(frozen=True)
class Row:
    """With too few cells for its table, the last one spans the rest."""

    cells: tuple[str, ...]
    tone: str = ""


@dataclass(frozen=True)
class Table:
    """Rows under headings, or with none a list of facts. ``numeric`` says which columns are set to the right.

    ``widths`` are the columns' shares of the line, for tables that should look alike. Without them the contents decide.
    """

    kind: ClassVar[str] = "table"
    caption: str
    headings: tuple[str, ...]
    rows: tuple[Row, ...]
    numeric: tuple[bool, ...]
    widths: tuple[float, ...] = ()


@dataclass(frozen=True)
class Calculation:
    """A sheet that a surveyor can redo. A row is a formula, its value and a remark, or one cell across the sheet."""

    kind: ClassVar[str] = "calculation"
    title: str
    clause: str
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Picture:
    """A vector figure."""

    kind: ClassVar[str] = "picture"
    caption: str
    svg: bytes


@dataclass(frozen=True, eq=False)
class Panel:
    """Curves that share a ``unit``, which they are already in."""

    quantity: str
    unit: str
    curves: Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class History:
    """Panels over one time axis in seconds, to zoom and read values from. Paper has no use for it."""

    kind: ClassVar[str] = "history"
    caption: str
    time: Array
    panels: tuple[Panel, ...]


Block = Heading | Paragraph | Banner | Bullets | Table | Calculation | Picture | History


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, kw_only=True)
class Document:
    """The first section stands under the title, before the contents. ``footer`` identifies each page."""

    title: str
    subject: str
    footer: str
    details: tuple[str, ...] = ()
    sections: tuple[Section, ...] = field(default=())


def row(*cells: object, tone: str = "") -> Row:
    """Cells as text, with a dash for None."""
    return Row(tuple(MISSING if cell is None else str(cell) for cell in cells), tone)


def table(caption: str, headings: Sequence[str], rows: Iterable[Row]) -> list[Table]:
    """A table without the columns that are empty throughout. It comes as a list, which is empty if it has no rows."""
    listed = list(rows)
    if not listed:
        return []
    columns = list(zip(*(one.cells for one in listed), strict=True))
    kept = [at for at, column in enumerate(columns) if at == 0 or set(column) - {"", MISSING}]
    return [
        Table(
            caption,
            tuple(headings[at] for at in kept) if headings else (),
            tuple(Row(tuple(one.cells[at] for at in kept), one.tone) for one in listed),
            tuple(
                bool(headings) and (at > 0 or headings.count(headings[0]) > 1) and all(map(_is_number, columns[at]))
                for at in kept
            ),
        )
    ]


def facts(pairs: Iterable[tuple[str, object]]) -> list[Table]:
    """Names beside their values, without those that have none."""
    return table("", (), (row(name, value) for name, value in pairs if value not in (None, "", MISSING)))


def legible(text: str) -> str:
    """The text with its control characters spelled out, as neither format can show them. Line breaks stay."""
    spaced = text.replace("\r\n", "\n").replace("\t", " ")
    return re.sub("[\0-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", lambda found: ascii(found[0])[1:-1], spaced)


def _is_number(cell: str) -> bool:
    return cell in ("", MISSING) or _NUMBER.fullmatch(cell) is not None
