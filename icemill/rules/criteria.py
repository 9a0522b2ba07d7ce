"""Safety factors and clause numbers of the component checks, for each rule set."""

from collections.abc import Mapping
from dataclasses import dataclass

from icemill.rules import vibration_limits
from icemill.rules.classes import FSICR, NR584, RuleSet
from icemill.rules.working import Citation

Knees = tuple[float, float, float]

_NR584_CLAUSES = {
    "blade": "Sec 3, 3.3",
    "hub": "Sec 3, 3.4 and 3.5",
    "shaftline": "Sec 3, 3.6",
    "pyramid": "Sec 3, 2.4 and 3.4 to 3.6",
    "thruster": "Sec 5 and 6",
    "steering": "Sec 5",
    "scantlings": "Sec 2",
}


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What a rule set asks of components.

    *Choice:* the FSICR gives safety factors for the hub and the shaftline, but no formulas. Those of NR584 are used
    with the FSICR's factors on yield and fatigue, and each citation says so.
    """

    citations: Mapping[str, Citation]
    # On yield under ice loads: in a plain shaft or the pitch mechanism, and at a shaft's notch.
    yield_safety: float
    notch_safety: float
    fatigue_safety: float
    # The safety factors at the three knees of each S-N curve that a shaft must satisfy.
    knee_safeties: tuple[Knees, ...]
    keys_allowed: bool
    # Whether a shaft takes blade failure as axial, bending and torsional loads together.
    combined_blade_failure: bool
    # γ_ε1·γ_ε2 for a blade, where the rule fixes the product.
    scatter_and_size: float | None


def _borrowed(subject: str) -> Citation:
    return FSICR.at(f"Ch 6, by the method of {NR584.at(_NR584_CLAUSES[subject])}")


_NR584_CITATIONS = {subject: NR584.at(clause) for subject, clause in _NR584_CLAUSES.items()} | {
    "vibration": vibration_limits.CITATION,
    "maker": vibration_limits.MAKERS_LIMIT,
}

CRITERIA: Mapping[RuleSet, Criteria] = {
    NR584: Criteria(
        citations=_NR584_CITATIONS,
        yield_safety=1.5,
        notch_safety=1.0,
        fatigue_safety=1.5,
        knee_safeties=((1.25, 1.6, 1.8), (1.5, 1.5, 1.5)),
        keys_allowed=False,
        combined_blade_failure=False,
        scatter_and_size=None,
    ),
    FSICR: Criteria(
        citations=_NR584_CITATIONS
        | {subject: _borrowed(subject) for subject in ("hub", "shaftline", "pyramid")}
        | {"blade": FSICR.at("Ch 6"), "thruster": FSICR.cite("thruster"), "power": FSICR.at("3.2")},
        yield_safety=1.3,
        notch_safety=1.3,
        fatigue_safety=1.5,
        knee_safeties=((1.5, 1.5, 1.5),),
        keys_allowed=True,
        combined_blade_failure=True,
        scatter_and_size=0.67,
    ),
}


def cite(rules: RuleSet, subject: str) -> Citation:
    """Where a rule set treats a subject, such as blade, hub, shaftline, pyramid, thruster or vibration.

    >>> print(cite(FSICR, "shaftline"))
    FSICR 2021, Ch 6, by the method of NR584 R02 (2026), Sec 3, 3.6
    """
    return CRITERIA[rules].citations[subject]
