"""The rules' milling sequences: excitation, envelope, run matrix and histories, and the other two methods."""

from collections.abc import Iterator

from icemill.report.document import BAD, DOUBTFUL, STRONG, Block, Heading, History, Panel, Paragraph, row, table
from icemill.report.pictures import Gallery
from icemill.report.sections.workings import calculation
from icemill.results.ice_response import IceResponse
from icemill.results.torsion import RunHistory, TorsionResult
from icemill.views.units import convert, number, show

_MOST_WORKINGS = 3
_IMPACTS = {1: "one block", 2: "one block", 3: "two blocks, half a blade spacing apart", 4: "one block"}


def blocks(result: TorsionResult, gallery: Gallery) -> Iterator[Block]:
    yield from (Paragraph(doubt, BAD) for doubt in result.doubts)
    yield Heading("Excitation")
    yield from _excitation(result)
    yield from gallery.take({"excitation": "Ice torque on the propeller in each excitation case"})
    yield Heading("Peak torques")
    yield from _envelope(result)
    yield from gallery.take({"peak-torque": "Peak torque along the line"})
    yield Heading("Run matrix")
    yield from _matrix(result)
    yield from gallery.take({"scan": "Response against the starting speed"})
    yield Heading("Governing histories")
    yield from gallery.take({"histories": "Histories of the governing runs"})
    yield from map(_history, result.histories)
    if result.frequency_domain:
        yield Heading("Frequency domain and simplified formula")
        yield from _other_methods(result, result.frequency_domain)
        yield from gallery.take({"ice-frequency-domain": "Peak torque in ice by the frequency-domain method"})
    yield from gallery.rest()


def _excitation(result: TorsionResult) -> Iterator[Block]:
    yield Paragraph(
        f"The milling sequences are the rules' for ice class {result.ice_class} (NR584 Sec 3, 2.6; FSICR 6.5.3). "
        "Each blade impact is the half-sine Q_ice = C_q·Q_max·sin(π·φ/α_i) in the propeller's own angle φ, so the "
        f"excitation follows the speed as it drops. Q_max is {show(result.q_max, 'kN·m')}. The sequence lasts "
        f"{result.revolutions:g} revolutions, of which the first and the last are ramps. The nominal speed is "
        f"{show(result.nominal_speed, 'rpm')}, and at bollard the propeller absorbs "
        f"{show(result.bollard_torque, 'kN·m')} at {show(result.bollard_speed, 'rpm')}."
    )
    rows = (
        row(f"Case {one.case}", _IMPACTS[one.case], f"{one.factor:g}", number(one.duration, "°"))
        for one in result.excitation
    )
    yield from table("Excitation cases", ("Case", "Each blade strikes", "C_q", "α_i [°]"), rows)


def _envelope(result: TorsionResult) -> Iterator[Block]:
    yield Paragraph(
        "Q_peak is the largest magnitude of a spring's elastic torque in a run, and Q_Amax is half its range. The "
        "spring in bold governs: its Q_peak is the largest when referred to the propeller."
    )
    for symbol, key in (("Q_peak", "q_peak"), ("Q_Amax", "q_amax")):
        rows = (
            row(
                name,
                number(getattr(peaks, key), "kN·m"),
                getattr(peaks, f"{key}_run"),
                number(getattr(peaks, f"{key}_speed"), "rpm"),
                number(getattr(peaks, f"{key}_phase"), "°"),
                number(getattr(result.rule_springs[name], key), "kN·m") if result.scan else None,
                number(getattr(peaks, f"total_{key}"), "kN·m"),
                number(peaks.shear_stress, "MPa") if key == "q_peak" else None,
                tone=STRONG if (name, key) == (result.governing.spring, "q_peak") else "",
            )
            for name, peaks in result.springs.items()
        )
        headings = (
            *("Spring", f"{symbol} [kN·m]", "Run", "Start [rpm]", "Firing phase [°]"),
            *("Rules' starts alone [kN·m]", "With damping torque [kN·m]", "Shear stress [MPa]"),
        )
        yield from table(f"{symbol} of each spring over all runs", headings, rows)


def _matrix(result: TorsionResult) -> Iterator[Block]:
    spring = result.governing.spring
    rows = (
        row(
            key,
            run.reason,
            number(run.springs[spring].q_peak_speed, "rpm"),
            number(run.speed_drop, "%"),
            number(run.max_drive_torque, "kN·m"),
            number(run.springs[spring].q_peak, "kN·m"),
            number(run.springs[spring].q_amax, "kN·m"),
            ", ".join(["stalled"] * run.stalled + ["gear hammer"] * bool(run.hammering)),
            tone=STRONG if key == result.governing.run else DOUBTFUL if run.stalled else "",
        )
        for key, run in result.runs.items()
    )
    headings = (
        *("Run", "Why this start", "Start [rpm]", "Speed drop [%]", "Drive torque [kN·m]"),
        *("Q_peak [kN·m]", "Q_Amax [kN·m]", "Remark"),
    )
    scan = " A scan's row has the worst of each figure over its starts, and the start that gives its Q_peak."
    named = "A run is named by its start and its excitation case."
    yield Paragraph(f"{result.simulations} milling sequences were integrated. {named}{scan if result.scan else ''}")
    yield from table(f"The runs, with the torques in {spring}", headings, rows)


def _history(run: RunHistory) -> History:
    loads = {"ice": convert(run.ice_torque, "kN·m"), "drive": convert(run.drive_torque, "kN·m")}
    panels = (
        Panel("Spring torque", "kN·m", {name: convert(torque, "kN·m") for name, torque in run.spring_torques.items()}),
        Panel("Torque at propeller speed", "kN·m", loads),
        Panel("Speed", "rpm", {"mean of the line": convert(run.mean_speed, "rpm")}),
    )
    return History(f"Run {run.run} from {show(run.start_speed, 'rpm')}", run.time, panels)


def _other_methods(result: TorsionResult, response: IceResponse) -> Iterator[Block]:
    yield Paragraph(
        "In the frequency domain (NR584 Sec 3, 2.6.4), the peak torque is the sum of the drive's Q_emax, the "
        "open-water vibration, the mean ice torque and the amplitudes of both ice orders. That method holds the speed "
        "steady, so at a resonance it can exceed the time domain. The component checks use the time-domain torques. "
        + response.simplified_verdict
    )
    rows = (
        row(
            name,
            one.case,
            number(one.speed, "rpm"),
            *(number(part, "kN·m") for part in (one.engine_torque, one.vibratory_torque, one.mean_ice_torque)),
            *(number(torque, "kN·m") for torque in (one.ice_amplitude, one.q_peak, one.simplified)),
        )
        for name, one in response.springs.items()
    )
    headings = ("Spring", "Case", "At [rpm]", "Q_emax", "Open water", "Mean ice", "Ice orders", "Sum", "Simplified")
    yield from table("Peak torque by the frequency-domain method and the simplified formula, in kN·m", headings, rows)
    for name in result.most_loaded(_MOST_WORKINGS):
        if name in response.springs:
            yield calculation(response.springs[name].working, f"{name}, all at its own speed")
