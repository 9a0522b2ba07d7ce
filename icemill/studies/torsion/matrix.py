"""The matrix of runs: each of the rules' milling cases from each steady start, all inside the drives' envelope."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.propulsion import bollard_keys, read_at_bollard
from icemill.cases.assembly.rules import has_controllable_pitch, ice_torque_keys, read_ice_class, read_max_ice_torque
from icemill.cases.assembly.shaftline import drive_tables
from icemill.cases.assembly.vibration import behind_coupling, read_speed_range
from icemill.cases.inputs import KEY, Inputs, Keys
from icemill.cases.schema.fields import nearest
from icemill.dynamics.frequency.resonances import resonances, spare_torque, torque_before_ice
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.sequence import Run
from icemill.models.milling import RULE_BLADE_COUNTS, RULE_CASES, Impacts, rule_impacts
from icemill.views.units import show

SCAN, GOVERNING = "scan", "governing"
# Shares of the nominal speed.
LOWEST_SCANNED, HIGHEST_START = 0.5, 1.05
# N_Q = 2 H_ice, in revolutions for H_ice in metres.
_REVOLUTIONS_PER_METRE = 2.0
# Resonances closer than this, as those of twin branches are, share one start.
_SAME_SPEED = 0.001
# The first samples lie this many grid points apart, and the scan begins with this many intervals: of 0.625 % of
# the nominal speed, or of 2.5 % where each speed is tried at many phases.
_STRIDE, _INTERVALS = 32, 88
_STRIDE_WITH_PHASES, _INTERVALS_WITH_PHASES = 8, 22
_PHASES_TO_A_FIRING, _PHASES_TO_A_TURN = 4, 24

# The index of a start and of a firing phase.
Point = tuple[int, int]


class SteadyStart(NamedTuple):
    """A propeller speed, the torque that the propeller absorbs there, and why a run starts from them."""

    speed: float
    torque: float
    reason: str


@dataclass(frozen=True, eq=False)
class MatrixEntry:
    """One milling case from one start, or from the scan's.

    Its worst run is sought on a grid of the `starts` by so many `phases` in an engine's `cycle`, at first `stride`
    points apart. With no phase to seek, the cycle is 0.
    """

    start: str
    case: int
    impacts: Impacts
    q_max: float
    starts: list[SteadyStart]
    cycle: float
    phases: int
    stride: int

    @property
    def key(self) -> str:
        return f"{self.start}/{self.case}"

    def run(self, point: Point) -> Run:
        start = self.starts[point[0]]
        return Run(start.speed, start.torque, self.impacts, self.q_max, self.cycle * point[1] / self.phases)


@dataclass(frozen=True, eq=False)
class RunMatrix:
    """The plant and its runs. `lowest_speed` is that of the operating range, and 0 if any speed may be run at."""

    propulsion: Propulsion
    ice_class: str
    q_max: float
    revolutions: float
    nominal_speed: float
    lowest_speed: float
    tolerance: float
    entries: list[MatrixEntry]
    cross_checks: list[str]


def torsion_keys(inputs: Inputs) -> Keys:
    line = (key for key in bollard_keys(inputs) if key is not KEY.transit.inertia)
    return (*ice_torque_keys(inputs), KEY.propeller.nominal_speed, *line, KEY.shaftline.mass, KEY.shaftline.spring)


def read_matrix(inputs: Inputs) -> RunMatrix:
    """The matrix, with nothing solved yet. Raises `CaseError` for bad input."""
    inputs.require(*torsion_keys(inputs))
    if (blades := inputs.need(KEY.propeller.blades)) not in RULE_BLADE_COUNTS:
        raise inputs.fault(
            KEY.propeller.blades,
            f"found {blades}, but the rules give the ice milling sequence for 3 to 6 blades only. Agree an excitation "
            "with the class society; `icemill modes` works for any number of blades.",
        )
    propulsion = read_at_bollard(inputs)
    if not propulsion.line.stiffness.any():
        raise inputs.fault(KEY.shaftline.spring, "none has a stiffness, so nothing twists; give at least one shaft")
    ice_class, q_max = read_ice_class(inputs), read_max_ice_torque(inputs).value
    # A motor or turbine runs down to a standstill, unless the case says otherwise.
    has_diesel = any(drive.kind == "diesel" for drive in propulsion.drives)
    lowest = read_speed_range(inputs)[0] if has_diesel or inputs.given(KEY.torsion.vibration.lowest_speed) else 0.0
    inputs.warn(*_missing_torque_curves(inputs, propulsion))
    nominal = inputs.need(KEY.propeller.nominal_speed)
    entries = _entries(inputs, propulsion, q_max, nominal, lowest)
    return RunMatrix(
        propulsion=propulsion,
        ice_class=ice_class.name,
        q_max=q_max,
        revolutions=_REVOLUTIONS_PER_METRE * ice_class.ice_thickness,
        nominal_speed=nominal,
        lowest_speed=lowest,
        tolerance=inputs.read.torsion.tolerance,
        entries=entries,
        cross_checks=_read_cross_checks(inputs, entries),
    )


def _missing_torque_curves(inputs: Inputs, propulsion: Propulsion) -> Iterator[str]:
    for table, drive in zip(drive_tables(inputs), propulsion.drives, strict=True):
        if drive.kind == "diesel" and not drive.torque_table:
            yield (
                f"The diesel has no {table.torque_curve}, so it keeps its full torque as the ice slows it, which a "
                "real engine cannot. The speed drops and the peaks may be wrong. Give the maker's curve (UR I3, 5.7)."
            )


def _read_cross_checks(inputs: Inputs, entries: list[MatrixEntry]) -> list[str]:
    known = [GOVERNING, *(entry.key for entry in entries)]
    keys = ["".join(key.lower().split()) for key in inputs.read.torsion.cross_check]
    for key in keys:
        if key not in known:
            hint = f' Did you mean "{match}"?' if (match := nearest(key, known)) else ""
            message = f'found "{key}", which is not a run of this case.{hint} Choose from {", ".join(known)}.'
            raise inputs.fault(KEY.torsion.cross_check, message)
    return list(dict.fromkeys(keys))


def _entries(inputs: Inputs, propulsion: Propulsion, q_max: float, nominal: float, lowest: float) -> list[MatrixEntry]:
    impacts = {case: rule_impacts(case, propulsion.propeller.blades) for case in RULE_CASES}
    cycle, phases = _firing_phases(inputs, propulsion)
    stride, intervals = (_STRIDE_WITH_PHASES, _INTERVALS_WITH_PHASES) if phases else (_STRIDE, _INTERVALS)
    at_rated_power = {
        "nominal": _nominal_start(inputs, propulsion, nominal),
        "bollard": _in_range(inputs, propulsion, _bollard_start(inputs, propulsion, nominal), lowest),
    }
    starts = {(name, case): [start] for name, start in at_rated_power.items() for case in RULE_CASES}
    resonant = {case: _resonance_starts(inputs, propulsion, impacts[case], nominal, lowest) for case in RULE_CASES}
    # A resonance below the operating range keeps its number, and ice drags the speed down to it from the range's edge.
    edge = SteadyStart(lowest, torque_before_ice(propulsion, lowest), "the lowest speed, with a resonance below it")
    if edge.torque > 0.0:
        starts |= {("lowest", case): [edge] for case in RULE_CASES if any(s.speed < lowest for s in resonant[case])}
    numbered = [(number, case, start) for case in RULE_CASES for number, start in enumerate(resonant[case], 1)]
    starts |= {(f"resonance{n}", case): [start] for n, case, start in sorted(numbered) if start.speed >= lowest}
    if inputs.read.torsion.scan:
        scanned = _scan_starts(inputs, propulsion, nominal, lowest, intervals, stride)
        starts |= {(SCAN, case): scanned for case in RULE_CASES}
    return [
        MatrixEntry(name, case, impacts[case], q_max, rows, cycle, max(stride * phases, 1), stride)
        for (name, case), rows in starts.items()
    ]


def _firing_phases(inputs: Inputs, propulsion: Propulsion) -> tuple[float, int]:
    """The first engine's cycle, and how many phases in it to try first: none unless the worst is to be sought."""
    engines = [(drive.mass, drive.firing) for drive in propulsion.drives if drive.firing]
    if not engines:
        return 0.0, 0
    rigid = not all(behind_coupling(inputs, propulsion.line, mass) for mass, _ in engines)
    why = "an engine has no flexible coupling" if rigid else "a flexible coupling parts each engine from the propeller"
    if not inputs.need(KEY.torsion.phase_search, rigid, why):
        return 0.0, 0
    firing = engines[0][1]
    even = max(_PHASES_TO_A_FIRING * len(firing.angles), _PHASES_TO_A_TURN * round(firing.cycle / math.tau))
    # With one more, no two samples meet the firing pulses alike.
    return firing.cycle, even + 1


