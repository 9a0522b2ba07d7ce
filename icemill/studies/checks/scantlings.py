"""A thruster's plating and stiffeners."""

from collections.abc import Iterator

from icemill.results.checks import Dimension
from icemill.rules import scantlings
from icemill.rules.working import Working
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.thruster import BODY, has_thruster
from icemill.studies.checks.verdicts import Item, Outcome, at_least, lacking


def scantling_checks(plant: Plant) -> Iterator[Item]:
    body = plant.components.thruster
    for index, plate in enumerate(body.plate):
        path = f"{BODY}.plate.{index}"
        yield Item(plate.name, "thickness", "scantlings", path, _thickness)
        yield Item(plate.name, "steel grade", "scantlings", path, _grade)
        if plate.has("web_thickness"):
            yield Item(plate.name, "internal webs", "scantlings", path, _webs)
    for index, stiffener in enumerate(body.stiffener):
        yield Item(stiffener.name, "section modulus", "scantlings", f"{BODY}.stiffener.{index}", _modulus)
        yield Item(stiffener.name, "web thickness", "scantlings", f"{BODY}.stiffener.{index}", _stiffener_web)
    # Scantlings are NR584's. Under the FSICR they are checked only where the case gives them.
    if has_thruster(plant) and plant.rules.polar:
        if not body.plate:
            yield Item("thruster", "plating", "scantlings", BODY, lacking(f"{BODY}.plate"))
        if not body.stiffener and "stiffener" not in plant.components.absent:
            work = lacking(f"{BODY}.stiffener", note='If there are none, add "stiffener" to components.absent.')
            yield Item("thruster", "stiffeners", "scantlings", BODY, work)


def _pressure(panel: Part) -> float:
    name, loads = panel.value("load_case"), panel.plant.loads
    if name is None:
        stated = panel.has("pressure")
        return panel.number("pressure") if stated else panel.need(f"{panel.key('pressure')}|{panel.key('load_case')}")
    if absent := loads.not_computed.get(f"thruster.{name[:2]}a"):
        return panel.lack(absent)
    pressures = {case.name: case.pressure for case in loads.thruster_cases if case.pressure}
    if name not in pressures:
        known = ", ".join(pressures) or "none"
        message = f'found "{name}"; the load cases of this unit that have a pressure are {known}'
        raise panel.trail.inputs.fault(panel.key("load_case"), message)
    panel.note(f"P is the mean pressure of load case {name}. The local ice pressure can be higher.")
    return pressures[name]


def _plating(plate: Part) -> Working:
    pressure, spacing = _pressure(plate), plate.number("spacing")
    if plate.has("radius"):
        return scantlings.curved_plate_thickness(pressure=pressure, spacing=spacing, radius=plate.number("radius"))
    ship, body = plate.at("ship"), plate.at(BODY)
    return scantlings.flat_plate_thickness(
        pressure=pressure,
        spacing=spacing,
        span=plate.number("span"),
        draught=(ship if ship.has("draught") and not body.has("draught") else body).number("draught"),
        yield_strength=plate.metal(BODY).strength(),
    )


def _thickness(plate: Part) -> Outcome:
    thickness = plate.number("thickness")
    return at_least(thickness, _plating(plate))


def _webs(plate: Part) -> Outcome:
    plating = _plating(plate)
    return at_least(plate.number("web_thickness"), scantlings.web_plate_thickness(plating.value), plating)


def _grade(plate: Part) -> Outcome:
    thickness, grade = plate.number("thickness"), plate.value("grade")
    high_tensile = round(plate.metal(BODY).strength(), 0) > scantlings.MILD_STEEL
    plate.need(*([] if grade else [plate.key("grade")]))
    plate.ready()
    grades = scantlings.HIGH_TENSILE_GRADES if high_tensile else scantlings.MILD_GRADES
    if grade not in grades:
        steel = "high-tensile" if high_tensile else "mild"
        raise plate.trail.inputs.fault(plate.key("grade"), f'found "{grade}"; {steel} steel is {", ".join(grades)}')
    least = scantlings.least_grade(thickness, high_tensile=high_tensile)
    tell = plate.advise if thickness > grades[grade] else plate.note
    tell(f"The lowest grade for this thickness is {least}." if least else "The rule names no grade above 50 mm.")
    just = Dimension(thickness.key, grades[grade], "mm", at_most=True)
    return Outcome(thickness, grades[grade], "mm", f"thickness ≤ the most for grade {grade}", just_passing=just)


def _beam(stiffener: Part) -> dict[str, float]:
    sizes = {name: stiffener.number(name) for name in ("spacing", "span")}
    return {"pressure": _pressure(stiffener), "yield_strength": stiffener.metal(BODY).strength(), **sizes}


def _modulus(stiffener: Part) -> Outcome:
    required = scantlings.stiffener_modulus(ends=stiffener.value("ends"), **_beam(stiffener))
    return at_least(stiffener.number("modulus"), required)


def _stiffener_web(stiffener: Part) -> Outcome:
    height, ends = stiffener.number("web_height"), stiffener.value("ends")
    required = scantlings.stiffener_web_thickness(web_height=height, ends=ends, **_beam(stiffener))
    return at_least(stiffener.number("web_thickness"), required)
