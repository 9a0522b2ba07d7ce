"""The result of `lifetime_spectrum`."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, all_but, measured, pick


class Scenario(Record):
    """The spectrum for one table of magnification. Counts are of ranges at or above each of `levels`.

    `weibull` is the curve of shape 1 through `max_range`. `guideline_too_low` holds the spans of range in which the
    guideline counts fewer loads, and `advised_maximum` is its maximum once that covers the magnified blade loads.
    `damage_ratio` is this spectrum's fatigue damage over the guideline's.
    """

    levels: Array = measured("N")
    exceedances: Array = measured("1")
    blade_exceedances: Array = measured("1")
    body_exceedances: Array = measured("1")
    weibull: Array = measured("1")
    guideline: Array = measured("1")
    max_range: float = measured("N")
    blade_max_range: float = measured("N")
    equivalent_range: float = measured("N")
    damage_ratio: float = measured("1")
    block_ranges: Array = measured("N")
    block_cycles: Array = measured("1")
    guideline_too_low: tuple[tuple[float, float], ...] = measured("N")
    advised_maximum: float = measured("N")


class Guideline(Record):
    """The FSICR guideline's spectrum. `ridge_force` is None if the case lacks the unit's frontal area."""

    total_loads: float = measured("1")
    maximum: float = measured("N")
    impact_force: float = measured("N")
    ridge_force: float | None = measured("N")
    equivalent_range: float = measured("N")


@dataclass(frozen=True, kw_only=True)
class SpectrumResult(Result):
    """A thruster's lifetime load ranges. `magnification` names the one of `scenarios` that leads the result."""

    kind: ClassVar[str] = "spectrum"

    method: str
    seed: int | None
    magnification: str
    total_loads: float = measured("1")
    blade_loads: float = measured("1")
    body_impacts: float = measured("1")
    forward_force: float = measured("N")
    backward_force: float = measured("N")
    block_thickness: float | None = measured("m")
    body_max_range: float = measured("N")
    slope: float = measured("1")
    equivalent_cycles: float = measured("1")
    guideline: Guideline
    scenarios: dict[str, Scenario]

    @property
    def chosen(self) -> Scenario:
        """The scenario that leads the result."""
        return self.scenarios[self.magnification]

    @property
    def max_range(self) -> float:
        """The range that is reached once in a lifetime, in N."""
        return self.chosen.max_range

    @property
    def levels(self) -> Array:
        """Ranges from 0 to `max_range`, in N."""
        return self.chosen.levels

    @property
    def exceedances(self) -> Array:
        """The number of ranges at or above each of `levels`."""
        return self.chosen.exceedances

    def summary(self) -> dict[str, Any]:
        leading = pick(self, "total_loads", "max_range", "levels", "exceedances", "magnification")
        return leading | all_but(self) | {"equivalent_range": self.chosen.equivalent_range}
