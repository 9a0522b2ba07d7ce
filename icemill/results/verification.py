"""What the verification suite found on one installation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.results.base import Record, Result, measured, pick

FLEET_GROUPS = "all", "trial", "stated", "astern"


class Comparison(Record, kw_only=False):
    """A computed value beside one from elsewhere, both in `unit`. `tolerance` is on their relative difference.

    `evidence` is "mathematics", "publication" or "measurement", and `source` says where the expected value is from.
    """

    name: str
    expected: float
    computed: float
    unit: str
    tolerance: float
    evidence: str
    source: str

    @property
    def error(self) -> float:
        return self.computed / self.expected - 1.0

    @property
    def passed(self) -> bool:
        return abs(self.error) <= self.tolerance


class FleetPoint(Record):
    """A ship's published speed in level ice, and icemill's steady `speeds` by method, which are 0 for a standstill.

    `standing` is "trial" or "stated". `assumed` names those of the ship's particulars that no `source` confirmed.
    """

    ship: str
    direction: str
    standing: str
    thickness: float = measured("m")
    published: float = measured("m/s")
    speeds: dict[str, float] = measured("m/s")
    assumed: str
    source: str
    note: str


class FleetError(Record):
    """One method's speeds less the published ones, over a `group`: "all", a standing, or "astern"."""

    method: str
    group: str
    points: int
    mean: float = measured("m/s")
    rms: float = measured("m/s")
    stopped: int

    @classmethod
    def of(cls, fleet: Iterable[FleetPoint], method: str, group: str) -> "FleetError":
        points = [point for point in fleet if group in ("all", point.standing, point.direction)]
        errors, count = [point.speeds[method] - point.published for point in points], len(points)
        mean, rms = sum(errors) / count, math.hypot(*errors) / math.sqrt(count)
        stopped = sum(point.speeds[method] == 0.0 for point in points)
        return cls(method=method, group=group, points=count, mean=mean, rms=rms, stopped=stopped)


@dataclass(frozen=True, kw_only=True)
class VerificationResult(Result):
    """Every comparison, the fleet's speeds, and the versions of Python and of the numerical libraries."""

    kind: ClassVar[str] = "verification"

    comparisons: tuple[Comparison, ...]
    installation: dict[str, str]
    fleet: tuple[FleetPoint, ...] = ()

    @property
    def passed(self) -> bool:
        return all(comparison.passed for comparison in self.comparisons)

    @property
    def fleet_errors(self) -> tuple[FleetError, ...]:
        methods = self.fleet[0].speeds if self.fleet else ()
        return tuple(FleetError.of(self.fleet, method, group) for method in methods for group in FLEET_GROUPS)

    def summary(self) -> dict[str, Any]:
        comparisons = [vars(one) | {"error": one.error, "passed": one.passed} for one in self.comparisons]
        return {"comparisons": comparisons} | pick(self, "passed", "installation", "fleet", "fleet_errors")
