"""The reference solver: SciPy's `solve_ivp` on the same equations, interpreted, in the line's own coordinates."""

import math
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from icemill.dynamics.stepping.bends import Bends, bends_of
from icemill.dynamics.stepping.linking import Slots
from icemill.dynamics.stepping.problem import DivergedError, OutOfTimeError, Phase, Problem, RunFigures, Solution
from icemill.dynamics.stepping.recording import Recorder
from icemill.dynamics.stepping.system import PROPELLER_SPEED, System
from icemill.errors import ComputationError
from icemill.models.constants import ENDED
from icemill.models.numeric import Array, crest_rise

Event = Callable[[float, Array], float]

METHOD = "LSODA"
_SAMPLES_TO_A_SPELL = 20_000
_CRESTS_TRIED = 50
# A quiet spell must not let the step grow past a whole blade impact.
_LONGEST_STEP_IN_SAMPLES = 16
# Among a profile's bends, the step is chosen anew when the rate along it has grown or fallen by these factors.
_FASTER, _SLOWER = 1.5, 0.5


class FirstOrderForm:
    """One run as y' = `rates`(t, y). The vector y holds the line's state, the propeller's angle and the states."""

    def __init__(self, problem: Problem, run: int = 0) -> None:
        system, wiring, start = problem.system, problem.system.wiring, problem.start
        lags, size, count, ports = np.array(system.time_constants), len(start.line), len(start.states), len(start.loads)
        self.system, self.size, self.orders = system, size, start.orders[:, run].tolist()
        self.initial = np.concatenate([start.line[:, run], [start.angle[run]], start.states[:, run]])
        # The size of each state: twists and speeds as they start, the rest no finer than a thousandth of a unit.
        twisted = np.abs(wiring.space.from_twists @ wiring.space.twists @ start.line[:, run]).max(initial=0.0)
        self.scale = np.concatenate([np.full(size, twisted or 1.0), [1.0], np.abs(start.states[:, run]) + 1.0])

        instant, integral, whole, sensors = lags == 0.0, np.isinf(lags), len(self.initial), len(wiring.sensing)
        speed = np.where(instant, 0.0, 1.0 / np.where(instant, 1.0, lags))
        self._linear = np.zeros((whole, whole + ports + count))
        self._linear[:size, :size], self._linear[size, :size] = wiring.space.matrix, wiring.sensing[PROPELLER_SPEED]
        self._linear[:size, whole : whole + ports] = wiring.space.loading @ wiring.spreading
        self._linear[size + 1 :, size + 1 : whole] = np.diag(-speed)
        self._linear[size + 1 :, whole + ports :] = np.diag(speed + integral)
        self._reading = np.zeros((sensors + 2 * count, whole))
        self._reading[:sensors, : size + 1] = np.column_stack([wiring.sensing, wiring.angular])
        self._reading[sensors:, size + 1 :] = np.vstack([np.eye(count), np.diag(1.0 - instant)])
        self._states, self._held = slice(sensors, sensors + count), slice(sensors + count, None)
        self._equations = partial(system.equations, _interpreted(system.constants), system.offsets)
        written = count, ports, system.first_output, len(system.endings)
        self._others = (1.0 * instant).tolist(), *([0.0] * length for length in written)

    def evaluate(self, time: float, y: Array) -> Slots:
        read = self._reading.dot(y).tolist()
        slots = Slots(read, self.orders, read[self._states], read[self._held], *self._others)
        self._equations(time, slots)
        return slots

    def rates(self, time: float, y: Array) -> Array:
        slots = self.evaluate(time, y)
        rates: Array = self._linear.dot([*y.tolist(), *slots.loads, *slots.forcing])
        return rates

    @property
    def linear_jacobian(self) -> Array:
        """The Jacobian without the loads' feedback, which is all of the stiff part."""
        return self._linear[:, : len(self.initial)]

    def channels(self, times: Array, states: Array) -> Array:
        """One row of channels for each time and column of states."""
        wiring, signals = self.system.wiring, self.system.first_output
        written = np.array([[*one.signals, *one.loads] for one in map(self.evaluate, times.tolist(), states.T)])
        outputs = states[: self.size].T @ wiring.observing.T + written[:, signals:] @ wiring.passing.T
        return np.hstack([written[:, :signals], outputs])

    def margin(self, time: float, y: Array) -> float:
        """The least margin, which reaches zero where the run ends."""
        return min(self.evaluate(time, y).margins, default=1.0)


