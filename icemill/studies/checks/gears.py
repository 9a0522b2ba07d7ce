"""Gears: the ice application factor and spectrum for the maker, and the maker's ratings against them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from icemill.cases.assembly.power import drive_tables
from icemill.cases.assembly.shaftline import driven_mass
from icemill.models.shaftline import Gear, Shaftline
from icemill.results.checks import GearSpectrum
from icemill.rules import gears
from icemill.rules.criteria import cite
from icemill.rules.load_blocks import Blocks, load_blocks
from icemill.rules.margins import factored
from icemill.rules.working import Given, Working
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_least_figure, lacking


def gear_checks(plant: Plant) -> Iterator[Item]:
    for index, gear in enumerate(plant.components.gear):
        name, path = gear.label(), f"components.gear.{index}"
        yield Item(name, "application factor in ice", "shaftline", path, _application_factor)
        yield Item(name, "peak torque", "shaftline", path, _peak_torque)
        for failure in gears.REQUIRED_SAFETIES:
            yield Item(name, f"{failure} safety", "shaftline", path, partial(_safety, failure))
    for pinion in plant.meshes:
        if all(gear.pinion != pinion for gear in plant.components.gear):
            work = lacking("components.gear", note=f'Add a [[components.gear]] with pinion = "{pinion}".')
            yield Item(pinion, "gear ratings", "shaftline", "components", work)


@dataclass(frozen=True)
class _Mesh:
    """A gear's place in the line. Speeds are over the propeller's. `beyond` is the side away from the propeller."""

    line: Shaftline
    gear: Gear
    pinion: str
    wheel: str
    beyond: set[str]

    def speed(self, mass: str) -> float:
        return self.line.speed_ratios[mass]

    def gears_at(self, mass: str) -> int:
        return sum(mass in (gear.source, gear.target) for gear in self.line.gears)

    @property
    def inertia_beyond(self) -> float:
        parts = [(mass.name, mass.inertia) for mass in self.line.masses]
        parts += [(spring.source, spring.inertia) for spring in self.line.springs]
        return sum(inertia * self.speed(mass) ** 2 for mass, inertia in parts if mass in self.beyond)


def _mesh(part: Part) -> _Mesh:
    plant, pinion = part.plant, part.value("pinion")
    assert plant.line is not None
    gear = plant.meshes[pinion]
    beyond = set(plant.line.speed_ratios) - plant.joined_to_propeller(without=(gear,))
    return _Mesh(plant.line, gear, pinion, gear.target if pinion == gear.source else gear.source, beyond)


def _drives_beyond(part: Part, mesh: _Mesh) -> list[Part]:
    inputs = part.plant.inputs
    return [part.at(table) for table in drive_tables(inputs) if driven_mass(inputs, table) in mesh.beyond]


def _open_water_factor(part: Part) -> Given:
    if part.has("application_factor"):
        return part.number("application_factor")
    if any(part.at(table).value("kind") == "diesel" for table in drive_tables(part.plant.inputs)):
        coupling = part.value("engine_coupling")
        return part.number(
            "application_factor", gears.DIESEL_APPLICATION_FACTORS[coupling], "IACS UR M56, for a diesel"
        )
    return part.number("application_factor", gears.SMOOTH_APPLICATION_FACTOR, "Choice: for a motor or turbine")


def _nominal_torque(part: Part, mesh: _Mesh) -> Given:
    """On the pinion. A gear that feeds no drive's power, such as a generator's, has no default."""
    drives = _drives_beyond(part, mesh)
    if part.has("nominal_torque") or not drives:
        return part.number("nominal_torque")
    speed = part.propeller("nominal_speed") * mesh.speed(mesh.pinion)
    return part.number("nominal_torque", sum(drive.number("power") for drive in drives) / speed, "at rated power")


def _tooth_spectrum(part: Part, mesh: _Mesh, mass: str) -> tuple[Working, Blocks]:
    """The loads on one tooth of the pinion or the wheel: their number, and their blocks."""
    total, blades = part.load("n_shaft"), part.propeller("blades")
    count = gears.tooth_cycles(
        loads=total, blades=blades, pinions=mesh.gears_at(mesh.wheel), speed_ratio=mesh.speed(mass), rules=part.rules
    )
    blocks = load_blocks(total, part.at("components").value("spectrum_blocks"))
    return count, Blocks(blocks.shares, blocks.cycles * count.value / total)


def _record_spectrum(part: Part, mesh: _Mesh) -> None:
    """The maker needs it before there is any rating to check."""
    ice_torque = part.load("q_max")
    (_, wheel), (_, pinion) = (_tooth_spectrum(part, mesh, mass) for mass in (mesh.wheel, mesh.pinion))
    if not part.trail.needs:
        share = mesh.inertia_beyond / mesh.line.total_inertia
        spectrum = GearSpectrum(
            name=part.value("name") or mesh.pinion,
            propeller_torques=wheel.shares * ice_torque,
            pinion_torques=pinion.shares * ice_torque * share / mesh.speed(mesh.pinion),
            wheel_cycles=wheel.cycles,
            pinion_cycles=pinion.cycles,
        )
        part.plant.gears.append(spectrum)


def _application_factor(part: Part) -> Outcome:
    mesh = _mesh(part)
    _record_spectrum(part, mesh)
    return _against_rated_factor(part, mesh)


def _against_rated_factor(part: Part, mesh: _Mesh) -> Outcome:
    count, spectrum = _tooth_spectrum(part, mesh, mesh.pinion)
    equivalent = gears.equivalent_torque(
        ice_torque=part.load("q_max"),
        spectrum=spectrum,
        slope=part.number("slope"),
        endurance=part.number("endurance_cycles"),
        rules=part.rules,
    )
    factor = gears.ice_application_factor(
        application_factor=_open_water_factor(part),
        equivalent=equivalent.value,
        nominal_torque=_nominal_torque(part, mesh) * mesh.speed(mesh.pinion),
        drive_side_inertia=mesh.inertia_beyond,
        total_inertia=mesh.line.total_inertia,
        rules=part.rules,
    )
    return at_least(part.number("rated_application_factor"), factor, count, equivalent)


def _peak_torque(part: Part) -> Outcome:
    mesh = _mesh(part)
    torques = [
        sum(part.torques(spring, with_damping=True)[0] for spring in springs) * speed / mesh.speed(mesh.pinion)
        for springs, speed in _sides(part, mesh)
    ]
    part.ready()
    citation = cite(part.rules, "shaftline")
    part.note("Choice: the maker's allowed peak torque holds its own safety factor, so none is added.")
    required = factored("Peak torque on the pinion", citation, 1.0, "Q_peak", max(torques), "kN·m")
    return at_least(part.number("peak_torque"), required)


def _sides(part: Part, mesh: _Mesh) -> list[tuple[list[str], float]]:
    """The springs that bring the mesh's torque to each of its wheels, and their speed.

    The torque on a rigid mesh lies between those of its two sides. A wheel with several meshes says nothing of one.
    """
    springs, gear = part.plant.springs, mesh.gear
    if named := part.value("spring"):
        return [([named], mesh.speed(springs[named].source))]
    if gear.mesh_stiffness and (torsion := part.plant.torsion) and gear.name in torsion.springs:
        return [([gear.name], torsion.springs[gear.name].speed_ratio)]
    inputs = part.plant.inputs
    loaded = {mesh.line.propeller, *(driven_mass(inputs, table) for table in drive_tables(inputs))}
    sides = [
        (beside, mesh.speed(mass))
        for mass in (mesh.pinion, mesh.wheel)
        if mesh.gears_at(mass) == 1 and mass not in loaded
        if (beside := [name for name, spring in springs.items() if mass in (spring.source, spring.target)])
    ]
    part.need(*([] if sides else [part.key("spring")]))
    part.note("The mesh takes the worse of the springs beside it, referred to the pinion.")
    return sides


def _safety(failure: str, part: Part) -> Outcome:
    """The maker's figure says nothing of ice unless it was worked out for K_A,ice or more."""
    rating = _against_rated_factor(part, _mesh(part))
    if rating.is_exceeded:
        part.trail.obstacles.append(f"Ask the maker for the safeties at an application factor of {rating.value:.3f}.")
    return at_least_figure(part.number(f"{failure}_safety"), gears.REQUIRED_SAFETIES[failure], "")
