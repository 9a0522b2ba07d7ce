"""The loads of a thruster's life, and the tables of magnification, as a case gives them."""

import bisect
import math
from dataclasses import replace

from icemill.cases.assembly.rules import has_controllable_pitch, load_count_keys, read_ice_class, read_load_count
from icemill.cases.inputs import Inputs
from icemill.cases.schema.fields import Figures
from icemill.rules.blade_forces import backward_force, forward_force
from icemill.rules.lifetime.magnification import SCENARIOS, Magnification
from icemill.rules.lifetime.population import Population, count_factor, lifetime_population
from icemill.rules.load_count import spectrum_shape

_TABLE = "spectrum.table"
_BLADE_KEYS = ("diameter", "hub_diameter", "area_ratio", "blades", "nominal_speed", "pitch_control")
_POD_KEYS = "thruster.pod_diameter|thruster.end_cap_radius"


def population_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_population` needs."""
    propeller = inputs.case.propeller
    keys = ["rules.ice_class", *(f"propeller.{name}" for name in _BLADE_KEYS)]
    keys += () if inputs.given("spectrum.total_loads") else load_count_keys(inputs)
    keys += () if propeller.pulling else (_POD_KEYS,)
    if inputs.given("spectrum.hits_per_block"):
        keys += () if propeller.pulling else ("thruster.pod_diameter",)
        keys += ("thruster.nozzle_diameter",) if propeller.ducted else ()
    return tuple(keys)


def read_population(inputs: Inputs) -> Population:
    """The blade loads and body impacts of the ship's life."""
    inputs.require(*population_keys(inputs))
    ice_class, ducted = read_ice_class(inputs), inputs.flag("propeller.ducted")
    blades, factor = inputs.integer("propeller.blades"), _count_factor(inputs)
    total = inputs.optional_number("spectrum.total_loads")
    blade_loads = blades * read_load_count(inputs).value if total is None else total / factor
    diameter, area_ratio = inputs.number("propeller.diameter"), inputs.number("propeller.area_ratio")
    forward = forward_force(
        ice_class,
        diameter=diameter,
        hub_diameter=inputs.number("propeller.hub_diameter"),
        area_ratio=area_ratio,
        blades=blades,
        ducted=ducted,
    )
    backward = backward_force(
        ice_class,
        diameter=diameter,
        area_ratio=area_ratio,
        blades=blades,
        nominal_speed=inputs.number("propeller.nominal_speed"),
        controllable_pitch=has_controllable_pitch(inputs),
        ducted=ducted,
        icebreaker=inputs.flag("rules.icebreaker"),
    )
    radius = _struck_radius(inputs)
    try:
        return lifetime_population(
            ice_class,
            blades=blades,
            blade_loads=blade_loads,
            total_loads=total or factor * blade_loads,
            forward_force=forward.value,
            backward_force=backward.value,
            shape=spectrum_shape(ducted=ducted),
            radius=radius,
        )
    except ValueError as error:
        raise inputs.fault("spectrum.count_factor", f"found {factor:.10g}, with which {error}") from None


def read_scenarios(inputs: Inputs) -> tuple[dict[str, Magnification], str]:
    """The report's three tables and any of the user's, and the name of the one that leads the result."""
    table = inputs.optional_table(_TABLE)
    if table is None:
        chosen = inputs.text("spectrum.magnification", "typical", "a resonance at 70 % power")
        if chosen == "table":
            inputs.require(_TABLE)
        return dict(SCENARIOS), chosen
    try:
        own = _own_table(table)
    except ValueError as error:
        raise inputs.fault(_TABLE, str(error)) from None
    return {**SCENARIOS, "table": own}, inputs.text("spectrum.magnification", "table", "as the case has one")


def _own_table(table: Figures) -> Magnification:
    power, factors = table["power"], table["magnification"]
    if not math.isclose(power[-1], 1.0):
        raise ValueError(f'its last band reaches {100 * power[-1]:g} % power; it must reach "100 %", or 1')
    if "forward" in table or "backward" in table:
        if None in (*table.get("forward", (None,)), *table.get("backward", (None,))):
            raise ValueError("give the forward and the backward share in every row, or leave both columns out")
        return Magnification(power, table["forward"], table["backward"], factors)
    standard, edges = SCENARIOS["none"], [round(edge, 9) for edge in power]
    if odd := [edge for edge in edges if edge not in standard.power]:
        raise ValueError(
            f"a band ends at {100 * odd[0]:g} % power, but the report's shares of the loads come in steps of 10 %; "
            "end each band on such a step, or add forward and backward shares of your own"
        )
    return replace(standard, factors=tuple(factors[bisect.bisect_left(edges, band)] for band in standard.power))


def _struck_radius(inputs: Inputs) -> float:
    """R_c: the hub's radius, or the pod's if the unit pushes."""
    if inputs.flag("propeller.pulling"):
        return inputs.number("propeller.hub_diameter") / 2
    key = "thruster.end_cap_radius"
    pod = None if inputs.given(key) else inputs.number("thruster.pod_diameter") / 2
    return inputs.number(key, pod, "the pod's radius")


def _count_factor(inputs: Inputs) -> float:
    if not inputs.given("spectrum.hits_per_block"):
        return inputs.number("spectrum.count_factor")

    def disc(key: str) -> float:
        return math.pi / 4 * inputs.number(key) ** 2

    struck = disc("propeller.hub_diameter" if inputs.flag("propeller.pulling") else "thruster.pod_diameter")
    if inputs.flag("propeller.ducted"):
        ring = disc("thruster.nozzle_diameter") - disc("propeller.diameter")
        if ring <= 0.0:
            found = inputs.number("thruster.nozzle_diameter")
            raise inputs.fault(
                "thruster.nozzle_diameter", f"found {found:g} m; it must be more than propeller.diameter"
            )
        struck += ring
    swept = disc("propeller.diameter") - disc("propeller.hub_diameter")
    factor = count_factor(struck, swept, inputs.number("spectrum.hits_per_block"))
    return inputs.number("spectrum.count_factor", factor, "1 + A₁/(n_b A₂)")
