"""A whole plant's steady vibration over a range of speeds: engine and propeller orders together, all referred.

The orders of one engine are added with their phases. Nothing fixes the phase between an engine, another engine and
the propeller, so their amplitudes are added.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icemill.dynamics.frequency.resonances import working_stiffness
from icemill.dynamics.frequency.response import Response, Water, control_feedback, unit_response
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import Complex
from icemill.models.diesel import Engine
from icemill.models.drive import Drive
from icemill.models.numeric import Array

# Speeds are solved, and waves summed, in blocks of this many values, which stay in the processor's cache.
_SOLVED_AT_ONCE, _SUMMED_AT_ONCE = 300_000, 200_000
_POINTS_TO_A_PERIOD = 16
Indices = NDArray[np.intp]


class Order(NamedTuple):
    """An excitation: its source's name, its cycles to a revolution of that source, and to one of the propeller."""

    source: str
    own: float
    referred: float

    @property
    def name(self) -> str:
        return f"{self.source} order {self.own:g}"


@dataclass(frozen=True, eq=False)
class ExcitedLine:
    """A line with its drives, and for each of those its engine or None.

    `blade_excitation` has the amplitudes of the first, second, … blade order over the propeller's mean torque.
    `drive_damping` says whether every drive's control answers the vibration. If None, each `damps_vibration` does.
    """

    line: Line
    drives: tuple[Drive, ...]
    engines: tuple[Engine | None, ...]
    nominal_speed: float
    blades: int
    blade_excitation: tuple[float, ...]
    drive_damping: bool | None = None

    @property
    def rated_power(self) -> float:
        return sum(drive.power for drive in self.drives)

    def open_water_torque(self, speeds: Array) -> Array:
        """The propeller law through the nominal point, where it has what the take-offs leave of the rated power."""
        nominal_torque = self.rated_power / self.nominal_speed - self.line.take_off_torque
        return nominal_torque * (speeds / self.nominal_speed) ** 2

    @property
    def diesels(self) -> list[tuple[Drive, Engine]]:
        return [(drive, engine) for drive, engine in zip(self.drives, self.engines, strict=True) if engine]

    @cached_property
    def orders(self) -> tuple[Order, ...]:
        """The propeller's, then each engine's."""
        blades = [float(self.blades * multiple) for multiple in range(1, len(self.blade_excitation) + 1)]
        orders = [Order("propeller", order, order) for order in blades]
        for drive, engine in self.diesels:
            ratio = self.line.speed_ratios[drive.mass]
            orders += [Order(engine.name, order, order * ratio) for order in engine.orders.tolist()]
        return tuple(orders)

    @property
    def cylinder_names(self) -> list[str]:
        """Of every engine in turn, as `Vibration.cylinder` counts them."""
        return [
            f"{cylinder.name} of {engine.name}" if len(self.diesels) > 1 else cylinder.name
            for _, engine in self.diesels
            for cylinder in engine.cylinders
        ]

    def drive_torque(self, drive: Drive, propeller_torque: Array) -> Array:
        """A drive's mean torque. The drives share the load as their rated power."""
        return (propeller_torque + self.line.take_off_torque) * drive.power / self.rated_power

    def response(self, orders: Array, loaded: Sequence[int], speeds: Array, propeller_torque: Array) -> Response:
        """To unit torques at each referred order and speed. Along the frequency axis, the order changes fastest."""
        frequencies = np.outer(speeds, orders).ravel()
        speed, torque = np.repeat(speeds, len(orders)), np.repeat(propeller_torque, len(orders))
        feedbacks = [
            control_feedback(self.line, drive, self.rated_power, frequencies, speed, self.drive_torque(drive, torque))
            for drive in self.drives
            if (drive.damps_vibration if self.drive_damping is None else self.drive_damping)
        ]
        stiffness = np.repeat(working_stiffness(self.line, self.drives, propeller_torque), len(orders), axis=1)
        return unit_response(self.line, frequencies, loaded, Water(speed, torque), feedbacks, stiffness)


