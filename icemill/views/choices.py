"""The modelling choices, rules and publications that a case's results rest on.

A formula's working carries its own choices, which are gathered here. Those of the simulations have no working, and
stand in `_of_simulations` with the condition under which each bears on a result.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from icemill.results.approval import ApprovalResult
from icemill.rules.working import Working
from icemill.views.parts import Bullets, Parts
from icemill.views.tables import Column, Table
from icemill.views.words import first_few

_MARK = re.compile(r"(Choice|Misprint): ")
_MOST_SUBJECTS = 3


def _defaulted(result: ApprovalResult, key: str) -> bool:
    """Whether a study relied on the default of a key that ends so."""
    return any(default.key.endswith(key) for default in result.basis.defaults)


def _setting(result: ApprovalResult, key: str) -> Any:
    return result.basis.case[key].value if key in result.basis.case else None


def _in_keels(result: ApprovalResult) -> bool:
    return bool(result.transit or (result.sizing and result.sizing.ridges))


def _of_simulations(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    """What each choice bears on, and the choice."""
    torsion, transit, blade, milled = result.torsion, result.transit, result.blade, result.transit or result.sizing
    kinds = _setting(result, "drive.kind"), _setting(result, "second_drive.kind")
    diesel = "diesel" in kinds and (torsion or transit)
    if any(re.match(r"shaftline\.spring\.\d+\..*curve", key) for key in result.basis.case):
        yield (
            "Shaftline",
            "In modes and steady vibration, a progressive coupling has its curve's slope at the torque of rated power.",
        )
    if _defaulted(result, "drive.response_time"):
        damps = "diesel" in kinds or _setting(result, "drive.damps_vibration")
        caveat = " A short lag damps vibration more than a real drive may." if damps else ""
        yield "Drive", f"The torque follows its demand with the default lag.{caveat}"
    if _defaulted(result, "drive.governor_gain"):
        yield (
            "Drive",
            "The governor's gains give a well-damped loop on the total inertia, well below the first natural "
            "frequency.",
        )
    if torsion and "propeller.bollard_speed" not in result.basis.case:
        yield (
            "Bollard speed",
            "The case gives none. Q_max and the ±20 % band take the one that the rules assume. The simulations start "
            "from the one at which the propeller's curves absorb the drive's power, which may differ.",
        )
    if diesel:
        yield (
            "Diesel",
            "Friction pressure is the same at every load. A misfiring cylinder only compresses, and the others make up "
            "its work as far as their rating allows. Misfiring is not combined with ice.",
        )
    if diesel and torsion and torsion.open_water:
        yield (
            "Open water",
            "A misfiring engine may be barred from any speed that leaves one for safe navigation. A gear's hammering "
            "counts only at full pitch, and where it carries power.",
        )
    if torsion and any(run.start.startswith("resonance") for run in torsion.runs.values()):
        yield "Milling sequences", "A run “just above” a resonance starts above it by torsion.resonance_margin."
    if torsion and torsion.scan:
        yield (
            "Milling sequences",
            "Beyond the rules' starts, the worst start between 50 and 105 % of the nominal speed, within the "
            "operating range, is sought for each case and spring. The envelope and the checks include it.",
        )
    if diesel and torsion:
        yield (
            "Milling sequences",
            "An engine's first order is taken both as once a revolution and as its firing rate. If the engine cannot "
            "hold the bollard torque, a fixed-pitch propeller slows, and a controllable one sheds pitch.",
        )
    if diesel and torsion and torsion.frequency_domain:
        yield (
            "Frequency domain",
            "Take-offs do not relieve the main line of Q_emax. For a two-stroke with no flexible coupling, the "
            "simplified formula's Q_vib is the largest in the ±20 % band.",
        )
    if result.checks and any("method of" in str(check.citation) for check in result.checks.checks):
        yield (
            "Component checks",
            "Where the FSICR gives safety factors but no formula, the polar formula is used with the FSICR's factors.",
        )
    if milled:
        yield (
            "Ice milling",
            "The published milling torque has no unit, and is read as kN·m. Its thickness factor K_H stays linear "
            "below 0.17 D, where the paper stops. A negative angle of attack counts as zero, and is reported as "
            "off-design.",
        )
    if milled and _defaulted(result, "ice.strength"):
        yield (
            "Ice milling",
            "The default ice strength is fitted to one published overtorque of a 15 MW pod. Overtorque is steep in it.",
        )
    if _defaulted(result, "ice.build_up_time"):
        yield "Ice milling", "The paper gives no rate for the torque's build-up; ours is assumed."
    if transit and transit.springs:
        yield (
            "Blade impacts",
            "In a transit the milling torque comes as the half-sine impacts of one rule case. Regular impacts build up "
            "a resonance more than real ice does; with transit.impact_scatter their strengths are log-normal.",
        )
    if transit:
        yield (
            "Blade forces",
            "The backward force's c_mean is read as chord over radius, and its exponent as negative, as the paper's "
            "text implies.",
        )
    yield from _of_passages(result)
    if blade or (milled and _setting(result, "propeller.profile") == "computed"):
        yield (
            "Blade section",
            "Crushed ice flows along the first 0.2 of the chord, in a channel that widens along the arc. Its viscosity "
            "is fitted to the published pressure curve. The blunt section is calibrated to the published resistance "
            "ratio.",
        )
    if blade:
        yield (
            "Blade section",
            "The edge is a cantilever held at the end of the contact, and loaded on its worse side only.",
        )
    if blade and blade.impacts:
        yield (
            "Block impacts",
            "On a hub cap the contact's diameter sets the scale effect. On a pod's side the block is a square slab.",
        )
    if result.spectrum:
        yield (
            "Load spectrum",
            "The share of loads on the body is rebuilt from the source's definitions. Each fatigue block takes the top "
            "of its step, and so overstates the damage.",
        )


def _taken(result: ApprovalResult, key: str) -> Any:
    """The case's value of a key, or the default that a study relied on. None if there is neither."""
    defaults = (default.value for default in result.basis.defaults if default.key == key)
    return _setting(result, key) if key in result.basis.case else next(defaults, None)


