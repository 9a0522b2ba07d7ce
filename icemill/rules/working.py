"""The record of one calculation, laid out as a surveyor would redo it.

A formula takes SI values and puts each on a `Sheet`, which hands it back in the rule's unit. The formula then
computes with those numbers, beside its own text, so the printed working and the result cannot come apart.
"""

import math
from dataclasses import dataclass
from typing import Self

from icemill.models.constants import DEGREE, KNOT, RPM

__all__ = ["Citation", "Step", "Term", "Working"]

# The units that rules write formulas in: each one's size in SI, and the name of that SI unit.
UNITS: dict[str, tuple[float, str]] = {
    "": (1.0, ""),
    "%": (0.01, ""),
    "m": (1.0, "m"),
    "mm": (1e-3, "m"),
    "m²": (1.0, "m^2"),
    "mm²": (1e-6, "m^2"),
    "cm³": (1e-6, "m^3"),
    "kg": (1.0, "kg"),
    "t": (1e3, "kg"),
    "kg·m²": (1.0, "kg*m^2"),
    "s": (1.0, "s"),
    "h": (3600.0, "s"),
    "Hz": (1.0, "Hz"),
    "°": (DEGREE, "rad"),
    "°/s": (DEGREE, "rad/s"),
    "rev/s": (math.tau, "rad/s"),
    "rpm": (RPM, "rad/s"),
    "m/s": (1.0, "m/s"),
    "kn": (KNOT, "m/s"),
    "m/s²": (1.0, "m/s^2"),
    "N": (1.0, "N"),
    "kN": (1e3, "N"),
    "MN": (1e6, "N"),
    "kN·m": (1e3, "N*m"),
    "MN·m": (1e6, "N*m"),
    "kN/m²": (1e3, "Pa"),
    "MPa": (1e6, "Pa"),
    "kW": (1e3, "W"),
}


class Given(float):
    """An SI number that remembers its case key and whether it is a default. Arithmetic on it gives a plain float."""

    key: str
    default: bool

    def __new__(cls, value: float, key: str = "", default: bool = False) -> Self:
        given = super().__new__(cls, value)
        given.key, given.default = key, default
        return given


@dataclass(frozen=True)
class Citation:
    """Where a formula stands."""

    rule: str  #: The rule book or paper.
    edition: str  #: Its edition.
    clause: str = ""  #: The clause, where it is known.

    def __str__(self) -> str:
        return f"{self.rule} {self.edition}, {self.clause}".strip(" ,")


@dataclass(frozen=True)
class Term:
    """A number put into a formula."""

    symbol: str  #: As the formula writes it.
    number: float  #: In `unit`.
    unit: str = ""  #: The rule's unit.
    meaning: str = ""  #: What it is, in words.
    key: str = ""  #: The case key that it came from, if any.
    default: bool = False  #: Whether the case left it to a default.

    def __str__(self) -> str:
        remarks = ", ".join(filter(None, (self.meaning, "default" if self.default else "")))
        return f"{self.symbol} = {format_quantity(self.number, self.unit)}" + (f" ({remarks})" if remarks else "")


@dataclass(frozen=True)
class Step:
    """One line of working."""

    formula: str  #: Such as ``e = EAR/Z``.
    number: float  #: Its outcome, in `unit`.
    unit: str = ""  #: The rule's unit.

    @property
    def symbol(self) -> str:
        """What the line defines: the text before its equals sign."""
        return self.formula.partition(" = ")[0]

    def __str__(self) -> str:
        return f"{self.formula} = {format_quantity(self.number, self.unit)}"


@dataclass(frozen=True, kw_only=True)
class Working:
    """One calculation, which prints as a surveyor would redo it."""

    name: str  #: What is calculated.
    citation: Citation  #: Where the formula stands.
    formula: str  #: The last formula.
    value: float  #: Its result, in `si_unit`.
    si_unit: str = ""  #: The SI unit.
    number: float  #: The same result, in `unit`.
    unit: str = ""  #: The rule's unit.
    terms: tuple[Term, ...] = ()  #: The numbers put in.
    steps: tuple[Step, ...] = ()  #: The lines between.
    notes: tuple[str, ...] = ()  #: Which branch applied, and each *Choice* and misprint that the result rests on.

    @property
    def symbol(self) -> str:
        """The result's symbol: the text before the formula's equals sign."""
        return self.formula.partition(" = ")[0]

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        lines = (*self.terms, *self.steps, *self.notes, Step(self.formula, self.number, self.unit))
        return "\n".join([f"{self.name} ({self.citation})", *(f"  {line}" for line in lines)])


