"""The cells of an Excel workbook, as its reader sees them."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from icemill.cases.tables.grid import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, UNCALCULATED, Cell, past_limit
from icemill.errors import InputError

MAX_MERGED_CELLS = 200_000

_LAST_EXCEL_ROW = 2**20
_FILLED_ROW = re.compile(rb"</(?:v|is)>.*?(?:</row>|\Z)", re.DOTALL)
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_RAISED_RUN = re.compile(
    rb"""(vertAlign\s+val=["']superscript["']\s*/?>(?:\s*<[^<>]{1,200}>){1,20}?\s*<(?:\w+:)?t\b[^<>]{0,40}>)([^<]*)"""
)
_RAISED = str.maketrans("0123456789-−–+()abcdef", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺⁽⁾ᵃᵇᶜᵈᵉᶠ")


def is_workbook(data: bytes, source: str) -> bool:
    """Whether a file is a workbook, judged by its contents, as names often mislead."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old .xls workbook, or has a password. Save it as plain .xlsx or as CSV.")
    return data.startswith(b"PK\x03\x04")


class Workbook:
    """The sheets of an .xlsx or .xlsm file, read row by row."""

    def __init__(self, data: bytes, source: str) -> None:
        import openpyxl

        self._source = source
        with self._guarded():
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _check_size(archive, source)
                data = _with_superscripts(archive) or data
            self._values, self._formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
                for values in (True, False)
            )

    def sheet_names(self, wanted: str | None) -> list[str]:
        """The sheet called `wanted`, in any letter case, or else all that are visible."""
        sheets = self._values.worksheets
        if wanted is None:
            return [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        found = [sheet.title for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]
        if not found:
            names = ", ".join(f'"{sheet.title}"' for sheet in sheets)
            raise InputError(f'{self._source} has no sheet "{wanted}". Its sheets are {names}.')
        return found

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheets: list[Any] = [self._values[name], self._formulas[name]]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs store a wrong size, which would cut the table short
        values, formulas = (enumerate(sheet.iter_rows(), 1) for sheet in sheets)
        for _ in range(_LAST_EXCEL_ROW):
            with self._guarded():
                number, row = next(values, (0, ()))
                cells = [_content(cell) for cell in row]
                # A formula with no saved value looks empty. Only then is the sheet's second reading needed.
                if any(cell.value is None and cell.data_type == "n" and hasattr(cell, "row") for cell in row):
                    written = next(cells for at, cells in formulas if at == number)
                    for index, (cell, formula) in enumerate(zip(row, written, strict=True)):
                        if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                            cells[index] = UNCALCULATED
            if not number:
                return
            yield number, cells

    def merged(self, name: str) -> dict[int, dict[int, int]]:
        """As `Grid.merged`. Only the corners are read, so the size of a range costs nothing."""
        from openpyxl.utils import column_index_from_string

        sheet: Any = self._values[name]
        merged: dict[int, dict[int, int]] = {}
        # Read row by row, openpyxl does not tell of merged cells.
        with self._guarded(), sheet._get_source() as xml:
            downward = (found for found in _MERGED.finditer(xml.read()) if found[2] != found[3])
            for count, found in enumerate(downward, 1):
                if count > MAX_MERGED_CELLS:
                    raise past_limit(f"A sheet of {self._source}", MAX_MERGED_CELLS, "merged cells")
                merged.setdefault(int(found[2]), {})[column_index_from_string(found[1].decode()) - 1] = int(found[3])
        return merged

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """A damaged workbook fails in openpyxl, zipfile, zlib or the XML parser, with almost any exception."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self._source} is damaged or is not an Excel workbook. Save it again as .xlsx or as CSV."
            ) from error


def _check_size(archive: zipfile.ZipFile, source: str) -> None:
    """Count the marks that end rows and values. That is far quicker than reading the cells."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Copy the table to a workbook of its own."
        )
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            sheet = archive.read(name)
            if sum(1 for _ in _FILLED_ROW.finditer(sheet)) > MAX_ROWS:
                raise past_limit(f"A sheet of {source}", MAX_ROWS, "rows")
            if sheet.count(b"</v>") + sheet.count(b"</is>") > MAX_CELLS:
                raise past_limit(f"A sheet of {source}", MAX_CELLS, "cells")


def _with_superscripts(archive: zipfile.ZipFile) -> bytes | None:
    """A copy with Unicode's superscripts for any raised text, which openpyxl would lower: 5200¹ is not 52001."""
    texts = {name for name in archive.namelist() if name.startswith(("xl/worksheets/", "xl/sharedStrings"))}
    if not any(b"superscript" in archive.read(name) for name in texts):
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as raised:
        for name in set(archive.namelist()):
            raised.writestr(name, _RAISED_RUN.sub(_raise, archive.read(name)) if name in texts else archive.read(name))
    return copy.getvalue()


def _raise(run: re.Match[bytes]) -> bytes:
    text = html.unescape(run[2].decode())
    if re.search("[a-zA-Z]{2}", text):  # the ending of 1st or 2nd
        return run[0]
    return run[1] + html.escape(text.translate(_RAISED)).encode("ascii", "xmlcharrefreplace")


def _content(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return f"the date {value}" if cell.is_date else str(value).strip()
    # A cell shown as 5 % holds 0.05, and must not be divided again under a heading in per cent.
    number_format = cell.number_format
    if "%" in number_format and not any(literal in number_format for literal in ("\\%", '%"')):
        return f"{value * 100:.14e} %"
    return float(value)
