"""A transit that the user steps by hand, with torques of their own."""

import math
from array import array
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema import Case
from icemill.cases.units import Kind, parse_quantity
from icemill.dynamics.stepping.integrator import CompiledSystem, Integration, integrate, solution_of
from icemill.dynamics.stepping.problem import DivergedError, OutOfTimeError, Phase
from icemill.dynamics.stepping.solver import Solved, difference, solve
from icemill.dynamics.transit import WATCHED, holding_step, transit_problem
from icemill.errors import InputError
from icemill.results.transit import TransitResult
from icemill.studies.transit import named_as_histories, recorded_channels, transit_result, within_longest_time
from icemill.views.units import show

# In s. A rest of time that rounding has left over may be shorter.
_SHORTEST_STEP = 1e-12


class Simulation:
    """A transit to step by hand, to try a controller or to join another simulator.

    It starts as `simulate_transit` does, and always uses the compiled solver.

    Args:
        case: With a ship, its ice, a propeller and a drive.
        torques: For any mass that has inertia, by name, a function that is given this simulation at each `step`. It
            returns a torque in N·m at the mass's own shaft, positive the way that it turns, which the step holds.

    Raises:
        CaseError: If a key is missing or cannot be used.
        InputError: If `torques` names no mass of the case, or holds something other than a function.
    """

    def __init__(self, case: Case, torques: Mapping[str, Callable[["Simulation"], Any]] | None = None) -> None:
        if not isinstance(case, Case) or not isinstance(torques, Mapping | None):
            raise InputError('Simulation takes a case and a dict, as in Simulation(load_case(...), {"rotor": damper}).')
        self._inputs, self._torques = Inputs(case), dict(torques or {})
        self._transit = replace(read_transit(self._inputs), driven_by_hand=tuple(self._torques))
        _check_torques(self._torques, list(self._transit.propulsion.line.nodes))
        tolerance = self._inputs.read.transit.tolerance
        if self._inputs.read.transit.solver != "compiled":
            self._inputs.warn(f"{KEY.transit.solver} has no effect, as only the compiled solver steps by hand.")
        self._problem, step = transit_problem(self._transit, tolerance)
        self._problem = replace(self._problem, hand_over=self._transit.master)
        # A run with no torque of the user's chooses the step. It need not end in time, as theirs still may.
        try:
            self._trial = solve(self._problem, step, WATCHED, tolerance)
        except OutOfTimeError:
            first_half = replace(self._problem, phases=[Phase(duration=self._transit.longest_time / 2.0)])
            self._trial = solve(first_half, step, WATCHED, tolerance)
        self._step = min(self._trial.solution.step, holding_step(self._transit))
        self._channels = recorded_channels(self._trial)
        self._ordered: dict[str, Any] = {}
        self._log = _Log(len(self._torques))
        compiled = CompiledSystem(self._problem.system, self._step)
        self._run = Integration(compiled, self._problem)
        self._run.begin()

    @property
    def time(self) -> float:
        """Since the start, in s."""
        # Sums of steps are rounded, so that ten of 0.1 s make 1 s.
        return round(self._run.time, 10)

    @property
    def ended(self) -> bool:
        """Whether the ship has passed or is beset, the propeller has stalled, or `transit.duration` is over."""
        return not self._run.running

    @property
    def signals(self) -> dict[str, Any]:
        """The present values in SI, named as a result's histories are. Each read gives a new dict."""
        values = self._run.channels
        named = ({name: values[channel] for name, channel in channels.items()} for channels in self._channels)
        return {"time": self.time} | named_as_histories(self._transit, *named)

    @property
    def speeds(self) -> dict[str, float]:
        """Each mass's present speed at its own shaft, in rad/s, by name."""
        line, wiring = self._problem.system.line, self._problem.system.wiring
        referred = (wiring.space.speeds @ self._run.line_state)[:, 0].tolist()
        return {name: referred[node] * line.speed_ratios[name] for name, node in line.nodes.items()}

    def step(self, duration: float | str | None = None) -> None:
        """Ask each function for its torque, and go on for a time, or to the end if that comes first.

        If a function raises an exception, the simulation stays where it was.

        Args:
            duration: In s; by default, one of the solver's own steps. A longer time is divided evenly into such steps.

        Raises:
            InputError: If a torque is not a finite number, the duration is not above zero, or the run has ended.
            ComputationError: If the run diverges, and so is lost, or goes past `transit.max_duration`.
        """
        seconds = self._step if duration is None else _in_si(duration, Kind.TIME)
        if not 0.0 < seconds < math.inf:
            raise InputError(f'step: found the duration {duration!r}. Give a time above zero, as 0.002 or "2 ms".')
        if self.ended:
            raise InputError(f"step: the run ended at {self.time:g} s. Step only while not run.ended.")
        torques, before = [self._ask(mass) for mass in self._torques], self._run.time
        ordered, self._ordered = self._ordered, {}
        seconds = min(max(seconds, _SHORTEST_STEP), 2.0 * self._problem.longest_time)
        try:
            with within_longest_time(self._transit):
                self._run.carry_out(Phase(ordered | {"applied_torque": torques}, seconds))
        except BaseException as error:
            # Only the time that was run may be run again for the result, after Ctrl-C too.
            seconds = self._run.time - before
            if isinstance(error, DivergedError) and torques:
                raise DivergedError(
                    f"{error} Check the sign and the gain of your torques, and step more often."
                ) from None
            raise
        finally:
            self._log.add(seconds, torques, ordered)

    def order(self, *, power: float | str) -> None:
        """Give an order from the bridge. The setting moves to it as fast as `drive.reversal_time` allows.

        A stop or a reversal that is ordered ends no run, so stop stepping yourself or give `transit.duration`.

        Args:
            power: A share of the rated power, from −1 to 1, or one such as "-50 %". Below 0 the ship backs.

        Raises:
            InputError: If the power is outside that range, or the run has ended.
        """
        share = _in_si(power, Kind.NUMBER)
        if not -1.0 <= share <= 1.0:
            raise InputError(
                f'order: found the power {power!r}. Give a share of the rated power, from −1 to 1, or "50 %".'
            )
        if self.ended:
            raise InputError(f"order: the run ended at {self.time:g} s. Give orders only while not run.ended.")
        self._ordered |= self._transit.master.order(share, self._run.time, self.signals["power_setting"])

    def result(self, *, histories: bool = True, other_keel_model: bool = True) -> TransitResult:
        """What `simulate_transit` gives, for the run so far. Before its end, the outcome is "ended".

        Where a torque of the user's acted, the error is estimated from a second run under it, at half the step.

        Args:
            histories: False keeps only the peaks.
            other_keel_model: False skips the run under the other keel model, as does any torque of the user's.

        Returns:
            The outcome, the peaks and the histories, in SI.
        """
        inputs, acted = copy(self._inputs), self._log.masses_acted_on(list(self._torques))
        inputs.told = inputs.told.copy()
        disturbed = bool(acted or self._log.orders)
        solved = self._solved(disturbed)
        if self._log.orders:
            inputs.warn("Orders were given by hand, which the case does not describe.")
        if acted:
            inputs.warn(f"A torque of the user's own, which the case does not describe, acted on {acted}.")
        if disturbed and solved.errors.max() > solved.tolerance:
            inputs.warn(f"For more accurate peaks, step by less than {show(self._step, 'ms', digits=2)}.")
        if not self.ended:
            inputs.warn(f"The run was left at {show(self.time, 's')}, so the ice beyond is not counted.")
        other_keel_model &= self.ended and not disturbed
        return transit_result(inputs, self._transit, solved, histories, other_keel_model)

    def __repr__(self) -> str:
        state = "ended" if self.ended else "under way"
        return f"<Simulation of {self._inputs.case.title!r}: {state} at {self.time:g} s>"

    def _solved(self, disturbed: bool) -> Solved:
        trial, problem = self._trial, replace(self._problem, phases=self._log, longest_time=math.inf)
        solution = solution_of(problem.system, self._run.answers(), self._step, self._run.steps)
        if disturbed:
            finer = integrate(replace(problem, phases=replace(self._log, parts=2)), self._step / 2.0)
            # The error falls with the square of the step, so the finer run keeps a quarter of it.
            errors = difference(problem.system, WATCHED, solution, finer) / 0.75
            return replace(trial, problem=problem, solution=solution, errors=errors)
        # A whole undisturbed run is the trial again, whose answer does not depend on how the time was divided.
        is_whole = self.ended and solution.ending[0] == trial.solution.ending[0]
        return trial if is_whole else replace(trial, problem=problem, solution=solution)

    def _ask(self, mass: str) -> float:
        answer = self._torques[mass](self)
        if not math.isfinite(torque := _in_si(answer, Kind.TORQUE)):
            found = f"the torque on {mass!r} is {answer!r} at {self.time:g} s"
            raise InputError(f"torques: {found}. Its function must return a finite number, in N·m.")
        return torque


