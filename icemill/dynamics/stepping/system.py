"""A line and a list of components as one system: each name gets its rows, and ports and sensors their matrices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from icemill.dynamics.stepping.component import Component, Port, Sensor, steady_spread
from icemill.dynamics.stepping.linking import Equations, Names, link
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import StateSpace, state_space
from icemill.models.numeric import Array

# The line's own sensors and port come first.
MEAN_SPEED, PROPELLER_SPEED, PROPELLER_ANGLE = range(3)
PROPELLER_PORT = 0


class Outputs(NamedTuple):
    """The segments whose `elastic` torque is observed, and those whose `total` is too, with the damping torque.

    With `whole_state`, the components' states and the line's are observed before those, to resume a run from.
    """

    elastic: tuple[int, ...] = ()
    total: tuple[int, ...] = ()
    whole_state: bool = False

    @staticmethod
    def of(line: Line, damping_torques: bool = True) -> "Outputs":
        """Every segment's elastic torque, and unless told not to, the total of each that has damping."""
        damped = np.flatnonzero(line.damping_torques.any(axis=1) & damping_torques)
        return Outputs(tuple(range(len(line.segments))), tuple(damped.tolist()))


def _each_once(declared: Iterable[str]) -> tuple[str, ...]:
    names = tuple(declared)
    if len(set(names)) < len(names):
        raise TypeError(f"Two components declare {max(names, key=names.count)!r}.")
    return names


class Rows:
    """The declarations of one group, such as the states, laid end to end: single names first, and then the lists."""

    def __init__(self, *declarations: Mapping[str, Any]) -> None:
        self.entries: list[Any] = []
        self.single: dict[str, int] = {}
        self.listed: dict[str, slice] = {}
        named = [pair for declared in declarations for pair in declared.items()]
        _each_once(name for name, _ in named)
        for name, entry in sorted(named, key=lambda pair: isinstance(pair[1], list)):
            if isinstance(entry, list):
                self.listed[name] = slice(len(self.entries), len(self.entries) + len(entry))
                self.entries += entry
            else:
                self.single[name] = len(self.entries)
                self.entries.append(entry)

    def __contains__(self, name: str) -> bool:
        return name in self.single or name in self.listed

    def __getitem__(self, name: str) -> int | slice:
        return self.single[name] if name in self.single else self.listed[name]

    def singles(self, values: Sequence[float]) -> dict[str, float]:
        """Those of the rows' values that are not in a list, by name."""
        return {name: values[row] for name, row in self.single.items()}

    def table(self, usual: Sequence[float], runs: int, changes: Mapping[str, ArrayLike]) -> Array:
        """One column to a run of the usual values, with some names' rows changed."""
        table = np.repeat(np.array(usual, dtype=float)[:, None], runs, axis=1)
        for name, values in changes.items():
            table[self[name]] = values
        return table


@dataclass(frozen=True, eq=False)
class Wiring:
    """The linear part of a system.

    Column p of `spreading` spreads load p over the nodes. Sensors are `sensing` times the line's state, plus the
    propeller's angle where `angular` is 1. Outputs are `observing` times the state plus `passing` times the loads.
    """

    line: Line
    space: StateSpace
    sensors: Rows
    ports: Rows
    spreading: Array
    sensing: Array
    angular: Array
    observing: Array
    passing: Array

    @property
    def smooth(self) -> Array:
        """1 for each output that has no corners, as a nonlinear joint's torque has, and else 0."""
        return np.where(self.passing.any(axis=1), 0.0, 1.0)