def _nominal_start(inputs: Inputs, propulsion: Propulsion, speed: float) -> SteadyStart:
    """Rated power at the nominal speed, or the torque limit if that is less."""
    if speed <= propulsion.stall_speed:
        found = f"found {show(speed, 'rpm')}, far below the bollard speed of {show(propulsion.bollard_speed, 'rpm')}"
        raise inputs.fault(KEY.propeller.nominal_speed, f"{found}. Check its unit, the power and the diameter.")
    if (torque := spare_torque(propulsion, speed)) <= 0.0:
        found = f"at the nominal speed of {show(speed, 'rpm')} it has no torque to spare for the propeller"
        raise inputs.fault(KEY.drive, f"{found}. Check its torque limit and the power take-offs.")
    if (share := propulsion.drive_torque(speed) * speed / propulsion.rated_power) < 0.98:
        inputs.warn(
            f"The drive's torque limit allows only {show(share, '%')} of the rated power at the nominal speed, "
            "so the nominal runs start at that limit."
        )
    return SteadyStart(speed, torque, "nominal speed")


def _bollard_start(inputs: Inputs, propulsion: Propulsion, nominal: float) -> SteadyStart:
    """Rated power at bollard, if the drives can give that torque.

    If not, a fixed-pitch propeller slows until their limit meets the bollard curve. Choice: a controllable one keeps
    the bollard speed, and sheds pitch until they can.
    """
    speed = propulsion.bollard_speed
    if speed > HIGHEST_START * nominal and not inputs.given(KEY.propeller.bollard_speed):
        inputs.warn(
            f"The open-water curves put the bollard speed at {show(speed, 'rpm')}, above the nominal speed, and the "
            "bollard runs start there. Give propeller.bollard_speed, or check the pitch."
        )
    if propulsion.drive_torque(speed) >= propulsion.bollard_torque * (1.0 - 1e-9):
        return SteadyStart(speed, torque_before_ice(propulsion, speed), "bollard")
    if has_controllable_pitch(inputs) and spare_torque(propulsion, speed) > 0.0:
        return SteadyStart(speed, spare_torque(propulsion, speed), "bollard, with pitch shed to the torque limit")
    met = propulsion.steady_speed(0.0, propulsion.drive_torque)
    if met is None or met <= propulsion.stall_speed:
        found = f"its torque limit lies below the bollard curve at every speed up to {show(speed, 'rpm')}"
        raise inputs.fault(KEY.drive, f"{found}. Check the limit, which is at its own shaft, and the power take-offs.")
    return SteadyStart(met, torque_before_ice(propulsion, met), "bollard, at the torque limit")


