"""The modelling choices, rules and publications that a case's results rest on.

A formula's working carries its own choices, which are gathered here. Those of the simulations have no working, and
stand in `_CHOICES` with the condition under which each bears on a result.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any

from icemill.results.approval import ApprovalResult
from icemill.rules.working import Working
from icemill.views.parts import Bullets, Parts
from icemill.views.tables import Column, Table
from icemill.views.words import first_few

Applies = Callable[[ApprovalResult], object]

_MARK = re.compile(r"(Choice|Misprint): ")
_MOST_SUBJECTS = 3


def _defaulted(key: str) -> Applies:
    """Whether a study relied on the default of a key that ends so."""
    return lambda result: any(default.key.endswith(key) for default in result.basis.defaults)


def _setting(result: ApprovalResult, key: str) -> Any:
    """The case's value of a key, or None."""
    return result.basis.case[key].value if key in result.basis.case else None


def _milled(result: ApprovalResult) -> bool:
    return bool(result.transit or result.sizing)


def _in_keels(result: ApprovalResult) -> bool:
    return bool(result.transit or (result.sizing and result.sizing.ridges))


def _has_diesel(result: ApprovalResult) -> bool:
    kinds = _setting(result, "drive.kind"), _setting(result, "second_drive.kind")
    return "diesel" in kinds and bool(result.torsion or result.transit)


def _extruded(result: ApprovalResult) -> bool:
    return bool(result.blade) or (_milled(result) and _setting(result, "propeller.profile") == "computed")


_CHOICES: tuple[tuple[str, Applies, str], ...] = (
    (
        "Shaftline",
        lambda r: any(re.match(r"shaftline\.spring\.\d+\..*curve", key) for key in r.basis.case),
        "In modes and steady vibration, a progressive coupling has its curve's slope at the torque of rated power.",
    ),
    (
        "Drive",
        _defaulted("drive.response_time"),
        "The torque follows its demand with the default lag. A short lag damps vibration more than a real drive may.",
    ),
    (
        "Drive",
        _defaulted("drive.governor_gain"),
        "The governor's gains give a well-damped loop on the total inertia, well below the first natural frequency.",
    ),
    (
        "Bollard speed",
        lambda r: r.torsion and _setting(r, "propeller.bollard_speed") is None,
        "The case gives none. Q_max and the ±20 % band take the one that the rules assume. The simulations start from "
        "the one at which the propeller's curves absorb the drive's power, which may differ.",
    ),
    (
        "Diesel",
        _has_diesel,
        "Friction pressure is the same at every load. A misfiring cylinder only compresses, and the others make up "
        "its work as far as their rating allows. Misfiring is not combined with ice.",
    ),
    (
        "Open water",
        lambda r: _has_diesel(r) and r.torsion and r.torsion.open_water,
        "A misfiring engine may be barred from any speed. A coupling that is overloaded only in misfiring draws a "
        "warning, and does not fail.",
    ),
    (
        "Milling sequences",
        lambda r: r.torsion and any(run.start.startswith("resonance") for run in r.torsion.runs.values()),
        "A run “just above” a resonance starts above it by torsion.resonance_margin.",
    ),
    (
        "Milling sequences",
        lambda r: r.torsion and r.torsion.scan,
        "Beyond the rules' starts, the worst start between 50 and 105 % of the nominal speed is sought for each case "
        "and spring. The envelope and the checks include it.",
    ),
    (
        "Milling sequences",
        lambda r: r.torsion and _has_diesel(r),
        "An engine's first order is taken both as once a revolution and as its firing rate. If the engine cannot hold "
        "the bollard torque, a fixed-pitch propeller slows, and a controllable one sheds pitch.",
    ),
    (
        "Frequency domain",
        lambda r: r.torsion and r.torsion.frequency_domain and _has_diesel(r),
        "Take-offs do not relieve the main line of Q_emax. For a two-stroke with no flexible coupling, the simplified "
        "formula's Q_vib is the largest in the ±20 % band.",
    ),
    (
        "Component checks",
        lambda r: r.checks and any("method of" in str(check.citation) for check in r.checks.checks),
        "Where the FSICR gives safety factors but no formula, NR584's formula is used with the FSICR's factors.",
    ),
    (
        "Ice milling",
        _milled,
        "The published milling torque has no unit, and is read as kN·m. Its thickness factor K_H stays linear below "
        "0.17 D, where the paper stops. A negative angle of attack counts as zero, and is reported as off-design.",
    ),
    (
        "Ice milling",
        lambda r: _milled(r) and _defaulted("ice.strength")(r),
        "The default ice strength is fitted to one published overtorque of a 15 MW pod. Overtorque is steep in it.",
    ),
    (
        "Ice milling",
        _defaulted("ice.build_up_time"),
        "The paper gives no rate for the torque's build-up; ours is assumed.",
    ),
    (
        "Blade impacts",
        lambda r: r.transit and r.transit.springs,
        "In a transit the milling torque comes as the half-sine impacts of one rule case. Regular impacts build up a "
        "resonance more than real ice does; with transit.impact_scatter their strengths are log-normal.",
    ),
    (
        "Blade forces",
        lambda r: r.transit,
        "The backward force's c_mean is read as chord over radius, and its exponent as negative, as the paper's text "
        "implies.",
    ),
    (
        "Keel resistance",
        _in_keels,
        "In the pressure model a wedge stands in for the hull, the speed is in m/s, and the keel's depth is the local "
        "one. The rubble model takes the mean over the entrance. The two can differ tenfold, and neither counts the "
        "propellers' wash: this is the least certain part of a transit.",
    ),
    (
        "Blade section",
        _extruded,
        "Crushed ice flows along the first 0.2 of the chord, in a channel that widens along the arc. Its viscosity is "
        "fitted to the published pressure curve. The blunt section is calibrated to the published resistance ratio.",
    ),
    (
        "Blade section",
        lambda r: r.blade,
        "The edge is a cantilever held at the end of the contact, and loaded on its worse side only.",
    ),
    (
        "Block impacts",
        lambda r: r.blade and r.blade.impacts,
        "On a hub cap the contact's diameter sets the scale effect. On a pod's side the block is a square slab.",
    ),
    (
        "Load spectrum",
        lambda r: r.spectrum,
        "The share of loads on the body is rebuilt from the source's definitions. Each fatigue block takes the top of "
        "its step, and so overstates the damage.",
    ),
)


