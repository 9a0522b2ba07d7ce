"""The matrix of runs: each rule case from each start, with the speeds and phases among which its worst is sought."""

import math
from dataclasses import dataclass

import numpy as np

from icemill.cases.assembly.vibration import behind_coupling
from icemill.cases.inputs import Inputs
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.sequence import Run
from icemill.models.impacts import RULE_CASES, Impacts, rule_impacts
from icemill.studies.torsion.lattice import Lattice, Point
from icemill.studies.torsion.starts import (
    HIGHEST_START,
    LOWEST_SCANNED,
    SteadyStart,
    bollard_start,
    nominal_start,
    resonance_starts,
    start_torque,
)

SCAN = "scan"
# The first samples lie this many lattice points apart, and the scan begins with this many intervals: of 0.625 % of
# the nominal speed, or of 2.5 % where each speed is tried at many phases.
_STRIDE, _INTERVALS = 32, 88
_STRIDE_WITH_PHASES, _INTERVALS_WITH_PHASES = 8, 22
_PHASES_TO_A_FIRING, _PHASES_TO_A_TURN = 4, 24


@dataclass(frozen=True, eq=False)
class Entry:
    """One case from one start, or from the scan's. The lattice has a row to each start and spans one engine `cycle`."""

    start: str
    case: int
    impacts: Impacts
    q_max: float
    starts: list[SteadyStart]
    lattice: Lattice
    cycle: float

    @property
    def key(self) -> str:
        return f"{self.start}/{self.case}"

    def run(self, point: Point) -> Run:
        start = self.starts[point[0]]
        return Run(start.speed, start.torque, self.impacts, self.q_max, self.cycle * point[1] / self.lattice.columns)


def build_matrix(inputs: Inputs, propulsion: Propulsion, q_max: float, lowest_speed: float) -> list[Entry]:
    """Every entry: the rules' starts, and then the scan. `lowest_speed` is that of the operating range."""
    impacts = {case: rule_impacts(case, propulsion.propeller.blades) for case in RULE_CASES}
    cycle, phases = _phases(inputs, propulsion)
    stride, intervals = (_STRIDE_WITH_PHASES, _INTERVALS_WITH_PHASES) if phases else (_STRIDE, _INTERVALS)
    starts: dict[tuple[str, int], list[SteadyStart]] = {}
    for name, start in {
        "nominal": nominal_start(inputs, propulsion),
        "bollard": bollard_start(inputs, propulsion),
    }.items():
        starts |= {(name, case): [start] for case in RULE_CASES}
    resonant = [
        (number, case, start)
        for case in RULE_CASES
        for number, start in enumerate(resonance_starts(inputs, propulsion, impacts[case], lowest_speed), 1)
    ]
    starts |= {(f"resonance{number}", case): [start] for number, case, start in sorted(resonant)}
    if inputs.flag("torsion.scan"):
        scanned = _scan_starts(inputs, propulsion, intervals * stride)
        starts |= {(SCAN, case): scanned for case in RULE_CASES}

    def lattice(rows: list[SteadyStart]) -> Lattice:
        return Lattice([start.torque > 0.0 for start in rows], max(stride * phases, 1), stride)

    return [
        Entry(name, case, impacts[case], q_max, rows, lattice(rows), cycle) for (name, case), rows in starts.items()
    ]


def _scan_starts(inputs: Inputs, propulsion: Propulsion, intervals: int) -> list[SteadyStart]:
    nominal = inputs.number("propeller.nominal_speed")
    speeds = nominal * np.linspace(LOWEST_SCANNED, HIGHEST_START, intervals + 1)
    reason = f"the worst start from {100 * LOWEST_SCANNED:g} to {100 * HIGHEST_START:g} % of the nominal speed"
    starts = [SteadyStart(speed, start_torque(propulsion, speed), reason) for speed in speeds.tolist()]
    if any(start.torque <= 0.0 for start in starts):
        inputs.warn("The scan leaves out the speeds at which the drive has no torque to spare for the propeller.")
    return starts


def _phases(inputs: Inputs, propulsion: Propulsion) -> tuple[float, int]:
    """The first engine's cycle, and how many phases in it to try first: none unless the worst is to be sought."""
    engines = [(drive.mass, drive.firing) for drive in propulsion.drives if drive.firing]
    if not engines:
        return 0.0, 0
    rigid = not all(behind_coupling(inputs, propulsion.line, mass) for mass, _ in engines)
    why = "an engine has no flexible coupling" if rigid else "a flexible coupling parts each engine from the propeller"
    if not inputs.flag("torsion.phase_search", rigid, why):
        return 0.0, 0
    firing = engines[0][1]
    even = max(_PHASES_TO_A_FIRING * len(firing.angles), _PHASES_TO_A_TURN * round(firing.cycle / math.tau))
    # With one more, no two samples meet the firing pulses alike.
    return firing.cycle, even + 1
