"""How a time-domain result was computed."""

from dataclasses import dataclass

from icemill.results.base import measured


@dataclass(frozen=True, kw_only=True)
class SolverRecord:
    """The solver (`compiled` or `scipy`), its method and step, and its accuracy.

    `error_estimate` is the estimated relative error of the worst peak, from a second and coarser run.
    """

    name: str
    method: str
    step: float = measured("s")
    steps: int
    tolerance: float = measured("1")
    error_estimate: float = measured("1")
