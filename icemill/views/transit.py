"""What a ridge transit shows: its outcome, what it took, the shafts' torques and the histories."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from icemill.models.constants import BESET, OUTCOMES, PASSED, STALLED
from icemill.models.numeric import Array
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
    yield _outcome(result) + (f" Keel model: {result.keel_model}." if _has_keels(result) else "")
    if result.other_keel_model is not None and (result.duration > 0 or result.other_keel_model.distance > 0):
        yield _other_outcome(result.other_keel_model)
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
    yield rests_on(result.rests_on, result.rests_on_notes, _ANSWERS)


def outcome_label(result: TransitResult) -> str:
    """The outcome in one word. A `Simulation` that was left before its end has none yet."""
    return result.outcome if result.outcome in OUTCOMES else "unfinished"


def _has_keels(result: TransitResult) -> bool:
    return any(key.startswith(("ice.ridge.", "ice.profile")) for key in result.basis.case)


def _outcome(result: TransitResult) -> str:
    if result.outcome in (BESET, STALLED) and result.duration == 0:
        unable = "ship cannot move" if result.outcome == BESET else "drive cannot turn the propeller"
        return f"{result.outcome.capitalize()} at the start: the {unable} in the ice there."
    cleared = _has_keels(result) and "transit.distance" not in result.basis.case
    passed = "the ship cleared the ice" if cleared else "the ship reached the end of its track"
    event = {PASSED: passed, BESET: "the ship stopped", STALLED: "the propeller stalled"}
    when = f"after {show(result.distance, 'm', decimals=1)} and {show(result.duration, 's', decimals=1)}"
    return f"{outcome_label(result).capitalize()}: {event.get(result.outcome, 'the run was left')} {when}."


def _other_outcome(other: OtherKeelModel) -> str:
    if other.outcome == PASSED:
        fate = f"passed at no less than {show(other.min_ship_speed, 'kn')}" if other.min_ship_speed > 0 else "passed"
    else:
        fate = f"{other.outcome} after {show(other.distance, 'm', decimals=1)}"
    return f"With the {other.keel_model} keel model instead: {fate}, peak overtorque {other.overtorque:.2f}."


def _findings(result: TransitResult) -> Parts:
    yield Fact("Ship speed", _drop(result.entry_speed, result.min_ship_speed, result.ship_speed_drop, "kn"))
    slowing = _drop(result.start_propeller_speed, result.min_propeller_speed, result.propeller_speed_drop, "rpm")
    yield Fact("Propeller speed", slowing)
    yield only(SUMMARY, _overtorque(result, 2)), only(REPORT, _overtorque(result, 3))
    motor, bollard = show(result.max_motor_torque, "kN·m"), show(result.bollard_torque, "kN·m")
    yield Fact("Peak motor torque", f"{motor} at propeller speed (bollard torque {bollard})")
    with_impacts = f" ({show(result.max_impact_torque, 'kN·m')} with blade impacts)" if result.springs else ""
    yield Fact("Peak ice torque", show(result.max_ice_torque, "kN·m") + with_impacts)
    yield only(
        REPORT,
        Fact("Peak backward blade force", show(result.max_backward_blade_force, "kN")),
        Fact("Peak forward blade force", show(result.max_forward_blade_force, "kN")),
        Fact("Time at the torque limit", show(result.time_at_limit, "s")),
        Fact("Time off-design", show(result.time_off_design, "s")),
        Fact("Shaftline", result.shaftline),
    )


def _drop(start: float, lowest: float, share: float, unit: str) -> str:
    if start == 0:
        return "started from rest"
    if number(start, unit) == number(lowest, unit):
        return f"never fell below its starting {show(start, unit)}"
    return f"fell {show(share, '%')}, from {show_range(start, lowest, unit)}"


def _overtorque(result: TransitResult, places: int) -> Fact:
    peak, limit = f"{result.overtorque:.{places}f}", result.overtorque_limit
    if limit is None:
        return Fact("Peak overtorque", f"{peak}, with no limit set")
    against = f"{peak} against a limit of {limit_in_words(limit, result.basis, places)}"
    if result.time_at_limit > 0:
        against += f"; the drive sat at its limit for {show(result.time_at_limit, 's', digits=3)}"
    return Fact("Peak overtorque", against)


def _shafts(result: TransitResult) -> Parts:
    if not result.springs:
        yield BREAK, "The shaftline was taken as rigid, so there are no shaft torques."
    columns = Column("Shaft", "name"), Q_PEAK, Q_AMAX, SHEAR_STRESS
    rest = "--json and results.h5 have all of them."
    yield spring_table("Torques in the transit", named(result.springs), columns, _MOST_SPRINGS, rest)
    if any(spring.speed_ratio != 1 for spring in result.springs.values()):
        yield f"Each is at its own speed. Referred to the propeller, the largest is {show(result.q_peak, 'kN·m')}."


def _history(result: TransitResult, kept: TransitHistories) -> History:
    names = [name for name in by_load(result.springs) if name in kept.spring_torques]
    torques = {"motor": kept.motor_torque, "ice, before impacts": kept.ice_torque}
    panels = (
        Panel("Spring torque", "kN·m", {name: kept.spring_torques[name] for name in names[:_MOST_CURVES]}),
        Panel("Torque at propeller speed", "kN·m", torques),
        Panel("Shaft speed", "rpm", {"propeller": kept.propeller_speed}),
        Panel("Ship speed", "kn", {"ship": kept.ship_speed}),
    )
    return History("The transit", kept.time, tuple(panel for panel in panels if panel.curves))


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
