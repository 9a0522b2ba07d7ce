"""Steady vibration in open water: stresses against their limits, barred ranges, and the couplings' loads."""

from collections.abc import Iterator

from icemill.report.document import BAD, DOUBTFUL, Block, Paragraph, Row, facts, row, table
from icemill.report.pictures import Gallery
from icemill.results.approval import failing_statuses
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress, shaft_label, show_ranges
from icemill.views.units import number, show, show_range

_LIMITS = (
    "IACS UR M68 allows the stress amplitude τ_C = (σ_u + 160)/18 · c_K · (0.35 + 0.93·d^−0.2) · f in continuous "
    "running, in MPa and mm. With λ the speed over the nominal speed, f = 3 − 2λ² below λ = 0.9, and 1.38 from there "
    "to 1.05. Up to λ = 0.8 a range may be barred, and τ_T = 1.7·τ_C/√c_K is allowed while passing through it."
)
_UNCHECKED = (
    "These springs give no diameter or no tensile strength, so they are held to τ_C only where the component checks "
    "describe their sections"
)


def blocks(response: OpenWaterResponse, gallery: Gallery) -> Iterator[Block]:
    speeds = show_range(response.speeds[0], response.speeds[-1], "rpm")
    yield Paragraph(
        f"The steady response to all orders together, from {speeds}. The nominal speed is "
        f"{show(response.nominal_speed, 'rpm')}."
    )
    yield from facts((f"Harmonics of {name}", source) for name, source in response.excitation.items())
    yield from _torques(response)
    yield from gallery.take({"open-water-orders": "Vibratory torque in normal running, order by order"})
    yield from _stresses(response)
    yield from gallery.take({"open-water-stress": "Vibratory stress against speed"})
    yield from _couplings(response)
    yield from gallery.take({"open-water-couplings": "Vibratory torque and heat in couplings and dampers"})
    hammer = (
        row(gear, one.name, show_ranges(ranges))
        for one in response.conditions
        for gear, ranges in one.gear_hammer.items()
    )
    yield from table("Speeds at which the torque reverses at a gear", ("Gear", "Running", "Speeds"), hammer)


def _torques(response: OpenWaterResponse) -> Iterator[Block]:
    headings = (text for one in response.conditions for text in (f"{one.name.capitalize()} [kN·m]", "At [rpm]"))
    rows = []
    for name in response.conditions[0].springs:
        peaks = (one.springs[name] for one in response.conditions)
        cells = (text for one in peaks for text in (number(one.peak, "kN·m"), number(one.peak_speed, "rpm")))
        rows.append(row(name, *cells))
    yield from table("Largest vibratory torque in each way of running", ("Spring", *headings), rows)


def _stresses(response: OpenWaterResponse) -> Iterator[Block]:
    shafts = [(one, shaft) for one in response.conditions for shaft in one.stresses]
    headings = (text for one in response.conditions for text in (f"{one.name.capitalize()} [MPa]", "At [rpm]"))
    peaks = (
        row(
            shaft_label(alike[0], response.conditions[0]),
            *(text for shaft in alike for text in (number(shaft.peak, "MPa"), number(shaft.peak_speed, "rpm"))),
        )
        for alike in zip(*(one.stresses for one in response.conditions), strict=True)
    )
    yield from table("Largest vibratory shear stress in each way of running", ("Shaft", *headings), peaks)
    if limited := [found for one, shaft in shafts for found in _against_limits(response, one, shaft)]:
        yield Paragraph(_LIMITS)
        columns = ("Shaft", "Running", "σ_u [MPa]", "c_K", "d [mm]", "At [rpm]", "τ [MPa]", "τ_C [MPa]", "τ_T [MPa]")
        yield from table(
            "Stress and limits at the speed where τ/τ_C is highest", (*columns, "τ/τ_C", "Finding"), limited
        )
        barred = (row(one.name, show_ranges(one.barred_ranges) or "none") for one in response.conditions)
        yield from table("Barred speed ranges", ("Running", "Propeller speeds"), barred)
    if response.unchecked:
        names = ", ".join(response.unchecked)
        yield Paragraph(f"{_UNCHECKED}: {names}.", DOUBTFUL)
    if names := without_limit(response):
        yield Paragraph(f"icemill holds these to no limit, so compare them with their maker's: {names}.")


def without_limit(response: OpenWaterResponse) -> str:
    """The shafts to which τ_C does not apply, such as crankshafts."""
    unlimited = (shaft.spring for shaft in response.conditions[0].stresses if shaft.utilisation is None)
    return ", ".join(name for name in dict.fromkeys(unlimited) if name not in response.unchecked)


def _against_limits(response: OpenWaterResponse, condition: Condition, shaft: ShaftStress) -> Iterator[Row]:
    if shaft.utilisation_speed is None or shaft.continuous_limit is None or shaft.transient_limit is None:
        return
    at = response.speeds.searchsorted(shaft.utilisation_speed)
    yield row(
        shaft_label(shaft, condition),
        condition.name,
        number(shaft.counted_strength, "MPa", decimals=0),
        number(shaft.form_factor, decimals=2),
        number(shaft.diameter, "mm"),
        number(shaft.utilisation_speed, "rpm"),
        *(number(curve[at], "MPa") for curve in (shaft.stress, shaft.continuous_limit, shaft.transient_limit)),
        number(shaft.utilisation, decimals=3),
        shaft.status,
        tone=BAD if shaft.status in failing_statuses(condition) else DOUBTFUL if shaft.barred_ranges else "",
    )


def _couplings(response: OpenWaterResponse) -> Iterator[Block]:
    rows = (
        row(
            name,
            one.name,
            *(number(torque, "kN·m") for torque in (load.peak_torque, load.permissible_torque)),
            *(number(heat, "kW") for heat in (load.peak_heat, load.permissible_heat)),
            show_ranges(load.overloaded_ranges),
            tone=(DOUBTFUL if one.misfiring else BAD) if load.overloaded_ranges else "",
        )
        for one in response.conditions
        for name, load in one.couplings.items()
    )
    headings = ("Part", "Running", "Torque [kN·m]", "Limit [kN·m]", "Heat [kW]", "Limit [kW]", "Overloaded at")
    yield from table("Couplings and dampers: elastic plus damping torque, and heat", headings, rows)
