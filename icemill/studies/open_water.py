"""Steady vibration in open water over the speed range: stresses, coupling loads and barred speed ranges."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly import vibration as assembly
from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.assembly.vibration import ShaftSteel, read_shaft_steel
from icemill.cases.inputs import Inputs, key_of
from icemill.dynamics.frequency.resonances import critical_speeds, mean_torques, resolve_peaks
from icemill.dynamics.frequency.vibration import ExcitedLine, Vibration, steady_vibration
from icemill.dynamics.structure.line import Line
from icemill.models.numeric import Array
from icemill.models.shaftline import Spring
from icemill.results import open_water as records
from icemill.rules import vibration_limits as limits
from icemill.views.units import show_ranges
from icemill.views.words import shaft_label

_ORDERS_KEPT = 5


class _WayOfRunning(NamedTuple):
    """`torque_share` is the propeller's torque over that at full pitch."""

    name: str
    misfiring: bool = False
    zero_pitch: bool = False
    torque_share: float = 1.0


class _RatedSpring(NamedTuple):
    spring: Spring
    steel: ShaftSteel | None
    permissible_torque: float | None
    permissible_heat: float | None
    has_stress_limits: bool


def open_water_response(inputs: Inputs) -> records.OpenWaterResponse:
    """In normal running; for a diesel with a cylinder misfiring too; and for a controllable propeller at zero pitch."""
    plant = assembly.read_excited_line(inputs)
    ways, parts = _ways_of_running(inputs, plant), _rated_springs(inputs)
    speeds, vibrations = _sweep(plant, ways, *assembly.read_speed_range(inputs))
    limited = [(part.spring, part.steel) for part in parts if part.has_stress_limits]
    response = records.OpenWaterResponse(
        speeds=speeds,
        nominal_speed=plant.nominal_speed,
        conditions=tuple(_condition(plant, parts, speeds, *pair) for pair in zip(ways, vibrations, strict=True)),
        orders={name: _largest_orders(plant, name, vibrations[0]) for name in plant.line.springs},
        excitation={engine.name: engine.gas.source for _, engine in plant.diesels},
        unchecked=tuple(one.name for one, steel in limited if not (steel and one.sections[0].outer_diameter)),
    )
    inputs.warn(*_input_warnings(plant.line, parts), *_limit_warnings(response))
    return response


def _ways_of_running(inputs: Inputs, plant: ExcitedLine) -> list[_WayOfRunning]:
    ways = [_WayOfRunning("normal")]
    if plant.diesels:
        ways.append(_WayOfRunning("misfiring", misfiring=True))
    if inputs.read.propeller.pitch_control == "controllable":
        share = inputs.read.torsion.vibration.zero_pitch_torque
        ways += [_WayOfRunning(f"{one.name}, zero pitch", one.misfiring, True, share) for one in ways]
    return ways


def _rated_springs(inputs: Inputs) -> list[_RatedSpring]:
    line = read_shaftline(inputs)
    return [
        _RatedSpring(
            spring,
            read_shaft_steel(inputs, key, at_propeller=line.propeller in (spring.source, spring.target)),
            inputs.get(key.permissible_vibratory_torque),
            inputs.get(key.permissible_heat_loss),
            assembly.has_stress_limits(inputs, key),
        )
        for spring, key in zip(line.springs, map(key_of, inputs.read.shaftline.spring), strict=True)
    ]


