"""What a ridge transit shows: its outcome, what it took, the shafts' torques and the histories."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from icemill.models.constants import BESET, ENDED, PASSED, STALLED
from icemill.models.numeric import Array
from icemill.models.passage import LEAST_GAIN
from icemill.results.time_domain import SpringPeaks, by_load
from icemill.results.transit import OtherKeelModel, TransitHistories, TransitResult
from icemill.views.common import Q_AMAX, Q_PEAK, SHEAR_STRESS, SPRING, limit_in_words, spring_table
from icemill.views.parts import BREAK, Fact, Figure, History, Panel, Paragraph, Parts, Title, only
from icemill.views.rests_on import rests_on
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, csv_table, field_columns, named
from icemill.views.units import number, show, show_range

# A longer history keeps half this many rows for its course, and half for the crests of its shafts' vibration.
MOST_ROWS = 4000

_MOST_SPRINGS = 15
_MOST_CURVES = 3
_AT_REST = 0.003  # m/s; less is shown as 0.00 kn
_ANSWERS = {
    "overtorque": "Overtorque",
    "ridge_speed": "Ridge speed",
    "final_ship_speed": "Last speed",
    "distance": "Distance",
    "q_peak": "Q_peak",
}
_MODEL = (
    "Ship, propeller, drive and shaftline are simulated together. The ice torque comes from a published milling "
    "model, and is not a rule load. No measured transit has been compared with this simulation."
)


def view(result: TransitResult) -> Parts:
    yield Title(result.basis.case_name), only(REPORT, Paragraph(_MODEL))
    yield _outcome(result), _what_was_run(result)
    if result.other_keel_model is not None and (result.duration > 0 or result.other_keel_model.distance > 0):
        yield _other_outcome(result.other_keel_model, _manoeuvres(result))
    if result.duration > 0:
        error = show(result.solver.error_estimate, "%", digits=1)
        yield _findings(result), _shafts(result), BREAK
        yield only(SUMMARY, f"Solver: {result.solver.name}; estimated error of the peaks {error}.")
    else:
        ice, motor = show(result.max_ice_torque, "kN·m"), show(result.max_motor_torque, "kN·m")
        torques = f"Ice torque {ice}, motor torque {motor}."
        yield only(SUMMARY, f"{torques} No time passed, so there are no peaks or speed drops.")
        yield only(REPORT, _findings(result), _shafts(result))
    yield Figure("histories", "Histories of the transit")
    if result.histories:
        yield only(CSV, _history_table(result.histories))
    if result.histories and result.duration > 0:
        yield _history(result, result.histories)
    yield csv_table("springs", named(result.springs), [SPRING, *field_columns(SpringPeaks)])
    yield Figure("track", "The ship against the keel"), Figure("envelope", "The drive's path on its torque envelope")
    yield Figure("blade", "The blade's loads in the transit"), Figure("shafts", "The shafts' torques around their peak")
    yield Figure("orders", "The orders, and how the ship answered"), Figure("quadrants", "The four quadrants")
    rigid = result.springs and any(one.quantity != "q_peak" for one in result.rests_on)
    how = ["All but Q_peak come from rigid runs, so they may differ a little from those above."] if rigid else []
    yield rests_on(result.rests_on, [*how, *result.rests_on_notes], _ANSWERS)


def outcome_label(result: TransitResult) -> str:
    """The outcome in one word. A `Simulation` that was left before its end has none yet."""
    duration = result.basis.case.get("transit.duration")
    timed_out = duration is not None and result.duration >= duration.value * (1.0 - 1e-9)
    return result.outcome if result.outcome != ENDED or timed_out else "unfinished"


def _has_keels(result: TransitResult) -> bool:
    return any(key.startswith(("ice.ridge.", "ice.profile")) for key in result.basis.case)


def _manoeuvres(result: TransitResult) -> bool:
    """Whether the case lets the ship ram, or orders it to stop or back."""
    orders = (one.value for key, one in result.basis.case.items() if re.fullmatch(r"transit\.order\.\d+\.power", key))
    return result.rams is not None or any(power <= 0.0 for power in orders)


def _outcome(result: TransitResult) -> str:
    if result.outcome in (BESET, STALLED) and result.duration == 0:
        unable = "ship cannot move" if result.outcome == BESET else "drive cannot turn the propeller"
        return f"{result.outcome.capitalize()} at the start: the {unable} in the ice there."
    label, distance, time = outcome_label(result), show(result.distance, "m", decimals=1), _time(result.duration)
    if label == ENDED:
        return f"Ended: transit.duration ran out at {time}. The ship's furthest point was {distance}."
    cleared = _has_keels(result) and "transit.distance" not in result.basis.case
    passed = "the ship cleared the ice" if cleared else "the ship reached the end of its track"
    event = {PASSED: passed, BESET: "the ship stopped", STALLED: "the propeller stalled"}
    return f"{label.capitalize()}: {event.get(label, 'the run was left')} after {distance} and {time}."


def _time(seconds: float) -> str:
    return show(seconds, "s", decimals=1) + (f" ({show(seconds, 'min', decimals=0)})" if seconds >= 300.0 else "")


def _what_was_run(result: TransitResult) -> str:
    keel = f", with the {result.keel_model} keel model" if _has_keels(result) else ""
    if result.final_ship_speed is None:  # the first release stored no direction
        return f"By the {result.method} method{keel}."
    return f"{'Stern' if result.direction == 'astern' else 'Bow'} first, by the {result.method} method{keel}."


def _other_outcome(other: OtherKeelModel, manoeuvres: bool) -> str:
    distance = show(other.distance, "m", decimals=1)
    if other.outcome == PASSED:
        slowest = f" at no less than {show(other.min_ship_speed, 'kn')}"
        fate = "passed" + (slowest if other.min_ship_speed > 0 and not manoeuvres else "")
    else:
        fate = f"reached {distance}" if other.outcome == ENDED else f"{other.outcome} after {distance}"
    return f"With the {other.keel_model} keel model instead: {fate}, peak overtorque {other.overtorque:.2f}."


def _findings(result: TransitResult) -> Parts:
    yield _progress(result), _speeds(result)
    yield only(SUMMARY, _overtorque(result, 2)), only(REPORT, _overtorque(result, 3))
    motor, bollard = show(result.max_motor_torque, "kN·m"), show(result.bollard_torque, "kN·m")
    sense = ", in reverse" if result.peak_in_reverse else ""
    yield Fact("Peak motor torque", f"{motor} at propeller speed{sense} (bollard torque {bollard})")
    with_impacts = f" ({show(result.max_impact_torque, 'kN·m')} with blade impacts)"
    milled = show(result.max_ice_torque, "kN·m") + (with_impacts if result.springs else "")
    yield Fact("Peak ice torque", milled if result.max_ice_torque else "none, as the blades milled no ice")
    yield _level_ice(result)
    yield only(
        REPORT,
        Fact("Peak backward blade force", show(result.max_backward_blade_force, "kN")),
        Fact("Peak forward blade force", show(result.max_forward_blade_force, "kN")),
        Fact("Time at the torque limit", show(result.time_at_limit, "s")),
        Fact("Time off-design", show(result.time_off_design, "s")),
        Fact("Shaftline", result.shaftline),
    )
    yield BREAK, *result.notes


def _progress(result: TransitResult) -> Parts:
    if result.ridge_speed and result.time_in_keel:
        yield Fact("Ridge speed", f"{show(result.ridge_speed, 'kn')} from toe to toe, in {_time(result.time_in_keel)}")
    elif result.time_in_keel:
        yield Fact("Ridge speed", "none, as the ship did not reach the last keel's far toe")
    if result.rams is not None:
        yield Fact("Rams", _rams(result, result.rams))
    if stop := result.stop:
        reach = f"{show(stop.reach, 'm', decimals=1)} and {_time(stop.time)}"
        yield Fact("Stop", f"{reach} from the order at {show(stop.speed, 'kn')}")


def _rams(result: TransitResult, rams: int) -> str:
    if result.outcome != BESET:
        return str(rams) if rams else "none"
    most = result.basis.case.get("transit.ramming.most") or next(
        default for default in result.basis.defaults if default.key == "transit.ramming.most"
    )
    if rams >= most.value:
        return f"{rams}, which is all that transit.ramming.most allows"
    gained = f"{rams}; the last gained under {LEAST_GAIN:g} m, or the ship could not back off"
    return gained if rams else "none, as the ship could not back off"


def _speeds(result: TransitResult) -> Parts:
    """The drops are those up to the first stop or reversal, so the last speed is given too."""
    manoeuvred = _manoeuvres(result) and result.rams != 0
    ship = _drop(result.entry_speed, result.min_ship_speed, result.ship_speed_drop, "kn", manoeuvred)
    yield Fact("Ship speed", ship)
    if (last := result.final_ship_speed) is not None and result.outcome != BESET and not result.ridge_speed:
        yield Fact("Last ship speed", show(abs(last), "kn") + (", backing" if last < -_AT_REST else ""))
    start, slowest = result.start_propeller_speed, result.min_propeller_speed
    yield Fact("Propeller speed", _drop(start, slowest, result.propeller_speed_drop, "rpm", manoeuvred))
    if result.time_at_max_speed > 0:
        eased = f"the drive eased off to keep to it for {_time(result.time_at_max_speed)}"
        yield Fact("Highest shaft speed", f"{show(result.max_speed, 'rpm')}; {eased}")
    yield Fact("Least pitch ratio", number(result.min_pitch_ratio, decimals=2))


def _level_ice(result: TransitResult) -> Parts:
    if result.level_ice_overtorque is not None:
        needed = f"overtorque {result.level_ice_overtorque:.2f} at the run's highest speed"
        beyond = result.level_ice_overtorque > (result.overtorque_limit or np.inf)
        yield Fact("Level ice, if fully milled", needed + (", which is past the limit" if beyond else ""))
    if (factor := result.resistance_factor) is not None:
        yield Fact("Level-ice resistance", f"{factor:.2f} times the formula's, to match the stated capability")


def _drop(start: float, lowest: float, share: float, unit: str, manoeuvred: bool) -> str | None:
    if start == 0:
        return "started from rest"
    if number(start, unit) == number(lowest, unit):
        return None if manoeuvred else f"never fell below its starting {show(start, unit)}"
    until = ", before the first order to stop or back" if manoeuvred else ""
    return f"fell {show(share, '%')}, from {show_range(start, lowest, unit)}{until}"


def _overtorque(result: TransitResult, places: int) -> Parts:
    peak, limit = f"{result.overtorque:.{places}f}", result.overtorque_limit
    against = f"{peak}, with no limit set"
    if limit is not None:
        against = f"{peak} against a limit of {limit_in_words(limit, result.basis, places)}"
    if result.time_at_limit > 0:
        against += f"; the drive sat at its limit for {show(result.time_at_limit, 's', digits=3)}"
    yield Fact("Peak overtorque", against)
    if result.overtorque_under_way and (under_way := f"{result.overtorque_under_way:.{places}f}") != peak:
        yield Fact("Overtorque under way", f"{under_way}; the peak came in stopping or reversing")


def _shafts(result: TransitResult) -> Parts:
    if not result.springs:
        yield BREAK, "The shaftline was taken as rigid, so there are no shaft torques."
    columns = Column("Shaft", "name"), Q_PEAK, Q_AMAX, SHEAR_STRESS
    rest = "--json and results.h5 have all of them."
    yield spring_table("Torques in the transit", named(result.springs), columns, _MOST_SPRINGS, rest)
    if any(spring.speed_ratio != 1 for spring in result.springs.values()):
        yield f"Each is at its own speed. Referred to the propeller, the largest is {show(result.q_peak, 'kN·m')}."
    if result.histories and result.springs and varies(result.histories.power_setting):
        torque = result.histories.spring_torques[by_load(result.springs)[0]]
        sense = "in reverse, " if -torque.min() > torque.max() else ""
        yield f"The largest Q_peak came {sense}at {_time(result.histories.time[np.abs(torque).argmax()])}."


def _history(result: TransitResult, kept: TransitHistories) -> History:
    names = [name for name in by_load(result.springs) if name in kept.spring_torques]
    torques = {"motor": kept.motor_torque, "ice, before impacts": kept.ice_torque}
    panels = (
        Panel("Spring torque", "kN·m", {name: kept.spring_torques[name] for name in names[:_MOST_CURVES]}),
        Panel("Torque at propeller speed", "kN·m", torques),
        Panel("Shaft speed", "rpm", {"propeller": kept.propeller_speed}),
        Panel("Ship speed", "kn", {"ship": kept.ship_speed}),
        Panel("Power setting", "%", {"setting": kept.power_setting} if varies(kept.power_setting) else {}),
        Panel("Pitch ratio", "", {"pitch": kept.pitch_ratio} if varies(kept.pitch_ratio) else {}),
    )
    return History("The transit", kept.time, tuple(panel for panel in panels if panel.curves))


def varies(history: Array | None) -> bool:
    """Whether a history is kept, and is more than a constant."""
    return history is not None and bool(np.ptp(history) > 1e-9)


def _history_table(histories: TransitHistories) -> Parts:
    own = {column: getattr(histories, column.label) for column in field_columns(histories)}
    curves = {column: values for column, values in own.items() if isinstance(values, np.ndarray)}
    curves |= {Column(f"torque in {name}", None, "N*m"): torque for name, torque in histories.spring_torques.items()}
    rows: slice | NDArray[np.intp] = slice(None)
    if len(histories.time) > MOST_ROWS:
        even = np.searchsorted(histories.time, np.linspace(0.0, histories.time[-1], MOST_ROWS // 2))
        shafts = histories.spring_torques.values()
        crests = (_extreme_rows(torque, max(MOST_ROWS // (4 * len(shafts)), 1)) for torque in shafts)
        rows = np.unique(np.concatenate([even, *crests, *(_extreme_rows(values, 1) for values in curves.values())]))
    yield csv_table("histories", (), [replace(column, source=values[rows]) for column, values in curves.items()])


def _extreme_rows(values: Array, stretches: int) -> NDArray[np.intp]:
    """Where the values are lowest and highest in each of so many stretches."""
    parts = np.array_split(np.arange(len(values)), stretches)
    return np.array([(part[values[part].argmin()], part[values[part].argmax()]) for part in parts]).ravel()
