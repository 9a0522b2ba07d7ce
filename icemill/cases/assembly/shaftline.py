"""The shaftline of a case: its masses, springs and gears, and the power that goes into it and is taken off it."""

from dataclasses import replace
from itertools import pairwise

from icemill.cases import schema
from icemill.cases.inputs import KEY, Inputs, Keys, key_of
from icemill.models import shaftline as model

# Where a case has no shaftline, all is one mass at propeller speed.
_ONLY_MASS = "propeller"


def drive_tables(inputs: Inputs) -> tuple[schema.Drive, ...]:
    """The keys of each drive that the case has. Functions that take a ``drive`` take one of these."""
    return (KEY.drive, KEY.second_drive) if inputs.given(KEY.second_drive) else (KEY.drive,)


def power_keys(inputs: Inputs) -> Keys:
    """The keys that `rated_power` needs."""
    return tuple(drive.power for drive in drive_tables(inputs))


def rated_power(inputs: Inputs) -> float:
    """The rated power of all drives on the one propeller, in W."""
    return sum(inputs.need(drive.power) for drive in drive_tables(inputs))


def rated_torque(inputs: Inputs, drive: schema.Drive) -> float:
    """A drive's torque at rated power and nominal speed, at its own shaft."""
    ratio = read_shaftline(inputs).speed_ratios[driven_mass(inputs, drive)] if has_shaftline(inputs) else 1.0
    return inputs.need(drive.power) / (inputs.need(KEY.propeller.nominal_speed) * ratio)


def driven_mass(inputs: Inputs, drive: schema.Drive) -> str:
    """The name of the mass that a drive turns."""
    if not has_shaftline(inputs):
        return _ONLY_MASS
    if drive is KEY.drive:
        return inputs.need(KEY.shaftline.drive, inputs.get(KEY.shaftline.mass[0].name), "the first mass")
    return inputs.need(KEY.shaftline.second_drive)


def take_off_torque(inputs: Inputs) -> float:
    """What all power take-offs draw, referred to propeller speed. It needs no shaftline where there are none."""
    if any(mass.power_take_off or mass.torque_take_off for mass in inputs.case.shaftline.mass):
        return read_shaftline(inputs).take_off_torque
    return 0.0


def require_power_beyond_take_offs(inputs: Inputs, drawn: float) -> None:
    """Raise CaseError if the power take-offs, which draw this many W, leave none of the rated power."""
    if drawn >= (power := rated_power(inputs)):
        remedy = f"it must be more than the {drawn / 1e3:.6g} kW of the power take-offs"
        raise inputs.fault(KEY.drive.power, f"found {power / 1e3:g} kW; {remedy}")


def has_shaftline(inputs: Inputs) -> bool:
    """Whether the case describes a shaftline."""
    return bool(inputs.case.shaftline.mass)


def one_mass(inertia: float) -> model.Shaftline:
    """A line that is one mass at propeller speed."""
    return model.Shaftline((model.Mass(_ONLY_MASS, inertia),), (), (), _ONLY_MASS, _ONLY_MASS)


def shaftline_keys(inputs: Inputs) -> Keys:
    """The keys that `read_shaftline` needs."""
    if not has_shaftline(inputs) and (inputs.given(KEY.transit.inertia) or inputs.case.transit.shaftline == "rigid"):
        return (KEY.transit.inertia,)
    draws_power = any(mass.power_take_off for mass in inputs.case.shaftline.mass)
    return (KEY.shaftline.mass, KEY.propeller.nominal_speed) if draws_power else (KEY.shaftline.mass,)


def read_shaftline(inputs: Inputs) -> model.Shaftline:
    """The whole tree, with entrained water on the propeller and each progressive coupling at its working point.

    A case that gives only ``transit.inertia`` has a line of one mass.
    """
    inputs.require(*shaftline_keys(inputs))
    if not has_shaftline(inputs):
        return one_mass(inputs.need(KEY.transit.inertia))
    table = inputs.read.shaftline
    masses = [_read_mass(inputs, mass) for mass in table.mass]
    propeller = inputs.need(KEY.shaftline.propeller, masses[-1].name, "the last mass")
    line = model.Shaftline(
        masses=tuple(_with_water(inputs, mass) if mass.name == propeller else mass for mass in masses),
        springs=tuple(_read_spring(inputs, spring) for spring in table.spring),
        gears=tuple(model.Gear(one.from_, one.to, one.ratio, one.backlash, one.mesh_stiffness) for one in table.gear),
        drive=driven_mass(inputs, KEY.drive),
        propeller=propeller,
        modal_damping=table.modal_damping,
        archer_number=inputs.read.propeller.archer_number or 0.0,
    )
    if 0 < line.archer_number < (least := model.PROPELLER_LAW_ARCHER_NUMBER):
        inputs.warn(
            f"{KEY.propeller.archer_number}: {line.archer_number:g} is below the {least:.1f} "
            "that the water's torque supplies by its own slope, so that larger damping applies."
        )
    if line.total_inertia == 0:
        raise inputs.fault(KEY.shaftline.mass, "every inertia is zero; at least one must be more than 0")
    line = replace(line, take_offs=_read_take_offs(inputs, line), water_damps=_water_damps(inputs, line))
    return replace(line, springs=tuple(_at_working_point(inputs, line, index) for index in range(len(line.springs))))


def _read_mass(inputs: Inputs, mass: schema.Mass) -> model.Mass:
    inertia = inputs.need(key_of(mass).inertia) if mass.gd2 is None else mass.gd2 / 4
    return model.Mass(mass.name, inertia, *_read_damping(mass))


