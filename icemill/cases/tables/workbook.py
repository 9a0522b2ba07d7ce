"""Reads the cells of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from icemill.cases.tables.grid import MAX_CELLS, MAX_ROWS, UNCALCULATED, Cell, past_limit
from icemill.errors import InputError

MAX_UNPACKED_BYTES = 50_000_000
_LAST_EXCEL_ROW = 2**20
_FILLED_ROW = re.compile(rb"</(?:v|is)>.*?(?:</row>|\Z)", re.DOTALL)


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
        """Each row's number and cells."""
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
