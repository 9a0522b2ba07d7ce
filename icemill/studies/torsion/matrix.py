"""The matrix of runs: each of the rules' milling cases from each steady start, all inside the drives' envelope."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.propulsion import bollard_keys, read_at_bollard
from icemill.cases.assembly.rules import has_controllable_pitch, ice_torque_keys, read_ice_class, read_max_ice_torque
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
    """The plant and its runs. `lowest_speed` is that of an engine's operating range, and 0 with no engine."""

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
    lowest = read_speed_range(inputs)[0] if any(drive.firing for drive in propulsion.drives) else 0.0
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
        "bollard": _bollard_start(inputs, propulsion, nominal),
    }
    starts = {(name, case): [start] for name, start in at_rated_power.items() for case in RULE_CASES}
    resonant = [
        (number, case, start)
        for case in RULE_CASES
        for number, start in enumerate(_resonance_starts(inputs, propulsion, impacts[case], nominal, lowest), 1)
    ]
    starts |= {(f"resonance{number}", case): [start] for number, case, start in sorted(resonant)}
    if inputs.read.torsion.scan:
        starts |= {(SCAN, case): _scan_starts(inputs, propulsion, nominal, intervals * stride) for case in RULE_CASES}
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


def _resonance_starts(
    inputs: Inputs, propulsion: Propulsion, impacts: Impacts, nominal: float, lowest: float
) -> list[SteadyStart]:
    """Just above each resonance of the impacts' own order and of the engines' first, in order of speed.

    Choice: an engine's own resonances are left out below both its `lowest` operating speed and the scan's, as it
    only passes through them while it starts.
    """
    lowest, highest = min(lowest, LOWEST_SCANNED * nominal), HIGHEST_START * nominal
    above = 1.0 + inputs.read.torsion.resonance_margin
    starts: list[SteadyStart] = []
    for critical, cause in sorted(_resonances(propulsion, impacts, lowest / above, highest)):
        speed = min(above * critical, highest)
        if speed <= propulsion.stall_speed or (starts and speed < starts[-1].speed * (1.0 + _SAME_SPEED)):
            continue
        if (torque := torque_before_ice(propulsion, speed)) > 0.0:
            starts.append(SteadyStart(speed, torque, f"above {cause} at {show(critical, 'rpm')}"))
        else:
            inputs.warn(f"No run starts above {cause} at {show(critical, 'rpm')}: the drive has no torque to spare.")
    return starts


def _resonances(propulsion: Propulsion, impacts: Impacts, lowest: float, highest: float) -> Iterator[tuple[float, str]]:
    """Choice: an engine's first order is taken both as once a revolution and as its firing rate."""
    order = round(math.tau / impacts.spacing)
    orders = {float(order): f"propeller order {order}"}
    for drive in propulsion.drives:
        if drive.firing:
            for own in (1.0, len(drive.firing.angles) * math.tau / drive.firing.cycle):
                orders.setdefault(own * propulsion.line.speed_ratios[drive.mass], f"engine order {own:g}")
    for referred, name in orders.items():
        for critical, mode in resonances(propulsion, referred, highest):
            if referred == order or critical >= lowest:
                yield critical, f"{name} on mode {mode}"


def _scan_starts(inputs: Inputs, propulsion: Propulsion, nominal: float, intervals: int) -> list[SteadyStart]:
    speeds = nominal * np.linspace(LOWEST_SCANNED, HIGHEST_START, intervals + 1)
    reason = f"the worst start from {100 * LOWEST_SCANNED:g} to {100 * HIGHEST_START:g} % of the nominal speed"
    starts = [SteadyStart(speed, torque_before_ice(propulsion, speed), reason) for speed in speeds.tolist()]
    if any(start.torque <= 0.0 for start in starts):
        inputs.warn("The scan leaves out the speeds at which the drive has no torque to spare for the propeller.")
    return starts