def choices(result: ApprovalResult) -> Parts:
    """The choices that bear on these results."""
    rows = [(subject, text) for subject, applies, text in _CHOICES if applies(result)]
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for subject, note in _notes(result):
        if _MARK.match(note):
            subjects[note.removeprefix("Choice: ")][subject] = None
    rows += ((first_few(list(names), _MOST_SUBJECTS, "; ", "; "), _sentence(note)) for note, names in subjects.items())
    if not rows:
        yield "These results rest on no modelling choice beyond the defaults marked among the inputs."
        return
    yield (
        "Where a rule or a paper leaves a gap or has a misprint, icemill makes a choice of its own. These are the ones "
        "that bear on this report, beside the defaults marked among the inputs. Agree them with the society."
    )
    yield Table("", rows, (Column("Bears on", itemgetter(0)), Column("Choice", itemgetter(1))))


def _workings(result: ApprovalResult) -> Iterator[Working]:
    """Every formula's record in the result."""
    if result.loads:
        yield from (working for _, working in result.loads.workings())
    if result.torsion and result.torsion.frequency_domain:
        yield from (spring.working for spring in result.torsion.frequency_domain.springs.values())
    for study in (result.checks, result.blade):
        yield from (working for check in (study.checks if study else ()) for working in check.workings)


def _notes(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    yield from ((working.name, note) for working in _workings(result) for note in working.notes)
    for check in result.checks.checks if result.checks else ():
        yield from ((check.name, note) for note in check.notes)
    for default in result.basis.defaults:
        if default.why.startswith("Choice: "):
            name = default.key.rpartition(".")[2].replace("_", " ")
            yield (
                re.sub(r"\.\d+\.", ".*.", default.key),
                f"Choice: the default {name}: {default.why.removeprefix('Choice: ')}.",
            )


def _sentence(note: str) -> str:
    """With a capital, unless it opens on a symbol."""
    return note[0].upper() + note[1:] if re.match("[a-z]+ ", note) else note


def _cited(name: str) -> Applies:
    def applies(result: ApprovalResult) -> bool:
        checks = result.checks.checks if result.checks else ()
        citations = [*(working.citation for working in _workings(result)), *(check.citation for check in checks)]
        return any(name in str(citation) for citation in citations)

    return applies


def _series(*, ducted: bool) -> Applies:
    def applies(result: ApprovalResult) -> bool:
        own_curves = any(key.startswith("propeller.open_water") for key in result.basis.case)
        used = _milled(result) or (result.torsion is not None and _setting(result, "propeller.bollard_speed") is None)
        return used and not own_curves and bool(_setting(result, "propeller.ducted")) == ducted

    return applies


_SOURCES: tuple[tuple[Applies, str], ...] = (
    (_cited("NR584"), "Bureau Veritas, NR584 R02 (2026), which follows IACS UR I3 Rev.2."),
    (lambda r: r.spectrum or _cited("FSICR")(r), "Finnish-Swedish Ice Class Rules (FSICR), 2021."),
    (_cited("ABS"), "ABS, Guidance Notes on Ice Loads on Azimuthing Propulsion Units, 2020."),
    (
        lambda r: (r.torsion and r.torsion.open_water) or (r.checks and r.checks.shafts),
        "IACS UR M68, as the Korean Register's rules give it: vibratory stresses in shafts, and the size factor.",
    ),
    (lambda r: r.checks and r.checks.gears, "IACS UR M56: application factors of gears."),
    (lambda r: r.checks and r.checks.transit_outcome, "ASTM E1049: rainflow counting."),
    (
        lambda r: _milled(r) or r.blade,
        "Andryushin, Ryabushkin, Voronin and Shapkov, J. Mar. Sci. Eng. 10 (2022) 742: ice milling, blade contact "
        "and keel pressure.",
    ),
    (
        lambda r: _milled(r) or r.blade,
        "Andryushin, Hänninen and Heideman, POAC 2013: overtorque, steering torque and block impacts.",
    ),
    (lambda r: _in_keels(r) or (r.sizing and r.sizing.level_ice), "Riska et al. (1997): resistance in level ice."),
    (_in_keels, "Malmberg (1983): resistance of a keel's rubble."),
    (_series(ducted=False), "Oosterveld and van Oossanen (1975): the Wageningen B-series."),
    (_series(ducted=True), "Oosterveld (1970): the Ka 4-70 propeller in nozzle 19A."),
    (lambda r: r.blade, "Brockett (1966): the NACA 66 (TMB modified) thickness form."),
    (
        lambda r: r.spectrum,
        "Winter Navigation Research Board, report 96 (VTT, 2017): lifetime loads, with block sizes by Tuovinen (1979).",
    ),
)


def sources(result: ApprovalResult) -> Parts:
    """The rules and publications that these results draw on."""
    cited = [source for applies, source in _SOURCES if applies(result)]
    if not cited:
        yield "These results draw on no rule or publication. The appendix names its own sources."
        return
    yield (
        "Formulas and figures are credited to these sources, but have not been checked against the printed originals. "
        "Confirm them against the editions in the contract. The appendix names its own sources."
    )
    yield Bullets("", cited)
