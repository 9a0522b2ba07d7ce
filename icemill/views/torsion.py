"""What the torsional analysis shows: the excitation, each spring's peaks, the runs, and the rules' other methods."""

from dataclasses import replace

from icemill.results.torsion import IceResponse, MatrixRun, RunHistory, TorsionResult
from icemill.views import open_water
from icemill.views.common import Q_AMAX, Q_PEAK, SHEAR_STRESS, SPRING, calculation, spring_table
from icemill.views.parts import BREAK, Figure, Heading, History, Panel, Paragraph, Parts, Title, only
from icemill.views.tables import CSV, ON_PAGE, REPORT, SUMMARY, Column, Row, Table, Tone, csv_table, named, points
from icemill.views.units import show

_MOST_SPRINGS = 30
_MOST_ESTIMATES = 8
_MOST_WORKINGS = 3
_NOTABLE_DAMPING = 1.01
_NOTABLE_SHORTFALL = 0.05
_IMPACTS = {1: "one block", 2: "one block", 3: "two blocks, half a blade spacing apart", 4: "one block"}


class _Peak:
    """The columns about Q_peak, or about Q_Amax."""

    def __init__(self, torque: Column) -> None:
        symbol, key = torque.label, torque.source
        self.torque = torque
        self.run = Column("Run", f"{key}_run", csv=f"run of {symbol}")
        self.start = Column("From", f"{key}_speed", "rpm", csv=f"start of {symbol} [rpm]")
        self.phase = Column("Firing phase", f"{key}_phase", "°", csv=f"phase of {symbol} [°]")
        self.damped = replace(torque, label="With damping", source=f"total_{key}", csv=f"{symbol} with damping [kN·m]")
        unscanned, heading = f"unscanned.{key}", f"{symbol} without scan"
        self.unscanned = replace(torque, label=f"{symbol}, no scan", source=unscanned, csv=f"{heading} [kN·m]")
        self.unscanned_run = Column(f"run of {heading}", f"{unscanned}_run")


PEAK, AMAX = _Peak(Q_PEAK), _Peak(Q_AMAX)
_SPRING_IN_CSV = (
    SPRING,
    Column("speed ratio", "speed_ratio"),
    *(PEAK.torque, AMAX.torque, PEAK.damped, AMAX.damped, SHEAR_STRESS),
    Column("reverses", "reverses"),
    *(PEAK.start, PEAK.phase, AMAX.start, AMAX.phase),
)
_CASE = Column("case", "case", outputs=CSV)
_SPEED_DROP = Column("Speed drop", "speed_drop", "%", csv="speed drop [%]")
_FREQUENCY_DOMAIN = Column("Frequency domain", "estimate.q_peak", "kN·m", csv="frequency domain [kN·m]")
_SIMPLIFIED = Column("Simplified", "estimate.simplified", "kN·m", csv="simplified [kN·m]")


def view(result: TorsionResult) -> Parts:
    yield Title(result.basis.case_name), _verdict(result)
    yield only(REPORT, (Paragraph(doubt, Tone.BAD) for doubt in result.doubts), _excitation(result))
    yield Heading("Peak torques"), _envelope(result), Figure("peak-torque", "Peak torque along the line")
    yield Heading("Run matrix"), _runs(result), only(CSV, _scan(result))
    yield Figure("scan", "Response against the starting speed")
    yield Heading("Governing histories"), Figure("histories", "Histories of the governing runs")
    yield map(_history, result.histories)
    if result.frequency_domain:
        yield Heading("Frequency domain and simplified formula"), _other_methods(result, result.frequency_domain)
        yield Figure("ice-frequency-domain", "Peak torque in ice by the frequency-domain method")
    if result.open_water:
        # The report gives it a section of its own.
        yield only(SUMMARY | CSV, open_water.view(result.open_water))
    if result.frequency_domain:
        yield frequency_domain_curves(result.frequency_domain)
    yield BREAK, only(SUMMARY, _accuracy(result))


def _verdict(result: TorsionResult) -> Parts:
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
    if stalls := sum(run.stalled for run in result.runs.values()):
        yield f"{stalls} of the {len(result.runs)} runs stall."
    else:
        drop = show(max(run.speed_drop for run in result.runs.values()), "%")
        yield f"No run stalls; the speed drops {drop} at most."
    if result.hammering:
        yield f"Gear hammer: the torque reverses at {'; '.join(result.hammering)}."
    if result.doubts:
        yield "Do not rely on these figures before reading the warnings."