class Sheet:
    """Collects the working of one formula while it is computed.

    >>> sheet = Sheet("Forward ice thrust", Citation("NR584", "R02", "2.5"))
    >>> F_f = sheet.put("F_f", 500e3, "kN", "forward blade force")
    >>> working = sheet.result("T_f = 1.1·F_f", 1.1 * F_f, "kN")
    >>> round(working.value)
    550000
    >>> print(working)
    Forward ice thrust (NR584 R02, 2.5)
      F_f = 500 kN (forward blade force)
      T_f = 1.1·F_f = 550 kN
    """

    def __init__(self, name: str, citation: Citation) -> None:
        self._name, self._citation = name, citation
        self._terms: list[Term] = []
        self._steps: list[Step] = []
        self._notes: list[str] = []

    def put(self, symbol: str, value: float, unit: str = "", meaning: str = "") -> float:
        """Record an SI value, and return it in the rule's ``unit``."""
        number = value / UNITS[unit][0]
        key, default = (value.key, value.default) if isinstance(value, Given) else ("", False)
        self._add(Term(symbol, number, unit, meaning, key, default))
        return number

    def include(self, working: Working) -> float:
        """Copy in another calculation as the steps before this one, and return its result in its rule's unit."""
        for term in working.terms:
            self._add(term)
        self._steps.extend(working.steps)
        self._notes.extend(working.notes)
        return self.step(working.formula, working.number, working.unit)

    def _add(self, term: Term) -> None:
        if term not in self._terms:
            self._terms.append(term)

    def step(self, formula: str, number: float, unit: str = "") -> float:
        """Record an intermediate result, which is already in the rule's ``unit``, and return it."""
        self._steps.append(Step(formula, float(number), unit))
        return number

    def note(self, text: str) -> None:
        """Record which branch applies, a *Choice*, or a misprint."""
        self._notes.append(text)

    def result(self, formula: str, number: float, unit: str = "") -> Working:
        """Close the sheet with its last formula, whose ``number`` is in the rule's ``unit``."""
        size, si_unit = UNITS[unit]
        return Working(
            name=self._name,
            citation=self._citation,
            formula=formula,
            value=float(number) * size,
            si_unit=si_unit,
            number=float(number),
            unit=unit,
            terms=tuple(self._terms),
            steps=tuple(self._steps),
            notes=tuple(self._notes),
        )


def format_quantity(number: float, unit: str) -> str:
    return f"{number:.6g}{'' if unit in ('', '°') else ' '}{unit}"


def factored(
    name: str, citation: Citation, factor: float, symbol: str, value: float, unit: str, result: str = "required"
) -> Working:
    """What a part must offer: ``factor`` times the SI ``value``, which the working shows in ``unit``.

    >>> factored("Static friction torque", Citation("NR584", "R02"), 1.3, "Q_peak", 1e5, "kN·m").formula
    'required = f·Q_peak'
    """
    sheet = Sheet(name, citation)
    number = sheet.put(symbol, value, unit)
    if factor == 1:
        return sheet.result(f"{result} = {symbol}", number, unit)
    return sheet.result(f"{result} = f·{symbol}", sheet.put("f", factor, "", "factor") * number, unit)


def allowed_stress(citation: Citation, symbol: str, strength: float, safety: float) -> Working:
    """The stress that a part may carry: its strength over a safety factor.

    >>> round(allowed_stress(Citation("NR584", "R02"), "σ_0.2", 390e6, 1.3).number)
    300
    """
    sheet = Sheet("Allowed stress", citation)
    strength = sheet.put(symbol, strength, "MPa", "strength")
    return sheet.result(f"σ_allowed = {symbol}/S", strength / sheet.put("S", safety, "", "safety factor"), "MPa")
