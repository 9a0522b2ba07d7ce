"""What an answer rests on: how it moves with each uncertain input, over that input's plausible range."""

from icemill.results.base import Record


class Dependence(Record):
    """A `quantity` with one `key` of the case at each end of its range, and all else as it is. Numbers are in SI.

    `value` is the key's in the case, and `at_value` the quantity there, found in the same way as at the ends. A
    quantity is None where there is none, such as the ridge speed of a ship that is beset. An outcome is that of the
    run behind the figure, or "" if it needed no run. `why` gives the range's reason.
    """

    quantity: str
    key: str
    low: float | int
    high: float | int
    at_low: float | None
    at_high: float | None
    value: float | int
    at_value: float | None
    outcome: str = ""
    outcome_low: str = ""
    outcome_high: str = ""
    key_unit: str = ""
    quantity_unit: str = ""
    why: str = ""