def _in_range(inputs: Inputs, propulsion: Propulsion, bollard: SteadyStart, lowest: float) -> SteadyStart:
    """A controllable pitch keeps the speed in the operating range. A fixed one cannot, but the rules want the run."""
    if bollard.speed >= lowest * (1.0 - _SAME_SPEED):
        return bollard
    if has_controllable_pitch(inputs) and (torque := spare_torque(propulsion, lowest)) > 0.0:
        return SteadyStart(lowest, torque, "bollard, with pitch shed to hold the lowest speed")
    inputs.warn(
        f"At bollard the drive holds only {show(bollard.speed, 'rpm')}, below the operating range, and the bollard "
        f"runs start there. Check {KEY.torsion.vibration.lowest_speed}, the torque limit and the pitch."
    )
    return bollard


def _resonance_starts(
    inputs: Inputs, propulsion: Propulsion, impacts: Impacts, nominal: float, lowest: float
) -> list[SteadyStart]:
    """Just above each resonance of the impacts' own order and of the engines' first, in order of speed.

    Those of the blade order follow, where the impacts come twice to a blade. An engine's own are not counted below
    both its `lowest` operating speed and the scan's. A run's name is its place in this list, so the order must stay.
    """
    above, highest = 1.0 + inputs.read.torsion.resonance_margin, HIGHEST_START * nominal
    own, blades = round(math.tau / impacts.spacing), propulsion.propeller.blades
    counted_from = min(lowest, LOWEST_SCANNED * nominal) / above
    by_engines = (one for one in _resonances(propulsion, _engine_orders(propulsion), highest) if one[0] >= counted_from)
    by_impacts = _resonances(propulsion, {own: f"propeller order {own}"}, highest)
    found = sorted([*by_impacts, *by_engines], key=lambda resonance: resonance[0])
    if own != blades:
        found += _resonances(propulsion, {blades: f"propeller order {blades}"}, highest)
    starts: list[SteadyStart] = []
    for critical, cause in found:
        speed = min(above * critical, highest)
        if speed <= propulsion.stall_speed or any(abs(speed / one.speed - 1.0) < _SAME_SPEED for one in starts):
            continue
        if (torque := torque_before_ice(propulsion, speed)) > 0.0:
            starts.append(SteadyStart(speed, torque, f"above {cause} at {show(critical, 'rpm')}"))
        elif speed >= lowest:
            inputs.warn(f"No run starts above {cause} at {show(critical, 'rpm')}: the drive has no torque to spare.")
    return starts


