"""Standard materials by name, with their specified minimum strengths, which are what the rules compute with.

Blade alloys, forgings and hull steels are those of IACS UR W24 Table 2, W27 Table 2, W7 Table 4 and W11. W27 lacks
13Cr6Ni, which is given 13Cr4Ni's strengths. Bolts and irons have not been checked against their standards' own texts,
only against published tables that the manual names. The blade alloys' fatigue strengths σ_exp, at 10⁸ cycles in sea
water, are those of NR584 Sec 3, Tab 13 and UR I3 Table 15. The FSICR has none.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from icemill.models.constants import MEGAPASCAL

__all__ = ["MATERIALS", "Material", "find_material"]

Family = Literal["bronze", "stainless steel", "carbon steel", "alloy steel", "cast iron"]


@dataclass(frozen=True)
class Material:
    """A grade of metal."""

    name: str  #: Its usual name.
    family: Family  #: "bronze", "stainless steel", "carbon steel", "alloy steel" or "cast iron".
    yield_strength: float | None  #: σ_0.2, in Pa. Grey cast iron has none.
    tensile_strength: float  #: σ_u, in Pa.
    source: str  #: The standard that specifies it.
    fatigue_strength: float | None = None  #: σ_exp, in Pa. Only blade alloys have one.
    unprotected_loss: float = 0.0  #: What comes off σ_exp where the blade has no galvanic protection, in Pa.
    aliases: tuple[str, ...] = ()  #: Its other names.

    @property
    def basis(self) -> str:
        """What a result says of a strength that it takes from this grade."""
        if self.name == "13Cr6Ni":
            return f"13Cr4Ni's figure, as {self.source} lacks 13Cr6Ni; check it against the drawing"
        if self in (*_BOLTS, *_IRONS):
            return f"the figure for {self.name}, not checked against {self.source} itself"
        return f"the minimum for {self.name} in {self.source}"


def _blade(
    name: str, family: Family, proof: float, tensile: float, fatigue: float, *aliases: str, loss: float = 0.0
) -> Material:
    source = "IACS UR W24" if family == "bronze" else "IACS UR W27"
    return Material(
        name, family, proof * MEGAPASCAL, tensile * MEGAPASCAL, source, fatigue * MEGAPASCAL, loss * MEGAPASCAL, aliases
    )


def _grade(name: str, family: Family, proof: float, tensile: float, source: str, *aliases: str) -> Material:
    return Material(name, family, proof * MEGAPASCAL, tensile * MEGAPASCAL, source, aliases=aliases)


BLADE_MATERIALS = (
    _blade("CU1", "bronze", 175, 440, 84, "Mn bronze", "manganese bronze"),
    _blade("CU2", "bronze", 175, 440, 84, "Ni-Mn bronze", "nickel-manganese bronze"),
    _blade("CU3", "bronze", 245, 590, 120, "Ni-Al bronze", "nickel-aluminium bronze", "nickel-aluminum bronze", "NAB"),
    _blade("CU4", "bronze", 275, 630, 113, "Mn-Al bronze", "manganese-aluminium bronze", "manganese-aluminum bronze"),
    _blade("12Cr1Ni", "stainless steel", 440, 590, 144, loss=30),
    _blade("13Cr4Ni", "stainless steel", 550, 750, 156),
    _blade("13Cr6Ni", "stainless steel", 550, 750, 156),
    _blade("16Cr5Ni", "stainless steel", 540, 760, 168),
    _blade("19Cr10Ni", "stainless steel", 180, 440, 132, "19Cr11Ni"),
)

_FORGINGS = (
    *(_grade(f"C-Mn {rm}", "carbon steel", rm / 2, rm, "IACS UR W7") for rm in range(400, 761, 40)),
    *(
        _grade(f"alloy {rm}", "alloy steel", proof, rm, "IACS UR W7")
        for proof, rm in ((360, 600), (420, 700), (480, 800), (630, 900), (700, 1000), (770, 1100))
    ),
)

_BOLTS = (
    _grade("8.8", "carbon steel", 640, 800, "ISO 898-1", "class 8.8"),
    _grade("10.9", "alloy steel", 900, 1000, "ISO 898-1", "class 10.9"),
    _grade("12.9", "alloy steel", 1080, 1200, "ISO 898-1", "class 12.9"),
    _grade("A4-70", "stainless steel", 450, 700, "ISO 3506-1"),
    _grade("A4-80", "stainless steel", 600, 800, "ISO 3506-1"),
)

_IRONS = (
    Material("GJL-250", "cast iron", None, 250 * MEGAPASCAL, "EN 1561", aliases=("EN-GJL-250",)),
    _grade("GJS-400", "cast iron", 250, 400, "EN 1563", "EN-GJS-400-15"),
)

_HULL_STEELS = (
    _grade("hull 235", "carbon steel", 235, 400, "IACS UR W11", "mild steel"),
    *(
        _grade(f"hull {proof}", "carbon steel", proof, rm, "IACS UR W11", *(f"{g}H{level}" for g in "ADE"))
        for proof, rm, level in ((315, 440, 32), (355, 490, 36), (390, 510, 40))
    ),
)

MATERIALS = (*BLADE_MATERIALS, *_FORGINGS, *_BOLTS, *_IRONS, *_HULL_STEELS)


def _spelling(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


_BY_SPELLING = {_spelling(name): grade for grade in MATERIALS for name in (grade.name, *grade.aliases)}


def find_material(name: str) -> Material:
    """The standard material of a name, whatever its letter case, spaces and hyphens. It names its own source.

    Args:
        name: A name or an alias of one of `MATERIALS`.

    >>> find_material("ni-al bronze").name, find_material("Cu 3").tensile_strength
    ('CU3', 590000000.0)
    """
    if found := _BY_SPELLING.get(_spelling(name)):
        return found
    near = get_close_matches(_spelling(name), _BY_SPELLING, n=1)
    hint = f' Did you mean "{_BY_SPELLING[near[0]].name}"?' if near else ""
    raise ValueError(
        f'"{name}" is not a standard material.{hint} Name one of {", ".join(grade.name for grade in MATERIALS)}; '
        "or leave the name out and give the strengths"
    )
