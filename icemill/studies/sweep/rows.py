"""Runs a sweep's rows, wherever they are sent: each a ridge transit, or the rules' matrix of milling sequences."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from icemill.cases.assembly.shaftline import drive_tables
from icemill.cases.assembly.sweep import read_ridge_field
from icemill.cases.assembly.transit import read_governed_line, read_ship, read_transit
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import keys_of
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.stepping.problem import RunFigures
from icemill.dynamics.stepping.solver import Solved, solve
from icemill.dynamics.transit import WATCHED, Transit, solve_transit, transit_problem
from icemill.errors import CaseError, ComputationError, IcemillError
from icemill.models.constants import STALLED
from icemill.models.ship import Ship
from icemill.results.torsion import MatrixRun, TorsionResult
from icemill.studies.sizing.ridges import lowest_limit, with_overtorque
from icemill.studies.springs import line_warnings, spring_peaks
from icemill.studies.sweep.design import Plan
from icemill.studies.transit import ridge_speed, transit_warnings

_LIMIT_PRECISION = 0.005
_WARM_UP_DISTANCE = 1.0  # m
_OFF_DESIGN_NEED = (
    "With no torque limit the blade is off-design, where the milling formula does not hold. The overtorque that such a "
    "run needs may be higher than is given."
)
# Of these tables, the line and the ship read only transit.inertia.
_PASSAGE = "ice", "transit", "sweep"
_TABLES_OF_LINE_AND_SHIP = [name for name, key in keys_of(Case).items() if key.table and name not in _PASSAGE]
# Rated power gives 20 times the bollard torque at the speed of a stall, so this limit is never reached.
_NO_LIMIT = 100.0

# The last row's line and ship, with the inputs that they were read from.
_last_read: tuple[Inputs, tuple[Propulsion, Ship]] | None = None


class FinishedRow(NamedTuple):
    """A run's outcome, its figures by their names in `SweepRows`, and each spring's Q_peak, as a journal holds them."""

    number: int
    outcome: str
    figures: dict[str, float]
    springs: dict[str, float]
    warnings: Sequence[str] = ()
    failure: str = ""


class _Demand(NamedTuple):
    """What one run asked of its drive and its shafts. `q_peak` is NaN for a rigid line.

    The `need` is the overtorque without that of ordered reversals, which only reflects the limit.
    """

    stalled: bool
    overtorque: float
    need: float
    q_peak: float


def read_row(plan: Plan) -> Inputs:
    """Read a row's case without solving it, for its faults, its defaults and the keys that it uses."""
    inputs = Inputs(plan.case())
    read_ridge_field(inputs)
    if inputs.case.sweep.study == "transit":
        read_transit(inputs)
        inputs.get(KEY.transit.tolerance), inputs.get(KEY.transit.solver)
    else:
        from icemill.studies.torsion import read_matrix

        read_matrix(inputs)
    return inputs


def warm_up(plan: Plan) -> None:
    """Solve just enough to compile the solver, or to load it. A row that fails is recorded when its turn comes."""
    with suppress(IcemillError, ArithmeticError, ValueError):
        if plan.variant.sweep.study == "transit":
            solve_transit(replace(read_transit(Inputs(plan.case())), distance=_WARM_UP_DISTANCE))
        else:
            fewest = {KEY.torsion.scan: False, KEY.torsion.phase_search: False, KEY.torsion.cross_check: None}
            _milling_sequences(_changed(plan.case(), fewest))


def row_in_stages(plan: Plan) -> Iterator[FinishedRow | None]:
    """None after each stage, and at last the row. One that fails comes back as a row that says why."""
    try:
        inputs = Inputs(plan.case())
        yield None
        run = _transit_row if inputs.case.sweep.study == "transit" else _torsion_row
        row = yield from run(plan.row, inputs)
        yield None
        yield row._replace(warnings=inputs.warnings)
    except (ImportError, SystemError):
        raise  # A broken installation, or Ctrl-C in compiled code. Neither is the row's doing.
    except CaseError as error:
        yield failed_row(plan.row, "; ".join(map(str, error.faults)))
    except IcemillError as error:
        yield failed_row(plan.row, str(error))
    except Exception as error:
        yield failed_row(plan.row, f"icemill failed unexpectedly ({type(error).__name__}: {error}).")


