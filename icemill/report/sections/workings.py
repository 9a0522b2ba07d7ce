"""A formula's record, laid out to be redone by hand: the numbers put in, the steps, and the result."""

from collections.abc import Iterator

from icemill.report.document import QUIET, STRONG, Calculation, Row, row
from icemill.rules.working import Term, Working


def calculation(working: Working, heading: str = "") -> Calculation:
    """One working under its name and clause. ``heading`` sets it apart from others of that name."""
    title = f"{working.name} ({heading})" if heading else working.name
    return Calculation(title, str(working.citation), tuple(working_rows(working)))


def working_rows(working: Working, remark: str = "") -> Iterator[Row]:
    """Numbers are in the rule's units, as the formulas take them."""
    for term in working.terms:
        yield row(term.symbol, _quantity(term.number, term.unit), _origin(term))
    for step in working.steps:
        yield row(step.formula, _quantity(step.number, step.unit), "")
    yield row(working.formula, _quantity(working.number, working.unit), remark, tone=STRONG)
    yield from (row(note, tone=QUIET) for note in working.notes)


def _origin(term: Term) -> str:
    source = ", ".join(filter(None, (term.key, "default" if term.default else "")))
    return f"{term.meaning} ({source})" if term.meaning and source else term.meaning or source


def _quantity(number: float, unit: str) -> str:
    return f"{number:.6g}{'' if unit in ('', '°') else ' '}{unit}"