def _sweep(
    plant: ExcitedLine, ways: list[_WayOfRunning], lowest: float, highest: float
) -> tuple[Array, list[Vibration]]:
    """Speeds that resolve every peak, and the vibration at them in each way of running."""
    tried: list[Array] = []
    found: list[list[Vibration]] = []

    def curves_at(speeds: Array) -> Array:
        torque = plant.open_water_torque(speeds)
        tried.append(speeds)
        found.append([steady_vibration(plant, speeds, torque * r.torque_share, misfiring=r.misfiring) for r in ways])
        return np.vstack([curve for one in found[-1] for curve in (one.total, one.heat)])

    criticals = critical_speeds(plant.line, [order.referred for order in plant.orders])
    corners = plant.nominal_speed * np.array([limits.HIGHEST_BARRED_RATIO, 0.9, 1.0])
    speeds, _ = resolve_peaks(curves_at, lowest, highest, np.concatenate([criticals, corners]))
    order = np.argsort(np.concatenate(tried))
    return speeds, [Vibration.joined(pieces, order) for pieces in zip(*found, strict=True)]


def _condition(
    plant: ExcitedLine, parts: list[_RatedSpring], speeds: Array, way: _WayOfRunning, vibration: Vibration
) -> records.Condition:
    stresses = tuple(stress for part in parts for stress in _stresses(plant, part, speeds, vibration))
    mean = np.abs(mean_torques(plant.line, plant.drives, plant.open_water_torque(speeds) * way.torque_share))
    hammer = {gear: _above(speeds, vibration.total[row], mean[row]) for gear, row in plant.line.meshes.items()}
    return records.Condition(
        name=way.name,
        misfiring=way.misfiring,
        zero_pitch=way.zero_pitch,
        springs={name: _spring(plant, name, speeds, vibration) for name in plant.line.springs},
        stresses=stresses,
        couplings={
            part.spring.name: _coupling(plant.line, part, speeds, vibration)
            for part in parts
            if part.spring.role != "shaft" or part.permissible_torque or part.permissible_heat
        },
        barred_ranges=tuple(limits.merge_ranges(one for stress in stresses for one in stress.barred_ranges)),
        gear_hammer={gear: ranges for gear, ranges in hammer.items() if ranges},
    )


def _spring(plant: ExcitedLine, name: str, speeds: Array, vibration: Vibration) -> records.SpringVibration:
    rows = plant.line.springs[name]
    ratio, torque = plant.line.spring_ratios[name], vibration.elastic[rows].max(axis=0)
    # A viscous damper has no elastic torque, so its damping torque tells where it works hardest.
    load = (vibration.elastic if torque.any() else vibration.total)[rows]
    row, column = np.unravel_index(load.argmax(), load.shape)
    cylinder = vibration.cylinder[rows[row], column]
    return records.SpringVibration(
        torque=torque / ratio,
        peak=float(torque.max()) / ratio,
        peak_speed=float(speeds[column]),
        speed_ratio=ratio,
        misfiring_cylinder=plant.cylinder_names[cylinder] if cylinder >= 0 else None,
    )


def _stresses(
    plant: ExcitedLine, part: _RatedSpring, speeds: Array, vibration: Vibration
) -> Iterator[records.ShaftStress]:
    """One for each outer diameter of the spring."""
    segments, sections = plant.line.segments, part.spring.sections
    for diameter in dict.fromkeys(section.outer_diameter for section in sections if section.outer_diameter):
        moduli = {section.section_modulus for section in sections if section.outer_diameter == diameter}
        stresses = [
            vibration.elastic[row] / (segments[row].speed_ratio * modulus)
            for row in plant.line.springs[part.spring.name]
            if (modulus := segments[row].section_modulus) and modulus in moduli
        ]
        stress = np.max(stresses, axis=0)
        shaft = records.ShaftStress(
            spring=part.spring.name,
            diameter=diameter,
            stress=stress,
            peak=float(stress.max()),
            peak_speed=float(speeds[stress.argmax()]),
        )
        yield shaft if part.steel is None else _judged(shaft, part.steel, speeds, plant.nominal_speed)


