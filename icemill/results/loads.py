"""The class rules' design loads of one propulsion line."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

from icemill.results.base import Record, Result, measured, pick
from icemill.rules.load_cases import LoadCase
from icemill.rules.working import Working

# The loads that the JSON always has, as null if they were not computed or do not apply.
_ALWAYS_IN_JSON = ("f_b", "f_f", "q_max", "t_r", "n_ice", "steering_torque")


class NotComputed(Record, kw_only=False):
    """A load that applies but has no value: the keys that it ``needs``, or the ``reason`` why the rule gives none.

    In ``needs``, "a|b" means either key.
    """

    name: str
    needs: tuple[str, ...] = ()
    reason: str = ""

    @property
    def why(self) -> str:
        """What is lacking, in words."""
        return self.reason or f"needs {', '.join(self.needs).replace('|', ' or ')}"


class RuleSpectrum(Record):
    """How many loads in the ship's life reach each share of the largest: on one blade, and on the shaftline."""

    shares: tuple[float, ...]
    blade: tuple[float, ...]
    shaft: tuple[float, ...] | None


class Fastening(Record):
    """The accelerations at one place in the ship. Each is None if its bow force was not computed."""

    name: str
    position: float = measured("m")
    height: float = measured("m")
    longitudinal: Working | None
    vertical: Working | None
    transverse: Working | None

    @property
    def workings(self) -> dict[str, Working | None]:
        """The three accelerations by direction."""
        return {"longitudinal": self.longitudinal, "vertical": self.vertical, "transverse": self.transverse}


class ClassLoads(Record):
    """The main loads that the same line would have in one ice class. The thruster's are the largest of their kind."""

    ice_class: str
    designed_as: str
    f_b: float | None = measured("N")
    f_f: float | None = measured("N")
    q_max: float | None = measured("N*m")
    t_r: float | None = measured("N")
    n_ice: float | None = measured("")
    impact: float | None = measured("N")
    ridge: float | None = measured("N")
    abs: float | None = measured("N")
    steering_torque: float | None = measured("N*m")
    minimum_power: float | None = measured("W")

    @property
    def label(self) -> str:
        """The class, and the one that its plant is designed to if that differs."""
        return self.ice_class if self.designed_as == self.ice_class else f"{self.ice_class} as {self.designed_as}"


class ClassColumn(Record, kw_only=False):
    """How tables and figures show one field of `ClassLoads`: ``size`` is the heading's unit in SI."""

    field: str
    heading: str
    size: float = 1e3
    decimals: int = 0

    def of(self, row: ClassLoads) -> float | None:
        """The row's value in the heading's unit."""
        value: float | None = getattr(row, self.field)
        return None if value is None else value / self.size


@dataclass(frozen=True, kw_only=True)
class LoadsResult(Result):
    """Design loads, each with its working. ``loads`` and ``not_computed`` share their keys, such as "f_b".

    ``designed_as`` differs from ``ice_class`` for a shallow propeller of IB or IC. ``spectrum_shape`` is the blade's
    Weibull k. ``classes`` is empty unless all classes were asked for.
    """

    kind: ClassVar[str] = "loads"

    ice_class: str
    designed_as: str
    rule: str
    loads: dict[str, Working] = field(default_factory=dict)
    blade_cases: tuple[LoadCase, ...] = ()
    thruster_cases: tuple[LoadCase, ...] = ()
    abs_cases: tuple[LoadCase, ...] = ()
    spectrum_shape: float
    spectrum: RuleSpectrum | None = None
    fastenings: tuple[Fastening, ...] = ()
    not_computed: dict[str, NotComputed] = field(default_factory=dict)
    classes: tuple[ClassLoads, ...] = ()

    def value(self, name: str) -> float | None:
        """The value in SI of one of `loads`, or None if it was not computed or does not apply.

        Args:
            name: Its key, such as "f_b".
        """
        return self.loads[name].value if name in self.loads else None

    @property
    def cases(self) -> dict[str, tuple[LoadCase, ...]]:
        """The load cases by group."""
        return {"blade": self.blade_cases, "thruster": self.thruster_cases, "abs": self.abs_cases}

    def workings(self) -> Iterator[tuple[str, Working]]:
        """Every calculation's working, after a heading that sets it apart from others of its name."""
        yield from (("", working) for working in self.loads.values())
        for cases in self.cases.values():
            yield from ((f"{case.name}: {case.place}", case.working) for case in cases)
        for place in self.fastenings:
            yield from ((place.name, working) for working in place.workings.values() if working)

    def summary(self) -> dict[str, Any]:
        return {
            **pick(self, "ice_class", "designed_as", "rule"),
            **{name: self.value(name) for name in (*_ALWAYS_IN_JSON, *self.loads)},
            **{group: {case.name: case.force for case in cases} for group, cases in self.cases.items()},
            **pick(self, "spectrum_shape", "spectrum", "not_computed", "classes"),
            "load_cases": self.cases,
            "fastenings": self.fastenings,
            "working": self.loads,
        }
