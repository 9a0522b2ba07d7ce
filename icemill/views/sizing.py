"""What motor sizing shows: the torque limit to specify, the conditions behind it, and what the given motor permits."""

import math

from icemill.models.constants import BESET, ENDED, PASSED
from icemill.results.sizing import (
    LEAST_OVERTORQUE,
    RIDGES,
    STEADY,
    Duty,
    EntrySpeeds,
    LevelIce,
    Need,
    Peak,
    RidgeSizing,
    SizingResult,
    Specification,
)
from icemill.views import sizing_tables
from icemill.views.common import limit_in_words
from icemill.views.parts import BREAK, Fact, Figure, Paragraph, Parts, Title, only
from icemill.views.rests_on import rests_on
from icemill.views.tables import CSV, REPORT, SUMMARY, Tone
from icemill.views.units import show

_TERMS = (
    "Overtorque is the drive's torque over the bollard torque. The need is the torque that holds the power, and the "
    "margin is the drive's limit over that need, less 1. A drive that cannot give its power at the propeller's speed "
    "counts with the torque that it has there. A blade is off-design where ice strikes its back: the milling formula "
    "does not hold there, and the real load may be higher."
)
_ANSWERS = {"specified_overtorque": "Limit to specify", "stall_overtorque": "Stall limit", "ridge_speed": "Ridge speed"}


def view(result: SizingResult) -> Parts:
    yield Title(result.basis.case_name)
    if result.specification:
        yield _answer(result, result.specification), BREAK
    yield only(REPORT, Paragraph(_TERMS))
    if result.ridges:
        yield _ridge_answers(result, result.ridges), only(REPORT, BREAK)
    yield _steady_answer(result), _permissible(result), sizing_tables.needs(result, need_tone)
    if result.ridges:
        yield sizing_tables.entry_speeds(result, result.ridges)
    if result.profiles:
        yield sizing_tables.blade_profiles(result.profiles)
    yield _other_findings(result), *result.notes, rests_on(result.rests_on, result.rests_on_notes, _ANSWERS)
    yield Figure("design-curves", "Steady milling at rated power")
    yield Figure("operating-chart", "Outcome and time in the keel"), Figure("level-ice", "Speed in level ice")
    yield only(CSV, sizing_tables.files(result))


def _answer(result: SizingResult, limit: Specification) -> Parts:
    need = limit.conditions[limit.governing]
    yield f"Specify a torque limit of {_specified(result, limit)}, with no reserve."
    if need.peak:
        yield f"The transit of the ridges governs, with its peak {_where(need.peak)}."
    else:
        yield f"{limit.governing.capitalize()} governs: {_milled(result, need)}."
    if result.overtorque_limit is not None:
        given = limit_in_words(result.overtorque_limit, result.basis, 3)
        yield f"The given motor's limit is {given}: {_verdict(result, limit)}."
    if limit.at_least:
        yield f"The need may be higher, as {' and '.join(_doubts(result, limit))}."
    if result.duty and result.duty.within_rating is False:
        yield f"The passage is beyond drive.overload_time: {_overload(result.duty)}."


def headline(result: SizingResult) -> Parts:
    """The answer as facts, for a summary of several studies."""
    if limit := result.specification:
        verdict = (
            ""
            if limit.margin is None
            else f"; the given motor's is {result.overtorque_limit:.3f}: {_verdict(result, limit)}"
        )
        governing = f"governed by {'the ' * (limit.governing == RIDGES)}{limit.governing}"
        tone = Tone.DOUBTFUL if limit.at_least or (limit.margin or 0.0) < 0.0 else ""
        yield Fact("Torque limit to specify", f"{_specified(result, limit)}, {governing}{verdict}", tone)
    if result.duty and result.duty.within_rating is False:
        yield Fact("Motor's overload rating", f"not met: {_overload(result.duty)}", Tone.DOUBTFUL)