def _excitation(result: TorsionResult) -> Parts:
    yield Heading("Excitation")
    yield (
        "The milling sequences are the rules' (NR584 Sec 3, 2.6.3; UR I3 5.6.3.1; FSICR 6.5.3.4.1). Each blade "
        "impact is the half-sine Q_ice = C_q·Q_max·sin(π·φ/α_i) in the propeller's own angle φ, so the excitation "
        "follows the speed as it drops. The first and the last revolution are ramps. The nominal speed is "
        f"{show(result.nominal_speed, 'rpm')}, and at bollard the propeller absorbs "
        f"{show(result.bollard_torque, 'kN·m')} at {show(result.bollard_speed, 'rpm')}."
    )
    columns = (
        Column("Case", lambda one: f"Case {one.case}"),
        Column("Each blade strikes", lambda one: _IMPACTS[one.case]),
        Column("C_q", lambda one: f"{one.factor:g}"),
        Column("α_i", "duration", "°"),
    )
    yield Table("Excitation cases", result.excitation, columns)
    yield Figure("excitation", "Ice torque on the propeller in each excitation case")


def _springs(result: TorsionResult) -> list[Row]:
    estimates = result.frequency_domain.springs if result.frequency_domain else {}
    return [
        Row(peaks, name=name, unscanned=result.rule_springs[name], estimate=estimates.get(name))
        for name, peaks in result.springs.items()
    ]


def _envelope(result: TorsionResult) -> Parts:
    springs, scanned = _springs(result), bool(result.scan)
    yield only(
        REPORT,
        "Q_peak is the largest magnitude of a spring's elastic torque in a run, and Q_Amax is half its range. The "
        "spring in bold governs: its Q_peak is the largest when referred to the propeller."
        + " The column “no scan” counts only the rules' own starts."
        * scanned,
    )
    damped = any(one.total_q_peak > _NOTABLE_DAMPING * one.q_peak for one in springs)
    columns = [SPRING, PEAK.torque, PEAK.run, PEAK.start, AMAX.torque, *[PEAK.unscanned] * scanned]
    columns += [*[PEAK.damped] * damped, replace(SHEAR_STRESS, label="Stress")]
    caption, rest = "Torques in kN·m, each at its spring's own speed", "envelope.csv and --json have them all."
    yield spring_table(caption, springs, columns, _MOST_SPRINGS, rest, outputs=SUMMARY, titled=True, shared_unit="kN·m")

    def in_full(peak: _Peak) -> list[Column]:
        return [SPRING, peak.torque, peak.run, peak.start, peak.phase, *[peak.unscanned] * scanned, peak.damped]

    def tone(spring: Row) -> str:
        return Tone.STRONG if spring.name == result.governing.spring else ""

    columns = [*in_full(PEAK), SHEAR_STRESS]
    yield Table("Q_peak of each spring over all runs", springs, columns, outputs=REPORT, tone=tone)
    yield Table("Q_Amax of each spring over all runs", springs, in_full(AMAX), outputs=REPORT)
    more = PEAK.run, AMAX.run, PEAK.unscanned, PEAK.unscanned_run, AMAX.unscanned, AMAX.unscanned_run
    yield csv_table("envelope", springs, [*_SPRING_IN_CSV, *more, _FREQUENCY_DOMAIN, _SIMPLIFIED])


def _runs(result: TorsionResult) -> Parts:
    spring = result.governing.spring
    scan = " A scan's row has the worst of each figure over its starts, and the start that gives its Q_peak."
    counted = f"{result.simulations} milling sequences were integrated."
    yield only(REPORT, f"{counted} A run is named by its start and its excitation case.{scan * bool(result.scan)}")
    columns = (
        Column("Run", "name", csv="run"),
        _CASE,
        Column("Why this start", "reason", csv="start", outputs=REPORT | CSV),
        Column("starting speed", "start_speed", "rpm", outputs=CSV),
        Column("starting torque", "start_torque", "kN·m", outputs=CSV),
        *(replace(one, source=f"spring.{one.source}", outputs=ON_PAGE) for one in (PEAK.start, Q_PEAK, Q_AMAX)),
        _SPEED_DROP,
        Column("Drive torque", "max_drive_torque", "kN·m", csv="largest drive torque [kN·m]", outputs=REPORT | CSV),
        Column("", "stalled", form=lambda stalled, _: "stalls" * stalled, csv="stalled", outputs=SUMMARY | CSV),
        Column("Remark", _remark, outputs=REPORT),
        Column("torque reverses at", lambda run: "; ".join(run.hammering), outputs=CSV),
        Column("Start", _reason_once, outputs=SUMMARY),
    )
    yield Table(
        f'Runs, with the torque in "{spring}" in kN·m' + ", at the worst firing phase" * result.phase_searched,
        [Row(run, name=name, spring=run.springs[spring]) for name, run in result.runs.items()],
        columns,
        file="runs",
        titled=True,
        shared_unit="kN·m",
        tone=lambda run: Tone.STRONG if run.name == result.governing.run else Tone.DOUBTFUL if run.stalled else "",
    )
    springs = [row for name, run in result.runs.items() for row in named(run.springs, run=name)]
    yield csv_table("run-springs", springs, [Column("run", "run"), *_SPRING_IN_CSV])


