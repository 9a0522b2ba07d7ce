"""Runs the compiled loop at a given step: lays out its memory, feeds it in short spells, and reads the answers."""

import math
import os
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import lru_cache
from itertools import accumulate

import numpy as np

from icemill.dynamics.plant import Plant
from icemill.dynamics.stepping import loop
from icemill.dynamics.stepping.compiler import compiled_loop
from icemill.dynamics.stepping.discrete import Discrete, discretise
from icemill.dynamics.stepping.lanes import WIDTH
from icemill.dynamics.stepping.problem import DivergedError, OutOfTimeError, Problem, Solution, Start
from icemill.dynamics.stepping.recording import Recorder
from icemill.dynamics.stepping.step_limit import check_steps
from icemill.models.numeric import Array

# The loop hands back control after about this many multiplications, so that Ctrl-C is heard.
_SPELL = 20_000_000
_RECORD_VALUES = 500_000


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def integrate(problem: Problem, step: float, record: Sequence[int] = (), threads: int | None = None) -> Solution:
    """Solve every run with the compiled loop, and keep the first run's history of the channels in `record`.

    Runs are stepped in lanes in the order given, and a row of lanes lasts as long as its longest run.
    """
    batch, recorder = _Batch(problem, step), Recorder(record) if record else None
    count = len(problem.start)
    groups = [np.arange(first, first + batch.width).clip(max=count - 1) for first in range(0, count, batch.width)]

    at = batch.layout
    answers = np.r_[at.status + loop.ENDING, at.status + loop.DURATION, at.final : batch.size]

    def solve(index: int) -> tuple[Array, int]:
        memory, steps = batch.run(problem.start.select(groups[index]), recorder if index == 0 else None)
        return memory[answers], steps

    threads = min(threads or available_cores(), len(groups))
    if threads == 1:
        finished = [solve(index) for index in range(len(groups))]
    else:
        # Compiling here, and not in a worker, leaves it open to Ctrl-C.
        batch.compile()
        with ThreadPoolExecutor(threads) as pool:
            try:
                # One wait for all, as waking for each answer would take the lock from the workers.
                jobs = [pool.submit(solve, index) for index in range(len(groups))]
                wait(jobs, return_when=FIRST_EXCEPTION)
                finished = [job.result() for job in jobs]
            finally:
                batch.abandoned.set()

    rows = np.hstack([answer for answer, _ in finished])[:, :count]
    if not np.isfinite(rows).all():
        raise DivergedError
    ending, duration = rows[:2]
    final, lowest, highest, integral = rows[2:].reshape(4, -1, count)[:, : problem.channels]
    return Solution(
        ending=ending.astype(np.intp),
        duration=duration,
        lowest=lowest,
        highest=highest,
        final=final,
        integral=integral[: problem.signals],
        step=step,
        steps=max(steps for _, steps in finished),
        history=recorder.finish(duration[0], final[:, 0]) if recorder else None,
    )


@lru_cache(maxsize=4)
def _discretised(plant: Plant, lags: tuple[float, ...], step: float) -> Discrete:
    return discretise(plant, np.array(lags), step)


class _Batch:
    """What all the runs of a problem share at one step length."""

    def __init__(self, problem: Problem, step: float) -> None:
        self.problem, self.width = problem, WIDTH if problem.side_by_side else 1
        self.discrete = _discretised(problem.plant, tuple(problem.lags.tolist()), step)
        self.advance = compiled_loop(problem.equations, problem.constants)
        self.abandoned = threading.Event()
        stepper, ports = self.discrete.stepper, len(problem.start.loads)
        self.counts = loop.Counts(ports, problem.signals, problem.channels, problem.margins)
        sizes = dict.fromkeys(loop.Layout._fields, problem.signals + len(stepper.observing))
        sizes |= dict.fromkeys(("states", "held", "forcing", "last_forcing"), len(problem.lags))
        sizes |= {"loads": ports, "last_loads": ports, "margins": problem.margins, "last_margins": problem.margins}
        sizes |= {"modes": 2 * len(stepper.blocks), "push": len(stepper.pushing), "sensors": len(stepper.sensing)}
        sizes |= {"settings": len(problem.start.settings), "status": loop.LAST_ANGLE + 1}
        *firsts, self.size = accumulate(sizes.values(), initial=0)
        self.layout = loop.Layout(*firsts)
        self.spell = max(_SPELL // (200 + stepper.observing.size + stepper.sensing.size + stepper.pushing.size), 1)

    def compile(self) -> None:
        self._call(_aligned(self.size, self.width), _aligned(0, self.width), 0, 0)

    def run(self, start: Start, recorder: Recorder | None) -> tuple[Array, int]:
        """One row of lanes' memory once all have ended, and the number of steps that it took."""
        at, columns, memory = self.layout, 1 + self.problem.channels, self._starting_memory(start)
        spell = min(self.spell, _RECORD_VALUES // (columns * self.width) + 1) if recorder else self.spell
        record = _aligned(spell * columns if recorder else 0, self.width)
        last_step, done = math.ceil(self.problem.longest_time / self.discrete.stepper.step) + 1, 0
        while (running := memory[at.status + loop.ENDING] < 0.0).any() and not self.abandoned.is_set():
            if not np.isfinite(memory[: at.push, running]).all():
                raise DivergedError
            if done >= last_step:
                raise OutOfTimeError(f"A run had not ended after {self.problem.longest_time:g} s.")
            check_steps(done * self.discrete.stepper.step, self.discrete.stepper.step)
            taken = self._call(memory, record, done, min(spell, last_step - done))
            done += taken
            if recorder and running[0]:
                samples = record[: taken * columns, 0].reshape(taken, columns)
                if memory[at.status + loop.ENDING, 0] >= 0.0:
                    samples = samples[samples[:, 0] <= memory[at.status + loop.DURATION, 0]]
                recorder.add(samples[:, 0], samples[:, 1:])
        return memory, done

    def _call(self, memory: Array, record: Array, done: int, steps: int) -> int:
        if self.width == 1:
            memory, record = memory.reshape(-1), record.reshape(-1)
        shared = self.problem.constants, self.discrete.stepper, self.counts, self.layout
        return self.advance(*shared, memory, record, done, steps)

    def _starting_memory(self, start: Start) -> Array:
        stepper, at, memory = self.discrete.stepper, self.layout, _aligned(self.size, self.width)
        modes = self.discrete.to_modes @ start.line
        modes -= stepper.leading[: len(modes)] @ start.loads
        modes[0] += start.angle
        parts = {at.modes: modes, at.loads: start.loads, at.last_loads: start.loads, at.settings: start.settings}
        parts |= {at.states: start.states, at.held: start.states * (1.0 - stepper.gains[:, None])}
        for first, part in parts.items():
            memory[first : first + len(part)] = part
        memory[[at.status + loop.ENDING, at.status + loop.LAST_ANGLE]] = -1.0
        return memory


def _aligned(rows: int, width: int) -> Array:
    """Zeros whose rows each start on a boundary of their own size, as vector loads need."""
    spare = np.zeros((rows + 1) * width)
    skipped = -spare.ctypes.data % (8 * width) // 8
    return spare[skipped : skipped + rows * width].reshape(rows, width)