def _specified(result: SizingResult, limit: Specification) -> str:
    torque = _torque(result, limit.torque, limit.motor_torques)
    return f"{'at least ' * limit.at_least}{torque}: an overtorque of {limit.overtorque:.3f}"


def _verdict(result: SizingResult, limit: Specification) -> str:
    margin, share = limit.margin or 0.0, show(abs(limit.margin or 0.0), "%")
    if margin >= 0.0:
        return f"a margin of {'at most ' * limit.at_least}{share}"
    at_top = math.isclose(limit.overtorque * (1.0 + margin), result.overtorque_limit or 0.0, rel_tol=1e-4)
    return f"it falls {'at least ' * limit.at_least}{share} short" + " at the speed to which the propeller slows" * (
        not at_top
    )


def _doubts(result: SizingResult, limit: Specification) -> list[str]:
    doubts = [
        f"the blade goes off-design in {'the ' * (name == RIDGES)}{name}"
        for name, one in limit.conditions.items()
        if one.off_design
    ]
    if limit.conditions[STEADY].ship_speed < (speed := result.steady.design.ship_speed):
        doubts.append(f"the milling formula does not hold up to the design speed of {show(speed, 'kn')}")
    runs = result.ridges.governing_runs.values() if result.ridges else ()
    if stopped := [run for run in runs if run.outcome not in (PASSED, ENDED)]:
        doubts.append(f"the transit ends {stopped[0].outcome} after {show(stopped[0].distance, 'm', decimals=0)}")
    return doubts


def _where(peak: Peak) -> str:
    ice = f"with the propeller in {'a keel' if peak.ice == 'keel' else peak.ice}"
    when = f"after {show(peak.position, 'm', decimals=1)} and {_time(peak.time)}, at {show(peak.ship_speed, 'kn')}"
    return f"{when if peak.time else 'at the start,'} {ice}"


def margin_in_words(result: SizingResult, need: Need) -> str:
    """The margin, with the need and the limit that it comes from."""
    least = "at least " if need.off_design else ""
    needed = f"an overtorque of {least}{need.overtorque:.3f} is needed at {show(need.ship_speed, 'kn')}"
    if result.overtorque_limit is None:
        return f"no limit is given; {needed}"
    against = f"{needed}, and the limit is {result.overtorque_limit:.3f}"
    if need.margin is None:
        return f"unknown, as the blade goes off-design; {against}"
    if not math.isclose(need.overtorque * (1 + need.margin), result.overtorque_limit, rel_tol=1e-4):
        against += f" but less at the {show(need.propeller_speed, 'rpm')} to which the propeller slows"
    margin = f"{'at most ' if need.off_design else ''}{show(need.margin, '%')}"
    return f"{margin}{', too weak to hold power' if need.margin < 0 else ''}; {against}"


def need_tone(need: Need) -> str:
    """Doubtful where the formula does not hold, or the motor is too weak."""
    return Tone.DOUBTFUL if need.off_design or (need.margin or 0) < 0 else ""


def _ridge_answers(result: SizingResult, ridges: RidgeSizing) -> Parts:
    need, run = ridges.needs.design, ridges.keel_models[ridges.keel_model]
    torque = _torque(result, need.torque, need.motor_torques)
    where = "through the ridges" if run.outcome == PASSED else f"until the transit ends {run.outcome}"
    yield (
        f"Entering at {show(need.ship_speed, 'kn')}, holding power {where} needs an overtorque of "
        f"{'at least ' if need.off_design else ''}{need.overtorque:.3f}: {torque}. Keel model: {ridges.keel_model}"
        f"{', the worse' if len(ridges.governing_runs) > 1 else ''}."
    )
    if peak := need.peak:
        if not result.specification or result.specification.governing != RIDGES:
            yield f"That peak comes {_where(peak)}."
        if peak.ice != "keel":
            in_keel = peak.keel_overtorque
            yield "The propeller meets no keel." if in_keel is None else f"In a keel the need is {in_keel:.3f} at most."
    if stuck := [model for model, one in ridges.governing_runs.items() if one.outcome == BESET != run.outcome]:
        yield f"Under the {stuck[0]} keel model the ship is beset, even with no torque limit."
    if ridges.stall_torque is None or ridges.stall_motor_torques is None:
        yield "No torque limit avoids a stall."
    else:
        torque = _torque(result, ridges.stall_torque, ridges.stall_motor_torques)
        if ridges.stall_overtorque == LEAST_OVERTORQUE:
            yield f"No limit down to {LEAST_OVERTORQUE:g} stalls the propeller."
        else:
            yield f"The lowest limit that avoids a stall is {ridges.stall_overtorque:.3f}: {torque}."
        fates = {model: (run.outcome, run.outcome_at_stall_limit) for model, run in ridges.governing_runs.items()}
        if beset := [model for model, fate in fates.items() if fate == (PASSED, BESET)]:
            yield f"So weak a motor keeps turning, but under the {' or '.join(beset)} keel model the ship is beset."


