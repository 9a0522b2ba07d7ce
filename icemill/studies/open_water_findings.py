"""What a user must be told about the vibration in open water."""

from collections.abc import Iterator
from itertools import product

from icemill.results.open_water import (
    OpenWaterResponse,
    shaft_label,
    show_ranges,
)
from icemill.rules import vibration_limits as limits


def findings(response: OpenWaterResponse) -> Iterator[str]:
    """Stresses past their limits, ranges to bar, overloaded couplings and gear hammer."""
    for condition in response.conditions:
        when = f"Open water, {condition.name}:"
        for shaft in condition.stresses:
            if shaft.status.startswith("above"):
                yield f"{when} the stress in {shaft_label(shaft, condition)!r} is {shaft.status}."
        if condition.barred_ranges:
            too_high = condition.barred_ranges[-1][1] > limits.HIGHEST_BARRED_RATIO * response.nominal_speed
            remark = " No range may be barred above 80 % of nominal speed." * (too_high and not condition.misfiring)
            yield f"{when} bar {show_ranges(condition.barred_ranges)} of propeller speed.{remark}"
    for name, misfiring in product(response.conditions[0].couplings, (False, True)):
        loads = [one.couplings[name] for one in response.conditions if one.misfiring == misfiring]
        if ranges := limits.merge_ranges(one for load in loads for one in load.overloaded_ranges):
            when = f"Open water, {'misfiring' if misfiring else 'normal'}:"
            yield f"{when} {name!r} passes its permissible torque or heat at {show_ranges(tuple(ranges))}."
    for gear, speeds in response.conditions[0].gear_hammer.items():
        yield f"Open water, normal: the torque reverses at the {gear} at {show_ranges(speeds)}; the teeth may hammer."
