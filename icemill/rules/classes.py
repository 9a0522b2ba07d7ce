"""Rule sets, ice classes and the safety factors of the component checks, as data in SI.

A polar class follows IACS UR I3, or for a thruster Bureau Veritas NR584, which has the same propeller loads. IA Super
to IC follow the Finnish-Swedish Ice Class Rules (FSICR). Whatever differs between them is a field of `RuleSet` or of
`Criteria`, so each formula is written once.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from icemill.rules.clauses import CLAUSES, ELSEWHERE, NO_FORMULA
from icemill.rules.working import Citation, Sheet

__all__ = ["FSICR", "ICE_CLASSES", "NR584", "UR_I3", "IceClass", "RuleSet", "design_class", "for_shaftline"]


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    """One rule book, `NR584`, `UR_I3` or `FSICR`, and the points on which it differs from the others."""

    name: str  #: Its short name.
    edition: str  #: The edition that is followed.
    title: str  #: Its full name.
    polar: bool  #: Whether it is for the polar classes.
    clauses: Mapping[str, str] = field(compare=False, repr=False)  #: The clause of each subject.
    large_at_limit: bool  #: Whether a diameter exactly at its limit takes the large propeller's formula.
    icebreaker_force_factor: float  #: On an icebreaker's F_b.
    icebreaker_count_factor: float  #: On an icebreaker's N_ice.
    #: Q_max's factor for a large propeller (open, ducted), where the rule rounds 1.9 k.
    rounded_torque_factors: tuple[float, float] | None
    #: Whether a bow propeller, or running stern first, counts as many loads as pulling.
    leading_counts_as_pulling: bool
    #: Whether blade load case 5 is for every fixed pitch, and not for those that reverse.
    trailing_edge_case_by_pitch: bool
    outermost_failure_section: float | None  #: The outermost r/R at which a blade may fail. None: the root alone.
    nozzle_contact_share: float  #: The height of ice on a nozzle's edge, as a share of H_ice.
    #: Whether a first blade-order resonance there bars the simplified torque.
    resonance_barred_in_operating_range: bool
    end_cap_radius_limited: bool = True  #: Whether the block's thickness limits an end cap's equivalent radius.

    def at(self, clause: str) -> Citation:
        """A citation of this edition.

        Args:
            clause: Such as "Sec 3, 2.5".
        """
        return Citation(self.name, self.edition, clause)

    def cite(self, subject: str) -> Citation:
        """Where this edition treats a subject. Where it gives no formula, or is silent, the rule that is used instead.

        Args:
            subject: One of those in `clauses`, such as "ice_thrust".

        >>> print(FSICR.cite("clutch"))
        FSICR 2021, 6.6.4, by the method of IACS UR I3 Rev.2, 6.5.6
        """
        if subject in ELSEWHERE:
            return ELSEWHERE[subject]
        clause = self.clauses[subject]
        if _has_formula(clause):
            return self.at(clause)
        lender = next(rules for rules in (UR_I3, NR584, FSICR) if _has_formula(rules.clauses[subject]))
        method = lender.cite(subject)
        return self.at(f"{clause.removesuffix(NO_FORMULA)}, by the method of {method}") if clause else method


def _has_formula(clause: str) -> bool:
    return bool(clause) and not clause.endswith(NO_FORMULA)


def _clauses(column: int) -> dict[str, str]:
    return {subject: row[column] for subject, row in CLAUSES.items()}


NR584 = RuleSet(
    name="NR584",
    edition="R02 (2026)",
    title="Bureau Veritas NR584, after IACS UR I3 Rev.2",
    polar=True,
    clauses=_clauses(0),
    large_at_limit=True,
    icebreaker_force_factor=1.1,
    icebreaker_count_factor=3.0,
    rounded_torque_factors=None,
    leading_counts_as_pulling=False,
    trailing_edge_case_by_pitch=False,
    outermost_failure_section=0.5,
    nozzle_contact_share=1.0,
    resonance_barred_in_operating_range=False,
)

UR_I3 = replace(
    NR584,
    name="IACS UR I3",
    edition="Rev.2",
    title="IACS UR I3, Machinery Requirements for Polar Class Ships",
    clauses=_clauses(1),
)

FSICR = RuleSet(
    name="FSICR",
    edition="2021",
    title="Finnish-Swedish Ice Class Rules",
    polar=False,
    clauses=_clauses(2),
    large_at_limit=False,
    icebreaker_force_factor=1.0,
    icebreaker_count_factor=1.0,
    rounded_torque_factors=(20.7, 14.6),
    leading_counts_as_pulling=True,
    trailing_edge_case_by_pitch=True,
    outermost_failure_section=None,
    nozzle_contact_share=2 / 3,
    resonance_barred_in_operating_range=True,
    end_cap_radius_limited=False,
)


@dataclass(frozen=True, kw_only=True)
class IceClass:
    """The figures that the rules tabulate for one ice class. `ICE_CLASSES` has each by its name.

    Misprint: NR584 gives PC6 a block of 8760 kg. The geometry behind every other mass gives 8670 kg, as the FSICR does.
    """

    name: str  #: "PC1" to "PC7", "IA Super", "IA", "IB" or "IC".
    rules: RuleSet  #: Its rule book. A polar class has `NR584`, and `for_shaftline` gives it `UR_I3`.
    ice_thickness: float  #: H, in m.
    strength_index: float  #: S_ice.
    reference_loads: float  #: N_class, the number of ice loads on a blade at 1 rev/s.
    torque_factor_open: float  #: k of Q_max for an open propeller, in the formula's kN·m, m and rev/s.
    torque_factor_ducted: float  #: The same for a ducted one.
    block_mass: float  #: m_ice of the block that strikes a thruster, in kg.
    impact_magnification: float  #: C_DMI.
    impact_speed_main: float  #: Of that block in the main direction, in m/s.
    impact_speed_reversing: float  #: When reversing, in m/s.
    impact_speed_sheltered_side: float  #: On the side of an aft centre unit, in m/s.
    impact_speed_side: float  #: On the side of any other, in m/s.
    ridge_thickness: float  #: H_r, in m.
    ridge_speed_bow_first: float  #: Into a ridge, in m/s.
    ridge_side_speed_bow_first: float  #: The same for a lateral load, in m/s.
    ridge_speed_stern_first: float  #: Into a ridge with the thruster first, in m/s.
    ridge_side_speed_stern_first: float  #: The same for a lateral load, in m/s.
    #: Of a forced turn that the relief valves must pass, in rad/s. Polar classes only.
    steering_relief_speed: float | None
    least_tip_depth: float | None  #: A propeller whose top is shallower than this, in m, is designed as IA.


_NAMES = ("PC1", "PC2", "PC3", "PC4", "PC5", "PC6", "PC7", "IA Super", "IA", "IB", "IC")
_TABLE: dict[str, tuple[float, ...]] = {
    "ice_thickness": (4, 3.5, 3, 2.5, 2, 1.75, 1.5, 1.75, 1.5, 1.2, 1.0),
    "strength_index": (1.2, 1.1, 1.1, 1.1, 1.1, 1, 1, 1, 1, 1, 1),
    "reference_loads": (21e6, 17e6, 15e6, 13e6, 11e6, 9e6, 6e6, 9e6, 6e6, 3.4e6, 2.1e6),
    "torque_factor_open": (14.7, 14.7, 14.7, 14.7, 14.7, 10.9, 10.9, 10.9, 10.9, 10.9, 10.9),
    "torque_factor_ducted": (10.4, 10.4, 10.4, 10.4, 10.4, 7.7, 7.7, 7.7, 7.7, 7.7, 7.7),
    "block_mass": (103530, 69360, 43680, 25280, 12940, 8670, 5460, 8670, 5460, 2800, 1600),
    "impact_magnification": (1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.2, 1.3, 1.2, 1.1, 1.0),
    "impact_speed_main": (11.5, 10.75, 9.6, 8.4, 7.2, 6, 5, 6, 5, 5, 5),
    "impact_speed_reversing": (7.5, 7, 6.25, 5.5, 4.7, 4, 3, 4, 3, 3, 3),
    "impact_speed_sheltered_side": (3.5, 3.25, 3.25, 3, 3, 3, 2, 3, 2, 2, 2),
    "impact_speed_side": (4.5, 4.25, 4, 4, 4, 4, 3, 4, 3, 3, 3),
    "ridge_thickness": (21, 17, 14, 12, 10, 8, 8, 8, 8, 6.5, 5),
    "ridge_speed_bow_first": (7, 6, 5.5, 5, 4.5, 4, 2, 4, 2, 2, 2),
    "ridge_side_speed_bow_first": (3.5, 3, 2.75, 2.5, 2.25, 2, 1, 2, 1, 1, 1),
    "ridge_speed_stern_first": (8, 7, 6.75, 6.5, 6.25, 6, 4, 6, 4, 4, 4),
    "ridge_side_speed_stern_first": (4.5, 3.5, 3.4, 3.25, 3, 3, 2, 3, 2, 2, 2),
}
_RELIEF_SPEEDS = dict(zip(_NAMES[:7], map(math.radians, (10, 10, 7.5, 7.5, 7.5, 6, 6)), strict=True))
_LEAST_TIP_DEPTHS = {"IB": 0.6, "IC": 0.4}

ICE_CLASSES: Mapping[str, IceClass] = {
    name: IceClass(
        name=name,
        rules=NR584 if name.startswith("PC") else FSICR,
        steering_relief_speed=_RELIEF_SPEEDS.get(name),
        least_tip_depth=_LEAST_TIP_DEPTHS.get(name),
        **{quantity: float(row[column]) for quantity, row in _TABLE.items()},
    )
    for column, name in enumerate(_NAMES)
}


def design_class(ice_class: IceClass, *, diameter: float, depth: float) -> IceClass:
    """The class to design the plant to: the ship's, or IA where an IB or IC propeller's top is under 0.6 or 0.4 m deep.
    Source: FSICR 6.5 and Table 4-1.

    Args:
        ice_class: The ship's class.
        diameter, depth: The propeller's diameter, and the shaft's depth at the lower ice waterline, in m.

    >>> design_class(ICE_CLASSES["IB"], diameter=4.0, depth=2.5).name
    'IA'
    """
    # Rounded, so that a tip at exactly the limit is not made shallower by binary fractions.
    tip_depth = round(depth - diameter / 2, 9)
    if ice_class.least_tip_depth is not None and tip_depth < ice_class.least_tip_depth:
        return ICE_CLASSES["IA"]
    return ice_class


def for_shaftline(ice_class: IceClass) -> IceClass:
    """The class as it applies to a conventional shaftline. NR584 is for thrusters alone, so a polar one takes UR I3.

    Args:
        ice_class: One of `ICE_CLASSES`.

    >>> for_shaftline(ICE_CLASSES["PC5"]).rules.name
    'IACS UR I3'
    """
    return replace(ice_class, rules=UR_I3) if ice_class.rules.polar else ice_class


def put_ice_thickness(sheet: Sheet, ice_class: IceClass) -> float:
    return sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")


Knees = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What a rule set asks of components.

    *Choice:* the FSICR gives safety factors for the hub and the shaftline, but no formulas. The polar ones are used
    with the FSICR's factors on yield and fatigue, and each citation says so.
    """

    citations: Mapping[str, Citation]
    yield_safety: float  #: Under ice loads, in a plain shaft or the pitch mechanism.
    notch_safety: float  #: The same at a shaft's notch.
    fatigue_safety: float
    knee_safeties: tuple[Knees, ...]  #: At the three knees of each S-N curve that a shaft must satisfy.
    keys_allowed: bool
    combined_blade_failure: bool  #: Whether a shaft takes it as axial, bending and torsional loads together.
    scatter_and_size: float | None  #: γ_ε1·γ_ε2 for a blade, if the rule has a figure for when neither is known.


def _citations(rules: RuleSet) -> dict[str, Citation]:
    return {subject: rules.cite(subject) for subject in (*CLAUSES, *ELSEWHERE)}


_POLAR_CRITERIA = Criteria(
    citations=_citations(NR584),
    yield_safety=1.5,
    notch_safety=1.0,
    fatigue_safety=1.5,
    knee_safeties=((1.25, 1.6, 1.8), (1.5, 1.5, 1.5)),
    keys_allowed=False,
    combined_blade_failure=False,
    scatter_and_size=None,
)

CRITERIA: Mapping[RuleSet, Criteria] = {
    NR584: _POLAR_CRITERIA,
    UR_I3: replace(_POLAR_CRITERIA, citations=_citations(UR_I3)),
    FSICR: Criteria(
        citations=_citations(FSICR),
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
    """Where a rule set treats a subject of `clauses.CLAUSES` or `clauses.ELSEWHERE`.

    >>> print(cite(UR_I3, "blade_bolts"))
    IACS UR I3 Rev.2, 6.4.2
    """
    return rules.cite(subject)
