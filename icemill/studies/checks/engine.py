"""The vibration that a direct-coupled two-stroke engine adds to a shaft's ice loads."""

from icemill.studies.checks.part import Part


def engine_amplitude(shaft: Part) -> float:
    """The torque amplitude that every ice load rides on. It is 0 but for a two-stroke with no flexible coupling."""
    if not shaft.plant.direct_two_stroke and not shaft.has("engine_amplitude"):
        return 0.0
    shaft.note("Choice: the spectrum falls from Q_Amax to the engine's own amplitude, and not to zero.")
    return shaft.number("engine_amplitude")
