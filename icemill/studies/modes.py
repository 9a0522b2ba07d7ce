"""Natural frequencies, mode shapes and critical speeds of a shaftline."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from icemill.cases.assembly.engine import engine_name, read_firing
from icemill.cases.assembly.rules import read_rule_bollard_speed
from icemill.cases.assembly.shaftline import drive_tables, driven_mass, read_shaftline
from icemill.cases.assembly.vibration import read_speed_range
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema.case import Case
from icemill.dynamics.structure import modes
from icemill.dynamics.structure.line import RESOLVED_FREQUENCY, Line, refer
from icemill.models.diesel import Cylinder, firing_phases
from icemill.models.numeric import Array
from icemill.models.shaftline import Shaftline, Spring
from icemill.results import modes as records
from icemill.rules.propeller_loads import RESONANCE_MARGIN
from icemill.studies.basis import basis_of

# An engine order is a main one where this share of the cylinders' torque adds up.
_MAIN_SHARE = 0.3
# An order, and for an engine's its vector sum in every mode.
_Order = tuple[records.ExcitationOrder, Array | None]


def find_modes(case: Case) -> records.ModesResult:
    """Find the natural frequencies, mode shapes and critical speeds of the case's shaftline.

    Args:
        case: With a shaftline. Critical speeds need a nominal speed too, and the propeller's blades or an engine.

    Returns:
        Every undamped frequency in Hz, the lowest modes in full, and the critical speeds in rad/s at the propeller.

    Raises:
        CaseError: If the line is incomplete or has no mode. It names the key and the remedy.
    """
    inputs = Inputs(case)
    shaftline = read_shaftline(inputs)
    line = refer(shaftline)
    frequencies = modes.natural_frequencies(line)
    if not len(frequencies):
        remedy = "the line has no mode, as that needs a spring with inertia on both sides; add a spring or an inertia"
        raise inputs.fault(KEY.shaftline.spring, remedy)
    pairs = zip_longest(modes.undamped_modes(line, modes.MODES_IN_FULL), modes.damped_modes(line))
    shapes = tuple(_shape(shaftline, line, number, *pair) for number, pair in enumerate(pairs, 1))
    masses, campbell = _masses(inputs, shaftline), _campbell(inputs, line)
    if viscous := [repr(spring.name) for spring in shaftline.springs if spring.stiffness == 0.0]:
        inputs.warn(
            f"The ring of a viscous damper ({', '.join(viscous)}) takes no part in the undamped modes. The damped "
            "frequencies include it, and the critical speeds are taken from those."
        )
    if campbell and (progressive := [repr(spring.name) for spring in shaftline.springs if spring.curve]):
        inputs.warn(
            f"A progressive coupling ({', '.join(progressive)}) has one stiffness here, so at part load the critical "
            "speeds differ from those shown. `icemill torsion` follows its curve."
        )
    return records.ModesResult(
        basis=basis_of(inputs),
        warnings=inputs.warnings,
        frequencies=frequencies,
        resolved_up_to=RESOLVED_FREQUENCY if any(spring.inertia for spring in shaftline.springs) else None,
        modes=shapes,
        masses=masses,
        springs=tuple(_spring(spring, shaftline.speed_ratios[spring.source]) for spring in shaftline.springs),
        gears=tuple(records.GearRow(name=gear.name, **vars(gear)) for gear in shaftline.gears),
        propeller=shaftline.propeller,
        total_inertia=shaftline.total_inertia,
        campbell=campbell,
    )


def _shape(
    shaftline: Shaftline, line: Line, number: int, mode: modes.Mode, damped: modes.DampedMode | None
) -> records.ModeShape:
    along = {}
    for name, indices in line.springs.items():
        if len(indices) > 1:
            nodes = [line.segments[indices[0]].source, *(line.segments[index].target for index in indices)]
            along[name] = np.array([modes.flexibility_shares(line, name), mode.shape[nodes]])
    most_strained = max(mode.strain_shares, key=lambda name: round(mode.strain_shares[name], 9))
    return records.ModeShape(
        number=number,
        frequency=mode.frequency,
        damped_frequency=damped.frequency if damped else None,
        damping_ratio=damped.ratio if damped else None,
        amplitudes=mode.shape[[line.nodes[mass.name] for mass in shaftline.masses]],
        along=along,
        nodes=tuple(records.ModeNode(spring=node.spring, position=node.position) for node in mode.nodes),
        most_strained=most_strained,
        strain_share=mode.strain_shares[most_strained],
    )


def _masses(inputs: Inputs, shaftline: Shaftline) -> tuple[records.MassRow, ...]:
    roles = {take_off.mass: "take-off" for take_off in shaftline.take_offs}
    for table in drive_tables(inputs):
        firing = read_firing(inputs, table)
        roles |= {cylinder.mass: "cylinder" for cylinder in (firing.cylinders if firing else ())}
        roles[driven_mass(inputs, table)] = "drive"
    roles[shaftline.propeller] = "propeller"
    return tuple(
        records.MassRow(
            name=mass.name,
            inertia=mass.inertia,
            damping=mass.damping,
            damping_ratio=mass.damping_ratio,
            role=roles.get(mass.name, ""),
            speed_ratio=shaftline.speed_ratios[mass.name],
            referred_inertia=mass.inertia * shaftline.speed_ratios[mass.name] ** 2,
        )
        for mass in shaftline.masses
    )


def _spring(spring: Spring, ratio: float) -> records.SpringRow:
    weakest = min(spring.sections, key=lambda section: section.section_modulus or np.inf)
    return records.SpringRow(
        name=spring.name,
        source=spring.source,
        target=spring.target,
        role=spring.role,
        stiffness=spring.stiffness,
        inertia=spring.inertia,
        damping=spring.damping,
        damping_ratio=spring.damping_ratio,
        speed_ratio=ratio,
        referred_stiffness=spring.stiffness * ratio**2,
        outer_diameter=weakest.outer_diameter,
        inner_diameter=weakest.inner_diameter if weakest.outer_diameter else None,
    )


def _campbell(inputs: Inputs, line: Line) -> records.Campbell | None:
    if inputs.missing(KEY.propeller.nominal_speed) or not (orders := list(_orders(inputs, line))):
        return None
    nominal = inputs.need(KEY.propeller.nominal_speed)
    operating, band = (read_speed_range(inputs)[0], nominal), _band(inputs, nominal)
    highest = max((1 + RESONANCE_MARGIN) * nominal, band[1])
    frequencies = modes.resonant_frequencies(line)
    criticals = [
        records.CriticalSpeed(
            mode=index + 1,
            source=order.source,
            order=order.order,
            main=order.main,
            speed=speed,
            vector_sum=None if sums is None else float(sums[index]),
            in_operating_range=operating[0] <= speed <= operating[1],
            in_band=band[0] <= speed <= band[1],
        )
        for order, sums in orders
        for index, speed in enumerate((2.0 * np.pi * frequencies / order.referred).tolist())
        if speed <= highest
    ]
    return records.Campbell(
        operating_range=operating,
        band=band,
        highest_speed=highest,
        frequencies=frequencies,
        orders=tuple(order for order, _ in orders),
        critical_speeds=tuple(sorted(criticals, key=lambda critical: critical.speed)),
    )


def _band(inputs: Inputs, nominal: float) -> tuple[float, float]:
    stated = either(KEY.propeller.bollard_speed, KEY.propeller.pitch_control)
    if inputs.case.drive.kind == "diesel" and inputs.missing(stated):
        inputs.warn("The ±20 % band is drawn about the nominal speed. Give propeller.bollard_speed or pitch_control.")
        bollard = nominal
    else:
        bollard = float(read_rule_bollard_speed(inputs))
    return bollard - RESONANCE_MARGIN * nominal, bollard + RESONANCE_MARGIN * nominal


def _orders(inputs: Inputs, line: Line) -> Iterator[_Order]:
    if not inputs.missing(KEY.propeller.blades):
        # Milling case 3 strikes twice to a blade, so its second harmonic is four times the blade order.
        for order in (float(inputs.need(KEY.propeller.blades) * multiple) for multiple in (1, 2, 4)):
            yield records.ExcitationOrder(source="propeller", order=order, referred=order, main=True), None
    for table in drive_tables(inputs):
        if firing := read_firing(inputs, table):
            yield from _engine_orders(line, engine_name(table), firing.orders, firing.cylinders)


def _engine_orders(line: Line, source: str, orders: Array, cylinders: tuple[Cylinder, ...]) -> Iterator[_Order]:
    shapes, ratio = line.natural_modes[1], line.speed_ratios[cylinders[0].mass]
    amplitudes = (shapes / np.abs(shapes).max(axis=0))[[line.nodes[cylinder.mass] for cylinder in cylinders]]
    for order, phases in zip(orders.tolist(), firing_phases(orders, cylinders), strict=True):
        main, vector_sums = bool(abs(phases.mean()) > _MAIN_SHARE), np.abs(phases @ amplitudes)
        yield records.ExcitationOrder(source=source, order=order, referred=order * ratio, main=main), vector_sums
