"""A sweep's row that is the rules' whole matrix of milling sequences."""

import math

from icemill.cases.assembly.power import drive_tables
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.errors import CaseError
from icemill.results.torsion import MatrixRun, TorsionResult
from icemill.studies.sweep.needs import Demand, needed_figures
from icemill.studies.sweep.rows import Measured, Measuring
from icemill.studies.torsion import analyse_torsion, gather_torsion, read_matrix

# Rated power gives 20 times the bollard torque at the speed of a stall, so this limit is never reached.
_NO_LIMIT = 100.0
_FULL_POWER_STARTS = ("nominal", "bollard")
_FEWEST_RUNS = {"torsion.scan": False, "torsion.phase_search": False, "torsion.cross_check": None}


def read(inputs: Inputs) -> object:
    return read_matrix(inputs)


def warm_up(inputs: Inputs) -> None:
    _sequences(Inputs(inputs.case.with_values(_FEWEST_RUNS)))


def in_full(case: Case) -> TorsionResult:
    return analyse_torsion(case)


def measure(inputs: Inputs) -> Measuring:
    def under(limit: float | None) -> Demand:
        limits = {f"{table}.overtorque": limit or _NO_LIMIT for table in drive_tables(inputs)}
        # Of a run under a limit, only the stall is read.
        fewer = {"torsion.cross_check": None} | ({"torsion.scan": False} if limit else {})
        try:
            return _demand(_sequences(Inputs(inputs.case.with_values({**limits, **fewer}))))
        except CaseError:  # so low a limit cannot turn the propeller in open water
            return Demand(True, math.nan, math.nan)

    result = _sequences(inputs)
    yield
    demand = _demand(result)
    figures = {
        "propeller_speed_drop": max(run.speed_drop for run in _at_full_power(result)),
        "overtorque": demand.overtorque,
        "bollard_torque": result.bollard_torque,
        "max_ice_torque": result.q_max,
        "q_peak": demand.q_peak,
        "error_estimate": result.solver.error_estimate,
    }
    # A sequence does not record whether its drive reached the limit, so it is always run again with none.
    figures |= needed_figures(inputs, demand, True, under)
    springs = {name: peaks.q_peak for name, peaks in result.springs.items()}
    return Measured("stalled" if demand.stalled else "completed", figures, springs)


def _sequences(inputs: Inputs) -> TorsionResult:
    return gather_torsion(inputs, histories=False, vibration=False, threads=1)


def _at_full_power(result: TorsionResult) -> list[MatrixRun]:
    """The runs that judge the motor. The others start at part power, at which no torque limit prevents a stall."""
    return [run for run in result.runs.values() if run.start in _FULL_POWER_STARTS]


def _demand(result: TorsionResult) -> Demand:
    runs = _at_full_power(result)
    return Demand(
        stalled=any(run.stalled for run in runs),
        overtorque=max(run.max_drive_torque for run in runs) / result.bollard_torque,
        q_peak=max(spring.referred_q_peak for spring in result.springs.values()),
    )
