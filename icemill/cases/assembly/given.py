"""Numbers of a case that carry their key into the working of a rule's formula."""

from icemill.cases.inputs import Inputs
from icemill.rules.working import Given


def given(inputs: Inputs, key: str, default: float | None = None, why: str = "") -> Given:
    """`Inputs.number`, marked with its key and with whether it is a default."""
    return Given(inputs.number(key, default, why), key, default=not inputs.given(key))