def _judged(shaft: records.ShaftStress, steel: ShaftSteel, speeds: Array, nominal_speed: float) -> records.ShaftStress:
    continuous = limits.continuous_limit(*steel, shaft.diameter, speeds / nominal_speed)
    transient = limits.transient_limit(*steel, shaft.diameter, speeds / nominal_speed)
    barred = limits.barred_ranges(speeds, shaft.stress, continuous, nominal_speed)
    status = "barred range" if barred else "within τ_C"
    if ((shaft.stress > continuous) & np.isnan(transient)).any():
        status = "above τ_C at service speed"
    if (shaft.stress > transient).any():
        status = "above τ_T"
    return replace(
        shaft,
        counted_strength=steel.strength,
        form_factor=steel.form_factor,
        continuous_limit=continuous,
        transient_limit=transient,
        utilisation=float((shaft.stress / continuous).max()),
        utilisation_speed=float(speeds[(shaft.stress / continuous).argmax()]),
        barred_ranges=tuple(barred),
        status=status,
    )


def _coupling(line: Line, part: _RatedSpring, speeds: Array, vibration: Vibration) -> records.CouplingLoad:
    rows = line.springs[part.spring.name]
    torque = vibration.total[rows].max(axis=0) / line.spring_ratios[part.spring.name]
    heat = vibration.heat[rows].sum(axis=0)
    utilisation = np.maximum(torque / (part.permissible_torque or np.inf), heat / (part.permissible_heat or np.inf))
    return records.CouplingLoad(
        torque=torque,
        heat=heat,
        peak_torque=float(torque.max()),
        peak_heat=float(heat.max()),
        permissible_torque=part.permissible_torque,
        permissible_heat=part.permissible_heat,
        overloaded_ranges=_above(speeds, utilisation, np.ones(len(speeds))),
    )


def _above(speeds: Array, values: Array, limit: Array) -> records.SpeedRanges:
    return tuple(limits.exceeded_ranges(speeds, values, limit))


def _largest_orders(plant: ExcitedLine, name: str, vibration: Vibration) -> records.OrderCurves:
    torques = vibration.by_order[plant.line.springs[name]].max(axis=0).T / plant.line.spring_ratios[name]
    kept = np.argsort(-torques.max(axis=1), kind="stable")[:_ORDERS_KEPT]
    return records.OrderCurves(names=tuple(plant.orders[index].name for index in kept), torques=torques[kept])


def _input_warnings(line: Line, parts: list[_RatedSpring]) -> Iterator[str]:
    if not (line.damping_torques.any() or line.dashpots or line.modal_damping or line.archer_number):
        yield "The shaftline has no damping but the water's, so its resonance peaks are too high. Give it its damping."
    for part in parts:
        if part.steel and not any(section.outer_diameter for section in part.spring.sections):
            yield f"{part.spring.name!r} has a tensile_strength but no outer_diameter, so its stress is not checked."


def _limit_warnings(response: records.OpenWaterResponse) -> Iterator[str]:
    for condition in response.conditions:
        when = f"Open water, {condition.name}:"
        for shaft in condition.stresses:
            if shaft.status.startswith("above"):
                yield f"{when} the stress in {shaft_label(shaft, condition)!r} is {shaft.status}."
        if condition.barred_ranges:
            too_high = condition.barred_ranges[-1][1] > limits.HIGHEST_BARRED_RATIO * response.nominal_speed
            remark = " No range may be barred above 80 % of nominal speed." * (too_high and not condition.misfiring)
            yield f"{when} bar {show_ranges(condition.barred_ranges)} of propeller speed.{remark}"
    for name, misfiring in product(response.conditions[0].couplings, (False, True)):
        loads = [one.couplings[name] for one in response.conditions if one.misfiring == misfiring]
        if ranges := limits.merge_ranges(one for load in loads for one in load.overloaded_ranges):
            when = f"Open water, {'misfiring' if misfiring else 'normal'}:"
            yield f"{when} {name!r} passes its permissible torque or heat at {show_ranges(tuple(ranges))}."
    for gear, speeds in response.conditions[0].gear_hammer.items():
        yield f"Open water, normal: the torque reverses at the {gear} at {show_ranges(speeds)}; the teeth may hammer."
