"""The loads that a thruster meets in its life: how many of each kind, and the laws that they follow (report 96)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Protocol, TypeAlias

from icemill.models.contact.block import ICE_DENSITY
from icemill.models.numeric import Array
from icemill.rules.classes import IceClass
from icemill.rules.lifetime.magnification import Magnification
from icemill.rules.thruster_loads import impact_force

COUNT_FACTOR = 1.2
FORWARD_SHARE = 0.8
TOP_SPEED = 12 * 1852 / 3600
# ln(ℓ/m) of a block's side is normal (Tuovinen 1979).
LOG_SIZE_MEAN = -0.563
LOG_SIZE_DEVIATION = 0.358
# With fewer, "exceeded once" lies in the body of a distribution and not in its tail.
FEWEST_LOADS = 100.0

Curve: TypeAlias = Callable[[Array], Array]
"""The number of ranges at or above each level, given in N."""


@dataclass(frozen=True)
class BladeLoads:
    """`count` loads in one direction, on a Weibull spectrum of the given shape that is cut off at `largest`, in N."""

    count: float
    largest: float
    shape: float


@dataclass(frozen=True)
class BodyImpacts:
    """`count` blocks, each with the force `reference` (ℓ v/(1 m × TOP_SPEED))^`exponent` at a side ℓ and speed v."""

    count: float
    block_thickness: float
    reference: float
    exponent: float


@dataclass(frozen=True)
class Population:
    """Every load of a thruster's life."""

    blades: int
    forward: BladeLoads
    backward: BladeLoads
    body: BodyImpacts

    @property
    def blade_loads(self) -> float:
        """Z N_ice."""
        return self.forward.count + self.backward.count

    @property
    def total(self) -> float:
        """N_t."""
        return self.blade_loads + self.body.count


class Counter(Protocol):
    """A way to count a population's ranges: by integration, or by drawing every load."""

    def blade_ranges(self, magnification: Magnification) -> Curve: ...

    def body_ranges(self) -> Curve: ...


def count_factor(struck_area: float, swept_area: float, hits_per_block: float) -> float:
    """C_nice = 1 + A₁/(n_b A₂): all loads over blade loads, where ice strikes the body on A₁ and the blades sweep A₂.

    Choice: the equation is rebuilt from the report's definitions.

    >>> count_factor(2.0, 10.0, 2.0)
    1.1
    """
    return 1.0 + struck_area / (hits_per_block * swept_area)


def block_thickness(design_mass: float, impacts: float) -> float:
    """The h in m for which one block in `impacts` has ρ ℓ² h ≥ m_ice.

    >>> round(block_thickness(8670.0, 3e8), 2)
    0.47
    """
    largest_side = math.exp(LOG_SIZE_MEAN - LOG_SIZE_DEVIATION * NormalDist().inv_cdf(1.0 / impacts))
    return design_mass / (ICE_DENSITY * largest_side**2)


def body_impacts(ice_class: IceClass, count: float, radius: float) -> BodyImpacts:
    """Blocks that strike a hub or pod of the given radius, each with the rules' F_ti for its own mass and speed."""
    if count == 0.0:
        return BodyImpacts(0.0, 0.0, 1.0, 1.0)
    thickness = block_thickness(ice_class.block_mass, count)
    # F_ti is a power of m v², so any block acts as the design block at the speed that has the same energy.
    speed = TOP_SPEED * math.sqrt(ICE_DENSITY * thickness / ice_class.block_mass)
    force, doubled = (impact_force(ice_class, speed=v, radius=radius).value for v in (speed, 2.0 * speed))
    return BodyImpacts(count, thickness, force, math.log2(doubled / force))


def lifetime_population(
    ice_class: IceClass,
    *,
    blades: int,
    blade_loads: float,
    total_loads: float,
    forward_force: float,
    backward_force: float,
    shape: float,
    radius: float,
) -> Population:
    """Split N_t into 0.8 Z N_ice forward loads, 0.2 Z N_ice backward ones, and body impacts.

    `blade_loads` is Z N_ice. `radius` is the hub's, or the pod's for a pushing unit.
    """
    impacts = total_loads - blade_loads
    if min(blade_loads, impacts or math.inf) < FEWEST_LOADS:
        raise ValueError(
            f"{blade_loads:.3g} blade loads and {impacts:.3g} body impacts are too few for a lifetime spectrum; "
            f"each must be at least {FEWEST_LOADS:g}"
        )
    return Population(
        blades=blades,
        forward=BladeLoads(FORWARD_SHARE * blade_loads, forward_force, shape),
        backward=BladeLoads(blade_loads - FORWARD_SHARE * blade_loads, backward_force, shape),
        body=body_impacts(ice_class, impacts, radius),
    )
