"""The columns of a maker's mass-elastic table, by the headings that they go under."""

from itertools import product

from icemill.cases.tables import Column
from icemill.cases.units import Kind


def _column(name: str, kind: Kind | None, aliases: str, before: str = "", after: str = "") -> Column:
    """An optional column whose name or aliases may have one of the words `before` and one of those `after`."""
    names = product(("", *before.split(", ")), (name, *aliases.split(", ")), ("", *after.split(", ")))
    return Column(name, kind, tuple(dict.fromkeys(" ".join(words).strip() for words in names)), required=False)


_REFERRED = "referred, reduced, equivalent"
_SPRING = "spring, shaft"
_ONWARD = "to next, to next mass"

INERTIA = _column(
    "inertia",
    Kind.INERTIA,
    "J, I, Ip, theta, θ, MOI, moment of inertia, mass, WR2, WK2, Massenträgheitsmoment, Trägheitsmoment",
    before=f"mass, polar, {_REFERRED}",
)
STIFFNESS = _column(
    "stiffness", Kind.STIFFNESS, "k, kt, c, ct, spring constant, Steifigkeit, Drehsteifigkeit",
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
    STIFFNESS,
    FLEXIBILITY,
    _column("gd2", Kind.GD2, "PD2, flywheel effect, Schwungmoment", before=_REFERRED),
    _column("gear ratio", Kind.NUMBER, "ratio, i, reduction, reduction ratio, Übersetzung"),
    _column("speed ratio", Kind.NUMBER, "relative speed, speed factor, rpm ratio"),
    _column("speed", Kind.SHAFT_SPEED, "n, Drehzahl", before="shaft, nominal, rated"),
    _column("mass damping", Kind.DAMPING, "absolute damping, abs damping, external damping, damping to ground"),
    _column("spring damping", Kind.DAMPING, "shaft damping, relative damping, rel damping, internal damping"),
    _column("outer diameter", Kind.LENGTH, "diameter, dia, OD, do, da, d, Ø, outside diameter, outer dia", _SPRING),
    _column("inner diameter", Kind.LENGTH, "bore, ID, di, inside diameter, inner dia, bore diameter", _SPRING),
    _column("damping", Kind.DAMPING, "c, b, d, damping coefficient, Dämpfung"),
    _column("damping ratio", Kind.FRACTION, "zeta, ζ"),
    _column("log decrement", Kind.NUMBER, "logarithmic decrement"),
    _column("magnifier", Kind.NUMBER, "dynamic magnifier"),
    _column("relative damping", Kind.NUMBER, "psi, ψ, rel damping"),
    _column("length", Kind.LENGTH, "L", before=_SPRING),
    _column("tensile strength", Kind.PRESSURE, "UTS, Rm"),
    _column("weight", Kind.MASS, "mass"),  # known only so that it is not taken for the column of names
)

# Columns that are copied to a spring's key of the same name.
SPRING_DETAILS = (
    "outer diameter",
    "inner diameter",
    "tensile strength",
    "damping ratio",
    "log decrement",
    "magnifier",
    "relative damping",
)
