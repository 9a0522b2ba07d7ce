"""The Finnish-Swedish minimum power, at the upper and lower ice waterlines."""

import dataclasses
import math

from icemill.cases.assembly.given import given
from icemill.cases.assembly.power import power_keys, rated_power
from icemill.cases.assembly.rules import has_controllable_pitch, read_stated_class
from icemill.rules.minimum_power import (
    MOST_PROPELLERS,
    Waterline,
    channel_resistance,
    has_consolidated_layer,
    minimum_power,
)
from icemill.rules.working import Given
from icemill.studies.loads.ledger import Ledger

_POWER = "Minimum power of the ship"


def add_minimum_power(ledger: Ledger) -> None:
    """The channel resistances and the power. They keep the ship's own class, even if its plant is designed as IA."""
    inputs = ledger.inputs
    _add_resistance(ledger, "upper", ship="ship", bow="hull")
    _add_resistance(ledger, "lower", ship="hull.lower", bow="hull.lower")
    if (inputs.case.ship.propellers or 0) > MOST_PROPELLERS:
        ledger.refuse("minimum_power", _POWER, "the rule covers ships with one to three propellers")
        return
    electric = inputs.case.drive.kind == "electric"
    needs = (
        *ledger.lacks("ship", "propellers"),
        *ledger.lacks("propeller", "diameter", *(() if electric else ("pitch_control",))),
    )
    both = inputs.given("hull.lower")
    waterlines = ("r_ch_upper", "r_ch_lower") if both else ("r_ch_upper",)
    if not ledger.ready("minimum_power", _POWER, needs, after=waterlines):
        return
    power = minimum_power(
        read_stated_class(inputs),
        [ledger[key] for key in waterlines],
        diameter=given(inputs, "propeller.diameter"),
        propellers=inputs.integer("ship.propellers"),
        flexible_drive=inputs.text("drive.kind") == "electric" or has_controllable_pitch(inputs),
    )
    if not both:
        note = "The minimum power is that of the upper ice waterline alone. The lower one may need more"
        inputs.warn(f"{note}: give hull.lower.")
        power = dataclasses.replace(power, notes=(f"{note}.",))
    ledger.loads["minimum_power"] = power
    _compare_with_installed(ledger)


def _add_resistance(ledger: Ledger, which: str, *, ship: str, bow: str) -> None:
    inputs, ice_class = ledger.inputs, read_stated_class(ledger.inputs)
    body, shape = ["draught", "parallel_length"], ["bow_waterplane_area", "bow_rake", "waterline_angle"]
    stem: dict[str, Given] = {}
    if has_consolidated_layer(ice_class):
        shape.append("bow_length")
        if inputs.flag("hull.bulb"):
            stem["stem_angle"] = Given(math.pi / 2, "hull.bulb")
        else:
            shape.append("stem_angle")
    needs = (*ledger.lacks("ship", "length", "breadth"), *ledger.lacks(ship, *body), *ledger.lacks(bow, *shape))
    key, name = f"r_ch_{which}", f"Channel resistance at the {which} ice waterline"
    if ledger.ready(key, name, needs):
        waterline = Waterline(**ledger.numbers(ship, *body), **ledger.numbers(bow, *shape), **stem)
        resistance = channel_resistance(ice_class, waterline, **ledger.numbers("ship", "length", "breadth"))
        ledger.loads[key] = dataclasses.replace(resistance, name=name)


def _compare_with_installed(ledger: Ledger) -> None:
    inputs = ledger.inputs
    if inputs.missing(*power_keys(inputs)):
        return
    installed, least = rated_power(inputs) * inputs.integer("ship.propellers"), ledger["minimum_power"]
    if installed < least:
        inputs.warn(
            f"drive.power: the ship's {installed / 1e3:.0f} kW is less than the {least / 1e3:.0f} kW "
            f"that {read_stated_class(inputs).name} requires."
        )
