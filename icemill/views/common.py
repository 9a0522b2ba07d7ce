"""What several kinds of result show alike: the springs' peak torques, a drive's limit, and a formula's working."""

from collections.abc import Iterator, Sequence
from typing import Any

from icemill.results.base import FAIL, NOT_CHECKED, PASS, Basis, Default
from icemill.rules.working import Working, format_quantity
from icemill.views.parts import Calculation
from icemill.views.tables import Column, Row, Table, TextRow, Tone, decimals
from icemill.views.units import number, show_si, show_utilisation

TONES = {PASS: "", FAIL: Tone.BAD, NOT_CHECKED: Tone.DOUBTFUL}


def torque_in_brief(torque: float, unit: str) -> str:
    """A viscous damper has no elastic torque, and gets a dash."""
    return number(torque or None, unit, decimals=1)


SPRING = Column("Spring", "name", csv="spring")
Q_PEAK = Column("Q_peak", "q_peak", "kN·m", brief=torque_in_brief)
Q_AMAX = Column("Q_Amax", "q_amax", "kN·m", brief=torque_in_brief)
SHEAR_STRESS = Column("Shear stress", "shear_stress", "MPa", brief=decimals(1), csv="shear stress [MPa]")
UTILISATION = Column(
    "Utilisation",
    "utilisation",
    form=lambda share, _: show_utilisation(share, 3),
    brief=lambda share, _: show_utilisation(share),
    csv="utilisation",
)


def spring_table(
    caption: str, springs: Sequence[Row], columns: Sequence[Column], most: int, rest: str, **options: Any
) -> Table:
    """A row to each spring. The summary keeps the ``most`` loaded, in the line's order, and says where the rest are."""
    places = sorted(range(len(springs)), key=lambda place: -springs[place].referred_q_peak)[:most]
    note = f"These are the {most} most loaded of {len(springs)}. {rest}"
    return Table(caption, springs, columns, summary_rows=sorted(places), summary_note=note, **options)


def limit_in_words(overtorque: float, basis: Basis, places: int) -> str:
    """A drive with a maker's torque curve can be at its limit well below this figure, so the words say so."""
    has_curve = any(key.partition(".")[2].startswith("torque_curve") for key in basis.case)
    return f"{overtorque:.{places}f}{' at the top of its torque curve' if has_curve else ''}"


def default_in_words(default: Default) -> str:
    """The key, the value taken for it, and why."""
    return f"{default.key} = {show_si(default.value, default.unit)}" + (default.why and f" ({default.why})")


def calculation(working: Working, heading: str = "") -> Calculation:
    """One working under its name and clause. ``heading`` sets it apart from others of that name."""
    title = f"{working.name} ({heading})" if heading else working.name
    return Calculation(title, str(working.citation), tuple(working_rows(working)))


def working_rows(working: Working, remark: str = "") -> Iterator[TextRow]:
    """The numbers put in, the steps and the result, in the rule's units, so that it can be redone by hand."""
    for term in working.terms:
        source = ", ".join(filter(None, (term.key, "default" if term.default else "")))
        origin = f"{term.meaning} ({source})" if term.meaning and source else term.meaning or source
        yield TextRow((term.symbol, format_quantity(term.number, term.unit), origin))
    for step in working.steps:
        yield TextRow((step.formula, format_quantity(step.number, step.unit), ""))
    yield TextRow((working.formula, format_quantity(working.number, working.unit), remark), Tone.STRONG)
    yield from (TextRow((note,), Tone.QUIET) for note in working.notes)
