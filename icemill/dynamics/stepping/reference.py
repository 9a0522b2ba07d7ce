"""The reference solver: SciPy's `solve_ivp` on the same equations, interpreted, in the line's own coordinates."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from icemill.dynamics.stepping.problem import DivergedError, OutOfTimeError, Problem, Solution
from icemill.dynamics.stepping.recording import Recorder
from icemill.dynamics.stepping.work import PROPELLER_SPEED, Work, interpreted
from icemill.errors import ComputationError
from icemill.models.numeric import Array, crest_rise

Event = Callable[[float, Array], float]

METHOD = "LSODA"
_SAMPLES_TO_A_SPELL = 20_000
_CRESTS_TRIED = 50
# A quiet spell must not let the step grow past a whole blade impact.
_LONGEST_STEP_IN_SAMPLES = 16


class FirstOrderForm:
    """One run as y' = `rates`(t, y). The vector y holds the line's state, the propeller's angle and the slow states."""

    def __init__(self, problem: Problem, run: int = 0) -> None:
        plant, start, lags = problem.plant, problem.start, problem.lags
        size, slow, ports = len(start.line), len(lags), len(start.loads)
        self.problem, self.size, self.constants = problem, size, interpreted(problem.constants)
        self.initial = np.concatenate([start.line[:, run], [start.angle[run]], start.states[:, run]])
        # The size of each state: twists and speeds as they start, the rest no finer than a thousandth of a unit.
        twisted = np.abs(plant.space.from_twists @ plant.space.twists @ start.line[:, run]).max(initial=0.0)
        self.scale = np.concatenate([np.full(size, twisted or 1.0), [1.0], np.abs(start.states[:, run]) + 1.0])

        instant, integral = lags == 0.0, np.isinf(lags)
        speed = np.where(instant, 0.0, 1.0 / np.where(instant, 1.0, lags))
        self._linear = np.zeros((len(self.initial), len(self.initial) + ports + slow))
        self._linear[:size, :size], self._linear[size, :size] = plant.space.matrix, plant.sensing[PROPELLER_SPEED]
        self._linear[:size, size + 1 + slow : -slow] = plant.space.loading @ plant.ports
        self._linear[size + 1 :, size + 1 : size + 1 + slow] = np.diag(-speed)
        self._linear[size + 1 :, -slow:] = np.diag(speed + integral)
        self._reading = np.zeros((len(plant.sensing) + 2 * slow, len(self.initial)))
        self._reading[: -2 * slow, : size + 1] = np.column_stack([plant.sensing, plant.angular])
        self._reading[-2 * slow :, size + 1 :] = np.vstack([np.eye(slow), np.diag(1.0 - instant)])
        self._fixed = start.settings[:, run].tolist(), (1.0 * instant).tolist()
        self._written = [0.0] * slow, [0.0] * ports, [0.0] * problem.signals, [0.0] * problem.margins

    def evaluate(self, y: Array) -> Work:
        read, slow = self._reading.dot(y).tolist(), len(self._written[0])
        work = Work(read, self._fixed[0], read[-2 * slow : -slow], read[-slow:], self._fixed[1], *self._written)
        self.problem.equations(self.constants, work)
        return work

    def rates(self, time: float, y: Array) -> Array:
        work = self.evaluate(y)
        rates: Array = self._linear.dot([*y.tolist(), *work.loads, *work.forcing])
        return rates

    @property
    def linear_jacobian(self) -> Array:
        """The Jacobian without the loads' feedback, which is all of the stiff part."""
        return self._linear[:, : len(self.initial)]

    def channels(self, states: Array) -> Array:
        """One row of channels for each column of states."""
        plant, signals = self.problem.plant, self.problem.signals
        written = np.array([[*work.signals, *work.loads] for work in map(self.evaluate, states.T)])
        outputs = states[: self.size].T @ plant.observing.T + written[:, signals:] @ plant.passing.T
        return np.hstack([written[:, :signals], outputs])

    def margin(self, time: float, y: Array) -> float:
        """The least margin, which reaches zero where the run ends."""
        return min(self.evaluate(y).margins)


