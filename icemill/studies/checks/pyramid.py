"""The pyramid of strength: the blade fails before anything else yields."""

import math
from collections.abc import Sequence
from functools import partial

from icemill.results.checks import Check, PyramidStep
from icemill.rules.criteria import cite
from icemill.rules.working import Sheet
from icemill.studies.checks.part import IncompleteError, Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, run_check

Member = tuple[Check, float | None]


def check_pyramid(plant: Plant, members: Sequence[Member]) -> tuple[Check, tuple[PyramidStep, ...]]:
    """From the checks under blade failure and their reserves: the verdict, and the parts from the weakest up."""
    item = Item("pyramid of strength", "the blade fails first", "pyramid", "components", partial(_compare, members))
    force = plant.loads.loads.get("f_ex")
    ranked = sorted(members, key=lambda member: (member[1] is None, member[1]))
    steps = tuple(
        PyramidStep(name=check.name, force=reserve * force.value if reserve and force else None, reserve=reserve)
        for check, reserve in ranked
        if reserve != math.inf
    )
    return run_check(plant, item)[0], steps


def _compare(members: Sequence[Member], part: Part) -> Outcome:
    """One part that yields too early decides it, whatever is not known of the others."""
    force = part.load("f_ex")
    known = [(reserve, check) for check, reserve in members if reserve is not None and reserve != math.inf]
    if math.isnan(force) or not any(reserve < 1 for reserve, _ in known):
        unknown = [check for check, reserve in members if reserve is None]
        part.need(*(key for check in unknown for key in check.needs))
        parts = ", ".join(dict.fromkeys(check.part for check in unknown))
        part.trail.obstacles += [f"It rests on parts that are not checked: {parts}."] if unknown else []
    if part.trail.needs or not known:
        raise IncompleteError
    reserve, weakest = min(known, key=lambda pair: pair[0])
    part.note(f"The first to yield is {weakest.name}.")
    if elsewhere := part.plant.components.approved_elsewhere:
        part.note(f"It leaves out what is approved elsewhere: {', '.join(elsewhere)}.")
    sheet = Sheet("Blade force at which another part yields", cite(part.rules, "pyramid"))
    F_ex = sheet.put("F_ex", force, "kN", "blade failure load")
    for other, check in sorted(known, key=lambda pair: pair[0]):
        sheet.put("r", other, "", f"reserve of {check.name}")
    first = sheet.result("F_yield = F_ex·min(r)", F_ex * reserve, "kN")
    return Outcome(force, first.value, "kN", "F_ex ≤ F_yield", (first,), weakest.just_passing)
