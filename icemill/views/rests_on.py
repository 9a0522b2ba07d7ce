"""The table of what an answer rests on, with which a transit and a sizing end."""

from collections.abc import Mapping, Sequence

from icemill.results.rests_on import Dependence
from icemill.views.parts import BREAK, Parts
from icemill.views.tables import REPORT, Column, Table, csv_table, field_columns
from icemill.views.units import number, show, usual_unit

_CAPTION = "What this rests on: each uncertain input over its plausible range, with the others as they are"


def rests_on(found: Sequence[Dependence], notes: Sequence[str], names: Mapping[str, str]) -> Parts:
    """A row to each input under its quantity, whose label is in `names`, and then the notes."""
    first = {one.quantity: one for one in reversed(found)}

    def heading(one: Dependence) -> str:
        return f"{names[one.quantity]} {_figure(one, one.at_value)}" if first[one.quantity] is one else ""

    columns = (
        Column("Answer", heading),
        Column("Input", "key"),
        Column("Low", lambda one: _setting(one, one.low)),
        Column("High", lambda one: _setting(one, one.high)),
        Column("At low", lambda one: _at_end(one, one.at_low, one.outcome_low)),
        Column("At high", lambda one: _at_end(one, one.at_high, one.outcome_high)),
        Column("Why this range", "why", outputs=REPORT),
    )
    yield BREAK, Table(_CAPTION, found, columns, titled=True), *notes
    yield csv_table("rests-on", found, field_columns(Dependence))


def _setting(one: Dependence, value: float) -> str:
    unit = usual_unit(one.key_unit)
    text = f"{float(number(value, unit, digits=3)):g}"
    return text + unit if unit in ("", "°") else f"{text} {unit}"


def _figure(one: Dependence, value: float | None) -> str:
    unit = usual_unit(one.quantity_unit)
    return "none" if value is None else show(value, unit, decimals=None if unit else 2)


def _at_end(one: Dependence, value: float | None, outcome: str) -> str:
    """With the outcome, if it is not the case's own."""
    if outcome in (one.outcome, ""):
        return _figure(one, value)
    return outcome if value is None else f"{_figure(one, value)} ({outcome})"
