"""The installed power against the Finnish-Swedish minimum."""

from collections.abc import Iterator

from icemill.cases.assembly.power import drive_tables
from icemill.rules.minimum_power import drive_power
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least


def power_checks(plant: Plant) -> Iterator[Item]:
    """Only for a case that describes the hull: the minimum power is the ship's, and not a part's."""
    if not plant.rules.polar and plant.inputs.given("hull"):
        yield Item("drive", "minimum power", "power", "drive", _power)


def _power(drive: Part) -> Outcome:
    others = sum(drive.at(table).number("power") for table in drive_tables(drive.trail.inputs)[1:])
    least, propellers = drive.load("minimum_power"), drive.at("ship").number("propellers")
    if not drive.at("hull").has("lower"):
        drive.trail.obstacles.append("The lower ice waterline may need more: give hull.lower.")
    required = drive_power(minimum=least, propellers=propellers, other_drives=others)
    return at_least(drive.number("power"), required)
