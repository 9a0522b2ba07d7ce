"""The torque that the motor needs in ice, and the speeds that the given one permits."""

import math
from collections.abc import Iterator

from icemill.report.document import DOUBTFUL, Block, Paragraph, Row, facts, row, table
from icemill.report.pictures import Gallery
from icemill.results.sizing import Need, Needs, RidgeSizing, SizingResult
from icemill.views.units import number, show


def blocks(result: SizingResult) -> Iterator[Block]:
    yield Paragraph(
        f"Overtorque is the drive's torque over the bollard torque, {show(result.bollard_torque, 'kN·m')} at "
        f"{show(result.bollard_speed, 'rpm')}. The need is the torque that holds the power, and the margin is the "
        "drive's limit over that need, less 1. A drive that cannot give its power at the propeller's speed counts with "
        "the torque that it has there. A blade is off-design where ice strikes its back: the milling formula "
        "does not hold there, and the real load may be higher."
    )
    yield from facts(_findings(result))
    rows = [*(_needs(result, "Ridges", result.ridges.needs) if result.ridges else ())]
    rows += _needs(result, "Steady milling", result.steady)
    own = (f"At {drive} [kN·m]" for drive in result.geared_drives)
    headings = ("Condition", "Speed [kn]", "Ice [MPa]", "Overtorque", "Torque [kN·m]", *own, "Margin [%]", "Blade")
    yield from table("The torque needed, and how it moves with ice strength and speed", headings, rows)
    if result.ridges:
        yield from _entry_speeds(result.ridges)
    yield from _profiles(result)
    gallery = Gallery(result)
    yield from gallery.take(
        {
            "design-curves": "Steady milling at rated power",
            "operating-chart": "Outcome by keel depth and entry speed",
            "level-ice": "Speed in level ice",
        }
    )
    yield from gallery.rest()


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


def _findings(result: SizingResult) -> Iterator[tuple[str, str]]:
    yield "Steady milling of", f"{show(result.thickness, 'm', digits=3)} of {result.contact} ice"
    if result.overtorque_limit is not None:
        yield (
            "Drive's limit",
            f"{result.overtorque_limit:.3f}, or {show(result.torque_limit, 'kN·m')} at propeller speed",
        )
        speed = result.permissible_speed
        none = "none: the drive is at its limit even at rest"
        yield "Permissible speed", "the drive sets no limit" if speed is None else show(speed, "kn") if speed else none
    yield "Off-design from", show(result.speed_limit.off_design_speed, "kn")
    if ridges := result.ridges:
        outcome = ridges.keel_models[ridges.keel_model].outcome
        yield "Worse keel model", f"{ridges.keel_model}; outcome with no torque limit: {outcome}"
        lowest = ridges.stall_overtorque
        yield "Lowest limit that avoids a stall", "none does" if lowest is None else f"{lowest:.3f}"
    if result.level_ice:
        yield "Gets under way in level ice of", show(result.level_ice.limiting_thickness, "m", digits=3)
    if result.steering:
        yield "Steering torque in the transit", show(result.steering.torque, "kN·m")


def _needs(result: SizingResult, subject: str, needs: Needs) -> Iterator[Row]:
    named = {"": needs.design, ", 10 % stronger ice": needs.stronger_ice, ", 10 % more speed": needs.faster}
    for change, need in named.items():
        yield row(
            subject + change,
            number(need.ship_speed, "kn"),
            number(need.strength, "MPa", decimals=2),
            f"{need.overtorque:.3f}",
            number(need.torque, "kN·m"),
            *(number(need.motor_torques[drive], "kN·m") for drive in result.geared_drives),
            number(need.margin, "%"),
            "off-design" if need.off_design else "",
            tone=DOUBTFUL if need.off_design or (need.margin or 0) < 0 else "",
        )


def _entry_speeds(ridges: RidgeSizing) -> Iterator[Block]:
    rows = (
        row(
            speeds.keel_model,
            number(band.lowest, "kn"),
            number(band.highest, "kn"),
            band.outcome + (", off-design" if band.off_design else ""),
        )
        for speeds in ridges.entry_speeds
        for band in speeds.bands
    )
    yield from table("Outcome in these ridges by entry speed", ("Keel model", "From [kn]", "To [kn]", "Outcome"), rows)


def _profiles(result: SizingResult) -> Iterator[Block]:
    rows = (
        row(
            name,
            number(run.profile_factor, decimals=3),
            run.outcome,
            *(number(torque, "kN·m") for torque in (run.ice_torque, run.motor_torque, run.q_peak)),
            number(run.duration, "s"),
            f"{run.required_overtorque:.3f}",
        )
        for name, run in (result.profiles or {}).items()
    )
    torques = ("Ice torque [kN·m]", "Motor torque [kN·m]", "Q_peak [kN·m]")
    headings = ("Profile", "k_profile", "Outcome", *torques, "Time [s]", "Overtorque needed")
    yield from table("Peaks of the same transit with each blade profile", headings, rows)
