"""The shaftline of a case."""

from dataclasses import replace
from itertools import pairwise

from icemill.cases.assembly.power import drive_tables, power_keys
from icemill.cases.assembly.shaftline_parts import read_gear, read_mass, read_spring
from icemill.cases.inputs import Inputs
from icemill.models.damping import PROPELLER_LAW_ARCHER_NUMBER
from icemill.models.shaftline import Mass, Shaftline, Spring, TakeOff

# Where a case has no shaftline, all is one mass at propeller speed.
ONLY_MASS = "propeller"


def has_shaftline(inputs: Inputs) -> bool:
    """Whether the case describes a shaftline."""
    return inputs.count("shaftline.mass") > 0


def _is_one_mass(inputs: Inputs) -> bool:
    stands_in = inputs.given("transit.inertia") or inputs.case.transit.shaftline == "rigid"
    return stands_in and not has_shaftline(inputs)


def shaftline_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_shaftline` needs."""
    if _is_one_mass(inputs):
        return ("transit.inertia",)
    draws_power = any(mass.power_take_off for mass in inputs.case.shaftline.mass)
    return ("shaftline.mass", "propeller.nominal_speed") if draws_power else ("shaftline.mass",)


def read_shaftline(inputs: Inputs) -> Shaftline:
    """The whole tree, with entrained water on the propeller and each progressive coupling at its working point.

    A case that gives only ``transit.inertia`` has a line of one mass.
    """
    inputs.require(*shaftline_keys(inputs))
    if _is_one_mass(inputs):
        return Shaftline((Mass(ONLY_MASS, inputs.number("transit.inertia")),), (), (), ONLY_MASS, ONLY_MASS)
    table = inputs.case.shaftline
    masses = [read_mass(inputs, f"shaftline.mass.{index}") for index in range(len(table.mass))]
    propeller = inputs.text("shaftline.propeller", masses[-1].name, "the last mass")
    line = Shaftline(
        masses=tuple(_with_water(inputs, mass) if mass.name == propeller else mass for mass in masses),
        springs=tuple(read_spring(inputs, f"shaftline.spring.{i}", s.label()) for i, s in enumerate(table.spring)),
        gears=tuple(read_gear(inputs, f"shaftline.gear.{index}") for index in range(len(table.gear))),
        drive=driven_mass(inputs, "drive"),
        propeller=propeller,
        modal_damping=inputs.number("shaftline.modal_damping"),
        archer_number=_read_archer_number(inputs),
    )
    if line.total_inertia == 0:
        raise inputs.fault("shaftline.mass", "every inertia is zero; at least one must be more than 0")
    line = replace(line, take_offs=_read_take_offs(inputs, line))
    return replace(line, springs=tuple(_at_working_point(inputs, line, index) for index in range(len(line.springs))))


def driven_mass(inputs: Inputs, table: str) -> str:
    """The name of the mass that "drive" or "second_drive" turns."""
    if not has_shaftline(inputs):
        return ONLY_MASS
    if table == "drive":
        return inputs.text("shaftline.drive", inputs.text("shaftline.mass.0.name"), "the first mass")
    return inputs.text("shaftline.second_drive")


def take_off_torque(inputs: Inputs) -> float:
    """What all power take-offs draw, referred to propeller speed. It needs no shaftline where there are none."""
    if any(mass.power_take_off or mass.torque_take_off for mass in inputs.case.shaftline.mass):
        return read_shaftline(inputs).take_off_torque
    return 0.0


def _with_water(inputs: Inputs, propeller: Mass) -> Mass:
    water = inputs.optional_number("propeller.entrained_inertia")
    if water is None:
        water = propeller.inertia * inputs.number("propeller.entrained_share", 0.0, "the propeller's mass includes it")
    return replace(propeller, inertia=propeller.inertia + water)


def _read_archer_number(inputs: Inputs) -> float:
    number = inputs.optional_number("propeller.archer_number") or 0.0
    if 0 < number < PROPELLER_LAW_ARCHER_NUMBER:
        inputs.warn(
            f"propeller.archer_number: {number:g} is below the {PROPELLER_LAW_ARCHER_NUMBER:.1f} that the water's "
            "torque supplies by its own slope, so that larger damping applies."
        )
    return number


def _read_take_offs(inputs: Inputs, line: Shaftline) -> tuple[TakeOff, ...]:
    take_offs = []
    for index, mass in enumerate(line.masses):
        torque = inputs.optional_number(f"shaftline.mass.{index}.torque_take_off")
        if power := inputs.optional_number(f"shaftline.mass.{index}.power_take_off"):
            torque = power / (inputs.number("propeller.nominal_speed") * line.speed_ratios[mass.name])
        if torque:
            take_offs.append(TakeOff(mass.name, torque))
    return tuple(take_offs)


def _at_working_point(inputs: Inputs, line: Shaftline, index: int) -> Spring:
    """Choice: a progressive coupling's linear stiffness is its curve's slope at the torque of rated power."""
    spring = line.springs[index]
    if not spring.curve or spring.stiffness:
        return spring
    key = f"shaftline.spring.{index}.stiffness"
    if absent := inputs.missing("propeller.nominal_speed", *power_keys(inputs)):
        raise inputs.fault(
            key, f'missing; give the stiffness of "{spring.name}" at its working point, or {" and ".join(absent)}'
        )
    torque = _rated_torque_in(inputs, line, spring)
    pieces = list(pairwise(spring.curve))
    start, end = next((piece for piece in pieces if torque < piece[1][1]), pieces[-1])
    if torque > end[1]:
        inputs.warn(f'The torque curve of "{spring.name}" ends below its rated torque, and goes on at its last slope.')
    slope = (end[1] - start[1]) / (end[0] - start[0])
    stiffness = inputs.number(key, slope, "the slope of its torque curve at rated torque")
    return replace(spring, sections=(replace(spring.sections[0], stiffness=stiffness),))


def _rated_torque_in(inputs: Inputs, line: Shaftline, spring: Spring) -> float:
    """The steady torque at rated power: what is fed in or drawn off on the side away from the propeller."""
    speed = inputs.number("propeller.nominal_speed")
    fed = [(driven_mass(inputs, table), inputs.number(f"{table}.power")) for table in drive_tables(inputs)]
    fed += [(off.mass, -off.torque * speed * line.speed_ratios[off.mass]) for off in line.take_offs]
    near_side = _joined_to_propeller(line, without=spring)
    return abs(sum(power for mass, power in fed if mass not in near_side)) / (speed * line.speed_ratios[spring.source])


def _joined_to_propeller(line: Shaftline, without: Spring) -> set[str]:
    joints = [{spring.source, spring.target} for spring in line.springs if spring is not without]
    joints += [{gear.source, gear.target} for gear in line.gears]
    reached = {line.propeller}
    while further := {end for ends in joints if ends & reached for end in ends - reached}:
        reached |= further
    return reached
