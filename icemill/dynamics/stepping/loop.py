"""The integrator's inner loop. It is compiled once for each list of components, for one run or for a row of lanes.

Each step predicts the loads along a straight line, senses the line under them, evaluates the equations once, and
corrects the step with the loads found. It allocates nothing: all that it carries lies in one block of memory.
"""

from collections.abc import MutableSequence
from typing import Any, NamedTuple, TypeAlias

from icemill.dynamics.stepping.discrete import ROW_BLOCK, Stepper
from icemill.dynamics.stepping.lanes import anywhere, rows_from
from icemill.dynamics.stepping.linking import Slots
from icemill.dynamics.stepping.system import PROPELLER_ANGLE
from icemill.models.numeric import Array, crest_rise, where

Rows: TypeAlias = MutableSequence[float]
# The rows of `status`. A run's ending is negative until it has ended.
ENDING, DURATION, CLOCK, LAST_ANGLE = range(4)
# An angle of zero comes out of the modes with round-off.
_ANGLE_ROUND_OFF = 1e-9


class Counts(NamedTuple):
    ports: int
    signals: int
    channels: int
    margins: int


class Layout(NamedTuple):
    """The first row of each part of the memory. Only `push` and `modes` change size with the step's length.

    The loads lie straight after the modes, as the matrices act on both.
    """

    push: int
    modes: int
    loads: int
    last_loads: int
    orders: int
    states: int
    held: int
    forcing: int
    last_forcing: int
    sensors: int
    margins: int
    last_margins: int
    status: int
    values: int
    last_values: int
    earlier_values: int
    lowest: int
    highest: int
    integral: int
    final: int
    final_lowest: int
    final_highest: int
    final_integral: int


def equations(constants: tuple[Any, ...], offsets: tuple[int, ...], clock: float, slots: Slots) -> None:
    """Stands for the linked equations that `advance` is compiled with."""
    raise TypeError("Only the compiled loop can call this.")


def advance(
    constants: tuple[Any, ...],
    offsets: tuple[int, ...],
    stepper: Stepper,
    counts: Counts,
    at: Layout,
    memory: Array,
    record: Array,
    standing: bool,
    steps: int,
) -> int:
    """Take up to so many steps, stopping when every run has ended. Returns the number taken.

    If `standing`, the first has no length: it finds the loads where the runs stand, at the start or under new orders.
    If `record` has any rows, each step writes its clock and then its channels there.
    """
    modes, status = rows_from(memory, at.modes), rows_from(memory, at.status)
    sensors, values = rows_from(memory, at.sensors), rows_from(memory, at.values)
    slots = Slots(
        sensors,
        rows_from(memory, at.orders),
        rows_from(memory, at.states),
        rows_from(memory, at.held),
        stepper.gains,  # type: ignore[arg-type]
        rows_from(memory, at.forcing),
        rows_from(memory, at.loads),
        values,
        rows_from(memory, at.margins),
    )
    for taken in range(steps):
        stands = standing and taken == 0
        step = 0.0 if stands else stepper.step
        if not stands:
            _step_modes(stepper, counts, at, memory)
            _step_states(stepper, at, memory)
        _multiply(stepper.sensing, modes, sensors)
        settling = status[LAST_ANGLE] < 0.0
        before = where(sensors[PROPELLER_ANGLE] + _ANGLE_ROUND_OFF < 0.0, -1.0, 0.0)
        equations(constants, offsets, where(settling, before, status[CLOCK] + step), slots)
        if stands:
            _take_up_loads(stepper, counts, at, memory)
        _multiply(stepper.observing, modes, rows_from(memory, at.values + counts.signals))
        if anywhere(settling):
            _begin_runs(counts, at, memory, step)
        _end_runs(counts, at, memory, step)
        _track(counts, at, memory, step, stepper.smooth)
        if len(record) > 0:
            row = rows_from(record, taken * (1 + counts.channels))
            row[0] = status[CLOCK]
            for channel in range(counts.channels):
                row[1 + channel] = values[channel]
        if not anywhere(status[ENDING] < 0.0):
            return taken + 1
    return steps


