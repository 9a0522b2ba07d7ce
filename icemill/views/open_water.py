"""What the vibration in open water shows: stresses against their limits, barred ranges, and the couplings' loads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from icemill.results.open_water import Condition, OpenWaterResponse, failing_statuses
from icemill.views.common import UTILISATION
from icemill.views.parts import Fact, Figure, Paragraph, Parts, only
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, Row, Table, Tone, csv_table, decimals, digits, named
from icemill.views.units import show, show_range, show_ranges
from icemill.views.words import first_few, shaft_label

_MOST_ROWS = 8
_LIMITS = (
    "IACS UR M68 allows the stress amplitude τ_C = (σ_u + 160)/18 · c_K · (0.35 + 0.93·d^−0.2) · f in continuous "
    "running, in MPa and mm. With λ the speed over the nominal speed, f = 3 − 2λ² below λ = 0.9, and 1.38 from there "
    "to 1.05. Up to λ = 0.8 a range may be barred, and τ_T = 1.7·τ_C/√c_K is allowed while passing through it."
)
_UNCHECKED = (
    "These springs give no diameter or no tensile strength, so they are held to τ_C only where the component checks "
    "describe their sections"
)

_SHAFT, _RUNNING, _FINDING = Column("Shaft", "name"), Column("Running", "condition.name"), Column("Finding", "status")
_TORQUE = Column("Vibratory torque", "peak", "kN·m")
_STRESS = Column("Peak", "peak", "MPa", brief=decimals(1))
_PEAK_SPEED, _WORST_SPEED = Column("At", "peak_speed", "rpm"), Column("At", "utilisation_speed", "rpm")
_SHARE = replace(UTILISATION, label="Most τ/τ_C")
_BARRED = Column("Running", "name"), Column("Barred speed range", lambda one: show_ranges(one.barred_ranges) or "none")
_COUPLING = (
    Column("Torque", "peak_torque", "kN·m", brief=digits(3)),
    Column("Limit", "permissible_torque", "kN·m", brief=digits(3)),
    Column("Heat", "peak_heat", "kW", brief=digits(3)),
    Column("Limit", "permissible_heat", "kW", brief=digits(3)),
)


def view(response: OpenWaterResponse) -> Parts:
    """The summary has each part's worst way of running, the report every way, and CSV the curves."""
    yield only(SUMMARY, _worst(response)), only(REPORT, _in_full(response))
    yield only(CSV, (_curves(response, condition) for condition in response.conditions))


def without_limit(response: OpenWaterResponse) -> str:
    """The shafts to which τ_C does not apply, such as crankshafts."""
    unlimited = (shaft.spring for shaft in response.conditions[0].stresses if shaft.utilisation is None)
    return ", ".join(name for name in dict.fromkeys(unlimited) if name not in response.unchecked)


def _shafts(condition: Condition) -> list[Row]:
    return [Row(shaft, name=shaft_label(shaft, condition), condition=condition) for shaft in condition.stresses]


def _worst(response: OpenWaterResponse) -> Parts:
    title = f"Open water, {show_range(response.speeds[0], response.speeds[-1], 'rpm')} of propeller speed"
    shafts = [
        max(alike, key=lambda shaft: (shaft.severity, shaft.utilisation or 0.0))
        for alike in zip(*map(_shafts, response.conditions), strict=True)
        if alike[0].utilisation is not None
    ]
    if shafts:
        yield Table(title, response.conditions, _BARRED, titled=True)
        running = replace(_RUNNING, label="Worst running")
        yield Table("", shafts, (_SHAFT, running, _STRESS, _PEAK_SPEED, _SHARE, _WORST_SPEED, _FINDING))
    else:
        springs = sorted(named(response.conditions[0].springs), key=lambda one: -one.peak * one.speed_ratio)
        yield Table(title, springs[:_MOST_ROWS], (Column("Spring", "name"), _TORQUE, _PEAK_SPEED), titled=True)
    if names := first_few(response.unchecked, _MOST_ROWS):
        yield f"Not checked against τ_C, for want of an outer_diameter or a tensile_strength: {names}."
    couplings = [_worst_load(response, name) for name in response.conditions[0].couplings]
    yield Table("", couplings, (Column("Coupling or damper", "name"), *_COUPLING, _FINDING))


def _worst_load(response: OpenWaterResponse, name: str) -> Row:
    loads = {condition.name: condition.couplings[name] for condition in response.conditions}
    first = response.conditions[0].couplings[name]
    overloaded = "; ".join(running for running, load in loads.items() if load.overloaded_ranges)
    within = "within its limits" if first.permissible_torque or first.permissible_heat else "no limit given"
    return Row(
        first,
        name=name,
        peak_torque=max(load.peak_torque for load in loads.values()),
        peak_heat=max(load.peak_heat for load in loads.values()),
        status=f"overloaded: {overloaded}" if overloaded else within,
    )


