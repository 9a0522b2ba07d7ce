"""What motor sizing shows: the torque that the motor needs in ice, and the speeds that the given one permits."""

import math
from collections.abc import Iterable
from dataclasses import replace

from icemill.models.constants import BESET, PASSED
from icemill.results.sizing import Band, DesignCurve, EntrySpeeds, LevelIce, Need, ProfileRun, RidgeSizing, SizingResult
from icemill.views import tables
from icemill.views.common import limit_in_words
from icemill.views.parts import BREAK, Fact, Figure, Paragraph, Parts, Title, only
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, Row, Table, Tone, csv_table, field_columns, named, points
from icemill.views.units import MISSING, show, show_range

_TERMS = (
    "Overtorque is the drive's torque over the bollard torque. The need is the torque that holds the power, and the "
    "margin is the drive's limit over that need, less 1. A drive that cannot give its power at the propeller's speed "
    "counts with the torque that it has there. A blade is off-design where ice strikes its back: the milling formula "
    "does not hold there, and the real load may be higher."
)
_OF_A_PROFILE = (
    Column("Outcome", "outcome"),
    Column("k_profile", "profile_factor", "", tables.decimals(3), outputs=REPORT),
    Column("Peak ice torque", "ice_torque", "kN·m"),
    Column("Peak motor torque", "motor_torque", "kN·m"),
    Column("Mean thrust in the keel", "ridge_thrust", "kN"),
    Column("Mean thrust, whole run", "mean_thrust", "kN"),
    Column("Transit time", "duration", "s"),
    Column("Q_peak", "q_peak", "kN·m"),
    Column("Overtorque needed", "required_overtorque"),
)
# They compare only between runs that cover the same track.
_WHOLE_TRACK = ("ridge_thrust", "mean_thrust", "duration")


def view(result: SizingResult) -> Parts:
    yield Title(result.basis.case_name), only(REPORT, Paragraph(_TERMS))
    if result.ridges:
        yield _ridge_answers(result, result.ridges), only(REPORT, BREAK)
    yield _steady_answer(result), _permissible(result), _needs(result)
    if result.ridges:
        motor = "the given motor" if result.overtorque_limit else "no torque limit"
        columns = Column("", lambda speeds: f"{speeds.keel_model} keel model"), Column("", _bands)
        yield Table(f"Entry speeds for these ridges, with {motor}:", result.ridges.entry_speeds, columns, titled=True)
    if result.profiles:
        yield _profiles(result.profiles)
    yield _other_findings(result)
    yield Figure("design-curves", "Steady milling at rated power")
    yield Figure("operating-chart", "Outcome by keel depth and entry speed"), Figure("level-ice", "Speed in level ice")
    yield only(CSV, _files(result))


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


def _verdict(need: Need) -> str:
    if need.margin is None:
        return "its margin is unknown, as the blade goes off-design"
    return f"it falls {show(-need.margin, '%')} short" if need.margin < 0.0 else f"a margin of {show(need.margin, '%')}"


def _torque(result: SizingResult, torque: float, own: dict[str, float]) -> str:
    if not result.geared_drives:
        return show(torque, "kN·m")
    shafts = " and ".join(f"{show(value, 'kN·m')} at the {name}'s own shaft" for name, value in own.items())
    return f"{show(torque, 'kN·m')} at the propeller, {shafts}"


def _steady_answer(result: SizingResult) -> str:
    design, ice = result.steady.design, {"keel": "consolidated keel", "sheet": "sheet ice"}[result.contact]
    milling = f"Steady milling of {show(result.thickness, 'm', digits=3)} of {ice} at {show(design.ship_speed, 'kn')}"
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


def _needs(result: SizingResult) -> Table:
    rows = []
    for subject, needs in {"Ridges": result.ridges and result.ridges.needs, "Steady milling": result.steady}.items():
        if needs:
            changes = {"": needs.design, "10 % stronger ice": needs.stronger_ice, "10 % more speed": needs.faster}
            rows += named(changes, subject=subject)
    columns = (
        Column("Condition", lambda need: f"  {need.name}" if need.name else need.subject.split()[0], outputs=SUMMARY),
        Column("Condition", lambda need: f"{need.subject}, {need.name}".removesuffix(", "), outputs=REPORT),
        Column("Speed", "ship_speed", "kn"),
        Column("Ice", "strength", "MPa", tables.decimals(2)),
        Column("Overtorque", "overtorque", "", tables.decimals(3)),
        Column("Torque", "torque", "kN·m"),
        *(Column(f"At {name}", [need.motor_torques[name] for need in rows], "kN·m") for name in result.geared_drives),
        Column("Margin", "margin", "%"),
        Column("Blade", lambda need: "off-design" * need.off_design),
    )
    return Table("The torque needed, and how it moves with ice strength and speed", rows, columns, tone=need_tone)