def _multiply(matrix: Array, vector: Rows, product: Rows) -> None:
    for block in range(len(matrix) // ROW_BLOCK):
        row = block * ROW_BLOCK
        a, b, c, d = 0.0, 0.0, 0.0, 0.0
        for column in range(matrix.shape[1]):
            x = vector[column]
            a += matrix[row, column] * x
            b += matrix[row + 1, column] * x
            c += matrix[row + 2, column] * x
            d += matrix[row + 3, column] * x
        product[row], product[row + 1], product[row + 2], product[row + 3] = a, b, c, d


def _take_up_loads(stepper: Stepper, counts: Counts, at: Layout, memory: Array) -> None:
    """Keep the line's state exact where the loads jump: from the steady ones at the start, or under new orders."""
    rows = rows_from(memory, 0)
    for port in range(counts.ports):
        rows[at.last_loads + port] -= rows[at.loads + port]
    _multiply(stepper.leading, rows_from(memory, at.last_loads), rows_from(memory, at.push))
    for mode in range(2 * len(stepper.blocks)):
        rows[at.modes + mode] += rows[at.push + mode]
    for port in range(counts.ports):
        rows[at.last_loads + port] = rows[at.loads + port]
    for state in range(len(stepper.gains)):
        rows[at.held + state] = rows[at.states + state] - stepper.gains[state] * rows[at.forcing + state]
        rows[at.last_forcing + state] = rows[at.forcing + state]


def _begin_runs(counts: Counts, at: Layout, memory: Array, step: float) -> None:
    """Start the clock, the peaks and the integrals anew in each run that had not begun before this step."""
    rows = rows_from(memory, 0)
    anew = rows[at.status + LAST_ANGLE] < 0.0
    for channel in range(counts.channels):
        value = rows[at.values + channel]
        rows[at.lowest + channel] = where(anew, value, rows[at.lowest + channel])
        rows[at.highest + channel] = where(anew, value, rows[at.highest + channel])
        rows[at.last_values + channel] = where(anew, value, rows[at.last_values + channel])
        rows[at.earlier_values + channel] = where(anew, value, rows[at.earlier_values + channel])
    # Tracking is about to add one step to the clock and to each integral.
    for signal in range(counts.signals):
        rows[at.integral + signal] = where(anew, -step * rows[at.values + signal], rows[at.integral + signal])
    rows[at.status + CLOCK] = where(anew, -step, rows[at.status + CLOCK])
    rows[at.status + LAST_ANGLE] = where(anew, rows[at.sensors + PROPELLER_ANGLE] + _ANGLE_ROUND_OFF, 0.0)


def _end_runs(counts: Counts, at: Layout, memory: Array, step: float) -> None:
    """Where a margin has run out, locate the end within this step and put the run's figures aside."""
    rows = rows_from(memory, 0)
    least = 1.0
    for index in range(counts.margins):
        least = min(least, rows[at.margins + index])
    if not anywhere(where(rows[at.status + ENDING] < 0.0, least, 1.0) <= 0.0):
        return

    share, ending = 2.0, -1.0
    for index in range(counts.margins):
        margin, last = rows[at.margins + index], rows[at.last_margins + index]
        crossing = where(margin <= 0.0, last / (last - margin) if step > 0.0 else 0.0, 2.0)
        ending, share = where(crossing < share, 1.0 * index, ending), min(share, crossing)
    ends = where(rows[at.status + ENDING] < 0.0, ending, -1.0) >= 0.0
    rows[at.status + ENDING] = where(ends, ending, rows[at.status + ENDING])
    rows[at.status + DURATION] = where(ends, rows[at.status + CLOCK] + share * step, rows[at.status + DURATION])
    for k in range(counts.channels):
        last = rows[at.last_values + k]
        value = last + share * (rows[at.values + k] - last)
        rows[at.final + k] = where(ends, value, rows[at.final + k])
        rows[at.final_lowest + k] = where(ends, min(rows[at.lowest + k], value), rows[at.final_lowest + k])
        rows[at.final_highest + k] = where(ends, max(rows[at.highest + k], value), rows[at.final_highest + k])
        if k < counts.signals:
            integral = rows[at.integral + k] + 0.5 * share * step * (last + value)
            rows[at.final_integral + k] = where(ends, integral, rows[at.final_integral + k])


def _track(counts: Counts, at: Layout, memory: Array, step: float, smooth: Array) -> None:
    """Update the integrals and the extremes. A smooth output's crest is found between its samples."""
    rows = rows_from(memory, 0)
    rows[at.status + CLOCK] += step
    for signal in range(counts.signals):
        value = rows[at.values + signal]
        rows[at.integral + signal] += 0.5 * step * (rows[at.last_values + signal] + value)
        rows[at.lowest + signal] = min(rows[at.lowest + signal], value)
        rows[at.highest + signal] = max(rows[at.highest + signal], value)
        rows[at.last_values + signal] = value
    # A step of no length would repeat a sample, and so make a crest where there is none.
    for output in range(len(smooth) if step > 0.0 else 0):
        k = counts.signals + output
        earlier, last, value = rows[at.earlier_values + k], rows[at.last_values + k], rows[at.values + k]
        crest = last + smooth[output] * crest_rise(earlier, last, value)
        rows[at.lowest + k] = min(rows[at.lowest + k], min(crest, value))
        rows[at.highest + k] = max(rows[at.highest + k], max(crest, value))
        rows[at.earlier_values + k], rows[at.last_values + k] = last, value
    for index in range(counts.margins):
        rows[at.last_margins + index] = rows[at.margins + index]


def _step_modes(stepper: Stepper, counts: Counts, at: Layout, memory: Array) -> None:
    modes, push = rows_from(memory, at.modes), rows_from(memory, at.push)
    loads, last_loads = rows_from(memory, at.loads), rows_from(memory, at.last_loads)
    _multiply(stepper.pushing, loads, push)
    blocks = stepper.blocks
    for pair in range(len(blocks)):
        x, y = modes[2 * pair], modes[2 * pair + 1]
        modes[2 * pair] = blocks[pair, 0] * x + blocks[pair, 1] * y + push[2 * pair]
        modes[2 * pair + 1] = blocks[pair, 2] * x + blocks[pair, 3] * y + push[2 * pair + 1]
    for port in range(counts.ports):
        loads[port], last_loads[port] = 2.0 * loads[port] - last_loads[port], loads[port]


def _step_states(stepper: Stepper, at: Layout, memory: Array) -> None:
    rows = rows_from(memory, 0)
    for state in range(len(stepper.gains)):
        forcing = rows[at.forcing + state]
        held = stepper.decays[state] * rows[at.held + state] + stepper.pushes[state] * forcing
        rows[at.held + state] = held
        rows[at.states + state] = held + stepper.gains[state] * (2.0 * forcing - rows[at.last_forcing + state])
        rows[at.last_forcing + state] = forcing
