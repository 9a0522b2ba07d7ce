"""The ship's passage through the case's ridges."""

from collections.abc import Iterator

from icemill.report.document import Block, History, Panel, Paragraph, facts, row, table
from icemill.report.pictures import Gallery
from icemill.results.springs import by_load
from icemill.results.transit import TransitHistories, TransitResult
from icemill.views.units import convert, number, show

_MOST_CURVES = 3


def blocks(result: TransitResult) -> Iterator[Block]:
    gallery = Gallery(result)
    yield Paragraph(
        "Ship, propeller, drive and shaftline are simulated together. The ice torque comes from a published milling "
        "model, and is not a rule load. No measured transit has been compared with this simulation."
    )
    yield from facts(_findings(result))
    rows = (
        row(name, number(one.q_peak, "kN·m"), number(one.q_amax, "kN·m"), number(one.shear_stress, "MPa"))
        for name, one in result.springs.items()
    )
    yield from table("Torques in the transit", ("Spring", "Q_peak [kN·m]", "Q_Amax [kN·m]", "Shear stress [MPa]"), rows)
    yield from gallery.take({"histories": "Histories of the transit"})
    if result.histories is not None and result.duration > 0:
        yield _history(result, result.histories)
    yield from gallery.take(
        {
            "track": "The ship against the keel",
            "envelope": "The drive's path on its torque envelope",
            "blade": "The blade's loads in the transit",
        }
    )
    yield from gallery.rest()


def outcome_in_words(result: TransitResult) -> str:
    """What became of the ship, under each keel model."""
    words = f"{result.outcome} after {show(result.distance, 'm', decimals=1)} ({result.keel_model} keel model)"
    if other := result.other_keel_model:
        words += f"; {other.outcome} after {show(other.distance, 'm', decimals=1)} ({other.keel_model} keel model)"
    return words


def _findings(result: TransitResult) -> Iterator[tuple[str, str]]:
    yield "Outcome", outcome_in_words(result)
    yield "Duration", show(result.duration, "s")
    yield "Shaftline", result.shaftline
    yield "Ship speed", f"{show(result.entry_speed, 'kn')} at entry, {show(result.min_ship_speed, 'kn')} at the lowest"
    start, lowest = (show(speed, "rpm") for speed in (result.start_propeller_speed, result.min_propeller_speed))
    yield "Propeller speed", f"{start} at entry, {lowest} at the lowest"
    limit = "no limit" if result.overtorque_limit is None else f"a limit of {result.overtorque_limit:.3f}"
    yield (
        "Peak overtorque",
        f"{result.overtorque:.3f} of the bollard's {show(result.bollard_torque, 'kN·m')}, with {limit}",
    )
    yield "Time at the torque limit", show(result.time_at_limit, "s")
    yield "Time off-design", show(result.time_off_design, "s")
    yield "Peak motor torque", f"{show(result.max_motor_torque, 'kN·m')} at propeller speed"
    impacts = f", or {show(result.max_impact_torque, 'kN·m')} with blade impacts" if result.springs else ""
    yield "Peak ice torque", show(result.max_ice_torque, "kN·m") + impacts
    yield "Peak backward blade force", show(result.max_backward_blade_force, "kN")
    yield "Peak forward blade force", show(result.max_forward_blade_force, "kN")


def _history(result: TransitResult, kept: TransitHistories) -> History:
    names = [name for name in by_load(result.springs) if name in kept.spring_torques]
    loads = {"motor": convert(kept.motor_torque, "kN·m"), "ice, before impacts": convert(kept.ice_torque, "kN·m")}
    panels = (
        Panel("Spring torque", "kN·m", {n: convert(kept.spring_torques[n], "kN·m") for n in names[:_MOST_CURVES]}),
        Panel("Torque at propeller speed", "kN·m", loads),
        Panel("Shaft speed", "rpm", {"propeller": convert(kept.propeller_speed, "rpm")}),
        Panel("Ship speed", "kn", {"ship": convert(kept.ship_speed, "kn")}),
    )
    return History("The transit", kept.time, tuple(panel for panel in panels if panel.curves))