def _engine_orders(propulsion: Propulsion) -> dict[float, str]:
    """Referred, with their names. Choice: the first order is taken both as once a revolution and as the firing rate."""
    orders: dict[float, str] = {}
    for drive in propulsion.drives:
        if drive.firing:
            for own in (1.0, len(drive.firing.angles) * math.tau / drive.firing.cycle):
                orders.setdefault(own * propulsion.line.speed_ratios[drive.mass], f"engine order {own:g}")
    return orders


def _resonances(propulsion: Propulsion, orders: dict[float, str], highest: float) -> Iterator[tuple[float, str]]:
    for referred, name in orders.items():
        for critical, mode in resonances(propulsion, referred, highest):
            yield critical, f"{name} on mode {mode}"


def _scan_starts(
    inputs: Inputs, propulsion: Propulsion, nominal: float, lowest: float, intervals: int, stride: int
) -> list[SteadyStart]:
    """A narrow operating range takes fewer of the `intervals`, each of `stride` starts."""
    first = max(LOWEST_SCANNED, lowest / nominal)
    intervals = math.ceil(intervals * ((HIGHEST_START - first) / (HIGHEST_START - LOWEST_SCANNED)))
    speeds = np.maximum(nominal * np.linspace(first, HIGHEST_START, intervals * stride + 1), lowest)
    reason = f"the worst start from {100 * first:.3g} to {100 * HIGHEST_START:g} % of the nominal speed"
    starts = [SteadyStart(speed, torque_before_ice(propulsion, speed), reason) for speed in speeds.tolist()]
    if any(start.torque <= 0.0 for start in starts):
        inputs.warn("The scan leaves out the speeds at which the drive has no torque to spare for the propeller.")
    return starts
