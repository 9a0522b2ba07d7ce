"""Parts that are checked against their makers' ratings: gears, couplings, clutches, bearings, brake and drive."""

import math
from dataclasses import dataclass, replace

from icemill.cases.assembly.rules import PROPELLER
from icemill.cases.assembly.shaftline import drive_tables, driven_mass
from icemill.cases.inputs import KEY
from icemill.cases.schema import Bearing, Brake, Clutch, Coupling, Drive, GearStage, ThrustBearing
from icemill.models.shaftline import Gear, Shaftline
from icemill.results.checks import GearSpectrum
from icemill.rules import transmission
from icemill.rules.load_cycles import Blocks, load_blocks
from icemill.rules.minimum_power import drive_power
from icemill.rules.shaft_strength import shaft_mean_stress_factor, thrust_stress_amplitude
from icemill.rules.working import Given, Working, factored
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_least, at_least_figure, just_passing
from icemill.studies.checks.fatigue import spectrum_damage
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant


def check_gears(plant: CheckedPlant) -> None:
    for index, stage in enumerate(plant.components.gear):
        gear = Part(plant, stage.label(), "gear", keys := COMPONENTS.gear[index])
        gear.under("gear_application_factor").check("application factor in ice", _application_factor)
        gear.check("peak torque", _peak_torque)
        safeties = {"root": keys.root_safety, "pitting": keys.pitting_safety, "scuffing": keys.scuffing_safety}
        for failure, required in transmission.REQUIRED_SAFETIES.items():
            gear.check(f"{failure} safety", _safety, safeties[failure], required)
    for pinion in plant.meshes:
        if all(stage.pinion != pinion for stage in plant.components.gear):
            advice = f'Add a [[components.gear]] with pinion = "{pinion}".'
            Part(plant, pinion, "gear", COMPONENTS).not_described("gear ratings", COMPONENTS.gear, advice=advice)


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
    return _Mesh(line, gear, pinion, gear.target if pinion == gear.source else gear.source, check.plant.beyond(gear))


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
    drives = check.plant.drives_beyond(mesh.gear)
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
    return check.rated(stage.peak_torque, "Peak torque on the pinion", 1.0, "Q_peak", max(torques), "kN·m")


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


def _safety(check: Assessment, stage: GearStage, key: float | None, required: float) -> Margin:
    """The maker's figure says nothing of ice unless it was worked out for K_A,ice or more."""
    rating = _against_rated_factor(check, stage, _mesh(check, stage))
    if rating.is_exceeded:
        check.obstacles.append(f"Ask the maker for the safeties at an application factor of {rating.value:.3f}.")
    return at_least_figure(check.term(key), required, "")


def check_ratings(plant: CheckedPlant) -> None:
    table = plant.components
    for index, rated in enumerate(table.coupling):
        coupling = Part(plant, rated.spring, "coupling", keys := COMPONENTS.coupling[index])
        coupling.check("T_Kmax at one load", _single_peak)
        for subject, key, symbol, cycles in (
            ("T_Kmax at 5·10⁴ loads", keys.peak_torque, "Q_peak", transmission.COUPLING_PEAK_CYCLES),
            ("T_KV at 10⁶ loads", keys.vibratory_torque, "Q_peak", transmission.COUPLING_VIBRATION_CYCLES),
            ("ΔT_max at 5·10⁴ loads", keys.torque_range, "Q_Amax", transmission.COUPLING_PEAK_CYCLES),
        ):
            coupling.check(subject, _coupling_fatigue, key, symbol, cycles)
    for index, entry in enumerate(table.clutch):
        clutch = Part(plant, entry.name, "clutch", COMPONENTS.clutch[index])
        clutch.check("static torque", _static_torque)
        clutch.check("dynamic torque", _dynamic_torque)
    for index, bearing in enumerate(table.bearing):
        clause = "motor_bearings" if bearing.in_motor else "bearings"
        Part(plant, bearing.name, clause, COMPONENTS.bearing[index]).check("life", _bearing_life)
    if not table.bearing and "bearing" not in table.absent:
        advice, bearings = 'If there are none, add "bearing" to components.absent.', COMPONENTS.bearing
        Part(plant, "rolling bearings", "bearings", bearings).not_described("life", bearings, advice=advice)
    if (plant.has_thruster or plant.inputs.given(COMPONENTS.brake)) and "brake" not in table.absent:
        Part(plant, "brake", "brake", COMPONENTS.brake).check("holding torque", _brake)
    thrust_bearing = Part(plant, "thrust bearing", "bearings", COMPONENTS.thrust_bearing)
    thrust_bearing.check("design thrust", _design_thrust)
    thrust_bearing.check("blade failure", _failure_thrust, in_pyramid=True)
    if plant.rules.polar and plant.inputs.case.propeller.pulling:
        thrust_bearing.check("ice impact on the hub", _hub_impact)
    thrust_bearing.under("load_blocks").check("fatigue", _thrust_fatigue)


