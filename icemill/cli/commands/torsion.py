"""``icemill torsion``: the rules' ice torsional analysis, and the forced response in open water."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.text import Table, table
from icemill.cli.vibration_text import ice_response_summary, open_water_summary
from icemill.views.units import MISSING, number, show

if TYPE_CHECKING:
    from icemill.results.ice_response import IceResponse
    from icemill.results.torsion import MatrixRun, TorsionResult

_MOST_SPRINGS = 30
_NOTABLE_SHORTFALL = 0.05


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    cross_check: Annotated[
        list[str] | None,
        typer.Option(metavar="RUN", help='Repeat a run, such as bollard/1 or "governing", with SciPy. Repeatable.'),
    ] = None,
) -> None:
    """Find each shaft's peak torque and amplitude under the class rules' ice milling sequences.

    Runs every case from every start, and adds the frequency-domain method and the vibration in open water.
    """
    from icemill.studies.torsion import analyse_torsion

    chosen = [*(settings or ()), *([f"torsion.cross_check={json.dumps(cross_check)}"] if cross_check else ())]
    has_files = out is not None or not as_json
    run_study(
        "torsion", lambda loaded: analyse_torsion(loaded, histories=has_files), summarise, case, chosen, out, as_json
    )


def summarise(result: "TorsionResult") -> Iterator[str | Table]:
    """The governing torque, then each spring, each run, the other methods, and the accuracy."""
    yield result.basis.case_name
    yield from _verdict(result)
    yield ""
    yield from _springs(result)
    yield ""
    yield _runs(result)
    if result.frequency_domain:
        yield ""
        yield from ice_response_summary(result.frequency_domain)
        yield from _simplified_shortfall(result, result.frequency_domain)
    if result.open_water:
        yield ""
        yield from open_water_summary(result.open_water)
    yield ""
    yield from _accuracy(result)


def _verdict(result: "TorsionResult") -> Iterator[str]:
    worst = result.governing
    ratio, ruled = result.springs[worst.spring].speed_ratio, result.rule_springs[worst.spring]
    referred = f" ({show(worst.q_peak * ratio, 'kN·m')} at propeller speed)" if ratio != 1 else ""
    phase = "" if worst.phase is None else f" at a firing phase of {show(worst.phase, '°', decimals=0)}"
    q_max = show(result.q_max, "kN·m")
    yield f"Ice class {result.ice_class}: Q_max is {q_max}, and the milling lasts {result.revolutions:g} revolutions."
    yield (
        f"The governing Q_peak is {show(worst.q_peak, 'kN·m')}{referred}, in "
        f'"{worst.spring}": run {worst.run}, from {show(worst.start_speed, "rpm")}{phase}.'
    )
    if not result.scan:
        yield "The starting speeds were not scanned, so a worse one may exist."
    elif worst.run != ruled.q_peak_run:
        less = show(1.0 - ruled.q_peak / worst.q_peak, "%")
        yield f"The rules' own starts give {show(ruled.q_peak, 'kN·m')} there ({ruled.q_peak_run}), {less} less."
    stalls = sum(run.stalled for run in result.runs.values())
    drop = show(max(run.speed_drop for run in result.runs.values()), "%")
    yield (
        f"{stalls} of the {len(result.runs)} runs stall."
        if stalls
        else f"No run stalls; the speed drops {drop} at most."
    )
    if result.hammering:
        yield f"Gear hammer: the torque reverses at {'; '.join(result.hammering)}."
    if result.doubts:
        yield "Do not rely on these figures before reading the warnings."


def _springs(result: "TorsionResult") -> Iterator[str | Table]:
    chosen = result.most_loaded(_MOST_SPRINGS)
    shown = {name: spring for name, spring in result.springs.items() if name in chosen}
    springs = shown.values()
    columns = {
        "Spring": list(shown),
        "Q_peak": [_torque(one.q_peak) for one in springs],
        "Run": [one.q_peak_run for one in springs],
        "From [rpm]": [number(one.q_peak_speed, "rpm") for one in springs],
        "Q_Amax": [_torque(one.q_amax) for one in springs],
    }
    if result.scan:
        columns["Q_peak, no scan"] = [_torque(result.rule_springs[name].q_peak) for name in shown]
    if any(one.total_q_peak > 1.01 * one.q_peak for one in springs):
        columns["With damping"] = [_torque(one.total_q_peak) for one in springs]
    if any(one.shear_stress is not None for one in springs):
        columns["Stress [MPa]"] = [number(one.shear_stress, "MPa", decimals=1) for one in springs]
    yield table(list(columns), zip(*columns.values(), strict=True), "Torques in kN·m, each at its spring's own speed")
    if len(shown) < len(result.springs):
        yield f"These are the {len(shown)} most loaded of {len(result.springs)}. envelope.csv and --json have them all."


def _simplified_shortfall(result: "TorsionResult", response: "IceResponse") -> Iterator[str]:
    """The rules' test looks at the first blade order alone, so a formula that they allow can still be far too low."""
    worst = result.governing
    less = 1.0 - response.springs[worst.spring].simplified / worst.q_peak
    if response.simplified_allowed and less > _NOTABLE_SHORTFALL:
        yield f'In "{worst.spring}" it gives {show(less, "%", decimals=0)} less than the time domain.'


def _runs(result: "TorsionResult") -> Table:
    spring = result.governing.spring
    rows = [
        (
            key,
            number(run.springs[spring].q_peak_speed, "rpm"),
            _torque(run.springs[spring].q_peak),
            _torque(run.springs[spring].q_amax),
            number(run.speed_drop, "%"),
            "stalls" if run.stalled else "",
            _remark(run),
        )
        for key, run in result.runs.items()
    ]
    title = f'Runs, with the torque in "{spring}" in kN·m' + ", at the worst firing phase" * result.phase_searched
    return table(["Run", "From [rpm]", "Q_peak", "Q_Amax", "Drop [%]", "", "Start"], rows, title)


def _remark(run: "MatrixRun") -> str:
    return run.reason if run.case == 1 or run.start.startswith("resonance") else ""


def _torque(value: float) -> str:
    return number(value, "kN·m", decimals=1) if value else MISSING


def _accuracy(result: "TorsionResult") -> Iterator[str]:
    error = show(result.solver.error_estimate, "%", digits=1)
    yield f"Solver: {result.solver.name}, {result.simulations} sequences; estimated error of the peaks {error}."
    for check in result.cross_checks:
        yield (
            f'SciPy on {check.run}: Q_peak {show(check.scipy_q_peak, "kN·m")} in "{check.spring}", against '
            f"{show(check.q_peak, 'kN·m')}; no figure differs by more than {show(check.difference, '%', digits=1)}."
        )
