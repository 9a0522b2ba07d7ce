"""Every value of the case, and every default that a study relied on."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from icemill.report.document import MARKED, Block, Paragraph, Row, Table, row
from icemill.results.approval import ApprovalResult
from icemill.views.units import convert, show_si

_ENTRY = re.compile(r"(.*?\.\d+)\.(.+)")
_MOST_VALUES = 40
_HEADINGS, _WIDTHS = ("Key", "Source", "Value", "Meaning"), (37.0, 9.0, 20.0, 56.0)
_LONGEST_BESIDE_A_MEANING = 40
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
        yield Table(f"Inputs: {name.replace('_', ' ')}", _HEADINGS, tuple(listed), (False,) * len(_HEADINGS), _WIDTHS)


def _given(result: ApprovalResult) -> Iterator[Row]:
    """A row to each key, but only one to each entry of a list such as the masses."""
    entries = defaultdict(list)
    for key, setting in result.basis.case.items():
        if key.partition(".")[0] in _ELSEWHERE:
            continue
        value = _shown(key, setting.value, setting.unit)
        if entry := _ENTRY.fullmatch(key):
            entries[entry[1]].append(f"{entry[2]} = {value}")
        elif len(value) > _LONGEST_BESIDE_A_MEANING or not result.meanings.get(key):
            yield row(key, "given", value)
        else:
            yield row(key, "given", value, result.meanings[key])
    for key, values in entries.items():
        yield row(key, "given", "; ".join(sorted(values, key=lambda value: not value.startswith("name = "))))


def _defaults(result: ApprovalResult) -> Iterator[Row]:
    for one in result.basis.defaults:
        why = one.why and f"Default: {one.why.removeprefix('Choice: ')}"
        meaning = ". ".join(filter(None, (result.meanings.get(one.key), why)))
        yield row(one.key, "default", _shown(one.key, one.value, one.unit), meaning, tone=MARKED)


def _shown(key: str, value: Any, unit: str) -> str:
    """In the usual unit, but a steering rate is not in rpm, a bearing's life in seconds, or a damper's heat in MW."""
    if isinstance(value, tuple) and len(value) > _MOST_VALUES:
        return f"{show_si(value[:_MOST_VALUES], unit)}, … ({len(value)} values)"
    if isinstance(value, float) and unit == "rad/s" and key.endswith("rate"):
        return f"{convert(value, '°'):.6g} °/s"
    if isinstance(value, float) and unit == "s" and key.endswith("life"):
        return f"{convert(value, 'h'):.6g} h"
    if isinstance(value, float) and unit == "W" and value < 1e6:
        return f"{convert(value, 'kW'):.6g} kW"
    return show_si(value, unit)