def _interpreted(value: Any) -> Any:
    """The same constants in plain lists and tuples, which the interpreter reads several times faster."""
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(_interpreted, value))
    if isinstance(value, np.ndarray) and value.dtype.names:
        row: Any = namedtuple("row", value.dtype.names)  # type: ignore[misc]
        return [row(*entry) for entry in value.tolist()]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def terminal(function: Event) -> Event:
    event = partial(function)
    event.terminal = True  # type: ignore[attr-defined]
    return event


class _Steps:
    """Reads the equations once at each of a spell's steps, for all its events, and keeps the signals.

    The steps crowd around a corner, where a signal's peak may lie between two samples.
    """

    def __init__(self, form: FirstOrderForm) -> None:
        self.form, self._time = form, math.nan
        self._signals: list[list[float]] = []

    def at(self, time: float, y: Array) -> Slots:
        if time != self._time:
            self._time, self._slots = time, self.form.evaluate(time, y)
            self._signals.append([time, *self._slots.signals])
        return self._slots

    def margin(self, time: float, y: Array) -> float:
        return min(self.at(time, y).margins, default=1.0)

    def signals(self, end: float) -> Array:
        """A row to each step up to that time."""
        rows = np.array(self._signals)
        return np.asarray(rows[rows[:, 0] <= end, 1:])

    def pace(self, bends: Bends, time: float, y: Array, longest: float) -> tuple[float, Event]:
        """The longest step from here, which among bends goes from one point to the next, and the event that ends it."""
        row = None if bends.along == "time" else self.form.system.states.single[bends.along]

        def place_and_rate(time: float, y: Array) -> tuple[float, float]:
            slots = self.at(time, y)
            place, rate = (time, 1.0) if row is None else (slots.states[row], abs(slots.forcing[row]))
            return place, max(rate, bends.spacing / longest)

        first_place, first_rate = place_and_rate(time, y)
        inside, low, high = bends.around(first_place)

        def room(time: float, y: Array) -> float:
            place, rate = place_and_rate(time, y)
            change = rate / first_rate if inside else 1.0
            return min(place - low, high - place, _FASTER - change, change - _SLOWER)

        return bends.spacing / first_rate if inside else longest, room


def integrate_with_scipy(problem: Problem, spacing: float, tolerance: float, record: Sequence[int] = ()) -> Solution:
    """Solve every run to a relative `tolerance`, and read the peaks from samples `spacing` apart."""
    recorder = Recorder(record) if record else None
    try:
        runs = [
            _solve(problem, run, spacing, tolerance, None if run else recorder) for run in range(len(problem.start))
        ]
    except OverflowError as error:
        raise DivergedError from error
    ending, duration, lowest, highest, final, integral = (np.array(part).T for part in zip(*runs, strict=True))
    history = recorder.finish(duration[0], final[:, 0]) if recorder else None
    steps = math.ceil(duration.max() / spacing)
    return Solution(problem.system.signals, ending, duration, lowest, highest, final, integral, spacing, steps, history)


def _crests(values: Array, system: System) -> Array:
    """Each channel's largest value, a smooth output's being found between its samples."""
    crests: Array = values.max(axis=0)
    # The last sample may be an ending, which is not evenly spaced.
    for k in system.first_output + np.flatnonzero(system.wiring.smooth) if len(values) > 3 else ():
        inner = values[1:-2, k]
        for place in np.argsort(inner)[-_CRESTS_TRIED:]:
            crests[k] = max(crests[k], inner[place] + crest_rise(*values[place : place + 3, k]))
    return crests


