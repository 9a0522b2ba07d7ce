"""The speed ranges that the case bars, against those that its shafts, couplings and gears call for."""

from dataclasses import replace

from icemill.cases.schema import Components
from icemill.rules import vibration_limits as limits
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_most, at_most_one, forbidden
from icemill.studies.checks.open_water import show_to_bar, stated_ranges, steady_response
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.checks.shafts import keyways
from icemill.views.units import show_ranges


def check_barred_ranges(plant: CheckedPlant) -> None:
    """It gathers what `check_open_water` has put on record."""
    ranges = Part(plant, "barred speed range", "barred_range", COMPONENTS)
    for misfiring, running in ((False, "normal running"), (True, "misfiring")):
        if plant.to_bar[misfiring]:
            ranges.check(running, _covered, misfiring)
    if plant.to_bar[True] or any(barred.misfiring for barred in plant.components.barred_range):
        ranges.under("safe_navigation").check("safe navigation while misfiring", _safe_navigation)
    if plant.to_bar[False] and (keyed := ", ".join(keyways(plant))):
        plant.inputs.warn(f"A line with a barred range should in general have no keyway (KR Table 5.4.1): {keyed}.")


def _covered(check: Assessment, table: Components, misfiring: bool) -> Margin:
    """Each range that the vibration calls for must lie inside one that the case bars."""
    response, required = steady_response(check), limits.merge_ranges(check.plant.to_bar[misfiring])
    stated, shown = stated_ranges(check, misfiring=misfiring), show_to_bar(required)
    overloaded = check.plant.overloaded[misfiring]
    for part, ranges in overloaded.items():
        check.note(f'Too much torque or heat in "{part}" calls for {show_ranges(limits.merge_ranges(ranges))}.')
    if not misfiring:
        reach = limits.barred_reach(max(high for _, high in (*required, *stated)), response.nominal_speed)
        if reach.value > 1:
            check.advise(
                f"The vibration calls for barring {shown}, and no range may reach above 80 % of nominal speed."
            )
            return at_most_one("u", reach)
    remedy = f"Bar {shown} of propeller speed, with [[{table.barred_range}]]{' and misfiring = true' * misfiring}."
    if not stated:
        check.advise(remedy)
        if overloaded and misfiring:
            return forbidden("ranges left unbarred", len(required))
        check.lack(table.barred_range)
        check.stop()
    cover = max((min((limits.barred_cover(one, bar) for bar in stated), key=float) for one in required), key=float)
    if cover.value > 1:
        check.advise(remedy)
    return at_most_one("u", cover)


def _safe_navigation(check: Assessment, table: Components) -> Margin:
    """What is barred counts, and so does what ought to be."""
    response, to_bar = steady_response(check), check.plant.to_bar
    barred, nominal = [*stated_ranges(check, misfiring=True), *to_bar[False], *to_bar[True]], response.nominal_speed
    free = limits.highest_free_speed(barred, response.speeds[0], nominal)
    needed = check.term(table.safe_navigation_speed, nominal / 2, "Choice: half the nominal; the rule sets no figure")
    margin = at_most(needed, free)
    if margin.is_exceeded:
        left = "too low a speed" if free.value else "no speed"
        check.advise(f"Barring {show_ranges(limits.merge_ranges(barred))} leaves {left}. Bar less, or retune the line.")
    return margin if free.value else replace(margin, just_passing=None)
