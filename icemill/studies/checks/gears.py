"""Gears: the ice application factor and spectrum for the maker, and the maker's ratings against them."""

from dataclasses import dataclass
from functools import partial

from icemill.cases.assembly.rules import PROPELLER
from icemill.cases.assembly.shaftline import drive_tables, driven_mass
from icemill.cases.schema import GearStage
from icemill.models.shaftline import Gear, Shaftline
from icemill.results.checks import GearSpectrum
from icemill.rules import transmission
from icemill.rules.load_cycles import Blocks, load_blocks
from icemill.rules.working import Given, Working, factored
from icemill.studies.checks.assessment import COMPONENTS, Assessment, Margin, Part, at_least, at_least_figure
from icemill.studies.checks.plant import CheckedPlant


def check_gears(plant: CheckedPlant) -> None:
    for index, stage in enumerate(plant.components.gear):
        gear = Part(plant, stage.label(), "shaftline", keys := COMPONENTS.gear[index])
        gear.check("application factor in ice", _application_factor)
        gear.check("peak torque", _peak_torque)
        safeties = {"root": keys.root_safety, "pitting": keys.pitting_safety, "scuffing": keys.scuffing_safety}
        for failure, required in transmission.REQUIRED_SAFETIES.items():
            gear.check(f"{failure} safety", partial(_safety, safeties[failure], required))
    for pinion in plant.meshes:
        if all(stage.pinion != pinion for stage in plant.components.gear):
            advice = f'Add a [[components.gear]] with pinion = "{pinion}".'
            Part(plant, pinion, "shaftline", COMPONENTS).not_described("gear ratings", COMPONENTS.gear, advice=advice)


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


def _mesh(check: Assessment, stage: GearStage) -> _Mesh:
    line, pinion = check.plant.line, check.get(stage.pinion)
    assert line is not None
    gear = check.plant.meshes[pinion]
    beyond = set(line.speed_ratios) - line.joined_to_propeller(without=[gear])
    return _Mesh(line, gear, pinion, gear.target if pinion == gear.source else gear.source, beyond)


def _open_water_factor(check: Assessment, stage: GearStage) -> Given:
    key = stage.application_factor
    if check.given(key):
        return check.term(key)
    if any(check.get(drive.kind) == "diesel" for drive in drive_tables(check)):
        usual = transmission.DIESEL_APPLICATION_FACTORS[check.get(stage.engine_coupling)]
        return check.term(key, usual, "IACS UR M56, for a diesel")
    return check.term(key, transmission.SMOOTH_APPLICATION_FACTOR, "Choice: for a motor or turbine")


def _nominal_torque(check: Assessment, stage: GearStage, mesh: _Mesh) -> Given:
    """On the pinion. A gear that feeds no drive's power, such as a generator's, has no default."""
    drives = [drive for drive in drive_tables(check) if driven_mass(check.plant.inputs, drive) in mesh.beyond]
    if check.given(stage.nominal_torque) or not drives:
        return check.term(stage.nominal_torque)
    speed = check.term(PROPELLER.nominal_speed) * mesh.speed(mesh.pinion)
    return check.term(stage.nominal_torque, sum(check.term(drive.power) for drive in drives) / speed, "at rated power")


def _tooth_spectrum(check: Assessment, mesh: _Mesh, mass: str) -> tuple[Working, Blocks]:
    """The loads on one tooth of the pinion or the wheel: their number, and their blocks."""
    total, blades = check.load("n_shaft"), check.term(PROPELLER.blades)
    count = transmission.tooth_cycles(
        loads=total, blades=blades, pinions=mesh.gears_at(mesh.wheel), speed_ratio=mesh.speed(mass), rules=check.rules
    )
    blocks = load_blocks(total, check.get(COMPONENTS.spectrum_blocks))
    return count, Blocks(blocks.shares, blocks.cycles * count.value / total)


