"""``icemill run``: the coupled ridge transit."""

from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.drive_text import limit_in_words
from icemill.cli.text import Table, table
from icemill.models.outcomes import BESET, PASSED, STALLED
from icemill.results.springs import by_load
from icemill.views.units import number, show, show_range

if TYPE_CHECKING:
    from icemill.results.transit import OtherKeelModel, TransitResult

_MOST_SPRINGS = 15


class Solver(StrEnum):
    COMPILED = "compiled"
    SCIPY = "scipy"


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    solver: Annotated[
        Solver | None,
        typer.Option(case_sensitive=False, help="Sets transit.solver. scipy is a slow, independent cross-check."),
    ] = None,
) -> None:
    """Simulate the ship's transit through the ridges.

    Tells whether it passes, how far ship and propeller slow down, the overtorque needed, and each shaft's peak torque.
    """
    from icemill.studies.transit import simulate_transit

    chosen = [*(settings or ()), *([f"transit.solver={solver}"] if solver else ())]
    has_files = out is not None or not as_json
    run_study(
        "run", lambda loaded: simulate_transit(loaded, histories=has_files), summarise, case, chosen, out, as_json
    )


def summarise(result: "TransitResult") -> Iterator[str | Table]:
    """The outcome, then what it took."""
    yield result.basis.case_name
    yield _outcome(result) + (f" Keel model: {result.keel_model}." if _has_keels(result) else "")
    if result.other_keel_model is not None and (result.duration > 0 or result.other_keel_model.distance > 0):
        yield _other_outcome(result.other_keel_model)
    if result.duration == 0:
        ice, motor = show(result.max_ice_torque, "kN·m"), show(result.max_motor_torque, "kN·m")
        yield f"Ice torque {ice}, motor torque {motor}. No time passed, so there are no peaks or speed drops."
        return
    yield ""
    yield table((), _findings(result))
    yield ""
    yield from _shafts(result)
    solver = result.solver
    yield f"\nSolver: {solver.name}; estimated error of the peaks {show(solver.error_estimate, '%', digits=1)}."


def _has_keels(result: "TransitResult") -> bool:
    return any(key.startswith(("ice.ridge.", "ice.profile")) for key in result.basis.case)


def _outcome(result: "TransitResult") -> str:
    if result.outcome != PASSED and result.duration == 0:
        unable = "ship cannot move" if result.outcome == BESET else "drive cannot turn the propeller"
        return f"{result.outcome.capitalize()} at the start: the {unable} in the ice there."
    cleared = _has_keels(result) and "transit.distance" not in result.basis.case
    passed = "the ship cleared the ice" if cleared else "the ship reached the end of its track"
    event = {PASSED: passed, BESET: "the ship stopped", STALLED: "the propeller stalled"}
    when = f"after {show(result.distance, 'm', decimals=1)} and {show(result.duration, 's', decimals=1)}"
    return f"{result.outcome.capitalize()}: {event.get(result.outcome, 'the run ended')} {when}."


def _other_outcome(other: "OtherKeelModel") -> str:
    if other.outcome == PASSED:
        fate = f"passed at no less than {show(other.min_ship_speed, 'kn')}" if other.min_ship_speed > 0 else "passed"
    else:
        fate = f"{other.outcome} after {show(other.distance, 'm', decimals=1)}"
    return f"With the {other.keel_model} keel model instead: {fate}, peak overtorque {other.overtorque:.2f}."


def _findings(result: "TransitResult") -> Iterator[tuple[str, str]]:
    yield "Ship speed", _drop(result.entry_speed, result.min_ship_speed, result.ship_speed_drop, "kn")
    yield (
        "Propeller speed",
        _drop(result.start_propeller_speed, result.min_propeller_speed, result.propeller_speed_drop, "rpm"),
    )
    yield "Peak overtorque", _overtorque(result)
    bollard = show(result.bollard_torque, "kN·m")
    yield "Peak motor torque", f"{show(result.max_motor_torque, 'kN·m')} at propeller speed (bollard torque {bollard})"
    with_impacts = f" ({show(result.max_impact_torque, 'kN·m')} with blade impacts)" if result.springs else ""
    yield "Peak ice torque", show(result.max_ice_torque, "kN·m") + with_impacts


def _drop(start: float, lowest: float, share: float, unit: str) -> str:
    if start == 0:
        return "started from rest"
    if number(start, unit) == number(lowest, unit):
        return f"never fell below its starting {show(start, unit)}"
    return f"fell {show(share, '%')}, from {show_range(start, lowest, unit)}"


def _overtorque(result: "TransitResult") -> str:
    if result.overtorque_limit is None:
        return f"{result.overtorque:.2f}, with no limit set"
    against = f"{result.overtorque:.2f} against a limit of {limit_in_words(result.overtorque_limit, result.basis, 2)}"
    if result.time_at_limit > 0:
        return f"{against}; the drive sat at its limit for {show(result.time_at_limit, 's', digits=3)}"
    return against


def _shafts(result: "TransitResult") -> Iterator[str | Table]:
    springs = result.springs
    if not springs:
        yield "The shaftline was taken as rigid, so there are no shaft torques."
        return
    chosen = by_load(springs)[:_MOST_SPRINGS]
    shown = {name: spring for name, spring in springs.items() if name in chosen}
    columns = {
        "Shaft": list(shown),
        "Q_peak [kN·m]": [number(spring.q_peak, "kN·m", decimals=1) for spring in shown.values()],
        "Q_Amax [kN·m]": [number(spring.q_amax, "kN·m", decimals=1) for spring in shown.values()],
    }
    if any(spring.shear_stress is not None for spring in shown.values()):
        columns["Shear stress [MPa]"] = [number(spring.shear_stress, "MPa", decimals=1) for spring in shown.values()]
    yield table(list(columns), zip(*columns.values(), strict=True))
    if len(shown) < len(springs):
        yield f"These are the {len(shown)} most loaded of {len(springs)}. --json and results.h5 have all of them."
    if any(spring.speed_ratio != 1 for spring in springs.values()):
        yield f"Each is at its own speed. Referred to the propeller, the largest is {show(result.q_peak, 'kN·m')}."
