"""Which drives a case has, and their rated power."""

from icemill.cases.inputs import Inputs


def drive_tables(inputs: Inputs) -> tuple[str, ...]:
    """The names of the tables that describe a drive."""
    return ("drive", "second_drive") if inputs.given("second_drive") else ("drive",)


def power_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `rated_power` needs."""
    return tuple(f"{table}.power" for table in drive_tables(inputs))


def rated_power(inputs: Inputs) -> float:
    """The rated power of all drives on the one propeller, in W."""
    return sum(inputs.number(key) for key in power_keys(inputs))


def require_power_beyond_take_offs(inputs: Inputs, drawn: float) -> None:
    """Raise CaseError if the power take-offs, which draw this many W, leave none of the rated power."""
    if drawn >= (power := rated_power(inputs)):
        raise inputs.fault(
            "drive.power",
            f"found {power / 1e3:g} kW; it must be more than the {drawn / 1e3:.6g} kW of the power take-offs",
        )
