"""A torsional analysis as tables, in the units that people read."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from icemill.results.cells import Row, columns_of
from icemill.views.units import convert

if TYPE_CHECKING:
    from icemill.results.torsion import GovernedPeaks, MatrixRun, RunHistory, TorsionResult


def torsion_tables(result: "TorsionResult") -> dict[str, dict[str, Any]]:
    """File stem, then heading, then column."""
    runs = result.runs.items()
    tables = {
        "envelope": columns_of(_envelope_row(result, name) for name in result.springs),
        "runs": columns_of(_run_row(key, run) for key, run in runs),
        "run-springs": columns_of(
            {"run": key} | _spring_row(name, spring) for key, run in runs for name, spring in run.springs.items()
        ),
    }
    if result.scan:
        tables["scan"] = columns_of(_scan_rows(result))
    tables |= {f"history-{history.run.replace('/', '-')}": _history(history) for history in result.histories}
    for response in (result.open_water, result.frequency_domain):
        tables |= response.tables() if response else {}
    return tables


def _cell(quantity: str, value: Any, unit: str) -> Row:
    return {f"{quantity} [{unit}]": None if value is None else convert(value, unit)}


def _spring_row(name: str, spring: "GovernedPeaks") -> Row:
    row: Row = {"spring": name, "speed ratio": spring.speed_ratio}
    row |= _cell("Q_peak", spring.q_peak, "kN·m") | _cell("Q_Amax", spring.q_amax, "kN·m")
    row |= _cell("Q_peak with damping", spring.total_q_peak, "kN·m")
    row |= _cell("Q_Amax with damping", spring.total_q_amax, "kN·m")
    row |= _cell("shear stress", spring.shear_stress, "MPa") | {"reverses": spring.reverses}
    row |= _cell("start of Q_peak", spring.q_peak_speed, "rpm") | _cell("phase of Q_peak", spring.q_peak_phase, "°")
    row |= _cell("start of Q_Amax", spring.q_amax_speed, "rpm") | _cell("phase of Q_Amax", spring.q_amax_phase, "°")
    return row


def _envelope_row(result: "TorsionResult", name: str) -> Row:
    spring, ruled = result.springs[name], result.rule_springs[name]
    row = _spring_row(name, spring) | {"run of Q_peak": spring.q_peak_run, "run of Q_Amax": spring.q_amax_run}
    row |= _cell("Q_peak without scan", ruled.q_peak, "kN·m") | {"run of Q_peak without scan": ruled.q_peak_run}
    row |= _cell("Q_Amax without scan", ruled.q_amax, "kN·m") | {"run of Q_Amax without scan": ruled.q_amax_run}
    estimate = result.frequency_domain.springs.get(name) if result.frequency_domain else None
    frequency_domain, simplified = (estimate.q_peak, estimate.simplified) if estimate else (None, None)
    return row | _cell("frequency domain", frequency_domain, "kN·m") | _cell("simplified", simplified, "kN·m")


def _run_row(key: str, run: "MatrixRun") -> Row:
    row: Row = {"run": key, "case": run.case, "start": run.reason}
    row |= _cell("starting speed", run.start_speed, "rpm") | _cell("starting torque", run.start_torque, "kN·m")
    row |= _cell("speed drop", run.speed_drop, "%") | _cell("largest drive torque", run.max_drive_torque, "kN·m")
    return row | {"stalled": run.stalled, "torque reverses at": "; ".join(run.hammering)}


def _scan_rows(result: "TorsionResult") -> Iterable[Row]:
    for curve in result.scan:
        for speed, drop, peaks in zip(curve.speeds, curve.speed_drop, curve.q_peak.T, strict=True):
            row = {"case": curve.case} | _cell("starting speed", speed, "rpm") | _cell("speed drop", drop, "%")
            for name, peak in zip(result.springs, peaks, strict=True):
                row |= _cell(f"{name}: Q_peak", peak, "kN·m")
            yield row


def _history(history: "RunHistory") -> dict[str, Any]:
    columns = _cell("time", history.time, "s") | _cell("mean speed", history.mean_speed, "rpm")
    columns |= _cell("ice torque", history.ice_torque, "kN·m") | _cell("drive torque", history.drive_torque, "kN·m")
    for name, torque in history.spring_torques.items():
        columns |= _cell(f"{name}: torque", torque, "kN·m")
    return columns