class Vibration(NamedTuple):
    """Amplitudes as [segment, speed]: elastic torque, elastic plus damping torque, and the power turned into heat.

    `by_order[segment, speed, order]` has the elastic torque of each of the plant's orders alone, in normal firing.
    `cylinder` is the one whose misfiring gives the largest elastic plus damping torque, or −1.
    """

    elastic: Array
    total: Array
    heat: Array
    by_order: Array
    cylinder: Indices

    @staticmethod
    def joined(pieces: Sequence["Vibration"], order: Indices | slice = slice(None)) -> "Vibration":
        """One from several that cover different speeds, which are then taken in this order."""
        return Vibration._make(np.concatenate(arrays, axis=1)[:, order] for arrays in zip(*pieces, strict=True))


class _Source(NamedTuple):
    """What one source excites: torques as [segment, variant, speed], and twists as [segment, variant, speed, order].

    The first variant is normal firing, and each further one has a cylinder misfiring. `columns` places the source's
    orders among the plant's distinct ones.
    """

    elastic: Array
    total: Array
    twists: Array
    columns: Indices


def steady_vibration(plant: ExcitedLine, speeds: Array, propeller_torque: Array, *, misfiring: bool) -> Vibration:
    """In normal firing, or with whichever one cylinder misfiring is worst for each segment and speed."""
    size = len(plant.line.inertia) * len(plant.orders) * (2 + len(plant.cylinder_names))
    count = min(-(-size * len(speeds) // _SOLVED_AT_ONCE), len(speeds))
    parts = zip(np.array_split(speeds, count), np.array_split(propeller_torque, count), strict=True)
    return Vibration.joined([_vibration(plant, *part, misfiring) for part in parts])


def synthesis(harmonics: Complex, multiples: ArrayLike) -> Array:
    """Half the range of Re Σ c exp(i m x), with the terms c along the last axis and m their whole `multiples`.

    >>> round(float(synthesis(np.array([1.0, 1.0 + 0j]), [1, 2])), 2)  # (2 + 1.125)/2
    1.56
    """
    whole = np.rint(multiples).astype(int)
    whole //= np.gcd.reduce(whole)
    turns = np.outer(whole, np.linspace(0, math.tau, _POINTS_TO_A_PERIOD * whole.max(), endpoint=False))
    terms, basis = harmonics.reshape(-1, len(whole)), np.vstack([np.cos(turns), -np.sin(turns)])
    spans, stride = np.empty(len(terms)), max(_SUMMED_AT_ONCE // basis.shape[1], 1)
    for part in (slice(start, start + stride) for start in range(0, len(terms), stride)):
        waves = np.hstack([terms[part].real, terms[part].imag]) @ basis
        spans[part] = _top(waves, waves.argmax(axis=1)) - _top(waves, waves.argmin(axis=1))
    return spans.reshape(harmonics.shape[:-1]) / 2


def _top(waves: Array, places: np.ndarray) -> Array:
    """The vertex of the parabola through each row's extreme sample and its neighbours."""
    rows = np.arange(len(waves))
    before, at, after = (waves[rows, (places + step) % waves.shape[1]] for step in (-1, 0, 1))
    bend = 2 * at - before - after
    return np.asarray(at + np.divide((after - before) ** 2, 8 * bend, out=np.zeros_like(at), where=bend != 0))


def _vibration(plant: ExcitedLine, speeds: Array, torque: Array, misfiring: bool) -> Vibration:
    line = plant.line
    orders, columns = np.unique(np.round([order.referred for order in plant.orders], 9), return_inverse=True)
    throws = [line.nodes[cylinder.mass] for _, engine in plant.diesels for cylinder in engine.cylinders]
    loaded = list(dict.fromkeys([line.propeller, *throws]))
    response = plant.response(orders, loaded, speeds, torque)
    twists = response.twists.reshape(len(line.segments), len(loaded), len(speeds), len(orders))
    omega = np.outer(speeds, orders)
    stiffness = response.stiffness[:, None, :: len(orders)]
    resistance = response.damping.reshape(-1, 1, *omega.shape) * omega

    blade_orders = len(plant.blade_excitation)
    places = np.split(columns, np.cumsum([blade_orders] + [len(engine.orders) for _, engine in plant.diesels])[:-1])
    blade_twists = np.abs(twists[:, :1][..., places[0]]) * np.outer(torque, plant.blade_excitation)
    impedance = stiffness[..., None] + 1j * resistance
    blade_total = (np.abs(impedance[..., places[0]]) * blade_twists).sum(axis=-1)
    sources = [_Source(stiffness * blade_twists.sum(axis=-1), blade_total, blade_twists, places[0])]
    for (drive, engine), own in zip(plant.diesels, places[1:], strict=True):
        at_cylinders = twists[:, [loaded.index(line.nodes[cylinder.mass]) for cylinder in engine.cylinders]][..., own]
        twist = _engine_twists(plant, drive, engine, at_cylinders, speeds, torque, misfiring)
        sources.append(_engine_source(stiffness, engine, twist, impedance[..., own], own))
    return _combine(stiffness[:, 0], sources, resistance[:, 0] * omega / 2, misfiring)


def _engine_twists(
    plant: ExcitedLine, drive: Drive, engine: Engine, unit: Complex, speeds: Array, torque: Array, misfiring: bool
) -> Complex:
    """Twists as [segment, variant, speed, order], from those of a unit torque at each cylinder."""
    ratio, count = plant.line.speed_ratios[drive.mass], len(engine.cylinders)
    each = ratio * unit * engine.phases.T[:, None]
    together = each.sum(axis=1, keepdims=True)
    load = engine.mean_indicated_pressure(plant.drive_torque(drive, torque) / ratio)
    normal = together * engine.cylinder_harmonics(load, speeds * ratio)
    if not misfiring:
        return np.asarray(normal)
    # Choice: the other cylinders make up the lost work, as far as their rated load allows.
    rated = engine.mean_indicated_pressure(drive.power / (plant.nominal_speed * ratio))
    raised = np.minimum(load * count / max(count - 1, 1), np.maximum(load, rated))
    fired, unfired = (engine.cylinder_harmonics(raised, speeds * ratio, misfiring=cut) for cut in (False, True))
    return np.concatenate([normal, together * fired + each * (unfired - fired)], axis=1)


def _engine_source(stiffness: Array, engine: Engine, twists: Complex, impedance: Complex, own: Indices) -> _Source:
    multiples = engine.orders * engine.strokes / 2
    elastic = stiffness * synthesis(twists, multiples)
    total, damped = elastic.copy(), impedance.imag.any(axis=(1, 2, 3))
    total[damped] = synthesis(impedance[damped] * twists[damped], multiples)
    return _Source(elastic, total, np.abs(twists), own)


def _combine(stiffness: Array, sources: list[_Source], heat_per_twist: Array, misfiring: bool) -> Vibration:
    """Add the sources up. At most one cylinder of the whole plant misfires."""
    twists = np.zeros_like(heat_per_twist)
    for source in sources:
        twists[..., source.columns] += source.twists[:, 0]
    elastic = np.sum([source.elastic[:, 0] for source in sources], axis=0)
    total = np.sum([source.total[:, 0] for source in sources], axis=0)
    heat = (heat_per_twist * twists**2).sum(axis=-1)
    by_order = stiffness[..., None] * np.concatenate([source.twists[:, 0] for source in sources], axis=-1)
    if not misfiring or len(sources) == 1:
        return Vibration(elastic, total, heat, by_order, np.full(elastic.shape, -1))

    changes = []
    for source in sources[1:]:
        before = twists[:, None][..., source.columns]
        after = before + source.twists[:, 1:] - source.twists[:, :1]
        warming = (heat_per_twist[:, None][..., source.columns] * (after**2 - before**2)).sum(axis=-1)
        changes.append([*(torque[:, 1:] - torque[:, :1] for torque in (source.elastic, source.total)), warming])
    change = np.concatenate(changes, axis=2)
    worst = change.max(axis=2)
    return Vibration(elastic + worst[0], total + worst[1], heat + worst[2], by_order, change[1].argmax(axis=1))
