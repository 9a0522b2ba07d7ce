"""The rules' frequency-domain method for the peak torque in ice, and their simplified formula.

    Q_peak = Q_emax + Q_vib + C₀ Q_max I/I_t + the amplitudes of both ice orders

Sources: NR584 Sec 3, 2.6.4 and 2.6.5; UR I3 5.6.3.2, 5.6.4 and eq. 38; FSICR 6.5.3.3 and 6.5.3.4.2.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icemill.cases import schema
from icemill.cases.assembly import rules as assembly
from icemill.cases.assembly.propulsion import bollard_keys, read_at_bollard
from icemill.cases.assembly.shaftline import drive_tables
from icemill.cases.assembly.vibration import behind_coupling, read_excited_line, read_speed_range, vibration_keys
from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics.frequency.resonances import critical_speeds, resolve_peaks, resonances, torque_before_ice
from icemill.dynamics.frequency.response import driven_nodes
from icemill.dynamics.frequency.vibration import ExcitedLine, steady_vibration
from icemill.dynamics.propulsion import Envelope, Propulsion, largest_torque
from icemill.models.drive import Drive
from icemill.models.milling import RULE_CASES
from icemill.models.numeric import Array
from icemill.results.torsion import IceResponse, SpringIceResponse
from icemill.rules import propeller_loads
from icemill.rules.classes import IceClass
from icemill.rules.propeller_loads import RESONANCE_MARGIN, IceHarmonics, resonance_band, rule_harmonics
from icemill.rules.working import Working
from icemill.views.units import number, show


@dataclass(frozen=True, eq=False)
class _PeakTorque:
    """The terms of the sum, referred to propeller speed, with a row to each segment."""

    inputs: Inputs
    plant: ExcitedLine
    propulsion: Propulsion
    ice_class: IceClass
    cases: tuple[IceHarmonics, ...]

    @cached_property
    def orders(self) -> Array:
        return np.unique([case.orders for case in self.cases])

    @cached_property
    def engine_side_inertia(self) -> Array:
        return np.abs(self.plant.line.transmission @ self.plant.line.inertia)

    @cached_property
    def engine_torque(self) -> Array:
        """Q_emax over all speeds."""
        return self._carried(_largest_torques(self.inputs, self.propulsion))

    def engine_torque_at(self, speeds: Array) -> Array:
        """Q_emax as [segment, speed]. UR I3 eq. 38 reads an engine's curve at each speed; the FSICR takes its peak."""
        curves = [
            envelope
            if drive.torque_table and drive.kind != "electric" and not self.inputs.given(keys.peak_torque)
            else None
            for keys, drive, envelope in _drives(self.inputs, self.propulsion)
        ]
        if not (self.ice_class.rules.polar and any(curves)):
            return self.engine_torque[:, None]
        peaks = list(zip(curves, _largest_torques(self.inputs, self.propulsion), strict=True))
        torques = ([curve.torque(speed) if curve else peak for curve, peak in peaks] for speed in speeds.tolist())
        return np.transpose([self._carried(of_drives) for of_drives in torques])

    def _carried(self, largest: list[float]) -> Array:
        """Choice: take-offs do not relieve the main line, and their own branches carry their torque."""
        line = self.plant.line
        driven = sum(
            driven_nodes(line, drive) * torque for drive, torque in zip(self.plant.drives, largest, strict=True)
        )
        drawn = np.array([line.take_offs.get(node, 0.0) for node in range(len(line.inertia))])
        fed = np.abs(line.transmission @ driven)
        return np.where(fed > 0.0, fed, np.abs(line.transmission @ drawn))

    def terms(self, speeds: Array) -> Array:
        """Q_emax, Q_vib, the mean ice torque and the ice amplitude, as [term, segment, case, speed]."""
        plant, line = self.plant, self.plant.line
        vibratory = steady_vibration(plant, speeds, plant.open_water_torque(speeds), misfiring=False).elastic
        absorbed = np.array([torque_before_ice(self.propulsion, speed) for speed in speeds.tolist()])
        response = plant.response(self.orders, [line.propeller], speeds, absorbed)
        gains = np.abs(response.elastic_torques).reshape(len(line.segments), len(speeds), len(self.orders))
        amplitudes = [
            gains[..., np.searchsorted(self.orders, case.orders)] @ np.abs(case.harmonics) for case in self.cases
        ]
        means = np.outer(self.engine_side_inertia / line.inertia.sum(), [case.mean for case in self.cases])
        if self.ice_class.rules.polar:
            q_max = np.full(len(speeds), assembly.read_max_ice_torque(self.inputs).value)
        else:
            q_max = np.array([assembly.read_max_ice_torque(self.inputs, speed).value for speed in speeds.tolist()])
        terms = self.engine_torque_at(speeds)[:, None], vibratory[:, None], means[..., None] * q_max
        return np.array(np.broadcast_arrays(*terms, np.stack(amplitudes, axis=1) * q_max))


