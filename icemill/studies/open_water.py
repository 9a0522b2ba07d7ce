"""Steady vibration in open water over the speed range: stresses, coupling loads and barred speed ranges."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.assembly.vibration import (
    ShaftSteel,
    has_stress_limits,
    read_harmonic_plant,
    read_shaft_steel,
    read_speed_range,
)
from icemill.cases.inputs import Inputs
from icemill.dynamics.frequency.harmonic_plant import HarmonicPlant, Vibration, steady_vibration
from icemill.dynamics.frequency.harmonic_speeds import critical_speeds, resolve_peaks
from icemill.models.numeric import Array
from icemill.models.shaftline import Spring
from icemill.results.open_water import (
    Condition,
    CouplingLoad,
    OpenWaterResponse,
    OrderCurves,
    ShaftStress,
    SpeedRanges,
    SpringVibration,
)
from icemill.rules import vibration_limits as limits
from icemill.studies.open_water_findings import findings

_ORDERS_KEPT = 5


class _Running(NamedTuple):
    name: str
    misfiring: bool
    zero_pitch: bool
    torque_share: float


class _Part(NamedTuple):
    """A spring with its limits."""

    spring: Spring
    steel: ShaftSteel | None
    permissible_torque: float | None
    permissible_heat: float | None


def open_water_response(inputs: Inputs) -> OpenWaterResponse:
    """In normal running; for a diesel with a cylinder misfiring too; and for a controllable propeller at zero pitch."""
    plant = read_harmonic_plant(inputs)
    runnings, parts = _runnings(inputs, plant), _parts(inputs)
    speeds, vibrations = _sweep(plant, runnings, *read_speed_range(inputs))
    response = OpenWaterResponse(
        speeds=speeds,
        nominal_speed=plant.nominal_speed,
        conditions=tuple(_condition(plant, parts, speeds, *pair) for pair in zip(runnings, vibrations, strict=True)),
        orders={name: _largest_orders(plant, name, vibrations[0]) for name in plant.line.springs},
        excitation={engine.name: engine.gas.source for _, engine in plant.diesels},
        unchecked=tuple(
            part.spring.name
            for index, part in enumerate(parts)
            if has_stress_limits(inputs, index) and not (part.steel and part.spring.sections[0].outer_diameter)
        ),
    )
    for warning in (*_input_cautions(plant, parts), *findings(response)):
        inputs.warn(warning)
    return response


def _runnings(inputs: Inputs, plant: HarmonicPlant) -> list[_Running]:
    runnings = [_Running("normal", False, False, 1.0)]
    if plant.diesels:
        runnings.append(_Running("misfiring", True, False, 1.0))
    if inputs.optional_text("propeller.pitch_control") == "controllable":
        share = inputs.number("torsion.vibration.zero_pitch_torque")
        runnings += [_Running(f"{one.name}, zero pitch", one.misfiring, True, share) for one in runnings]
    return runnings


def _parts(inputs: Inputs) -> list[_Part]:
    line = read_shaftline(inputs)
    return [
        _Part(
            spring,
            read_shaft_steel(inputs, index, at_propeller=line.propeller in (spring.source, spring.target)),
            inputs.optional_number(f"shaftline.spring.{index}.permissible_vibratory_torque"),
            inputs.optional_number(f"shaftline.spring.{index}.permissible_heat_loss"),
        )
        for index, spring in enumerate(line.springs)
    ]


def _sweep(
    plant: HarmonicPlant, runnings: list[_Running], lowest: float, highest: float
) -> tuple[Array, list[Vibration]]:
    """Speeds that resolve every peak, and each running's vibration at them."""
    tried: list[Array] = []
    found: list[list[Vibration]] = []

    def curves_at(speeds: Array) -> Array:
        torque = plant.open_water_torque(speeds)
        tried.append(speeds)
        found.append(
            [steady_vibration(plant, speeds, torque * r.torque_share, misfiring=r.misfiring) for r in runnings]
        )
        return np.vstack([curve for one in found[-1] for curve in (one.total, one.heat)])

    criticals = critical_speeds(plant.line, [order.referred for order in plant.orders], lowest, highest)
    corners = plant.nominal_speed * np.array([limits.HIGHEST_BARRED_RATIO, 0.9, 1.0])
    speeds, _ = resolve_peaks(curves_at, lowest, highest, np.concatenate([criticals, corners]))
    order = np.argsort(np.concatenate(tried))
    return speeds, [Vibration.joined(pieces, order) for pieces in zip(*found, strict=True)]