def _torque(result: SizingResult, torque: float, own: dict[str, float]) -> str:
    if not result.geared_drives:
        return show(torque, "kN·m")
    shafts = " and ".join(f"{show(value, 'kN·m')} at the {name}'s own shaft" for name, value in own.items())
    return f"{show(torque, 'kN·m')} at the propeller, {shafts}"


def _milled(result: SizingResult, need: Need) -> str:
    ice = {"keel": "consolidated keel", "sheet": "sheet ice"}[result.contact]
    return f"{show(result.thickness, 'm', digits=3)} of {ice} at {show(need.ship_speed, 'kn')}"


def _steady_answer(result: SizingResult) -> str:
    design = result.steady.design
    milling = f"Steady milling of {_milled(result, design)}"
    overtorque = f"an overtorque of {design.overtorque:.3f}"
    if design.off_design:
        return f"{milling} is off-design: the formula gives {overtorque}, but does not hold."
    return f"{milling} needs {overtorque}."


def _permissible(result: SizingResult) -> str:
    limit, speed = result.speed_limit, result.permissible_speed
    if result.overtorque_limit is None:
        return "For a margin and a permissible speed, give each drive an overtorque, a torque_limit or a torque_curve."
    motor = f"the motor's limit of {result.overtorque_limit:.3f}"
    if speed == 0.0:
        return f"No speed is permissible in that ice: even at rest, holding power is beyond {motor}."
    if speed is not None:
        collapse = "the propeller's speed collapses and the overtorque jumps past"
        why = collapse if limit.at_fold else "the overtorque reaches"
        return f"The permissible speed in that ice is {show(speed, 'kn')}, where {why} {motor}."
    if limit.off_design_speed is None:
        return f"The motor sets no speed limit in that ice: the overtorque never reaches {motor}."
    return (
        f"The motor sets no speed limit in that ice, as the overtorque stays below {motor}. But from "
        f"{show(limit.off_design_speed, 'kn')} the blade is off-design, and no speed there is permissible."
    )


def _other_findings(result: SizingResult) -> Parts:
    bollard = f"{show(result.bollard_torque, 'kN·m')} at {show(result.bollard_speed, 'rpm')}"
    yield Fact("Bollard torque", f"{bollard} and {show(result.rated_power, 'MW')}; overtorque is a multiple of it")
    yield only(
        REPORT,
        Fact("Drive's limit at propeller speed", show(result.torque_limit, "kN·m")),
        Fact("Off-design in steady milling from", show(result.speed_limit.off_design_speed, "kn")),
    )
    conditions = {"in the ridges": result.ridges.needs if result.ridges else None, "in steady milling": result.steady}
    ends = ", ".join(
        f"{show(needs.limiting_strength, 'MPa', decimals=2)} {where}"
        for where, needs in conditions.items()
        if needs and needs.limiting_strength
    )
    yield Fact("Margin gone at", ends and f"an ice strength of {ends}")
    if result.ridges:
        yield _passage(result.ridges)
    if result.duty:
        yield _duty(result, result.duty)
    level_ice = {curve.direction: _level_ice(curve) for curve in result.level_ice_curves}
    for text in dict.fromkeys(level_ice.values()):
        ways = [way for way, same in level_ice.items() if way and same == text]
        yield Fact(f"Level ice {ways[0]}" if len(ways) == 1 else "Level ice", text)
    if result.steering:
        yield Fact("Steering torque", f"{show(result.steering.torque, 'kN·m')}, from the transit's peaks")
    elif result.ridges and "thruster.steering_arm" not in result.basis.case:
        yield only(SUMMARY, Fact("Steering torque", "needs thruster.steering_arm"))
    if not result.ridges:
        yield Fact("Ridge transits", "need a ship, ridges, and a shaftline or transit.inertia")


