"""The columns of a maker's mass-elastic table, by every heading that they go under."""

import math
import re
from dataclasses import replace

from icemill.cases.tables.columns import Column, phrases
from icemill.cases.units import Kind
from icemill.cases.units.numbers import parse_ratio

_REFERRED = "referred, reduced, equivalent"
_SPRING = "spring, shaft"
_ONWARD = "to next, to next mass"

_MASS = "mass, absolute, abs, external"
_RIGID = re.compile(
    r"(?:torsionally )?(?:rigid(?:ly)?|stiff|solid|fixed|(?:dreh)?starr|rigide)(?: (?:joint|connection|coupling|link))?"
    r"|\+?(?:inf|infinite|infinity|∞|oo)",
    re.IGNORECASE,
)

# Each is a spring's key, and with "mass" before it a mass's.
DAMPING_RATIOS = ("damping ratio", "log decrement", "magnifier", "relative damping")
# Columns that are copied to a spring's key of the same name.
SPRING_DETAILS = ("outer diameter", "inner diameter", "tensile strength", *DAMPING_RATIOS)


def _is_rigid(cell: str) -> bool:
    return bool(_RIGID.fullmatch(cell.strip("(). ")))


def _rigid_stiffness(cell: str) -> float | None:
    return math.inf if _is_rigid(cell) else None


def _rigid_flexibility(cell: str) -> float | None:
    return 0.0 if _is_rigid(cell) and not re.search("inf|∞|oo", cell, re.IGNORECASE) else None


def _column(name: str, kind: Kind | None, aliases: str, before: str = "", after: str = "") -> Column:
    """An optional column whose name or aliases may have one of the words `before` and one of those `after`."""
    return Column(name, kind, phrases(f"{name}, {aliases}", before, after), required=False)


def _damping_ratios(name: str, kind: Kind, aliases: str, in_percent: str = "") -> tuple[Column, Column]:
    """One way to state damping as a ratio: the column for springs, and that for masses."""
    of_spring = _column(name, kind, aliases, f"{_SPRING}, internal, coupling")
    of_mass = [f"{owner} {one}" for owner in _MASS.split(", ") for one in phrases(f"{name}, {aliases}")]
    of_mass += [f"{one} {owner}" for owner in ("mass", "of mass") for one in phrases(f"{name}, {aliases}")]
    return (
        replace(of_spring, in_percent=phrases(in_percent, f"{_SPRING}, internal, coupling") if in_percent else ()),
        Column(
            f"mass {name}",
            kind,
            tuple(of_mass),
            required=False,
            in_percent=tuple(f"{owner} {in_percent}" for owner in _MASS.split(", ") if in_percent),
        ),
    )


INERTIA = _column(
    "inertia",
    Kind.INERTIA,
    "J, I, Ip, Jp, inertia moment, theta, θ, MOI, moment of inertia, mass, "
    "WR2, WK2, Massenträgheitsmoment, Trägheitsmoment",
    before=f"mass, polar, {_REFERRED}",
)
STIFFNESS = _column(
    "stiffness", Kind.STIFFNESS, "k, kt, c, ct, spring constant, spring rate, Steifigkeit, Drehsteifigkeit",
    before=f"torsional, dynamic, {_SPRING}, {_REFERRED}", after=_ONWARD,
)  # fmt: skip
FLEXIBILITY = _column(
    "flexibility", Kind.FLEXIBILITY, "compliance, elasticity, e, 1/k, Nachgiebigkeit",
    before=f"torsional, {_SPRING}, {_REFERRED}", after=_ONWARD,
)  # fmt: skip

# Where two share a heading, its unit decides, and otherwise the earlier wins.
COLUMNS = (
    _column("name", None, "description, designation, Bezeichnung", before="mass, part, element, component"),
    _column("label", None, "mass, element, item, part, component"),
    _column("number", None, "no, nr, #, node, station, index, id, pos", before="mass, node, station, item, element"),
    _column("from", None, "from mass, from node, parent"),
    _column("to", None, "to mass, to node, next, next mass, connected to, connects to, joined to"),
    _column("spring name", None, "spring, shaft, shaft name"),
    _column("spring kind", None, "shaft kind"),
    INERTIA,
    replace(STIFFNESS, worded=_rigid_stiffness),
    replace(FLEXIBILITY, worded=_rigid_flexibility),
    _column("gd2", Kind.GD2, "PD2, flywheel effect, Schwungmoment", before=_REFERRED),
    replace(
        _column(
            "gear ratio",
            Kind.NUMBER,
            "ratio, i, reduction, reduction ratio, transmission ratio, gearbox ratio, Übersetzung",
        ),
        worded=parse_ratio,
    ),
    replace(_column("speed ratio", Kind.NUMBER, "relative speed, speed factor, rpm ratio"), worded=parse_ratio),
    _column("speed", Kind.SHAFT_SPEED, "n, Drehzahl", before="shaft, nominal, rated"),
    _column("mass damping", Kind.DAMPING, "absolute damping, abs damping, external damping, damping to ground"),
    _column("spring damping", Kind.DAMPING, "shaft damping, relative damping, rel damping, internal damping"),
    _column("outer diameter", Kind.LENGTH, "diameter, dia, OD, do, da, d, Ø, outside diameter, outer dia", _SPRING),
    _column("inner diameter", Kind.LENGTH, "bore, ID, di, inside diameter, inner dia, bore diameter", _SPRING),
    _column("damping", Kind.DAMPING, "c, b, d, damping coefficient, Dämpfung"),
    *_damping_ratios("damping ratio", Kind.FRACTION, "zeta, ζ, critical damping ratio", in_percent="damping"),
    *_damping_ratios("log decrement", Kind.NUMBER, "logarithmic decrement"),
    *_damping_ratios("magnifier", Kind.NUMBER, "dynamic magnifier"),
    *_damping_ratios("relative damping", Kind.NUMBER, "psi, ψ, rel damping"),
    _column("length", Kind.LENGTH, "L", before=_SPRING),
    _column("tensile strength", Kind.PRESSURE, "UTS, Rm"),
    _column("weight", Kind.MASS, "mass"),  # known only so that it is not taken for the column of names
)