def _in_full(response: OpenWaterResponse) -> Parts:
    speeds, nominal = show_range(response.speeds[0], response.speeds[-1], "rpm"), show(response.nominal_speed, "rpm")
    yield f"The steady response to all orders together, from {speeds}. The nominal speed is {nominal}."
    yield (Fact(f"Harmonics of {name}", source) for name, source in response.excitation.items())
    yield _peaks("vibratory torque", "Spring", _TORQUE, response, lambda condition: named(condition.springs))
    yield Figure("open-water-orders", "Vibratory torque in normal running, order by order")
    yield _peaks("vibratory shear stress", "Shaft", _STRESS, response, _shafts), _against_limits(response)
    yield Figure("open-water-stress", "Vibratory stress against speed")
    overloaded = Column("Overloaded at", lambda load: show_ranges(load.overloaded_ranges))
    yield Table(
        "Couplings and dampers: elastic plus damping torque, and heat",
        [load for one in response.conditions for load in named(one.couplings, condition=one)],
        (Column("Part", "name"), _RUNNING, *_COUPLING, overloaded),
        tone=lambda load: (Tone.DOUBTFUL if load.condition.misfiring else Tone.BAD) if load.overloaded_ranges else "",
    )
    yield Figure("open-water-couplings", "Vibratory torque and heat in couplings and dampers")
    hammer = [
        Row(None, name=gear, condition=one, speeds=show_ranges(ranges))
        for one in response.conditions
        for gear, ranges in one.gear_hammer.items()
    ]
    columns = Column("Gear", "name"), _RUNNING, Column("Speeds", "speeds")
    yield Table("Speeds at which the torque reverses at a gear", hammer, columns)


def _peaks(
    quantity: str, part: str, peak: Column, response: OpenWaterResponse, rows: Callable[[Condition], Sequence[Any]]
) -> Table:
    """The ways of running side by side."""
    columns = [Column(part, "name")]
    for condition in response.conditions:
        columns.append(replace(peak, label=condition.name.capitalize(), source=peak.values(rows(condition))))
        columns.append(replace(_PEAK_SPEED, source=_PEAK_SPEED.values(rows(condition))))
    return Table(f"Largest {quantity} in each way of running", rows(response.conditions[0]), columns)


def _against_limits(response: OpenWaterResponse) -> Parts:
    def at_worst(label: str, curve: str) -> Column:
        place = response.speeds.searchsorted
        return Column(label, lambda shaft: getattr(shaft, curve)[place(shaft.utilisation_speed)], "MPa")

    def tone(shaft: Row) -> str:
        if shaft.status in failing_statuses(shaft.condition):
            return Tone.BAD
        return Tone.DOUBTFUL if shaft.barred_ranges else ""

    if limited := [shaft for one in response.conditions for shaft in _shafts(one) if shaft.utilisation is not None]:
        columns = (
            *(_SHAFT, _RUNNING),
            Column("σ_u", "counted_strength", "MPa", decimals(0)),
            Column("c_K", "form_factor", "", decimals(2)),
            Column("d", "diameter", "mm"),
            _WORST_SPEED,
            *(at_worst("τ", "stress"), at_worst("τ_C", "continuous_limit"), at_worst("τ_T", "transient_limit")),
            *(replace(_SHARE, label="τ/τ_C"), _FINDING),
        )
        yield _LIMITS, Table("Stress and limits at the speed where τ/τ_C is highest", limited, columns, tone=tone)
        yield Table("Barred ranges of propeller speed", response.conditions, _BARRED)
    if response.unchecked:
        yield Paragraph(f"{_UNCHECKED}: {', '.join(response.unchecked)}.", Tone.DOUBTFUL)
    if names := without_limit(response):
        yield f"icemill holds these to no limit, so compare them with their maker's: {names}."


def _curves(response: OpenWaterResponse, condition: Condition) -> Table:
    columns = [Column("propeller speed", response.speeds, "rpm")]
    columns += (Column(f"{name}: torque", spring.torque, "kN·m") for name, spring in condition.springs.items())
    for shaft in _shafts(condition):
        curves = {"stress": shaft.stress, "τ_C": shaft.continuous_limit, "τ_T": shaft.transient_limit}
        columns += (Column(f"{shaft.name}: {quantity}", curve, "MPa") for quantity, curve in curves.items())
    for name, coupling in condition.couplings.items():
        columns.append(Column(f"{name}: torque with damping", coupling.torque, "kN·m"))
        columns.append(Column(f"{name}: heat", coupling.heat, "kW"))
    return csv_table("open-water-" + condition.name.replace(",", "").replace(" ", "-"), (), columns)