def _passage(ridges: RidgeSizing) -> Parts:
    def least(speeds: EntrySpeeds) -> str:
        speed = speeds.least_entry_speed
        found = "none clears the ridges" if speed is None else show(speed, "kn") if speed else "from rest"
        return found + f" ({speeds.keel_model})" * (len(ridges.governing_runs) > 1)

    governing = (speeds for speeds in ridges.entry_speeds if speeds.keel_model in ridges.governing_runs)
    yield Fact("Least entry speed", ", ".join(map(least, governing)))
    if ridges.ridge_speed is not None:
        rams = "" if ridges.rams is None else f" and {ridges.rams} ram{'s' * (ridges.rams != 1)}"
        yield Fact("Ridge speed", f"{show(ridges.ridge_speed, 'kn')}: {_time(ridges.time_in_keel)} in the keels{rams}")


def _duty(result: SizingResult, duty: Duty) -> Parts:
    motor = "" if result.overtorque_limit else ", with the limit to specify"
    until = "" if duty.outcome in (PASSED, ENDED) else f" until the transit ends {duty.outcome}"
    usual = (one.why for one in result.basis.defaults if one.key.endswith(".continuous_torque"))
    origin = next((f", that of {why}; drive.continuous_torque sets another" for why in usual), "")
    yield Fact(
        "Rated torque", f"{show(duty.rated_torque, 'kN·m')}{' at the propeller' * bool(result.geared_drives)}{origin}"
    )
    yield Fact("Time above rated", f"{_time(duty.time_above_rated)} of {_time(duty.duration)}{until}{motor}")
    yield Fact(
        "Rms torque", f"{show(duty.rms_torque, 'kN·m')}, {show(duty.rms_torque / duty.rated_torque, '%')} of the rated"
    )
    if duty.overload_time is None:
        yield only(SUMMARY, Fact("Overload rating", "needs drive.overload_time"))
    else:
        verdict = {True: "met", False: "not met", None: "not judged, as the ship was stopped"}[duty.within_rating]
        yield Fact("Overload rating", f"{verdict}: {_overload(duty)}", "" if duty.within_rating else Tone.DOUBTFUL)


def _overload(duty: Duty) -> str:
    against = f"against {_time(duty.overload_time)}"
    if duty.within_rating is False and duty.time_above_rated <= (duty.overload_time or 0.0):
        return f"the rms torque is above the rated one over {_time(duty.duration)}, {against}"
    return f"{_time(duty.time_above_rated)} above the rated torque, {against}"


def _level_ice(curve: LevelIce) -> str | None:
    if curve.limiting_thickness is None:
        return None
    found = f"the ship gets under way in up to {show(curve.limiting_thickness, 'm', digits=3)}"
    if curve.resistance_factor is None:
        return found
    stated = f"{show(curve.stated_speed, 'kn')} in {show(curve.stated_thickness, 'm', digits=3)}"
    return f"{found}; the stated {stated} takes {curve.resistance_factor:.2f} times the formula's resistance"


def _time(seconds: float | None) -> str:
    return show(seconds, "s", decimals=1)
