"""Which of [engine] and [engine.second] holds a drive's keys. ``table`` is "drive" or "second_drive"."""

from dataclasses import dataclass

from icemill.cases.inputs import Inputs


@dataclass(frozen=True)
class EngineKeys:
    """Finds one engine's keys. A second engine takes those that it leaves out from the first."""

    inputs: Inputs
    table: str

    @property
    def own(self) -> str:
        second = self.table == "second_drive" and (
            self.inputs.given("engine.second") or is_diesel(self.inputs, "drive")
        )
        return "engine.second" if second else "engine"

    def __call__(self, name: str, *rivals: str) -> str:
        """The key for a name, in the table that gives it or any of its ``rivals``."""
        overridden = name == "cylinders" or any(self.inputs.given(f"{self.own}.{one}") for one in (name, *rivals))
        return f"{self.own if overridden else 'engine'}.{name}"


def is_diesel(inputs: Inputs, table: str) -> bool:
    """Whether this drive is of the diesel kind."""
    return bool(getattr(inputs.case, table).kind == "diesel")