def _condition(
    plant: HarmonicPlant, parts: list[_Part], speeds: Array, running: _Running, vibration: Vibration
) -> Condition:
    stresses = tuple(stress for part in parts for stress in _stresses(plant, part, speeds, vibration))
    mean = np.abs(plant.mean_torques(plant.open_water_torque(speeds) * running.torque_share))
    hammer = {gear: _above(speeds, vibration.total[row], mean[row]) for gear, row in plant.line.meshes.items()}
    return Condition(
        name=running.name,
        misfiring=running.misfiring,
        zero_pitch=running.zero_pitch,
        springs={name: _spring(plant, name, speeds, vibration) for name in plant.line.springs},
        stresses=stresses,
        couplings={
            part.spring.name: _coupling(plant, part, speeds, vibration)
            for part in parts
            if part.spring.role != "shaft" or part.permissible_torque or part.permissible_heat
        },
        barred_ranges=tuple(limits.merge_ranges(one for stress in stresses for one in stress.barred_ranges)),
        gear_hammer={gear: ranges for gear, ranges in hammer.items() if ranges},
    )


def _spring(plant: HarmonicPlant, name: str, speeds: Array, vibration: Vibration) -> SpringVibration:
    rows = plant.line.springs[name]
    ratio, torque = plant.line.segments[rows[0]].speed_ratio, vibration.elastic[rows].max(axis=0)
    # A viscous damper has no elastic torque, so its damping torque tells where it works hardest.
    load = (vibration.elastic if torque.any() else vibration.total)[rows]
    row, column = np.unravel_index(load.argmax(), load.shape)
    cylinder = vibration.cylinder[rows[row], column]
    return SpringVibration(
        torque=torque / ratio,
        peak=float(torque.max()) / ratio,
        peak_speed=float(speeds[column]),
        speed_ratio=ratio,
        misfiring_cylinder=plant.cylinder_names[cylinder] if cylinder >= 0 else None,
    )


def _stresses(plant: HarmonicPlant, part: _Part, speeds: Array, vibration: Vibration) -> Iterator[ShaftStress]:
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
        shaft = ShaftStress(
            spring=part.spring.name,
            diameter=diameter,
            stress=stress,
            peak=float(stress.max()),
            peak_speed=float(speeds[stress.argmax()]),
        )
        yield shaft if part.steel is None else _judged(shaft, part.steel, speeds, plant.nominal_speed)


def _judged(shaft: ShaftStress, steel: ShaftSteel, speeds: Array, nominal_speed: float) -> ShaftStress:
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


def _coupling(plant: HarmonicPlant, part: _Part, speeds: Array, vibration: Vibration) -> CouplingLoad:
    rows = plant.line.springs[part.spring.name]
    torque = vibration.total[rows].max(axis=0) / plant.line.segments[rows[0]].speed_ratio
    heat = vibration.heat[rows].sum(axis=0)
    utilisation = np.maximum(torque / (part.permissible_torque or np.inf), heat / (part.permissible_heat or np.inf))
    return CouplingLoad(
        torque=torque,
        heat=heat,
        peak_torque=float(torque.max()),
        peak_heat=float(heat.max()),
        permissible_torque=part.permissible_torque,
        permissible_heat=part.permissible_heat,
        overloaded_ranges=_above(speeds, utilisation, np.ones(len(speeds))),
    )


def _above(speeds: Array, values: Array, limit: Array) -> SpeedRanges:
    return tuple(limits.exceeded_ranges(speeds, values, limit))


def _largest_orders(plant: HarmonicPlant, name: str, vibration: Vibration) -> OrderCurves:
    rows = plant.line.springs[name]
    torques = vibration.by_order[rows].max(axis=0).T / plant.line.segments[rows[0]].speed_ratio
    kept = np.argsort(-torques.max(axis=1), kind="stable")[:_ORDERS_KEPT]
    return OrderCurves(names=tuple(plant.orders[index].name for index in kept), torques=torques[kept])


def _input_cautions(plant: HarmonicPlant, parts: list[_Part]) -> Iterator[str]:
    line = plant.line
    if not (line.segment_damping().any() or line.dashpots or line.modal_damping or line.archer_number):
        yield "The shaftline has no damping but the water's, so its resonance peaks are too high. Give it its damping."
    for part in parts:
        if part.steel and not any(section.outer_diameter for section in part.spring.sections):
            yield f"{part.spring.name!r} has a tensile_strength but no outer_diameter, so its stress is not checked."
