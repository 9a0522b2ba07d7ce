"""Rule sets, ice classes and the safety factors of the component checks, as data in SI.

Polar classes follow Bureau Veritas NR584, which follows IACS UR I3. IA Super to IC follow the Finnish-Swedish Ice
Class Rules (FSICR). Whatever differs between the two is a field of `RuleSet` or of `Criteria`, so each formula is
written once.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from icemill.rules.working import Citation, Sheet

__all__ = ["FSICR", "ICE_CLASSES", "NR584", "IceClass", "RuleSet", "design_class"]


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    """One rule book, `NR584` or `FSICR`, and the points on which it differs from the other."""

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

    def at(self, clause: str) -> Citation:
        """A citation of this edition.

        Args:
            clause: Such as "Sec 3, 2.5".
        """
        return Citation(self.name, self.edition, clause)

    def cite(self, subject: str) -> Citation:
        """Where this edition treats a subject.

        Args:
            subject: One of those in `clauses`.
        """
        return self.at(self.clauses[subject])


# Subject: its clause in NR584, and in the FSICR. The FSICR's propeller loads are cited by chapter only.
_CLAUSES = {
    "backward_force_open": ("Sec 3, 2.3.1", "Ch 6"),
    "backward_force_ducted": ("Sec 3, 2.3.4", "Ch 6"),
    "forward_force_open": ("Sec 3, 2.3.2", "Ch 6"),
    "forward_force_ducted": ("Sec 3, 2.3.5", "Ch 6"),
    "blade_cases": ("Sec 3, Tab 3 and 4", "Ch 6"),
    "spindle_torque": ("Sec 3, 2.3.7", "Ch 6"),
    "spectrum": ("Sec 3, 2.3.8", "Ch 6"),
    "load_count": ("Sec 3, 2.3.9", "Ch 6"),
    "blade_failure": ("Sec 3, 2.4", "Ch 6"),
    "thrust": ("Sec 3, 2.5", "Ch 6"),
    "ice_torque": ("Sec 3, 2.6.1", "Ch 6"),
    "response_torque": ("Sec 3, 2.6.5", "Ch 6"),
    "thruster": ("Sec 5 and 6", "6.6.5"),
}

NR584 = RuleSet(
    name="NR584",
    edition="R02 (2026)",
    title="Bureau Veritas NR584, after IACS UR I3 Rev.2",
    polar=True,
    clauses={subject: clause for subject, (clause, _) in _CLAUSES.items()},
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

FSICR = RuleSet(
    name="FSICR",
    edition="2021",
    title="Finnish-Swedish Ice Class Rules",
    polar=False,
    clauses={subject: clause for subject, (_, clause) in _CLAUSES.items()},
    large_at_limit=False,
    icebreaker_force_factor=1.0,
    icebreaker_count_factor=1.0,
    rounded_torque_factors=(20.7, 14.6),
    leading_counts_as_pulling=True,
    trailing_edge_case_by_pitch=True,
    outermost_failure_section=None,
    nozzle_contact_share=2 / 3,
    resonance_barred_in_operating_range=True,
)


@dataclass(frozen=True, kw_only=True)
class IceClass:
    """The figures that the rules tabulate for one ice class. `ICE_CLASSES` has each by its name.

    Misprint: NR584 gives PC6 a block of 8760 kg. The geometry behind every other mass gives 8670 kg, as the FSICR does.
    """

    name: str  #: "PC1" to "PC7", "IA Super", "IA", "IB" or "IC".
    rules: RuleSet  #: Its rule book.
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
    Source: FSICR.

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


def put_ice_thickness(sheet: Sheet, ice_class: IceClass) -> float:
    return sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")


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
    yield_safety: float  #: Under ice loads, in a plain shaft or the pitch mechanism.
    notch_safety: float  #: The same at a shaft's notch.
    fatigue_safety: float
    knee_safeties: tuple[Knees, ...]  #: At the three knees of each S-N curve that a shaft must satisfy.
    keys_allowed: bool
    combined_blade_failure: bool  #: Whether a shaft takes it as axial, bending and torsional loads together.
    scatter_and_size: float | None  #: γ_ε1·γ_ε2 for a blade, where the rule fixes the product.


def _borrowed(subject: str) -> Citation:
    return FSICR.at(f"Ch 6, by the method of {NR584.at(_NR584_CLAUSES[subject])}")


_NR584_CITATIONS = {subject: NR584.at(clause) for subject, clause in _NR584_CLAUSES.items()} | {
    "vibration": Citation("IACS UR M68", "(Korean Register's text)", "torsional vibration stresses"),
    "maker": Citation("The maker's limit", "as given", "continuous running"),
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