def _single_peak(check: Assessment, coupling: Coupling) -> Margin:
    torque = check.torques(check.get(coupling.spring), with_damping=True).peak
    return at_least(check.term(coupling.single_peak_torque), transmission.coupling_single_peak(torque, check.rules))


def _coupling_fatigue(check: Assessment, coupling: Coupling, key: float | None, symbol: str, cycles: float) -> Margin:
    """The rating at ``key`` is stated for these ``cycles``, and bounds the torque of this ``symbol``."""
    total, torques = check.load("n_shaft"), check.torques(check.get(coupling.spring), with_damping=True)
    torque = torques.peak if symbol == "Q_peak" else torques.amplitude
    required = transmission.coupling_rating(torque=torque, cycles=cycles, total=total, symbol=symbol, rules=check.rules)
    return at_least(check.term(key), required)


def _static_torque(check: Assessment, clutch: Clutch) -> Margin:
    torque, safety = check.torques(check.get(clutch.spring)).peak, transmission.CLUTCH_SAFETY
    return check.rated(clutch.static_torque, "Static friction torque", safety, "Q_peak", torque, "kN·m")


def _dynamic_torque(check: Assessment, clutch: Clutch) -> Margin:
    static, share = check.term(clutch.static_torque), transmission.CLUTCH_DYNAMIC_SHARE
    return check.rated(clutch.dynamic_torque, "Dynamic friction torque", share, "T_static", static, "kN·m")


def _bearing_life(check: Assessment, bearing: Bearing) -> Margin:
    in_motor = check.get(bearing.in_motor)
    if not check.rules.polar and not in_motor:
        check.note("Choice: the FSICR names no life, so that of NR584 for a motor's bearings is asked for.")
    least = transmission.POLAR_BEARING_LIFE if check.rules.polar and not in_motor else transmission.BEARING_LIFE
    return at_least_figure(check.term(bearing.life), least, "h")


def _brake(check: Assessment, brake: Brake) -> Margin:
    if not check.given(brake.holding_torque):
        check.advise('If there is none, add "brake" to components.absent.')
    trailing = check.term(brake.trailing_torque)
    return check.rated(brake.holding_torque, "Brake torque at 7 kn", 1.0, "Q_trailing", trailing, "kN·m")


def _design_thrust(check: Assessment, bearing: ThrustBearing) -> Margin:
    safety = 1.0 if check.rules.polar else check.criteria.yield_safety
    return check.rated(bearing.capacity, "Axial capacity", safety, "T_r", check.load("t_r"), "kN")


def _hub_impact(check: Assessment, bearing: ThrustBearing) -> Margin:
    capacity, impact = check.term(bearing.capacity), check.load_case("T2a")
    check.note("Choice: the impact is the thruster's load case T2a. It acts against the thrust, so none is added.")
    required = factored("Axial capacity", check.citation, 1.0, "F_ti", impact.force, "kN")
    return at_least(capacity, required, impact.working)


def _failure_thrust(check: Assessment, bearing: ThrustBearing) -> Margin:
    return check.rated(bearing.capacity, "Axial capacity", 1.0, "F_ex", check.load("f_ex"), "kN").with_reserve()


def _thrust_fatigue(check: Assessment, bearing: ThrustBearing) -> Margin:
    thrusts = {"design": check.load("t_r"), "forward": check.load("t_f"), "backward": check.load("t_b")}
    stress, loads, size = check.term(bearing.stress), check.load("n_shaft"), check.term(bearing.size_factor)
    tensile = check.strength(bearing, tensile=True)
    # Read here, so that a check that lacks them names them with the rest.
    check.strength(bearing), check.term(bearing.stress_concentration)
    check.ready()

    def margin_at(stress: float) -> Margin:
        amplitude = thrust_stress_amplitude(stress=stress, rules=check.rules, **thrusts)
        goodman = shaft_mean_stress_factor((stress - amplitude.value) / math.sqrt(3), tensile)
        damage = spectrum_damage(
            check, bearing, amplitude=amplitude.value, loads=loads, shape=1.0, size=size, mean_stress=goodman
        )
        return replace(damage, workings=(amplitude, *damage.workings))

    check.note("Choice: the shafts' S-N curve, with the von Mises stress over √3. The mean is the stress less σ_A.")
    just = just_passing(stress, lambda trial: margin_at(trial).value, unit="MPa", at_most=True)
    return replace(margin_at(stress), just_passing=just)


def check_power(plant: CheckedPlant) -> None:
    """Only for a Baltic case that describes the hull: the minimum power is the ship's, and not a part's."""
    if not plant.rules.polar and plant.inputs.given(KEY.hull):
        Part(plant, "drive", "power", KEY.drive).check("minimum power", _minimum_power)


def _minimum_power(check: Assessment, drive: Drive) -> Margin:
    others = sum(check.term(other.power) for other in drive_tables(check)[1:])
    least, propellers = check.load("minimum_power"), check.term(KEY.ship.propellers)
    if not check.given(KEY.hull.lower):
        check.obstacles.append("The lower ice waterline may need more: give hull.lower.")
    return at_least(check.term(drive.power), drive_power(minimum=least, propellers=propellers, other_drives=others))