def _bands(speeds: EntrySpeeds) -> str:
    return "; ".join(
        f"{show_range(band.lowest, band.highest, 'kn')} {band.outcome}" + (", off-design" if band.off_design else "")
        for band in speeds.bands
    )


def _profiles(profiles: dict[str, ProfileRun]) -> Parts:
    """Turned on its side: a row to each quantity, and a column to each profile."""
    runs = profiles["sharp"], profiles["blunt"]

    def change(quantity: Column) -> str:
        new, old = quantity.values(runs)
        if isinstance(new, str):
            return ""
        comparable = quantity.source not in _WHOLE_TRACK or all(run.outcome == PASSED for run in runs)
        return f"{100.0 * (new / old - 1.0):+z.1f} %" if new is not None and old and comparable else MISSING

    known = [one for one in _OF_A_PROFILE if any(value is not None for value in one.values(list(profiles.values())))]
    columns = (
        Column("Blade profile", Column.heading),
        *(Column(name, [one.cells([run], REPORT)[0] for one in known]) for name, run in profiles.items()),
        Column("sharp against blunt", change),
    )
    in_summary = [place for place, one in enumerate(known) if SUMMARY in one.outputs]
    yield Table("The same transit with each blade profile", known, columns, summary_rows=in_summary)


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
        yield Fact("Least entry speed", ", ".join(map(_least_entry_speed, result.ridges.entry_speeds)))
    if result.level_ice and (thickness := result.level_ice.limiting_thickness) is not None:
        yield Fact("Level ice", f"the ship gets under way in up to {show(thickness, 'm', digits=3)}")
    if result.steering:
        yield Fact("Steering torque", f"{show(result.steering.torque, 'kN·m')}, from the transit's peaks")
    elif result.ridges and "thruster.steering_arm" not in result.basis.case:
        yield only(SUMMARY, Fact("Steering torque", "needs thruster.steering_arm"))
    if not result.ridges:
        yield Fact("Ridge transits", "need a ship, ridges, and a shaftline or transit.inertia")


def _least_entry_speed(speeds: EntrySpeeds) -> str:
    speed = speeds.least_entry_speed
    found = "none clears the ridges" if speed is None else show(speed, "kn") if speed else "from rest"
    return f"{found} ({speeds.keel_model})"


def _files(result: SizingResult) -> Parts:
    def curves(file: str, arrays: tuple[str, ...], *more: Column) -> Table:
        rows = [point for curve in result.curves for point in points(curve, *arrays)]
        return csv_table(file, rows, [*field_columns(DesignCurve, "profile", "ice", *arrays), *more])

    steady = ("ship_speed", "overtorque", "propeller_speed", "ice_torque", "angle_of_attack")
    yield curves("design-curves", steady, Column("off_design", lambda point: point.angle_of_attack < 0.0))
    yield curves("torque-coefficient", ("advance_ratio", "torque_coefficient"))
    yield _band_table("entry-speeds", result.ridges.entry_speeds if result.ridges else ())
    yield _band_table("operating-chart", result.chart.rows if result.chart else ())
    if result.level_ice:
        arrays = ("thickness", "ship_speed", "propeller_speed", "state", "off_design")
        yield csv_table("level-ice", points(result.level_ice, *arrays), field_columns(LevelIce, *arrays))
    yield csv_table("profiles", named(result.profiles or {}), [Column("profile", "name"), *field_columns(ProfileRun)])


def _band_table(file: str, depths: Iterable[EntrySpeeds]) -> Table:
    columns = field_columns(EntrySpeeds, "keel_model", "keel_depth", "least_entry_speed")
    columns += (replace(column, source=f"band.{column.source}") for column in field_columns(Band))
    return csv_table(file, [Row(speeds, band=band) for speeds in depths for band in speeds.bands], columns)
