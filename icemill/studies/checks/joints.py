"""What the checks of bolts, pins and shrink fits share, wherever they sit."""

from typing import Any

from icemill.results.checks import Dimension
from icemill.rules import fittings
from icemill.rules.bolts import TIGHTENING_FACTORS
from icemill.rules.working import Given
from icemill.studies.checks.part import Part
from icemill.studies.checks.verdicts import Outcome, at_least, at_most


def put_ring(ring: Part) -> dict[str, Any]:
    """The arguments that every formula for a ring of bolts or pins takes."""
    sizes = {name: ring.number(name) for name in ("count", "pitch_circle")}
    return {"yield_strength": ring.strength(), "rules": ring.rules, **sizes}


def tightening(ring: Part) -> Given:
    """α."""
    return Given(TIGHTENING_FACTORS[ring.value("tightening")], ring.key("tightening"), not ring.has("tightening"))


def grip(fit: Part, hub: Part, spring: str, safety: float, clause: str) -> Outcome:
    """The contact pressure that keeps a fit from slipping. ``hub`` is the table with the hub's material."""
    sizes = {name: fit.number(name) for name in ("diameter", "length")}
    friction = _friction(fit, hub)
    torque, _ = fit.torques(spring)
    required = fittings.fit_pressure(
        torque=torque, safety=safety, friction=friction, rules=fit.rules, subject=clause, **sizes
    )
    return at_least(fit.number("pressure"), required)


def _friction(fit: Part, hub: Part) -> Given:
    if fit.has("friction"):
        return fit.number("friction")
    grade = hub.grade()
    bronze = grade is None or grade.family in ("bronze", "cast iron")
    why = f"the rules' figure for steel on {'bronze' if bronze else 'steel'}"
    why += "" if grade and grade.family != "cast iron" else ", the lower of the two"
    return fit.number("friction", fittings.fit_friction(bronze=bronze, glycerine=fit.value("glycerine")), why)


def hub_strength(fit: Part, hub: Part, share: float, clause: str) -> Outcome:
    """The stress that a fit leaves in its hub, against a ``share`` of yield, or that for cast iron."""
    if fit.has("largest_pressure"):
        pressure = fit.number("largest_pressure")
    else:
        pressure = fit.number("largest_pressure", fit.number("pressure"), "the pressure at 0 °C")
    stress = fittings.hub_stress(
        pressure=pressure,
        diameter=fit.number("diameter"),
        outer_diameter=fit.number("hub_diameter"),
        rules=fit.rules,
        subject=clause,
    )
    if (grade := hub.grade()) and grade.family == "cast iron":
        share, strength = fittings.CAST_IRON_HUB_SHARE, hub.strength("tensile_strength")
    else:
        strength = hub.strength()
    allowed = fittings.allowed_hub_stress(share=share, strength=strength, rules=fit.rules, subject=clause)
    return at_most(
        stress, allowed, just=Dimension(pressure.key, pressure * allowed.value / stress.value, "MPa", at_most=True)
    )