def terminal(function: Event) -> Event:
    event = partial(function)
    event.terminal = True  # type: ignore[attr-defined]
    return event


def integrate_with_scipy(problem: Problem, spacing: float, tolerance: float, record: Sequence[int] = ()) -> Solution:
    """Solve every run to a relative `tolerance`, and read the peaks from samples `spacing` apart."""
    recorder = Recorder(record) if record else None
    try:
        runs = [
            _solve(FirstOrderForm(problem, run), spacing, tolerance, None if run else recorder)
            for run in range(len(problem.start))
        ]
    except OverflowError as error:
        raise DivergedError from error
    ending, duration, lowest, highest, final, integral = (np.array(part).T for part in zip(*runs, strict=True))
    history = recorder.finish(duration[0], final[:, 0]) if recorder else None
    steps = math.ceil(duration.max() / spacing)
    return Solution(ending, duration, lowest, highest, final, integral, spacing, steps, history)


def _crests(values: Array, problem: Problem) -> Array:
    """Each channel's largest value, a smooth output's being found between its samples."""
    crests: Array = values.max(axis=0)
    # The last sample may be an ending, which is not evenly spaced.
    for k in problem.signals + np.flatnonzero(problem.plant.smooth) if len(values) > 3 else ():
        inner = values[1:-2, k]
        for place in np.argsort(inner)[-_CRESTS_TRIED:]:
            crests[k] = max(crests[k], inner[place] + crest_rise(*values[place : place + 3, k]))
    return crests


def _solve(
    form: FirstOrderForm, spacing: float, tolerance: float, recorder: Recorder | None
) -> tuple[int, float, Array, Array, Array, Array]:
    problem, y, time = form.problem, form.initial, 0.0

    def spell(y: Array, times: Array, *pauses: Event) -> tuple[Array, Array, int]:
        """The times and states up to an ending or a pause, and which ending it is, or −1."""
        events = [terminal(event) for event in (form.margin, *pauses)]
        accuracy = {"rtol": tolerance, "atol": tolerance * form.scale, "max_step": _LONGEST_STEP_IN_SAMPLES * spacing}
        found = solve_ivp(form.rates, times[[0, -1]], y, METHOD, times, events=events, **accuracy)  # type: ignore[call-overload]
        if not found.success or not np.isfinite(found.y).all():
            raise ComputationError(f"SciPy's solver failed, so there is no result: {found.message}")
        for index, (when, state) in enumerate(zip(found.t_events, found.y_events, strict=True)):
            if len(when):
                ending = -1 if index else int(np.argmin(form.evaluate(state[0]).margins))
                return np.append(found.t, when), np.column_stack([found.y, state[0]]), ending
        return found.t, found.y, -1

    ending = next((index for index, margin in enumerate(form.evaluate(y).margins) if margin <= 0.0), -1)
    if ending < 0 and y[form.size] < 0.0:
        _, states, ending = spell(y, np.array([0.0, problem.longest_time]), lambda time, y: float(y[form.size]))
        y = states[:, -1]

    lowest = highest = final = form.channels(y[:, None])[0]
    integral = np.zeros(problem.signals)
    while ending < 0:
        if time >= problem.longest_time:
            raise OutOfTimeError(f"A run had not ended after {problem.longest_time:g} s.")
        times = np.linspace(
            time, min(time + spacing * _SAMPLES_TO_A_SPELL, problem.longest_time), _SAMPLES_TO_A_SPELL + 1
        )
        times, states, ending = spell(y, times)
        values = form.channels(states)
        lowest = np.minimum(lowest, -_crests(-values, problem))
        highest = np.maximum(highest, _crests(values, problem))
        integral += np.trapezoid(values[:, : problem.signals], times, axis=0)
        if recorder:
            recorder.add(times[:-1], values[:-1])
        y, time, final = states[:, -1], float(times[-1]), values[-1]
    return ending, time, lowest, highest, final, integral