def failed_row(number: int, reason: str) -> FinishedRow:
    return FinishedRow(number, "failed", {}, {}, failure=reason)


def _demand_figures(
    inputs: Inputs, own: _Demand, clipped: bool, under: Callable[[float | None], _Demand]
) -> dict[str, float]:
    """What the run took with its `own` motor, and what it needed. `under` runs it with another limit, or with none.

    The need is infinite if the propeller stalls whatever the limit, and left out if a further run fails.
    """
    figures = {"overtorque": own.overtorque, "q_peak": own.q_peak}
    try:
        free = under(None) if clipped or own.stalled else own
        needed = math.inf if free.stalled else free.need
        # With no limit, nothing bounds the torque of a reversal, nor what that does to the shafts.
        unbounded = free is not own and free.overtorque > free.need
        figures |= {"needed_overtorque": needed, "unlimited_q_peak": math.nan if unbounded else free.q_peak}
        if inputs.case.sweep.stall_chance:
            lowest = None if free.stalled else lowest_limit(lambda cap: under(cap).stalled, needed, _LIMIT_PRECISION)
            figures["stall_overtorque"] = lowest or math.inf
    except ComputationError as error:
        inputs.warn(f"The torque that the run needed is unknown, as a run with another torque limit failed. {error}")
    return figures


def _transit_row(number: int, inputs: Inputs) -> Generator[None, None, FinishedRow]:
    transit = read_transit(inputs, line_and_ship=_read_line_and_ship(inputs))
    tolerance, solver = inputs.read.transit.tolerance, inputs.read.transit.solver
    bollard_torque = transit.propulsion.bollard_torque
    yield
    problem, step = transit_problem(transit, tolerance)
    yield
    solved = solve(problem, step, WATCHED, tolerance, solver)
    yield
    inputs.warn(*transit_warnings(transit, solved), *line_warnings(solved))

    def demand(solved: Solved, run: RunFigures) -> _Demand:
        springs = spring_peaks(solved).values() if transit.impacts else ()
        q_peak = max((spring.referred_q_peak for spring in springs), default=math.nan)
        overtorque, under_way = (run.peak(name) / bollard_torque for name in ("motor_torque", "torque_under_way"))
        return _Demand(run.ending == STALLED, overtorque, under_way, q_peak)

    def under(limit: float | None) -> _Demand:
        again = solve_transit(with_overtorque(transit, limit), tolerance, solver)
        run = again.solution.figures()
        if limit is None and run.highest["off_design_under_way"] > 0.0:
            inputs.warn(_OFF_DESIGN_NEED)
        return demand(again, run)

    run = solved.solution.figures()
    figures = _transit_figures(transit, solved, run)
    figures |= _demand_figures(inputs, demand(solved, run), run.highest["limit_under_way"] > 0.0, under)
    springs = {name: peaks.q_peak for name, peaks in spring_peaks(solved).items()} if transit.impacts else {}
    return FinishedRow(number, run.ending, figures, springs)


