"""Reads each spring's figures, and the solver's record, out of a time-domain solution."""

from collections.abc import Iterator

import numpy as np

from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.structure.line import Segment
from icemill.results.time_domain import SolverRecord, SpringPeaks
from icemill.views.units import show

# A torque that passes zero by less than this share of its peak is round-off.
_REVERSAL = 1e-6


def worst_channels(solved: Solved, run: int = 0) -> dict[str, int]:
    """The channel of each spring's most loaded segment. Its values are referred to the propeller."""
    channels, peak = solved.system.elastic_channels, solved.solution.peak[:, run]
    springs = solved.system.line.springs.items()
    return {name: max((channels[index] for index in indices), key=peak.__getitem__) for name, indices in springs}


def spring_peaks(solved: Solved, run: int = 0) -> dict[str, SpringPeaks]:
    """Each spring's figures in one run, at its own speed."""
    line, solution = solved.system.line, solved.solution
    # Plain lists, as a matrix asks for hundreds of runs, and NumPy is slow on a few values.
    peak, total_peak, amplitude, total_amplitude = (
        figure[channels, run].tolist()
        for figure in (solution.peak, solution.amplitude)
        for channels in (solved.system.elastic_channels, solved.system.total_channels)
    )
    springs, reverses = {}, _reverses(solved, run)
    for name, indices in line.springs.items():
        ratio = line.segments[indices[0]].speed_ratio
        moduli = {index: modulus for index in indices if (modulus := line.segments[index].section_modulus)}
        stresses = [peak[index] / ratio / modulus for index, modulus in moduli.items()]
        springs[name] = SpringPeaks(
            q_peak=max(peak[index] for index in indices) / ratio,
            q_amax=max(amplitude[index] for index in indices) / ratio,
            total_q_peak=max(total_peak[index] for index in indices) / ratio,
            total_q_amax=max(total_amplitude[index] for index in indices) / ratio,
            shear_stress=max(stresses, default=None),
            speed_ratio=ratio,
            reverses=any(reverses[index] for index in indices),
        )
    return springs


def hammering_gears(solved: Solved, run: int = 0) -> list[str]:
    reverses = _reverses(solved, run)
    return [name for name, index in solved.system.line.meshes.items() if reverses[index]]


def line_warnings(solved: Solved) -> Iterator[str]:
    """What any of the runs says against the line or against its own accuracy."""
    line, runs = solved.system.line, range(len(solved.errors))
    for gear in dict.fromkeys(gear for run in runs for gear in hammering_gears(solved, run)):
        yield f"The torque reverses at the {gear}, so the teeth part and may hammer."
    for segment, channel in zip(line.segments, solved.system.elastic_channels, strict=True):
        yield from past_curve(segment, solved.solution.peak[channel].max())
    if solved.errors.max() > solved.tolerance:
        yield not_converged("The peaks", percent(solved.errors.max()), solved.tolerance)


def past_curve(segment: Segment, peak: float) -> Iterator[str]:
    """A warning if this referred torque lies beyond a progressive coupling's curve."""
    if segment.curve and peak > segment.curve[-1][1]:
        end = show(segment.curve[-1][1] / segment.speed_ratio, "kN·m")
        yield f"The torque in {segment.spring!r} passes its curve's last point, {end}. Its slope was continued."


def not_converged(peaks: str, error: str, tolerance: float) -> str:
    return (
        f"{peaks} did not converge: their estimated error is {error}, against a tolerance of {percent(tolerance)}. "
        "A run on the edge of a stall, or with rattling gears, is sensitive to the smallest change."
    )


def percent(share: float) -> str:
    return show(share, "%", digits=2)


def solver_record(solved: Solved) -> SolverRecord:
    return SolverRecord(
        name=solved.solver,
        method=solved.method,
        step=solved.solution.step,
        steps=solved.solution.steps,
        tolerance=solved.tolerance,
        error_estimate=float(solved.errors.max()),
    )


def _reverses(solved: Solved, run: int) -> list[bool]:
    """Whether each segment's torque, damping included, changes sign. Teeth that part count, though they carry none."""
    solution, segments = solved.solution, solved.system.line.segments
    reach = np.minimum(solution.highest[:, run], -solution.lowest[:, run]) / np.maximum(solution.peak[:, run], 1e-9)
    return [
        bool(reach[channel] > (-_REVERSAL if segment.backlash else _REVERSAL))
        for segment, channel in zip(segments, solved.system.total_channels, strict=True)
    ]
