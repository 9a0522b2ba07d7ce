"""The vibration that a direct-coupled two-stroke engine adds to a shaft's ice loads."""

import numpy as np

from icemill.results.open_water import OpenWaterResponse
from icemill.studies.checks.part import Part


def engine_amplitude(shaft: Part) -> float:
    """The torque amplitude that every ice load rides on. It is 0 but for a two-stroke with no flexible coupling."""
    plant = shaft.plant
    if not plant.direct_two_stroke and not shaft.has("engine_amplitude"):
        return 0.0
    shaft.note("Choice: the spectrum falls from Q_Amax to the engine's own amplitude, and not to zero.")
    if shaft.has("engine_amplitude"):
        return shaft.number("engine_amplitude")
    if shaft.trail.needs:
        return np.nan
    if (response := plant.open_water) is None or plant.lacks_firing:
        return shaft.number("engine_amplitude")
    largest = _in_continuous_running(response, shaft.value("spring"))
    return shaft.number("engine_amplitude", largest, "the largest in open water, outside the barred ranges")


def _in_continuous_running(response: OpenWaterResponse, spring: str) -> float:
    normal, speeds = response.conditions[0], response.speeds
    allowed = np.ones(len(speeds), dtype=bool)
    for low, high in normal.barred_ranges:
        allowed &= (speeds <= low) | (speeds >= high)
    torque = normal.springs[spring].torque
    return float((torque[allowed] if allowed.any() else torque).max())
