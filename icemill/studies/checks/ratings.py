"""Parts that are compared with their makers' ratings: couplings, clutches, bearings, the brake and the drive."""

import math
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.shaftline import drive_tables
from icemill.cases.inputs import KEY
from icemill.cases.schema import Bearing, Brake, Clutch, Coupling, Drive, ThrustBearing
from icemill.rules import transmission
from icemill.rules.minimum_power import drive_power
from icemill.rules.shaft_strength import shaft_mean_stress_factor, thrust_stress_amplitude
from icemill.rules.transmission import COUPLING_PEAK_CYCLES, COUPLING_VIBRATION_CYCLES
from icemill.rules.working import factored
from icemill.studies.checks.assessment import (
    COMPONENTS,
    Assessment,
    Margin,
    Part,
    at_least,
    at_least_figure,
    just_passing,
)
from icemill.studies.checks.fatigue import spectrum_damage
from icemill.studies.checks.plant import CheckedPlant


def check_ratings(plant: CheckedPlant) -> None:
    table = plant.components
    for index, rated in enumerate(table.coupling):
        coupling = Part(plant, rated.spring, "shaftline", keys := COMPONENTS.coupling[index])
        coupling.check("T_Kmax at one load", _single_peak)
        for subject, key, symbol, cycles in (
            ("T_Kmax at 5·10⁴ loads", keys.peak_torque, "Q_peak", COUPLING_PEAK_CYCLES),
            ("T_KV at 10⁶ loads", keys.vibratory_torque, "Q_peak", COUPLING_VIBRATION_CYCLES),
            ("ΔT_max at 5·10⁴ loads", keys.torque_range, "Q_Amax", COUPLING_PEAK_CYCLES),
        ):
            coupling.check(subject, partial(_coupling_fatigue, key, symbol, cycles))
    for index, entry in enumerate(table.clutch):
        clutch = Part(plant, entry.name, "shaftline", COMPONENTS.clutch[index])
        clutch.check("static torque", _static_torque)
        clutch.check("dynamic torque", _dynamic_torque)
    for index, bearing in enumerate(table.bearing):
        Part(plant, bearing.name, "shaftline", COMPONENTS.bearing[index]).check("life", _bearing_life)
    if not table.bearing and "bearing" not in table.absent:
        advice, bearings = 'If there are none, add "bearing" to components.absent.', COMPONENTS.bearing
        Part(plant, "rolling bearings", "shaftline", bearings).not_described("life", bearings, advice=advice)
    if "brake" not in table.absent:
        Part(plant, "brake", "shaftline", COMPONENTS.brake).check("holding torque", _brake)
    thrust_bearing = Part(plant, "thrust bearing", "shaftline", COMPONENTS.thrust_bearing)
    thrust_bearing.check("design thrust", _design_thrust)
    thrust_bearing.check("blade failure", _failure_thrust, in_pyramid=True)
    thrust_bearing.check("fatigue", _thrust_fatigue)


def _single_peak(check: Assessment, coupling: Coupling) -> Margin:
    torque = check.torques(check.get(coupling.spring), with_damping=True).peak
    return at_least(check.term(coupling.single_peak_torque), transmission.coupling_single_peak(torque, check.rules))


def _coupling_fatigue(key: float | None, symbol: str, cycles: float, check: Assessment, coupling: Coupling) -> Margin:
    """The rating at ``key`` is stated for these ``cycles``, and bounds the torque of this ``symbol``."""
    total, torques = check.load("n_shaft"), check.torques(check.get(coupling.spring), with_damping=True)
    torque = torques.peak if symbol == "Q_peak" else torques.amplitude
    required = transmission.coupling_rating(torque=torque, cycles=cycles, total=total, symbol=symbol, rules=check.rules)
    return at_least(check.term(key), required)


def _static_torque(check: Assessment, clutch: Clutch) -> Margin:
    torque = check.torques(check.get(clutch.spring)).peak
    required = factored("Static friction torque", check.citation, transmission.CLUTCH_SAFETY, "Q_peak", torque, "kN·m")
    return at_least(check.term(clutch.static_torque), required)


def _dynamic_torque(check: Assessment, clutch: Clutch) -> Margin:
    static, share = check.term(clutch.static_torque), transmission.CLUTCH_DYNAMIC_SHARE
    required = factored("Dynamic friction torque", check.citation, share, "T_static", static, "kN·m")
    return at_least(check.term(clutch.dynamic_torque), required)


def _bearing_life(check: Assessment, bearing: Bearing) -> Margin:
    return at_least_figure(check.term(bearing.life), transmission.BEARING_LIFE, "h")


def _brake(check: Assessment, brake: Brake) -> Margin:
    if not check.given(brake.holding_torque):
        check.advise('If there is none, add "brake" to components.absent.')
    trailing = check.term(brake.trailing_torque)
    required = factored("Brake torque at 7 kn", check.citation, 1.0, "Q_trailing", trailing, "kN·m")
    return at_least(check.term(brake.holding_torque), required)


def _axial_capacity(check: Assessment, bearing: ThrustBearing, safety: float, symbol: str, load: str) -> Margin:
    check.note("Choice: the rule gives no formula for a thrust bearing, so the safety factors on yield are used.")
    required = factored("Axial capacity", check.citation, safety, symbol, check.load(load), "kN")
    return at_least(check.term(bearing.capacity), required)


def _design_thrust(check: Assessment, bearing: ThrustBearing) -> Margin:
    return _axial_capacity(check, bearing, check.criteria.yield_safety, "T_r", "t_r")


def _failure_thrust(check: Assessment, bearing: ThrustBearing) -> Margin:
    return _axial_capacity(check, bearing, 1.0, "F_ex", "f_ex").with_reserve()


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