def ice_response(inputs: Inputs) -> IceResponse:
    """Every spring's peak torque by both methods, over the operating range and the four milling cases."""
    inputs.require(*vibration_keys(inputs), *bollard_keys(inputs), *assembly.ice_torque_keys(inputs))
    plant, ice_class = read_excited_line(inputs), assembly.read_ice_class(inputs)
    try:
        cases = [rule_harmonics(plant.blades, case, finnish_swedish=not ice_class.rules.polar) for case in RULE_CASES]
    except ValueError as error:
        raise inputs.fault(KEY.propeller.blades, f"{error}; agree the excitation with the class society") from None
    method = _PeakTorque(inputs, plant, read_at_bollard(inputs), ice_class, tuple(cases))
    slowest, fastest = read_speed_range(inputs)
    # Ice drags the speed down, also on a plant that runs at one speed in open water.
    speeds, terms = _sweep(method, min(slowest, plant.nominal_speed / 2), fastest)

    bollard = assembly.read_rule_bollard_speed(inputs)
    # With no stated operating range, any low speed may be run at.
    lowest = inputs.read.torsion.vibration.lowest_speed or 0.0
    band = resonance_band(ice_class, nominal_speed=plant.nominal_speed, bollard_speed=bollard, lowest_speed=lowest)
    in_band = tuple(speed for speed, _ in resonances(method.propulsion, plant.blades, band[1]) if speed > band[0])
    vibratory = _two_stroke_vibration(method, speeds, terms[1, :, 0], bollard)
    return IceResponse(
        speeds=speeds,
        nominal_speed=plant.nominal_speed,
        springs={name: _spring(method, name, speeds, terms, vibratory) for name in plant.line.springs},
        resonance_band=band,
        resonances=in_band,
        simplified_allowed=not in_band,
        simplified_reason=_reason(in_band, band),
    )


def _sweep(method: _PeakTorque, lowest: float, highest: float) -> tuple[Array, Array]:
    def curves_at(speeds: Array) -> Array:
        return method.terms(speeds).reshape(-1, len(speeds))

    orders = [*method.orders, *(order.referred for order in method.plant.orders)]
    speeds, curves = resolve_peaks(curves_at, lowest, highest, critical_speeds(method.plant.line, orders))
    return speeds, curves.reshape(4, len(method.plant.line.segments), len(method.cases), len(speeds))


def _drives(inputs: Inputs, propulsion: Propulsion) -> Iterator[tuple[schema.Drive, Drive, Envelope]]:
    return zip(drive_tables(inputs), propulsion.drives, propulsion.envelopes, strict=True)


def _largest_torques(inputs: Inputs, propulsion: Propulsion) -> list[float]:
    """Each drive's Q_emax, referred."""
    torques, nominal_speed = [], inputs.need(KEY.propeller.nominal_speed)
    for table, drive, envelope in _drives(inputs, propulsion):
        nominal, ratio = drive.power / nominal_speed, propulsion.line.speed_ratios[drive.mass]
        if drive.kind == "electric":
            usual, why = largest_torque([envelope]) or nominal, "the motor's peak torque"
        elif drive.torque_table:
            usual, why = max(envelope.torques), "from the torque curve"
        else:
            diesel = drive.kind == "diesel"
            controllable = diesel and assembly.has_controllable_pitch(inputs)
            usual = propeller_loads.assumed_engine_torque(nominal, controllable_pitch=controllable, diesel=diesel)
            why = f"the rules' {usual / nominal:g} of the nominal torque"
        torques.append(ratio * inputs.need(table.peak_torque, usual / ratio, why))
    return torques


def _two_stroke_vibration(method: _PeakTorque, speeds: Array, vibratory: Array, bollard: float) -> Array | None:
    """Q_vib, for a two-stroke with no flexible coupling. Choice: the largest in the ±20 % band about bollard speed."""
    two_strokes = [drive.mass for drive, engine in method.plant.diesels if engine.strokes == 2]
    if all(behind_coupling(method.inputs, method.plant.line, mass) for mass in two_strokes):
        return None
    distance = np.abs(speeds - bollard)
    near = distance <= max(RESONANCE_MARGIN * method.plant.nominal_speed, distance.min())
    return np.asarray(vibratory[:, near].max(axis=1))


def _simplified(method: _PeakTorque, name: str, vibratory: Array | None) -> Working:
    line = method.plant.line
    ratio, q_max = line.spring_ratios[name], assembly.read_max_ice_torque(method.inputs).value
    workings = (
        propeller_loads.response_torque(
            method.ice_class,
            engine_torque=float(method.engine_torque[row]) / ratio,
            ice_torque=q_max / ratio,
            engine_side_inertia=float(method.engine_side_inertia[row]) / ratio**2,
            total_inertia=float(line.inertia.sum()) / ratio**2,
            vibratory_torque=None if vibratory is None else float(vibratory[row]) / ratio,
        )
        for row in line.springs[name]
    )
    return max(workings, key=float)


def _spring(method: _PeakTorque, name: str, speeds: Array, terms: Array, q_vib: Array | None) -> SpringIceResponse:
    ratio, working = method.plant.line.spring_ratios[name], _simplified(method, name, q_vib)
    own = terms[:, method.plant.line.springs[name]] / ratio
    peaks = own.sum(axis=0)
    row, case, column = np.unravel_index(peaks.argmax(), peaks.shape)
    engine, vibratory, mean, amplitude = own[:, row, case, column].tolist()
    return SpringIceResponse(
        q_peak=float(peaks.max()),
        case=RULE_CASES[case],
        speed=float(speeds[column]),
        engine_torque=engine,
        vibratory_torque=vibratory,
        mean_ice_torque=mean,
        ice_amplitude=amplitude,
        curves=peaks.max(axis=0),
        speed_ratio=ratio,
        simplified=working.value,
        working=working,
    )


def _reason(in_band: tuple[float, ...], band: tuple[float, float]) -> str:
    top = show(band[1], "rpm")
    where = f"between {number(band[0], 'rpm')} and {top}" if band[0] > 0.0 else f"below {top}"
    if not in_band:
        return f"no resonance of the first blade order lies {where}"
    speeds = ", ".join(dict.fromkeys(number(speed, "rpm") for speed in in_band))
    return f"the first blade order is in resonance {where}, at {speeds} rpm"