def _application_factor(check: Assessment, stage: GearStage) -> Margin:
    """It also records the spectrum, which the maker needs before there is any rating to check."""
    mesh, ice_torque = _mesh(check, stage), check.load("q_max")
    (_, wheel), (_, pinion) = (_tooth_spectrum(check, mesh, mass) for mass in (mesh.wheel, mesh.pinion))
    if not check.needs:
        share = mesh.inertia_beyond / mesh.line.total_inertia
        spectrum = GearSpectrum(
            name=check.get(stage.name) or mesh.pinion,
            propeller_torques=wheel.shares * ice_torque,
            pinion_torques=pinion.shares * ice_torque * share / mesh.speed(mesh.pinion),
            wheel_cycles=wheel.cycles,
            pinion_cycles=pinion.cycles,
        )
        check.plant.gears.append(spectrum)
    return _against_rated_factor(check, stage, mesh)


def _against_rated_factor(check: Assessment, stage: GearStage, mesh: _Mesh) -> Margin:
    count, spectrum = _tooth_spectrum(check, mesh, mesh.pinion)
    ice_torque, slope, endurance = check.load("q_max"), check.term(stage.slope), check.term(stage.endurance_cycles)
    equivalent = transmission.equivalent_torque(
        ice_torque=ice_torque, spectrum=spectrum, slope=slope, endurance=endurance, rules=check.rules
    )
    factor = transmission.ice_application_factor(
        application_factor=_open_water_factor(check, stage),
        equivalent=equivalent.value,
        nominal_torque=_nominal_torque(check, stage, mesh) * mesh.speed(mesh.pinion),
        drive_side_inertia=mesh.inertia_beyond,
        total_inertia=mesh.line.total_inertia,
        rules=check.rules,
    )
    return at_least(check.term(stage.rated_application_factor), factor, count, equivalent)


def _peak_torque(check: Assessment, stage: GearStage) -> Margin:
    mesh = _mesh(check, stage)
    torques = [
        sum(check.torques(spring, with_damping=True).peak for spring in springs) * speed / mesh.speed(mesh.pinion)
        for springs, speed in _sides(check, stage, mesh)
    ]
    check.ready()
    check.note("Choice: the maker's allowed peak torque holds its own safety factor, so none is added.")
    required = factored("Peak torque on the pinion", check.citation, 1.0, "Q_peak", max(torques), "kN·m")
    return at_least(check.term(stage.peak_torque), required)


def _sides(check: Assessment, stage: GearStage, mesh: _Mesh) -> list[tuple[list[str], float]]:
    """The springs that bring the mesh's torque to each of its wheels, and their speed.

    The torque on a rigid mesh lies between those of its two sides. A wheel with several meshes says nothing of one.
    """
    plant, gear = check.plant, mesh.gear
    if named := check.get(stage.spring):
        return [([named], mesh.speed(plant.springs[named].source))]
    if gear.mesh_stiffness and (torsion := plant.torsion) and gear.name in torsion.springs:
        return [([gear.name], torsion.springs[gear.name].speed_ratio)]
    loaded = {mesh.line.propeller, *(driven_mass(plant.inputs, drive) for drive in drive_tables(check))}
    sides = [
        (beside, mesh.speed(mass))
        for mass in (mesh.pinion, mesh.wheel)
        if mesh.gears_at(mass) == 1 and mass not in loaded
        if (beside := [name for name, spring in plant.springs.items() if mass in (spring.source, spring.target)])
    ]
    if not sides:
        check.lack(stage.spring)
    check.note("The mesh takes the worse of the springs beside it, referred to the pinion.")
    return sides


def _safety(key: float | None, required: float, check: Assessment, stage: GearStage) -> Margin:
    """The maker's figure says nothing of ice unless it was worked out for K_A,ice or more."""
    rating = _against_rated_factor(check, stage, _mesh(check, stage))
    if rating.is_exceeded:
        check.obstacles.append(f"Ask the maker for the safeties at an application factor of {rating.value:.3f}.")
    return at_least_figure(check.term(key), required, "")