@lru_cache(maxsize=8)
def wire(line: Line, components: tuple[Component, ...], outputs: Outputs) -> Wiring:
    """Kept, as sweeps and searches take one line through much ice."""
    space = state_space(line)
    own_sensors = {
        "mean_speed": Sensor(line.inertia / line.inertia.sum() @ space.speeds),
        "propeller_speed": Sensor(space.speeds[line.propeller]),
        "propeller_angle": Sensor(np.zeros(len(space.matrix)), angular=True),
    }
    own_port = {"propeller": Port(-steady_spread(line, [line.propeller], "the propeller"))}
    sensors = Rows(own_sensors, *(component.sensors for component in components))
    ports = Rows(own_port, *(component.ports for component in components))

    elastic = line.stiffness[:, None] * space.twists
    total = elastic + line.damping_torques @ space.speeds
    elastic_passing, total_passing = np.zeros((2, len(elastic), len(ports.entries)))
    for column, port in enumerate(ports.entries):
        if port.segment is not None:
            elastic_passing[port.segment, column], total_passing[port.segment, column] = not port.damping, 1.0
    state = np.eye(len(space.matrix) * outputs.whole_state, len(space.matrix))
    first, second = list(outputs.elastic), list(outputs.total)
    return Wiring(
        line=line,
        space=space,
        sensors=sensors,
        ports=ports,
        spreading=np.array([port.spread for port in ports.entries]).T,
        sensing=np.array([sensor.row for sensor in sensors.entries]),
        angular=np.array([sensor.angular for sensor in sensors.entries], dtype=float),
        observing=np.vstack([state, elastic[first], total[second]]),
        passing=np.vstack([np.zeros((len(state), len(ports.entries))), elastic_passing[first], total_passing[second]]),
    )


@dataclass(frozen=True, eq=False)
class System:
    """What both solvers step. Its channels are the `tracked` signals (by default, all), and then its outputs.

    `side_by_side` says that the equations are free of branches, and can be stepped in SIMD lanes.
    """

    line: Line
    components: tuple[Component, ...]
    outputs: Outputs
    tracked: tuple[str, ...] | None = None
    side_by_side: bool = False

    @cached_property
    def wiring(self) -> Wiring:
        return wire(self.line, tuple(one for one in self.components if one.ports or one.sensors), self.outputs)

    @cached_property
    def states(self) -> Rows:
        return Rows(*(component.states for component in self.components))

    @cached_property
    def orders(self) -> Rows:
        """The orders and the settings."""
        return Rows(*(declared for one in self.components for declared in (one.orders, one.settings)))

    @cached_property
    def time_constants(self) -> tuple[float, ...]:
        return tuple(state.time_constant for state in self.states.entries)

    @cached_property
    def endings(self) -> tuple[str, ...]:
        """Of two that are met at once, the earlier counts."""
        return _each_once(name for component in self.components for name in component.endings)

    @cached_property
    def signals(self) -> tuple[str, ...]:
        return self._all_signals if self.tracked is None else self.tracked

    @property
    def first_output(self) -> int:
        """The first channel that is not written by the equations."""
        return len(self.signals) + self.offsets[-1]

    @property
    def channels(self) -> int:
        return self.first_output + len(self.wiring.observing)

    @cached_property
    def elastic_channels(self) -> list[int]:
        """The channel of each observed elastic torque, which is referred to the propeller."""
        last = self.channels - len(self.outputs.total)
        return list(range(last - len(self.outputs.elastic), last))

    @cached_property
    def total_channels(self) -> list[int]:
        """For the same segments, that of the torque with its damping, or the elastic one where that stands for it."""
        own = {segment: self.channels - len(self.outputs.total) + k for k, segment in enumerate(self.outputs.total)}
        return [own.get(*pair) for pair in zip(self.outputs.elastic, self.elastic_channels, strict=True)]

    @cached_property
    def constants(self) -> tuple[Any, ...]:
        return tuple(component.constants for component in self.components)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        firsts = [rows.start for group in self._groups.values() for rows in group.listed.values()]
        return *firsts, len(self.states.entries) * self.outputs.whole_state

    @cached_property
    def equations(self) -> Equations:
        single = [(group, name, row) for group, rows in self._groups.items() for name, row in rows.single.items()]
        single += [("endings", name, row) for row, name in enumerate(self.endings)]
        listed = tuple((group, name) for group, rows in self._groups.items() for name in rows.listed)
        functions = tuple(component.equations for component in self.components)
        return link(Names(functions, tuple(single), listed, self._all_signals, self.signals))

    @cached_property
    def _all_signals(self) -> tuple[str, ...]:
        return _each_once(name for component in self.components for name in component.signals)

    @property
    def _groups(self) -> dict[str, Rows]:
        wiring = self.wiring
        return {"sensors": wiring.sensors, "ports": wiring.ports, "states": self.states, "orders": self.orders}