def _solve(
    problem: Problem, run: int, spacing: float, tolerance: float, recorder: Recorder | None
) -> tuple[str, float, Array, Array, Array, Array]:
    form, system = FirstOrderForm(problem, run), problem.system
    y, time, longest = form.initial, 0.0, _LONGEST_STEP_IN_SAMPLES * spacing
    all_bends = bends_of(profile for component in system.components for profile in component.profiles())

    def met(time: float, y: Array) -> str:
        """The first ending whose margin has run out, or ""."""
        margins = zip(system.endings, form.evaluate(time, y).margins, strict=True)
        return next((name for name, margin in margins if margin <= 0.0), "")

    def spell(y: Array, times: Array, step: float, margin: Event, *pauses: Event) -> tuple[Array, Array, str]:
        """The times and states up to an ending or a pause, and which ending it is, or ""."""
        events = [terminal(event) for event in (margin, *pauses)]
        accuracy = {"rtol": tolerance, "atol": tolerance * form.scale, "max_step": step}
        found = solve_ivp(form.rates, times[[0, -1]], y, METHOD, times, events=events, **accuracy)  # type: ignore[call-overload]
        if not found.success or not np.isfinite(found.y).all():
            raise ComputationError(f"SciPy's solver failed, so there is no result: {found.message}")
        for index, (when, state) in enumerate(zip(found.t_events, found.y_events, strict=True)):
            if len(when):
                ending = "" if index else system.endings[np.argmin(form.evaluate(when[0], state[0]).margins)]
                return np.append(found.t, when), np.column_stack([found.y, state[0]]), ending
        return found.t, found.y, ""

    ending = met(time, y)
    if not ending and y[form.size] < 0.0:
        # The equations take any time before zero as settling.
        settling = np.array([-problem.longest_time, 0.0])
        _, states, ending = spell(y, settling, longest, form.margin, lambda time, y: float(y[form.size]))
        y = states[:, -1]

    lowest = highest = final = form.channels(np.zeros(1), y[:, None])[0]
    integral, written = np.zeros(len(system.signals)), system.first_output

    def give(orders: Mapping[str, Any]) -> str:
        form.orders = system.orders.table(form.orders, 1, orders).ravel().tolist()
        return met(time, y)

    def handed_over(ending: str) -> str:
        """The ending that stands once every hand-over at this instant is done, or ""."""
        while ending and problem.hand_over:
            figures = RunFigures.of(system.signals, ending, time, lowest, highest, final, integral)
            if (changes := problem.hand_over(figures, system.orders.singles(form.orders))) is None:
                break
            ending = give(changes)
        return ending

    ending = handed_over(ending)
    for phase in [Phase()] if problem.phases is None else problem.phases:
        if ending:
            break
        ending, end = handed_over(give(phase.orders)), time + (phase.duration or math.inf)
        while not ending and time < end:
            if time >= problem.longest_time:
                raise OutOfTimeError(problem.longest_time, system.orders.singles(form.orders))
            steps = _Steps(form)
            paces = [steps.pace(bends, time, y, longest) for bends in all_bends]
            step = min((step for step, _ in paces), default=longest)
            apart = min(spacing, step)
            last = min(time + apart * _SAMPLES_TO_A_SPELL, problem.longest_time, end)
            times = np.linspace(time, last, max(math.ceil((last - time) / apart - 1e-6), 1) + 1)
            times, states, ending = spell(y, times, step, steps.margin, *(event for _, event in paces))
            values = form.channels(times, states)
            lowest = np.minimum(lowest, -_crests(-values, system))
            highest = np.maximum(highest, _crests(values, system))
            stepped = steps.signals(times[-1])
            lowest[:written] = np.minimum(lowest[:written], stepped.min(axis=0))
            highest[:written] = np.maximum(highest[:written], stepped.max(axis=0))
            integral += np.trapezoid(values[:, : len(integral)], times, axis=0)
            if recorder:
                recorder.add(times[:-1], values[:-1])
            y, time, final = states[:, -1], float(times[-1]), values[-1]
            ending = handed_over(ending)
    return ending or ENDED, time, lowest, highest, final, integral
