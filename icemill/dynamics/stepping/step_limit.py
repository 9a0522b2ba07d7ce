"""The limit on the number of steps in one run."""

from icemill.errors import ComputationError

MAX_STEPS = 1_000_000_000


def check_steps(duration: float, step: float) -> None:
    """Refuse a run that is known to last at least so long, if that takes too many steps."""
    if duration > MAX_STEPS * step:
        raise ComputationError(
            f"A run of at least {duration:.3g} s in steps of {step:.1e} s is past the limit of {MAX_STEPS:,} steps. "
            "Shorten it, or check for a tiny inertia at the propeller, at a drive, or beside a gear with backlash."
        )
