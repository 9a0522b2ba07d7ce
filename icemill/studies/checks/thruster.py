"""A thruster's vibration margin, its finite-element stresses and its slewing bearing."""

from collections.abc import Iterator

from icemill.cases.assembly.rules import read_rule_bollard_speed
from icemill.results.checks import Dimension, in_rule_unit
from icemill.rules import thruster_strength as strength
from icemill.rules.criteria import cite
from icemill.rules.margins import allowed_stress, factored
from icemill.rules.working import Given, Working
from icemill.studies.checks.part import IncompleteError, Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_most, lacking

BODY = "components.thruster"
_ICE_LOADS = ("ice", "blade failure")


def has_thruster(plant: Plant) -> bool:
    """A unit that does not turn takes the same ice loads on its body."""
    return plant.inputs.case.propeller.azimuthing or plant.inputs.given("thruster") or plant.inputs.given(BODY)


def thruster_checks(plant: Plant) -> Iterator[Item]:
    if not has_thruster(plant):
        return
    body = plant.components.thruster
    for index, mode in enumerate(body.mode):
        yield Item(mode.name, "vibration margin", "thruster", f"{BODY}.mode.{index}", _vibration)
    if not body.mode:
        yield Item("thruster", "vibration margin", "thruster", BODY, lacking(f"{BODY}.mode"))
    for index, entry in enumerate(body.stress):
        clause = "thruster" if entry.member == "body" and entry.load in _ICE_LOADS else "scantlings"
        subject, path = f"stress under {entry.load} load", f"{BODY}.stress.{index}"
        yield Item(entry.name, subject, clause, path, _stress, in_pyramid=entry.load == "blade failure")
    for load in _ICE_LOADS:
        if not any(entry.member == "body" and entry.load == load for entry in body.stress):
            work = lacking(f"{BODY}.stress", note=f'Add a stress with load = "{load}", from your finite-element model.')
            yield Item("thruster", f"stress under {load} load", "thruster", BODY, work, load == "blade failure")
    if plant.inputs.case.propeller.azimuthing:
        yield Item("slewing bearing", "capacity", "thruster", BODY, _slewing)


def _half_power_speed(body: Part) -> Given:
    if body.has("half_power_speed"):
        return body.number("half_power_speed")
    body.ready()
    speed = strength.half_power_speed(read_rule_bollard_speed(body.trail.inputs))
    return body.number("half_power_speed", speed, "Choice: ∛0.5 of the bollard speed")


def _vibration(mode: Part) -> Outcome:
    frequency, blades, highest = mode.number("frequency"), mode.propeller("blades"), mode.propeller("nominal_speed")
    lowest = _half_power_speed(mode.at(BODY))
    if lowest > highest:
        raise mode.trail.inputs.fault(lowest.key, "it is above propeller.nominal_speed; give the propeller's own speed")
    nearness = strength.resonance_nearness(
        frequency=frequency, blades=blades, lowest_speed=lowest, highest_speed=highest, rules=mode.rules
    )
    mode.ready()
    if nearness.value >= 1:
        load = strength.resonant_load(
            force=mode.blade_force(), magnification=mode.number("magnification"), blades=blades, rules=mode.rules
        )
        force = in_rule_unit(load.value, "kN")
        if not mode.has("resonant_stress"):
            mode.advise(
                f"Or give {mode.key('resonant_stress')}, the body's stress under a resonant load of {force} kN."
            )
        else:
            mode.note("The margin is not kept, so the body is checked under the resonant load.")
            allowed = _on_yield(mode.at(BODY), strength.NOMINAL_SAFETY)
            return at_most(mode.number("resonant_stress"), allowed, nearness, load)
    clear = strength.clear_frequencies(blades=blades, lowest_speed=lowest, highest_speed=highest)
    nearest = min(clear, key=lambda edge: abs(edge - frequency))
    just = Dimension(frequency.key, nearest, "Hz", at_most=nearest == clear[0])
    return Outcome(nearness.value, 1.0, "", "u ≤ 1", (nearness,), just)


def _on_yield(steel: Part, safety: float) -> Working:
    return allowed_stress(cite(steel.rules, "thruster"), "σ_0.2", steel.strength(), safety)


def _stress(entry: Part) -> Outcome:
    steel, load = entry.metal(BODY), entry.value("load")
    if entry.value("member") == "hull support":
        allowed = strength.hull_support_limit(
            yield_strength=steel.strength(), crash_stop_or_ice=load != "normal", mesh=entry.value("mesh")
        )
    elif load in _ICE_LOADS:
        peak = load == "blade failure" or entry.value("concentration")
        allowed = _on_yield(steel, strength.PEAK_SAFETY if peak else strength.NOMINAL_SAFETY)
    else:
        allowed = strength.primary_member_limit(
            yield_strength=steel.strength(),
            tensile_strength=steel.strength("tensile_strength"),
            crash_stop=load == "crash stop",
            mesh=entry.value("mesh"),
        )
    outcome = at_most(entry.number("stress"), allowed)
    return outcome.with_reserve() if load == "blade failure" else outcome


def _slewing(body: Part) -> Outcome:
    loads = body.plant.loads
    for name, load in loads.not_computed.items():
        if name.startswith("thruster."):
            body.lack(load)
    capacity = body.number("slewing_capacity")
    if not loads.thruster_cases or any(name.startswith("thruster.") for name in loads.not_computed):
        raise IncompleteError
    largest = max(loads.thruster_cases, key=lambda case: case.force)
    body.note(f"The largest load on the body is that of case {largest.name}.")
    citation = cite(body.rules, "thruster")
    required = factored("Slewing bearing and bolts", citation, strength.SLEWING_SAFETY, "F", largest.force, "kN")
    return at_least(capacity, required, largest.working)
