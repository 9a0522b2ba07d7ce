"""CSV that a spreadsheet opens as it was meant: numbers in full, and text that is never run as a formula."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from icemill.results.plain import plain

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """Columns of equal length under their headings. None, NaN and infinity are empty cells.

    The encoding is UTF-8 with a byte-order mark, without which Excel misreads names such as "вал".
    """
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows(zip(*(map(_cell, plain(column)) for column in columns.values()), strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: Any) -> Any:
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return value