def _has_manoeuvres(result: ApprovalResult) -> bool:
    ordered = any(key.startswith("transit.order.") for key in result.basis.case)
    return ordered or _taken(result, "transit.ramming.most") is not None


def _of_passages(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    """The choices that take a ship through ice, beyond the published model."""
    transit, sized_ship = result.transit, result.sizing and (result.sizing.ridges or result.sizing.level_ice)
    if not (transit or sized_ship):
        return
    if (share := _taken(result, "ice.sheet_milling")) is not None and share < 1.0:
        yield (
            "Ice milling",
            f"Under way in level ice, the blades meet {100 * share:g} % of the greatest milling torque. Real ships' "
            "speeds are matched with none, which does not show that a propeller meets no ice.",
        )
    if _taken(result, "ice.feed_speed"):
        yield "Ice milling", "Below ice.feed_speed the torque falls with the ship's speed, as the blades clear a hole."
    if _in_keels(result):
        yield (
            "Keel resistance",
            "In the pressure model a wedge stands in for the hull, the speed is in m/s, and the keel's depth is the "
            "local one. The rubble model takes the mean over the entrance. The two can differ tenfold, and no timed "
            "passage through a ridge is known: this is the least certain part of a transit.",
        )
    if _in_keels(result) and _taken(result, "transit.flushing"):
        yield (
            "Keel resistance",
            "The wash of the leading propellers carries rubble away, so a keel alone does not stop a ship that has "
            "one. The time in a heavy keel is about inversely proportional to transit.flushing, which no trial has "
            "checked.",
        )
    if any("ice_capability." in key for key in result.basis.case):
        yield "Level ice", "The resistance at every thickness and speed is scaled to match the stated capability."
    if transit and "propeller.four_quadrant.beta" not in result.basis.case:
        yield (
            "Propeller",
            "Past zero thrust and in reverse, the propeller's curves are blended into those of the tested four-bladed "
            "B-series, scaled to agree at bollard. They stand in for a ducted propeller's too.",
        )
    if transit and transit.min_pitch_ratio is not None:
        yield (
            "Propeller",
            "No measured data for a controllable pitch was found. The series is followed down to a pitch ratio of 0.5, "
            "mirrored in reverse, and interpolated between. A load controller sheds pitch above 95 % of the available "
            "torque, but in ice keeps propeller.least_angle_of_attack.",
        )
    if transit and transit.max_speed and _defaulted(result, "drive.max_speed"):
        yield "Drive", "It gives up torque to keep below 105 % of the nominal speed."
    if transit and _has_manoeuvres(result):
        yield (
            "Orders",
            "The power setting moves at a steady rate. In its own channel the ship meets transit.channel_factor of the "
            "ice's resistance, and the blades mill nothing. So the loads of backing into broken ice are left out.",
        )


def choices(result: ApprovalResult) -> Parts:
    """The choices that bear on these results."""
    rows = list(_of_simulations(result))
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for subject, note in _notes(result):
        if _MARK.match(note):
            subjects[note.removeprefix("Choice: ")][subject] = None
    for note, names in subjects.items():
        sentence = note[0].upper() + note[1:] if re.match("[a-z]+ ", note) else note  # A symbol takes no capital.
        rows.append((first_few(list(names), _MOST_SUBJECTS, "; ", "; "), sentence))
    if not rows:
        yield "These results rest on no modelling choice beyond the defaults marked among the inputs."
        return
    yield (
        "Where a rule or a paper leaves a gap or has a misprint, icemill makes a choice of its own. These are the ones "
        "that bear on this report, beside the defaults marked among the inputs. Agree them with the society."
    )
    yield Table("", rows, (Column("Bears on", itemgetter(0)), Column("Choice", itemgetter(1))))


def _workings(result: ApprovalResult) -> Iterator[Working]:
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
            why = default.why.removeprefix("Choice: ")
            yield re.sub(r"\.\d+\.", ".*.", default.key), f"Choice: the default {name}: {why}."


def _publications(result: ApprovalResult) -> Iterator[str]:
    torsion, checks, milled = result.torsion, result.checks, result.transit or result.sizing
    of_checks = [check.citation for check in checks.checks] if checks else []
    cited = " ".join(map(str, [*of_checks, *(working.citation for working in _workings(result))]))
    own_curves = any(key.startswith("propeller.open_water") for key in result.basis.case)
    by_series = not own_curves and (milled or (torsion and "propeller.bollard_speed" not in result.basis.case))
    ducted = _setting(result, "propeller.ducted")
    if "NR584" in cited:
        yield "Bureau Veritas, NR584 R02 (2026), which follows IACS UR I3 Rev.2."
    if "UR I3" in cited:
        yield "IACS UR I3 Rev.2 Corr.1 (2024), Machinery Requirements for Polar Class Ships."
    if result.spectrum or "FSICR" in cited:
        yield "Finnish-Swedish Ice Class Rules (FSICR), 2021."
    if "ABS" in cited:
        yield "ABS, Guidance Notes on Ice Loads on Azimuthing Propulsion Units, 2020."
    if (torsion and torsion.open_water) or (checks and checks.shafts) or "KR Rules" in cited:
        yield (
            "IACS UR M68, as the Korean Register's rules give it: shafts' least diameter, vibratory stresses and size "
            "factor."
        )
    if checks and checks.gears:
        yield "IACS UR M56: application factors of gears."
    if checks and checks.transit_outcome:
        yield "ASTM E1049: rainflow counting."
    if milled or result.blade:
        yield (
            "Andryushin, Ryabushkin, Voronin and Shapkov, J. Mar. Sci. Eng. 10 (2022) 742: ice milling, blade contact "
            "and keel pressure."
        )
        yield "Andryushin, Hänninen and Heideman, POAC 2013: overtorque, steering torque and block impacts."
    if _in_keels(result) or (result.sizing and result.sizing.level_ice):
        yield "Riska et al. (1997): resistance in level ice."
    if _in_keels(result):
        yield "Malmberg (1983): resistance of a keel's rubble."
    if by_series and not ducted:
        yield "Oosterveld and van Oossanen (1975): the Wageningen B-series."
    if result.transit and "propeller.four_quadrant.beta" not in result.basis.case:
        yield "Roddy, Hess and Faller (2006), through ShipSIM: the B-series in four quadrants."
    if by_series and ducted:
        yield "Oosterveld (1970): the Ka 4-70 propeller in nozzle 19A."
    if result.blade:
        yield "Brockett (1966): the NACA 66 (TMB modified) thickness form."
    if result.spectrum:
        yield (
            "Winter Navigation Research Board, report 96 (VTT, 2017): lifetime loads, with block sizes by Tuovinen "
            "(1979)."
        )


def sources(result: ApprovalResult) -> Parts:
    """The rules and publications that these results draw on."""
    cited = list(_publications(result))
    if not cited:
        yield "These results draw on no rule or publication. The appendix names its own sources."
        return
    yield (
        "Formulas and figures are credited to these sources. The first page says which rules were read; confirm them "
        "against the editions in the contract. The papers have not been checked against their printed originals. "
        "The appendix names its own sources."
    )
    yield Bullets("", cited)
