"""Each load can be redone from its printed working, or names the key that it lacks."""

import math
import re

import pytest
from pytest import approx

from icemill.studies.loads import design_loads
from tests.studies.loads.pod import BALTIC, NOZZLE, POD, loads, number_put


def _redo(formula, known):
    """Evaluate a printed formula as a surveyor would, with angles in degrees."""
    names = {symbol: f"v{index}" for index, symbol in enumerate(known)}
    text = re.sub(r"[^\W\d](?:\w|\.\d)*", lambda word: names.get(word[0], word[0]), formula.partition(" = ")[2])
    for printed, python in {"·": "*", "−": "-", "^": "**", "√": "sqrt"}.items():
        text = text.replace(printed, python)
    scope = {f.__name__: lambda angle, f=f: f(math.radians(angle)) for f in (math.sin, math.cos, math.tan)}
    scope |= {"sqrt": math.sqrt, "π": math.pi, "atan": lambda ratio: math.degrees(math.atan(ratio))}
    return eval(text, scope | {names[symbol]: number for symbol, number in known.items()})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "rules.ice_class": "PC1",
            "rules.icebreaker": True,
            "propeller.bollard_thrust": None,
            "ship.open_water_speed": "15 kn",
        },
        {
            "rules.ice_class": "PC6",
            "hull.bulb": True,
            "propeller.pitch_control": "controllable",
            "propeller.depth": "8 m",
        },
        NOZZLE | {"thruster.pushes_and_pulls": True, "thruster.side_area": "60 m^2", "propeller.depth": "4 m"},
        NOZZLE | {"rules.ice_class": "IC", "propeller.depth": "12 m"},
        BALTIC,
    ],
)
def test_every_printed_line_gives_the_number_printed_beside_it(changes):
    workings = [working for _, working in loads(changes).workings()]
    assert len(workings) > 30
    for working in workings:
        known = {term.symbol: term.number for term in working.terms}
        assert len(known) == len(working.terms), f"a symbol stands twice in {working}"
        for line in (*working.steps, working):
            assert _redo(line.formula, known) == approx(line.number, rel=1e-12), str(working)
            known[line.symbol] = line.number


@pytest.mark.parametrize("changes", [{}, NOZZLE, BALTIC], ids=["polar", "ducted", "baltic"])
def test_without_any_one_key_a_load_is_computed_or_names_that_key(changes):
    whole = POD.with_values(changes)
    complete = design_loads(whole)
    expected = len(list(complete.workings()))
    keys = {re.sub(r"(sections|bow_parts|equipment)\..*", r"\1", key) for key in whole.resolved()}
    for key in sorted(keys - {"rules.ice_class", "hull.equipment", "propeller.azimuthing", "propeller.ducted"}):
        result = design_loads(whole.with_values({key: None}))
        assert all(key in load.why for load in result.not_computed.values()), key
        assert len(list(result.workings())) >= expected or result.not_computed, key


def test_defaults_are_marked_in_the_working_and_listed():
    result = loads({"drive.kind": "diesel"})
    speed = number_put(result.loads["q_max"], "n")
    assert (speed.number, speed.key, speed.default) == (approx(0.85 * 2.25), "propeller.bollard_speed", True)
    assert not number_put(result.loads["q_max"], "D").default
    assert "0.85 of the nominal speed" in {d.key: d.why for d in result.basis.defaults}["propeller.bollard_speed"]
