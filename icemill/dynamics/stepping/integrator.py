"""Runs the compiled loop: lays out its memory, feeds it in short spells, gives it orders, and reads the answers."""

import math
import os
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from icemill.dynamics.stepping import loop
from icemill.dynamics.stepping.compiler import compiled_loop
from icemill.dynamics.stepping.discrete import Discrete, discretise
from icemill.dynamics.stepping.lanes import WIDTH
from icemill.dynamics.stepping.problem import (
    DivergedError,
    OutOfTimeError,
    Phase,
    Problem,
    RunFigures,
    Solution,
    check_steps,
)
from icemill.dynamics.stepping.recording import Recorder
from icemill.dynamics.stepping.system import MEAN_SPEED, PROPELLER_ANGLE, System, Wiring
from icemill.models.constants import ENDED
from icemill.models.numeric import Array

# The loop hands back control after about this many multiplications, so that Ctrl-C is heard.
_SPELL = 20_000_000
_RECORD_VALUES = 500_000
# Step lengths that agree within this share differ only by rounding.
_SAME_STEP = 1e-9


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def integrate(problem: Problem, step: float, record: Sequence[int] = (), threads: int | None = None) -> Solution:
    """Solve every run with the compiled loop, and keep the first run's history of the channels in `record`.

    Runs are stepped in lanes in the order given, and a row of lanes lasts as long as its longest run. Runs with
    phases or hand-overs are stepped one at a time, as each hands over at a moment of its own.
    """
    in_lanes = problem.system.side_by_side and problem.phases is None and problem.hand_over is None
    compiled = CompiledSystem(problem.system, step, WIDTH if in_lanes else 1)
    count, recorder, abandoned = len(problem.start), Recorder(record) if record else None, threading.Event()
    groups = [np.arange(first, first + compiled.width).clip(max=count - 1) for first in range(0, count, compiled.width)]

    def solve(index: int) -> tuple[Array, int]:
        row = replace(problem, start=problem.start.select(groups[index]))
        runs = Integration(compiled, row, None if index else recorder, abandoned)
        for phase in [Phase()] if problem.phases is None else problem.phases:
            runs.carry_out(phase)
        return runs.answers(), runs.steps

    threads = min(threads or available_cores(), len(groups))
    if threads == 1:
        finished = [solve(index) for index in range(len(groups))]
    else:
        # Compiling here, and not in a worker, leaves it open to Ctrl-C.
        compiled.advance(aligned(compiled.size, compiled.width), aligned(0, compiled.width), False, 0)
        with ThreadPoolExecutor(threads) as pool:
            try:
                # One wait for all, as waking for each answer would take the lock from the workers.
                jobs = [pool.submit(solve, index) for index in range(len(groups))]
                wait(jobs, return_when=FIRST_EXCEPTION)
                finished = [job.result() for job in jobs]
            finally:
                abandoned.set()

    answers = np.hstack([answer for answer, _ in finished])[:, :count]
    return solution_of(problem.system, answers, step, max(steps for _, steps in finished), recorder)


def solution_of(system: System, answers: Array, step: float, steps: int, recorder: Recorder | None = None) -> Solution:
    """The solution in what `Integration.answers` gave."""
    if not np.isfinite(answers).all():
        raise DivergedError
    ending, duration = answers[:2]
    final, lowest, highest, integral = answers[2:].reshape(4, -1, len(ending))[:, : system.channels]
    return Solution(
        signals=system.signals,
        ending=np.array([*system.endings, ENDED])[ending.astype(np.intp)],
        duration=duration,
        lowest=lowest,
        highest=highest,
        final=final,
        integral=integral[: len(system.signals)],
        step=step,
        steps=steps,
        history=recorder.finish(duration[0], final[:, 0]) if recorder else None,
    )


@lru_cache(maxsize=8)
def _discretised(wiring: Wiring, time_constants: tuple[float, ...], step: float) -> Discrete:
    return discretise(wiring, np.array(time_constants), step)


@lru_cache(maxsize=4)
def _state_reading(wiring: Wiring, step: float) -> Array:
    """The matrix from the carried modes and the loads to the line's state."""
    size, ports = len(wiring.space.matrix), len(wiring.ports.entries)
    whole = replace(wiring, observing=np.eye(size), passing=np.zeros((size, ports)))
    return discretise(whole, np.zeros(0), step).stepper.observing[:size]


