"""``icemill size``: the motor torque needed, and the permissible speed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.drive_text import limit_in_words
from icemill.cli.text import Table, table
from icemill.models.outcomes import BESET, PASSED
from icemill.views.units import MISSING, number, show, show_range

if TYPE_CHECKING:
    from icemill.results.sizing import EntrySpeeds, Need, Needs, ProfileRun, RidgeSizing, SizingResult

_PROFILE_ROWS = (
    ("Peak ice torque", "ice_torque", "kN·m"),
    ("Peak motor torque", "motor_torque", "kN·m"),
    ("Mean thrust in the keel", "ridge_thrust", "kN"),
    ("Mean thrust, whole run", "mean_thrust", "kN"),
    ("Transit time", "duration", "s"),
    ("Q_peak", "q_peak", "kN·m"),
    ("Overtorque needed", "required_overtorque", ""),
)
# They compare only between runs that cover the same track.
_WHOLE_TRACK = ("ridge_thrust", "mean_thrust", "duration")


def command(case: CaseArgument, settings: SetOption = None, out: OutOption = None, as_json: JsonOption = False) -> None:
    """Size the motor for ice, and find the speeds that it permits.

    Tells the torque needed to hold power and to avoid a stall, the given motor's margin, and how fast to enter a ridge.
    """
    from icemill.studies.sizing import size_motor

    has_files = out is not None or not as_json
    run_study("size", lambda loaded: size_motor(loaded, chart=has_files), summarise, case, settings, out, as_json)


def summarise(result: "SizingResult") -> Iterator[str | Table]:
    """The answers, then how they move with the ice and the speed."""
    yield result.basis.case_name
    yield from _answers(result)
    yield ""
    yield _needs_table(result)
    if result.ridges:
        motor = "the given motor" if result.overtorque_limit else "no torque limit"
        yield f"\nEntry speeds for these ridges, with {motor}:"
        yield table((), [(f"{row.keel_model} keel model", _bands(row)) for row in result.ridges.entry_speeds])
    if result.profiles:
        yield ""
        yield _profile_table(result.profiles)
    yield ""
    yield table((), _other_findings(result))


def _answers(result: "SizingResult") -> Iterator[str]:
    if result.ridges:
        yield from _ridge_answers(result, result.ridges)
    design, ice = result.steady.design, {"keel": "consolidated keel", "sheet": "sheet ice"}[result.contact]
    milling = f"Steady milling of {show(result.thickness, 'm', digits=3)} of {ice} at {show(design.ship_speed, 'kn')}"
    if design.off_design:
        yield f"{milling} is off-design: the formula gives an overtorque of {design.overtorque:.3f}, but does not hold."
    else:
        yield f"{milling} needs an overtorque of {design.overtorque:.3f}."
    yield _permissible(result)


def _ridge_answers(result: "SizingResult", ridges: "RidgeSizing") -> Iterator[str]:
    need, run = ridges.needs.design, ridges.keel_models[ridges.keel_model]
    torque = _torque(result, need.torque, need.motor_torques)
    where = "through the ridges" if run.outcome == PASSED else f"until the transit ends {run.outcome}"
    yield (
        f"Entering at {show(need.ship_speed, 'kn')}, holding power {where} needs an overtorque of "
        f"{'at least ' if need.off_design else ''}{need.overtorque:.3f}: {torque}. Keel model: {ridges.keel_model}"
        f"{', the worse' if len(ridges.keel_models) > 1 else ''}."
    )
    if stuck := [model for model, one in ridges.keel_models.items() if one.outcome == BESET != run.outcome]:
        yield f"Under the {stuck[0]} keel model the ship is beset, even with no torque limit."
    if result.overtorque_limit is not None:
        limit = limit_in_words(result.overtorque_limit, result.basis, 3)
        yield f"The given motor's limit is {limit}: {_verdict(need)}."
    if ridges.stall_torque is None or ridges.stall_motor_torques is None:
        yield "No torque limit avoids a stall."
    else:
        torque = _torque(result, ridges.stall_torque, ridges.stall_motor_torques)
        yield f"The lowest limit that avoids a stall is {ridges.stall_overtorque:.3f}: {torque}."
        fates = {model: (run.outcome, run.outcome_at_stall_limit) for model, run in ridges.keel_models.items()}
        if beset := [model for model, fate in fates.items() if fate == (PASSED, BESET)]:
            yield f"So weak a motor keeps turning, but under the {' or '.join(beset)} keel model the ship is beset."


def _verdict(need: "Need") -> str:
    if need.margin is None:
        return "its margin is unknown, as the blade goes off-design"
    if need.margin < 0.0:
        return f"it falls {show(-need.margin, '%')} short"
    return f"a margin of {show(need.margin, '%')}"


def _torque(result: "SizingResult", torque: float, own: dict[str, float]) -> str:
    if not result.geared_drives:
        return show(torque, "kN·m")
    shafts = " and ".join(f"{show(value, 'kN·m')} at the {name}'s own shaft" for name, value in own.items())
    return f"{show(torque, 'kN·m')} at the propeller, {shafts}"


def _permissible(result: "SizingResult") -> str:
    limit, speed = result.speed_limit, result.permissible_speed
    if result.overtorque_limit is None:
        return "For a margin and a permissible speed, give each drive an overtorque, a torque_limit or a torque_curve."
    motor = f"the motor's limit of {result.overtorque_limit:.3f}"
    if speed == 0.0:
        return f"No speed is permissible in that ice: even at rest, holding power is beyond {motor}."
    if speed is not None:
        why = (
            "the propeller's speed collapses and the overtorque jumps past"
            if limit.at_fold
            else "the overtorque reaches"
        )
        return f"The permissible speed in that ice is {show(speed, 'kn')}, where {why} {motor}."
    if limit.off_design_speed is None:
        return f"The motor sets no speed limit in that ice: the overtorque never reaches {motor}."
    return (
        f"The motor sets no speed limit in that ice, as the overtorque stays below {motor}. But from "
        f"{show(limit.off_design_speed, 'kn')} the blade is off-design, and no speed there is permissible."
    )


def _needs_table(result: "SizingResult") -> Table:
    rows = [*_need_rows(result, "Ridges", result.ridges.needs)] if result.ridges else []
    rows += _need_rows(result, "Steady", result.steady)
    shown = [heading for heading in rows[0] if any(row[heading] not in ("", MISSING) for row in rows)]
    return table(shown, [[row[heading] for heading in shown] for row in rows])


def _need_rows(result: "SizingResult", subject: str, needs: "Needs") -> Iterator[dict[str, str]]:
    named = {subject: needs.design, "  10 % stronger ice": needs.stronger_ice, "  10 % more speed": needs.faster}
    for name, need in named.items():
        own = need.motor_torques if result.geared_drives else {}
        yield {
            "Condition": name,
            "Speed [kn]": number(need.ship_speed, "kn"),
            "Ice [MPa]": number(need.strength, "MPa", decimals=2),
            "Overtorque": f"{need.overtorque:.3f}",
            "Torque [kN·m]": number(need.torque, "kN·m"),
            **{f"At {drive} [kN·m]": number(torque, "kN·m") for drive, torque in own.items()},
            "Margin [%]": number(need.margin, "%"),
            "Blade": "off-design" if need.off_design else "",
        }


def _bands(row: "EntrySpeeds") -> str:
    return "; ".join(
        f"{show_range(band.lowest, band.highest, 'kn')} {band.outcome}" + (", off-design" if band.off_design else "")
        for band in row.bands
    )


def _profile_table(profiles: dict[str, "ProfileRun"]) -> Table:
    sharp, blunt = profiles["sharp"], profiles["blunt"]
    rows = [["Outcome", *(run.outcome for run in profiles.values()), ""]]
    for label, name, unit in _PROFILE_ROWS:
        values, new, old = [getattr(run, name) for run in profiles.values()], getattr(sharp, name), getattr(blunt, name)
        comparable = new is not None and old and (name not in _WHOLE_TRACK or sharp.outcome == blunt.outcome == PASSED)
        if any(value is not None for value in values):
            change = f"{100.0 * (new / old - 1.0):+z.1f} %" if comparable else MISSING
            rows.append([f"{label} [{unit}]" if unit else label, *(number(value, unit) for value in values), change])
    return table(["Blade profile", *profiles, "sharp against blunt"], rows)


def _other_findings(result: "SizingResult") -> Iterator[tuple[str, str]]:
    bollard = f"{show(result.bollard_torque, 'kN·m')} at {show(result.bollard_speed, 'rpm')}"
    yield "Bollard torque", f"{bollard} and {show(result.rated_power, 'MW')}; overtorque is a multiple of it"
    conditions = {"in the ridges": result.ridges.needs if result.ridges else None, "in steady milling": result.steady}
    ends = [
        f"{show(needs.limiting_strength, 'MPa', decimals=2)} {where}"
        for where, needs in conditions.items()
        if needs and needs.limiting_strength
    ]
    if ends:
        yield "Margin gone at", f"an ice strength of {', '.join(ends)}"
    if result.ridges:
        yield "Least entry speed", ", ".join(map(_least_entry_speed, result.ridges.entry_speeds))
    if result.level_ice and result.level_ice.limiting_thickness is not None:
        yield (
            "Level ice",
            f"the ship gets under way in up to {show(result.level_ice.limiting_thickness, 'm', digits=3)}",
        )
    if result.steering:
        yield "Steering torque", f"{show(result.steering.torque, 'kN·m')}, from the transit's peaks"
    elif result.ridges and "thruster.steering_arm" not in result.basis.case:
        yield "Steering torque", "needs thruster.steering_arm"
    if not result.ridges:
        yield "Ridge transits", "need a ship, ridges, and a shaftline or transit.inertia"


def _least_entry_speed(row: "EntrySpeeds") -> str:
    speed = row.least_entry_speed
    found = "none clears the ridges" if speed is None else show(speed, "kn") if speed else "from rest"
    return f"{found} ({row.keel_model})"
