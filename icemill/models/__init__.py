"""Physics as pure functions and frozen records, in SI units."""

from icemill.moved import moved

__getattr__ = moved(
    __name__,
    {
        "damping": "shaftline",
        "diesel_crank": "diesel_excitation",
        "diesel_cycle": "diesel_excitation",
        "diesel_gas": "diesel_excitation",
        "impacts": "milling",
        "joints": "shaftline",
        "keel": "ship",
        "outcomes": "constants",
        "ridge_field": "ice",
        "search": "numeric",
        "series": "propeller",
    },
)
