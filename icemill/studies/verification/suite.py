"""Runs every comparison."""

import platform
from collections.abc import Callable, Iterator
from importlib.metadata import version

from icemill.results.base import Basis
from icemill.results.verification import Comparison, VerificationResult
from icemill.studies.verification import closed_forms, cross_checks, publications

GROUPS: tuple[Callable[[], Iterator[Comparison]], ...] = (
    closed_forms.half_sine_pulse,
    closed_forms.coasting_ship,
    closed_forms.continuous_shaft,
    cross_checks.energy_balance,
    cross_checks.against_scipy,
    cross_checks.convergence,
    cross_checks.elastic_follows_rigid,
    publications.natural_frequencies,
    publications.sample_ships,
    publications.level_ice,
)


def verify() -> VerificationResult:
    """Check this installation against closed forms, publications, SciPy, an energy balance and its own convergence."""
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "sympy")}
    return VerificationResult(
        basis=Basis(case_name="Verification suite"),
        comparisons=tuple(comparison for group in GROUPS for comparison in group()),
        installation={"python": platform.python_version(), "machine": platform.machine(), **libraries},
    )