def _with_water(inputs: Inputs, propeller: model.Mass) -> model.Mass:
    water = inputs.read.propeller.entrained_inertia
    if water is None:
        water = propeller.inertia * inputs.need(KEY.propeller.entrained_share, 0.0, "the propeller's mass includes it")
    return replace(propeller, inertia=propeller.inertia + water)


def _read_take_offs(inputs: Inputs, line: model.Shaftline) -> tuple[model.TakeOff, ...]:
    take_offs = []
    for mass in inputs.read.shaftline.mass:
        torque = mass.torque_take_off
        if power := mass.power_take_off:
            torque = power / (inputs.need(KEY.propeller.nominal_speed) * line.speed_ratios[mass.name])
        if torque:
            take_offs.append(model.TakeOff(mass.name, torque))
    return tuple(take_offs)


def _read_damping(part: schema.Damped) -> tuple[float, float, float | None]:
    """A part's dashpot, its damping ratio however that is stated, and the frequency at which the ratio holds."""
    for stated, as_ratio in (
        (part.damping_ratio, float),
        (part.log_decrement, model.ratio_from_decrement),
        (part.magnifier, model.ratio_from_magnifier),
        (part.relative_damping, model.ratio_from_relative_damping),
    ):
        if stated is not None:
            return 0.0, as_ratio(stated), part.damping_frequency
    return part.damping or 0.0, 0.0, None


def _read_spring(inputs: Inputs, spring: schema.Spring) -> model.Spring:
    """One that is given by its torque curve alone has zero stiffness until its working point is known."""
    damping, ratio, frequency = _read_damping(spring)
    sections, kind = _read_sections(inputs, spring), spring.kind
    curve = points(spring.torque_curve, "twist", "torque")
    return model.Spring(
        name=spring.label(),
        source=spring.from_,
        target=spring.to,
        sections=sections,
        damping=damping,
        damping_ratio=ratio,
        damping_frequency=frequency,
        curve=((0.0, 0.0), *(point for point in curve if point[0] > 0)) if curve else (),
        role=kind if kind in ("coupling", "damper") else "shaft",
    )


def _read_sections(inputs: Inputs, spring: schema.Spring) -> tuple[model.Section, ...]:
    if spring.section or spring.length:
        material = spring.shear_modulus, spring.density
        steps: tuple[schema.Section | schema.Spring, ...] = tuple(map(key_of, spring.section or [spring]))
        sizes = (map(inputs.need, (step.length, step.outer_diameter, step.inner_diameter)) for step in steps)
        return tuple(model.round_section(length, outer, inner, *material) for length, outer, inner in sizes)
    stiffness = 1 / spring.flexibility if spring.flexibility else spring.stiffness or 0.0
    outer = spring.outer_diameter
    return (model.Section(stiffness, 0.0, outer, spring.inner_diameter if outer else 0.0),)


def _water_damps(inputs: Inputs, line: model.Shaftline) -> bool:
    """A damping stated for the propeller is the water's already. An Archer number includes the slope.

    A table may list the hub, the blades and the water as masses that are joined rigidly. They are all the propeller.
    """
    parts = line.joined_to_propeller(
        without=[*line.springs, *(gear for gear in line.gears if gear.ratio != 1.0 or gear.mesh_stiffness)]
    )
    damped = [mass.name for mass in line.masses if mass.name in parts and (mass.damping or mass.damping_ratio)]
    if damped and line.archer_number:
        inputs.warn(
            f'{KEY.propeller.archer_number} is all of the water\'s damping, and the damping of "{damped[0]}" is added '
            "to it. If both stand for the water, the resonance peaks are too low: take one out."
        )
    return not damped or line.archer_number > 0.0 or inputs.read.propeller.add_water_damping


def points(table: schema.Figures | None, x: str, y: str) -> tuple[tuple[float, float], ...]:
    """Two columns of a table of figures as pairs, or none if the table is left out."""
    return tuple(zip(table[x], table[y], strict=True)) if table else ()


def _at_working_point(inputs: Inputs, line: model.Shaftline, index: int) -> model.Spring:
    """Choice: a progressive coupling's linear stiffness is its curve's slope at the torque of rated power."""
    spring = line.springs[index]
    if not spring.curve or spring.stiffness:
        return spring
    key = KEY.shaftline.spring[index].stiffness
    if absent := inputs.missing(KEY.propeller.nominal_speed, *power_keys(inputs)):
        remedy = f'give the stiffness of "{spring.name}" at its working point, or {" and ".join(absent)}'
        raise inputs.absent(key, remedy)
    torque = _rated_torque_in(inputs, line, spring)
    pieces = list(pairwise(spring.curve))
    start, end = next((piece for piece in pieces if torque < piece[1][1]), pieces[-1])
    if torque > end[1]:
        inputs.warn(f'The torque curve of "{spring.name}" ends below its rated torque, and goes on at its last slope.')
    slope = (end[1] - start[1]) / (end[0] - start[0])
    stiffness = inputs.need(key, slope, "the slope of its torque curve at rated torque")
    return replace(spring, sections=(replace(spring.sections[0], stiffness=stiffness),))


def _rated_torque_in(inputs: Inputs, line: model.Shaftline, spring: model.Spring) -> float:
    """The steady torque at rated power: what is fed in or drawn off on the side away from the propeller."""
    speed = inputs.need(KEY.propeller.nominal_speed)
    fed = [(driven_mass(inputs, drive), inputs.need(drive.power)) for drive in drive_tables(inputs)]
    fed += [(off.mass, -off.torque * speed * line.speed_ratios[off.mass]) for off in line.take_offs]
    near_side = line.joined_to_propeller(without=[spring])
    return abs(sum(power for mass, power in fed if mass not in near_side)) / (speed * line.speed_ratios[spring.source])
