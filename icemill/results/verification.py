"""What the verification suite found on one installation."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.results.base import Record, Result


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


@dataclass(frozen=True, kw_only=True)
class VerificationResult(Result):
    """Every comparison, and the versions of Python and of the numerical libraries that it was made with."""

    kind: ClassVar[str] = "verification"

    comparisons: tuple[Comparison, ...]
    installation: dict[str, str]

    @property
    def passed(self) -> bool:
        return all(comparison.passed for comparison in self.comparisons)

    def summary(self) -> dict[str, Any]:
        comparisons = [vars(one) | {"error": one.error, "passed": one.passed} for one in self.comparisons]
        return {"passed": self.passed, "comparisons": comparisons, "installation": self.installation}
