"""The class rules' design loads of one propulsion line."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from icemill.results.base import Result, measured, unit_of
from icemill.results.cells import filled_tables
from icemill.results.words import keys_in_words
from icemill.rules.load_case import LoadCase, load_case
from icemill.rules.working import Working

# The loads that the JSON always has, as null if they were not computed or do not apply.
_ALWAYS_IN_JSON = ("f_b", "f_f", "q_max", "t_r", "n_ice", "steering_torque")


@dataclass(frozen=True)
class NotComputed:
    """A load that applies but has no value: the keys that it ``needs``, or the ``reason`` why the rule gives none.

    In ``needs``, "a|b" means either key.
    """

    name: str
    needs: tuple[str, ...] = ()
    reason: str = ""

    @property
    def why(self) -> str:
        """What is lacking, in words."""
        return self.reason or f"needs {keys_in_words(self.needs)}"


@dataclass(frozen=True, kw_only=True)
class RuleSpectrum:
    """How many loads in the ship's life reach each share of the largest: on one blade, and on the shaftline."""

    shares: tuple[float, ...]
    blade: tuple[float, ...]
    shaft: tuple[float, ...] | None


@dataclass(frozen=True, kw_only=True)
class Fastening:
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


@dataclass(frozen=True, kw_only=True)
class ClassLoads:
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


@dataclass(frozen=True)
class ClassColumn:
    """How tables and figures show one field of `ClassLoads`: ``size`` is the heading's unit in SI."""

    field: str
    heading: str
    size: float = 1e3
    decimals: int = 0

    def of(self, row: ClassLoads) -> float | None:
        """The row's value in the heading's unit."""
        value: float | None = getattr(row, self.field)
        return None if value is None else value / self.size


CLASS_COLUMNS = (
    ClassColumn("f_b", "F_b [kN]"),
    ClassColumn("f_f", "F_f [kN]"),
    ClassColumn("q_max", "Q_max [kN·m]"),
    ClassColumn("t_r", "T_r [kN]"),
    ClassColumn("n_ice", "N_ice [10⁶]", 1e6, 1),
    ClassColumn("impact", "Impact [kN]"),
    ClassColumn("ridge", "Ridge [kN]"),
    ClassColumn("abs", "ABS [kN]"),
    ClassColumn("steering_torque", "Steering [kN·m]"),
    ClassColumn("minimum_power", "Power [kW]"),
)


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
        """One of `loads` in SI, or None if it was not computed or does not apply."""
        return self.loads[name].value if name in self.loads else None

    @property
    def cases(self) -> dict[str, tuple[LoadCase, ...]]:
        """The load cases by group."""
        return {"blade": self.blade_cases, "thruster": self.thruster_cases, "abs": self.abs_cases}

    def workings(self) -> Iterator[tuple[str, Working]]:
        """Every calculation, each with a heading that sets it apart from others of its name."""
        yield from (("", working) for working in self.loads.values())
        for cases in (self.blade_cases, self.thruster_cases, self.abs_cases):
            yield from ((f"{case.name}: {case.place}", case.working) for case in cases)
        for place in self.fastenings:
            yield from ((place.name, working) for working in place.workings.values() if working)

    def summary(self) -> dict[str, Any]:
        return {
            "ice_class": self.ice_class,
            "designed_as": self.designed_as,
            "rule": self.rule,
            **{name: self.value(name) for name in (*_ALWAYS_IN_JSON, *self.loads)},
            **{group: {case.name: case.force for case in cases} for group, cases in self.cases.items()},
            "spectrum_shape": self.spectrum_shape,
            "spectrum": self.spectrum,
            "not_computed": self.not_computed,
            "classes": self.classes,
            "load_cases": self.cases,
            "fastenings": self.fastenings,
            "working": self.loads,
        }

    def tables(self) -> dict[str, dict[str, Any]]:
        load_cases = [_case_row(group, case) for group, cases in self.cases.items() for case in cases]
        if failure := self.loads.get("f_ex"):
            place, direction = "0.8R, with the blade at its worst position", "the blade's weakest direction"
            load_cases.append(_case_row("blade", load_case("failure", failure, None, place=place, direction=direction)))
        rows = {
            "loads": [_load_row(name, working) for name, working in self.loads.items()],
            "load-cases": load_cases,
            "accelerations": [_fastening_row(place) for place in self.fastenings],
            "classes": [_class_row(row) for row in self.classes],
        }
        tables = filled_tables(rows)
        if spectrum := self.spectrum:
            counts = {"loads on a blade": spectrum.blade, "loads on the shaftline": spectrum.shaft}
            columns = {"share of the largest load": spectrum.shares} | counts
            tables["spectrum"] = {head: list(column) for head, column in columns.items() if column}
        return tables


def _load_row(name: str, working: Working) -> dict[str, Any]:
    return {
        "key": name,
        "load": working.name,
        "value": working.value,
        "unit": working.si_unit,
        "formula": working.formula,
        "source": str(working.citation),
    }


def _case_row(group: str, case: LoadCase) -> dict[str, Any]:
    return {
        "group": group,
        "case": case.name,
        "place": case.place,
        "direction": case.direction,
        "force [N]": case.force,
        "area [m^2]": case.area,
        "pressure [Pa]": case.pressure,
        "source": str(case.working.citation),
    }


def _fastening_row(place: Fastening) -> dict[str, Any]:
    accelerations = {f"{way} [m/s^2]": working and working.value for way, working in place.workings.items()}
    return {"place": place.name, "position [m]": place.position, "height [m]": place.height, **accelerations}


def _class_row(row: ClassLoads) -> dict[str, Any]:
    return {f"{item.name} [{unit_of(item)}]".removesuffix(" []"): getattr(row, item.name) for item in fields(row)}
