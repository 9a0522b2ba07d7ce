"""Words about the drive that several summaries share."""

from icemill.results.base import Basis


def limit_in_words(overtorque: float, basis: Basis, decimals: int) -> str:
    """A drive with a maker's torque curve can be at its limit well below this figure, so the words say so."""
    has_curve = any(key.partition(".")[2].startswith("torque_curve") for key in basis.case)
    return f"{overtorque:.{decimals}f}{' at the top of its torque curve' if has_curve else ''}"
