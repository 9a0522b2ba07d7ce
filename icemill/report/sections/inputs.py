"""Every value of the case, and every default that a study relied on."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from icemill.report.document import DOUBTFUL, Block, Paragraph, Row, row, table
from icemill.results.approval import ApprovalResult
from icemill.results.display import show_si

_ENTRY = re.compile(r"(.*?\.\d+)\.(.+)")
_MOST_VALUES = 40
# They stand in the basis, or set up a study that is no part of the report.
_ELSEWHERE = ("format", "name", "project", "sweep")


def blocks(result: ApprovalResult) -> Iterator[Block]:
    yield Paragraph(
        "Values are named by their keys in the case file. A row marked “default” is not in the case: icemill took "
        "that value, and a result relies on it. inputs.csv has all values in SI units, in full."
    )
    rows = defaultdict(list)
    for one in (*_given(result), *_defaults(result)):
        rows[one.cells[0].partition(".")[0]].append(one)
    for name, listed in rows.items():
        yield from table(f"Inputs: {name.replace('_', ' ')}", ("Key", "Value", "Source", "Meaning"), listed)


def _given(result: ApprovalResult) -> Iterator[Row]:
    """A row to each key, but only one to each entry of a list such as the masses."""
    entries = defaultdict(list)
    for key, setting in result.basis.case.items():
        if key.partition(".")[0] in _ELSEWHERE:
            continue
        value = _shown(setting.value, setting.unit)
        if entry := _ENTRY.fullmatch(key):
            entries[entry[1]].append(f"{entry[2]} = {value}")
        else:
            yield row(key, value, "given", result.meanings.get(key, ""))
    yield from (row(key, "; ".join(values), "given", "") for key, values in entries.items())


def _defaults(result: ApprovalResult) -> Iterator[Row]:
    for one in result.basis.defaults:
        meaning = ". ".join(filter(None, (result.meanings.get(one.key), one.why and f"Taken as: {one.why}")))
        yield row(one.key, _shown(one.value, one.unit), "default", meaning, tone=DOUBTFUL)


def _shown(value: Any, unit: str) -> str:
    if isinstance(value, tuple) and len(value) > _MOST_VALUES:
        return f"{show_si(value[:_MOST_VALUES], unit)}, … ({len(value)} values)"
    return show_si(value, unit)