@dataclass(frozen=True)
class _Log:
    """Each step's duration, torques and orders, which give the run again as phases: a step in so many `parts`."""

    masses: int
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    orders: dict[int, dict[str, Any]] = field(default_factory=dict)
    parts: int = 1

    def add(self, duration: float, torques: list[float], orders: dict[str, Any]) -> None:
        if orders:
            self.orders[len(self.numbers)] = orders
        if duration > 0.0:
            self.numbers.extend([duration, *torques])

    def masses_acted_on(self, names: list[str]) -> str:
        return ", ".join(repr(name) for k, name in enumerate(names) if any(self.numbers[1 + k :: 1 + self.masses]))

    def __iter__(self) -> Iterator[Phase]:
        for first in range(0, len(self.numbers), 1 + self.masses):
            duration, *torques = self.numbers[first : first + 1 + self.masses]
            yield Phase(self.orders.get(first, {}) | {"applied_torque": torques}, duration / self.parts)
            yield from [Phase(duration=duration / self.parts)] * (self.parts - 1)


def _check_torques(torques: Mapping[str, Any], masses: list[str]) -> None:
    for name, function in torques.items():
        if name not in masses:
            raise InputError(f"torques: there is no mass {name!r}. Choose from {', '.join(map(repr, masses))}.")
        if not callable(function):
            raise InputError(f"torques: found {function!r} for {name!r}. Give a function, such as lambda run: 1000.0.")


def _in_si(value: Any, kind: Kind) -> float:
    """A plain number is SI, and a string or a Pint quantity carries its unit. Anything else is NaN."""
    try:
        if isinstance(value, float):
            return float(value)
        if isinstance(value, str):
            return parse_quantity(value, kind)
        plain = value.m_as(kind.si_unit) if hasattr(value, "m_as") else value
        # A matrix product or a filter gives an array of one number.
        return math.nan if np.iscomplexobj(plain) else float(np.asarray(plain).item())
    except (TypeError, ValueError, OverflowError):
        return math.nan