def _transit_figures(transit: Transit, solved: Solved, run: RunFigures) -> dict[str, float]:
    duration, distance = run.duration, run.highest["position"]
    start_speed = float(solved.problem.start.speed[0])
    where_they_apply = {
        "ridge_speed": ridge_speed(transit, run),
        "time_in_keel": run.integral["among_keels"] if transit.ice.far_toe else None,
        "rams": run.highest["rams"] if transit.ramming else None,
        "final_ship_speed": run.final["ship_speed"] if transit.orders or transit.duration else None,
        "min_pitch_ratio": run.lowest["pitch_ratio"] if transit.pitch else None,
    }
    return {name: value for name, value in where_they_apply.items() if value is not None} | {
        "ridges": len(transit.ice.ridges),
        "deepest_keel": transit.ice.deepest_keel,
        "duration": duration,
        "distance": distance,
        "mean_speed": distance / duration if duration else 0.0,
        "min_ship_speed": min(run.lowest["first_ship_speed"], transit.entry_speed),
        "propeller_speed_drop": max(1.0 - run.lowest["first_shaft_speed"] / start_speed, 0.0),
        "time_at_limit": run.integral["at_limit"],
        "time_off_design": run.integral["off_design"],
        "max_ice_torque": run.peak("ice_torque"),
        "bollard_torque": transit.propulsion.bollard_torque,
        "error_estimate": float(solved.errors.max()),
    }


def _read_line_and_ship(inputs: Inputs) -> tuple[Propulsion, Ship]:
    """Those of the last row, if only its ice or its passage differs. Their warnings are given either way."""
    global _last_read
    kept = _last_read
    if kept is None or not _same_line_and_ship(kept[0].case, inputs.case):
        own = Inputs(inputs.case)
        kept = _last_read = own, (read_governed_line(own), read_ship(own))
    inputs.warn(*kept[0].told)
    return kept[1]


def _same_line_and_ship(one: Case, other: Case) -> bool:
    # `Case.with_values` hands on the very tables that it leaves alone.
    same_tables = all(getattr(one, name) is getattr(other, name) for name in _TABLES_OF_LINE_AND_SHIP)
    return same_tables and one.transit.inertia == other.transit.inertia


def _torsion_row(number: int, inputs: Inputs) -> Generator[None, None, FinishedRow]:
    def demand(result: TorsionResult) -> _Demand:
        runs = _at_full_power(result)
        overtorque = max(run.max_drive_torque for run in runs) / result.bollard_torque
        return _Demand(
            stalled=any(run.stalled for run in runs),
            overtorque=overtorque,
            need=overtorque,
            q_peak=max(spring.referred_q_peak for spring in result.springs.values()),
        )

    def under(limit: float | None) -> _Demand:
        limits = {drive.overtorque: limit or _NO_LIMIT for drive in drive_tables(inputs)}
        # Of a run under a limit, only the stall is read.
        fewer = {KEY.torsion.cross_check: None} | ({KEY.torsion.scan: False} if limit else {})
        try:
            return demand(_milling_sequences(_changed(inputs.case, limits | fewer)))
        except CaseError:  # so low a limit cannot turn the propeller in open water
            return _Demand(True, math.nan, math.nan, math.nan)

    result = _milling_sequences(inputs)
    yield
    figures = {
        "propeller_speed_drop": max(run.speed_drop for run in _at_full_power(result)),
        "bollard_torque": result.bollard_torque,
        "max_ice_torque": result.q_max,
        "error_estimate": result.solver.error_estimate,
    }
    own = demand(result)
    # A sequence does not record whether its drive reached the limit, so it is always run again with none.
    figures |= _demand_figures(inputs, own, True, under)
    springs = {name: peaks.q_peak for name, peaks in result.springs.items()}
    return FinishedRow(number, "stalled" if own.stalled else "completed", figures, springs)


def _changed(case: Case, values: Mapping[Any, object]) -> Inputs:
    return Inputs(case.with_values({str(key): value for key, value in values.items()}))


def _milling_sequences(inputs: Inputs) -> TorsionResult:
    from icemill.studies.torsion import gather_torsion  # Here, so that the workers of transits do not load it.

    return gather_torsion(inputs, histories=False, vibration=False, threads=1)


def _at_full_power(result: TorsionResult) -> list[MatrixRun]:
    """The runs that judge the motor. The others start at part power, at which no torque limit prevents a stall."""
    return [run for run in result.runs.values() if run.start in ("nominal", "bollard")]