def _remark(run: MatrixRun) -> str:
    return ", ".join(["stalled"] * run.stalled + ["gear hammer"] * bool(run.hammering))


def _reason_once(run: MatrixRun) -> str:
    return run.reason if run.case == 1 or run.start.startswith("resonance") else ""


def _scan(result: TorsionResult) -> Table:
    rows = [point for curve in result.scan for point in points(curve, "speeds", "speed_drop")]
    columns = [_CASE, Column("starting speed", "speeds", "rpm"), _SPEED_DROP]
    for place, name in enumerate(result.springs):
        columns.append(Column(f"{name}: Q_peak", [row.q_peak[place][row.number - 1] for row in rows], "kN·m"))
    return csv_table("scan", rows, columns)


def _history(run: RunHistory) -> Parts:
    panels = (
        Panel("Spring torque", "kN·m", run.spring_torques),
        Panel("Torque at propeller speed", "kN·m", {"ice": run.ice_torque, "drive": run.drive_torque}),
        Panel("Speed", "rpm", {"mean of the line": run.mean_speed}),
    )
    yield History(f"Run {run.run} from {show(run.start_speed, 'rpm')}", run.time, panels)
    columns = (
        Column("time", run.time, "s"),
        Column("mean speed", run.mean_speed, "rpm"),
        Column("ice torque", run.ice_torque, "kN·m"),
        Column("drive torque", run.drive_torque, "kN·m"),
        *(Column(f"{name}: torque", torque, "kN·m") for name, torque in run.spring_torques.items()),
    )
    yield csv_table(f"history-{run.run.replace('/', '-')}", (), columns)


def _other_methods(result: TorsionResult, response: IceResponse) -> Parts:
    yield only(
        REPORT,
        "In the frequency domain (NR584 Sec 3, 2.6.4; UR I3 5.6.3.2; FSICR 6.5.3.4.2), the peak torque is the sum "
        "of the drive's Q_emax, the open-water vibration, the mean ice torque and the amplitudes of both ice orders. "
        "That method holds the speed steady, so at a resonance it can exceed the time domain. The component checks "
        "use the time-domain torques.",
    )
    columns = (
        SPRING,
        _FREQUENCY_DOMAIN,
        Column("Case", "case"),
        Column("At", "speed", "rpm"),
        Column("Q_emax", "engine_torque", "kN·m", outputs=REPORT),
        Column("Open water", "vibratory_torque", "kN·m", outputs=REPORT),
        Column("Mean ice", "mean_ice_torque", "kN·m", outputs=REPORT),
        Column("Ice orders", "ice_amplitude", "kN·m", outputs=REPORT),
        _SIMPLIFIED,
    )
    springs = [Row(estimate, name=name, estimate=estimate) for name, estimate in response.springs.items()]
    caption = "Peak torque in ice by the rules' other methods"
    yield spring_table(caption, springs, columns, _MOST_ESTIMATES, "envelope.csv has them all.", titled=True)
    yield response.simplified_verdict
    # The rules' test looks at the first blade order alone, so a formula that they allow can still be far too low.
    worst = result.governing
    less = 1.0 - response.springs[worst.spring].simplified / worst.q_peak if worst.spring in response.springs else 0.0
    if response.simplified_allowed and less > _NOTABLE_SHORTFALL:
        yield f'In "{worst.spring}" it gives {show(less, "%", decimals=0)} less than the time domain.'
    for name in result.most_loaded(_MOST_WORKINGS):
        if name in response.springs:
            yield calculation(response.springs[name].working, f"{name}, all at its own speed")


def frequency_domain_curves(response: IceResponse) -> Table:
    """Each spring's peak torque against speed, case by case."""
    curves = (
        Column(f"{name}: case {case}", curve, "kN·m")
        for name, spring in response.springs.items()
        for case, curve in enumerate(spring.curves, 1)
    )
    return csv_table("ice-frequency-domain", (), [Column("propeller speed", response.speeds, "rpm"), *curves])


def _accuracy(result: TorsionResult) -> Parts:
    error = show(result.solver.error_estimate, "%", digits=1)
    yield f"Solver: {result.solver.name}, {result.simulations} sequences; estimated error of the peaks {error}."
    for check in result.cross_checks:
        yield (
            f'SciPy on {check.run}: Q_peak {show(check.scipy_q_peak, "kN·m")} in "{check.spring}", against '
            f"{show(check.q_peak, 'kN·m')}; no figure differs by more than {show(check.difference, '%', digits=1)}."
        )
