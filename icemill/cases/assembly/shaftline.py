"""The shaftline of a case: its masses, springs and gears."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from icemill.cases.assembly.power import drive_tables, power_keys
from icemill.cases.inputs import Inputs
from icemill.models.damping import (
    PROPELLER_LAW_ARCHER_NUMBER,
    ratio_from_decrement,
    ratio_from_magnifier,
    ratio_from_relative_damping,
)
from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring, TakeOff, round_section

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


_AS_DAMPING_RATIO: dict[str, Callable[[float], float]] = {
    "damping_ratio": float,
    "log_decrement": ratio_from_decrement,
    "magnifier": ratio_from_magnifier,
    "relative_damping": ratio_from_relative_damping,
}
_ROLES: dict[str, Literal["coupling", "damper"]] = {"coupling": "coupling", "damper": "damper"}


def _read_damping(inputs: Inputs, part: str) -> tuple[float, float, float | None]:
    """A part's dashpot, its damping ratio however that is stated, and the frequency at which the ratio holds."""
    for name, convert in _AS_DAMPING_RATIO.items():
        if (stated := inputs.optional_number(f"{part}.{name}")) is not None:
            return 0.0, convert(stated), inputs.optional_number(f"{part}.damping_frequency")
    return inputs.optional_number(f"{part}.damping") or 0.0, 0.0, None


def read_mass(inputs: Inputs, part: str) -> Mass:
    """A mass, without any entrained water."""
    gd2 = inputs.optional_number(f"{part}.gd2")
    inertia = inputs.number(f"{part}.inertia") if gd2 is None else gd2 / 4
    return Mass(inputs.text(f"{part}.name"), inertia, *_read_damping(inputs, part))


def read_gear(inputs: Inputs, part: str) -> Gear:
    """A gear mesh."""
    return Gear(
        source=inputs.text(f"{part}.from"),
        target=inputs.text(f"{part}.to"),
        ratio=inputs.number(f"{part}.ratio"),
        backlash=inputs.number(f"{part}.backlash"),
        mesh_stiffness=inputs.optional_number(f"{part}.mesh_stiffness"),
    )


def read_spring(inputs: Inputs, part: str, name: str) -> Spring:
    """A spring. One that is given by its torque curve alone has zero stiffness until its working point is known."""
    damping, ratio, frequency = _read_damping(inputs, part)
    return Spring(
        name=name,
        source=inputs.text(f"{part}.from"),
        target=inputs.text(f"{part}.to"),
        sections=_read_sections(inputs, part),
        damping=damping,
        damping_ratio=ratio,
        damping_frequency=frequency,
        curve=_read_curve(inputs, part),
        role=_ROLES.get(inputs.text(f"{part}.kind"), "shaft"),
    )


def _read_sections(inputs: Inputs, part: str) -> tuple[Section, ...]:
    steps = [f"{part}.section.{index}" for index in range(inputs.count(f"{part}.section"))]
    if steps or inputs.given(f"{part}.length"):
        material = inputs.number(f"{part}.shear_modulus"), inputs.number(f"{part}.density")
        return tuple(round_section(*_read_geometry(inputs, step), *material) for step in steps or [part])
    flexibility = inputs.optional_number(f"{part}.flexibility")
    stiffness = 1 / flexibility if flexibility else inputs.optional_number(f"{part}.stiffness") or 0.0
    outer = inputs.optional_number(f"{part}.outer_diameter")
    return (Section(stiffness, 0.0, outer, inputs.number(f"{part}.inner_diameter") if outer else 0.0),)


def _read_geometry(inputs: Inputs, step: str) -> tuple[float, float, float]:
    length, outer, inner = (inputs.number(f"{step}.{name}") for name in ("length", "outer_diameter", "inner_diameter"))
    return length, outer, inner


def _read_curve(inputs: Inputs, part: str) -> tuple[tuple[float, float], ...]:
    table = inputs.optional_table(f"{part}.torque_curve")
    if table is None:
        return ()
    return ((0.0, 0.0), *(point for point in zip(table["twist"], table["torque"], strict=True) if point[0] > 0))