class CompiledSystem:
    """What all the runs of a system share at one step length, `width` of them side by side."""

    def __init__(self, system: System, step: float, width: int = 1) -> None:
        self.system, self.step, self.width = system, step, width
        self.discrete = _discretised(system.wiring, system.time_constants, step)
        stepper, ports, endings = self.discrete.stepper, len(system.wiring.ports.entries), len(system.endings)
        self.counts = loop.Counts(ports, system.first_output, system.channels, endings)
        sizes = dict.fromkeys(loop.Layout._fields, system.first_output + len(stepper.observing))
        sizes |= dict.fromkeys(("states", "held", "forcing", "last_forcing"), len(system.time_constants))
        sizes |= {"loads": ports, "last_loads": ports, "margins": endings, "last_margins": endings}
        sizes |= {"modes": 2 * len(stepper.blocks), "push": len(stepper.pushing), "sensors": len(stepper.sensing)}
        sizes |= {"orders": len(system.orders.entries), "status": loop.LAST_ANGLE + 1}
        *firsts, self.size = accumulate(sizes.values(), initial=0)
        self.layout = loop.Layout(*firsts)
        self.spell = max(_SPELL // (200 + stepper.observing.size + stepper.sensing.size + stepper.pushing.size), 1)

    def advance(self, memory: Array, record: Array, standing: bool, steps: int) -> int:
        """`loop.advance`, which its first call compiles."""
        shared = self.system.constants, self.system.offsets, self.discrete.stepper, self.counts, self.layout
        arrays = (memory, record) if self.width > 1 else (memory.reshape(-1), record.reshape(-1))
        return int(compiled_loop(self.system.equations)(*shared, *arrays, standing, steps))

    def memory(self, line: Array, angle: Array, loads: Array) -> Array:
        """A block of memory that holds this state of the line, under these loads."""
        at, memory = self.layout, aligned(self.size, self.width)
        modes = memory[at.modes : at.loads]
        modes[:] = self.discrete.to_modes @ line - self.discrete.stepper.leading[: len(modes)] @ loads
        modes[0] += angle
        memory[at.loads : at.last_loads] = loads
        return memory


class Integration:
    """A row of runs under way. `steps` counts the instants at which their equations have been evaluated."""

    def __init__(
        self,
        compiled: CompiledSystem,
        problem: Problem,
        recorder: Recorder | None = None,
        abandoned: threading.Event | None = None,
    ) -> None:
        self.system, self.steps, start = compiled.system, 0, problem.start
        self._compiled, self._longest_step, self._longest_time = compiled, compiled.step, problem.longest_time
        self._recorder, self._abandoned = recorder, abandoned
        self._standing, self._hand_over, self._stepped_time = True, problem.hand_over, 0.0
        columns = 1 + compiled.counts.channels
        self._spell = min(compiled.spell, _RECORD_VALUES // (columns * compiled.width) + 1 if recorder else _SPELL)
        self._record = aligned(self._spell * columns if recorder else 0, compiled.width)
        self._memory = compiled.memory(start.line, start.angle, start.loads)
        self._rows("orders", "states")[:] = start.orders
        self._rows("states", "held")[:] = start.states
        self._rows("held", "forcing")[:] = start.states * (1.0 - compiled.discrete.stepper.gains[:, None])
        self._status[[loop.ENDING, loop.LAST_ANGLE]] = -1.0

    @property
    def running(self) -> bool:
        return bool(min(self._status[loop.ENDING].tolist()) < 0.0)

    @property
    def time(self) -> float:
        """Of the first run."""
        return float(self._status[loop.CLOCK if self.running else loop.DURATION, 0])

    @property
    def channels(self) -> list[float]:
        """The first run's present values, or its last."""
        first = self._compiled.layout.values if self.running else self._compiled.layout.final
        values: list[float] = self._memory[first : first + self._compiled.counts.channels, 0].tolist()
        return values

    @property
    def line_state(self) -> Array:
        return _state_reading(self.system.wiring, self._compiled.step) @ self._rows("modes", "last_loads")

    def begin(self) -> None:
        """Let the first run settle, and stop at its first instant."""
        self._advance(0)
        while self.running and self._status[loop.LAST_ANGLE, 0] < 0.0:
            sensors = self._rows("sensors", "margins")[:, 0]
            self._advance(max(int(-0.5 * sensors[PROPELLER_ANGLE] / sensors[MEAN_SPEED] / self._compiled.step), 1))

    def carry_out(self, phase: Phase) -> None:
        """Go through one phase, unless the run has ended."""
        if not self.running:
            return
        if phase.orders:
            self._order(phase.orders)
        if phase.duration is None:
            self._use_step(self._longest_step)
            self._advance(math.inf)
        else:
            if self._status[loop.LAST_ANGLE, 0] < 0.0:
                self.begin()
            steps = max(math.ceil(phase.duration / self._longest_step - _SAME_STEP), 1)
            self._use_step(phase.duration / steps)
            self._advance(steps)

    def answers(self) -> Array:
        """Each run's ending and duration, then its channels' last values, extremes and integrals."""
        if not self.steps:
            self.begin()
        status = self._status
        if not self.running:
            return np.vstack([status[[loop.ENDING, loop.DURATION]], self._memory[self._compiled.layout.final :]])
        figures = self._rows("values", "last_values"), self._rows("lowest", "final")
        return np.vstack([status[[loop.ENDING, loop.CLOCK]], *figures])

    def _order(self, orders: Mapping[str, ArrayLike]) -> None:
        present = self._rows("orders", "states")[:, 0]
        before = present.tolist()
        for name, values in orders.items():
            present[self.system.orders[name]] = values
        if present.tolist() != before:
            self._stand()

    def _stand(self) -> None:
        """Have the loads found anew where the run stands, from the states as the last evaluation corrected them."""
        if not self._standing:
            self._rows("states", "held")[:] = self._rows("held", "forcing") + self._forced_part()
            self._standing = True

    def _use_step(self, step: float) -> None:
        """Carry the run over to another step length, whose modes and memory are its own."""
        if math.isclose(step, self._compiled.step, rel_tol=_SAME_STEP) or not self.running:
            return
        self._stand()
        old, new = self._compiled, CompiledSystem(self.system, step)
        angle = old.discrete.stepper.sensing[PROPELLER_ANGLE] @ self._rows("modes", "last_loads")
        memory = new.memory(self.line_state, angle, self._rows("loads", "last_loads"))
        memory[new.layout.orders :] = self._memory[old.layout.orders :]
        self._compiled, self._memory = new, memory
        # A crest can be found only between even samples.
        self._rows("earlier_values", "lowest")[:] = self._rows("last_values", "earlier_values")
        self._rows("held", "forcing")[:] = self._rows("states", "held") - self._forced_part()

    def _forced_part(self) -> Array:
        """What the present forcing adds to each held state."""
        return self._compiled.discrete.stepper.gains[:, None] * self._rows("forcing", "last_forcing")

    def _advance(self, steps: float) -> None:
        compiled, columns = self._compiled, 1 + self._compiled.counts.channels
        while (steps > 0 or self._standing) and self.running and not (self._abandoned and self._abandoned.is_set()):
            left = (self._longest_time - self._stepped_time) / compiled.step
            if left <= _SAME_STEP:
                raise OutOfTimeError(self._longest_time, self._orders)
            check_steps(self._stepped_time, self._longest_step)
            standing, resumed = self._standing, self._standing and self.steps > 0
            recording = self._recorder if self._status[loop.ENDING, 0] < 0.0 else None
            if standing:
                self._rows("last_loads", "orders")[:] = self._rows("loads", "last_loads")
            wanted = math.ceil(min(min(steps, left) + standing, self._spell))
            taken = compiled.advance(self._memory, self._record, standing, wanted)
            self._standing, steps = False, steps - (taken - standing)
            self.steps += taken - resumed
            self._stepped_time += (taken - standing) * compiled.step
            if not np.isfinite(self._rows("modes", "last_loads")[:, self._status[loop.ENDING] < 0.0]).all():
                raise DivergedError
            self._go_on_from_ending()
            if recording:
                samples = self._record[resumed * columns : taken * columns, 0].reshape(-1, columns)
                if self._status[loop.ENDING, 0] >= 0.0:
                    samples = samples[samples[:, 0] <= self._status[loop.DURATION, 0]]
                recording.add(samples[:, 0], samples[:, 1:])

    def _go_on_from_ending(self) -> None:
        if self._hand_over and not self.running:
            ending, duration = self._status[[loop.ENDING, loop.DURATION], 0]
            final, lowest, highest, integral = self._memory[self._compiled.layout.final :].reshape(4, -1)
            if not np.isfinite(final).all():
                raise DivergedError
            name = self.system.endings[int(ending)]
            run = RunFigures.of(self.system.signals, name, duration, lowest, highest, final, integral)
            if (changes := self._hand_over(run, self._orders)) is not None:
                self._status[loop.ENDING] = -1.0
                self._order(changes)
                self._stand()

    @property
    def _orders(self) -> dict[str, float]:
        return self.system.orders.singles(self._rows("orders", "states")[:, 0].tolist())

    @property
    def _status(self) -> Array:
        return self._rows("status", "values")

    def _rows(self, first: str, end: str) -> Array:
        """The memory from one part of its layout up to another."""
        at = self._compiled.layout
        return self._memory[getattr(at, first) : getattr(at, end)]


def aligned(rows: int, width: int) -> Array:
    """Zeros whose rows each start on a boundary of their own size, as vector loads need."""
    spare = np.zeros((rows + 1) * width)
    skipped = -spare.ctypes.data % (8 * width) // 8
    return spare[skipped : skipped + rows * width].reshape(rows, width)
