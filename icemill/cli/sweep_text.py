"""A sweep's answer in words and tables."""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from icemill.cli.text import Table, table
from icemill.views.units import MISSING, number, show, show_si

if TYPE_CHECKING:
    from icemill.results.sweep import Estimate, SweepResult, SweepStatistics

_MOST_POINTS = 40
_MOST_INFLUENCES = 3
_LEAST_INFLUENCE = 0.01
_RARE = 1e-3


def summarise(result: "SweepResult") -> Iterator[str | Table]:
    """The outcomes, the statistics of all runs or of each grid point, then what matters most."""
    found = result.statistics
    yield result.basis.case_name
    if result.study == "transit":
        ends = f"transits: {found.passed:,} passed, {found.beset:,} beset"
    else:
        ends = f"sets of milling sequences: {found.passed:,} completed"
    yield f"{found.runs:,} {ends}, {found.stalled:,} stalled, {found.failed:,} failed.\n"
    if result.samples:
        pooled = ", over all points of the grid" if result.grid_keys else ""
        yield table(("", "Estimate", f"{100 * result.confidence:g} % interval{pooled}"), _estimates(result))
    else:
        yield table((), (line[:2] for line in _estimates(result)))
    if result.stated_stall_chance is None and result.samples:
        yield 'For the motor limit at a chance of a stall, state it: --set "sweep.stall_chance=1 %".'
    if 0 < len(result.grid) <= _MOST_POINTS:
        yield from ("", _grid(result))
    if lines := list(_influences(result)):
        yield from ("", table((), lines, "What matters most (share of the variance that each input explains alone)"))


def _estimates(result: "SweepResult") -> Iterator[tuple[str, str, str]]:
    found = result.statistics
    lines = [
        ("Chance of a stall" if result.samples else "Share that stalled", found.stall_chance, "%"),
        ("Chance of being beset" if result.samples else "Share that was beset", found.beset_chance, "%"),
        ("Mean speed of the runs that passed", found.mean_speed, "kn"),
        ("Mean speed, with the others as 0", found.overall_mean_speed, "kn"),
    ]
    if chance := result.stated_stall_chance:
        lines += [
            (f"Motor limit for a {100 * chance:g} % chance of a stall", found.stall_overtorque, ""),
            ("  as a torque at propeller speed", found.stall_torque, "kN·m"),
            (f"Motor limit for a {100 * chance:g} % chance of losing power", found.full_power_overtorque, ""),
        ]
    for name, estimate, unit in lines:
        if estimate is not None:
            yield name, f"{_figure(estimate.value, unit)} {unit}".strip(), f"{_interval(estimate, unit)} {unit}".strip()
    if found.max_needed_overtorque is not None:
        yield "Largest overtorque needed for full power", _figure(found.max_needed_overtorque, ""), ""
    if found.max_q_peak is not None:
        yield "Largest Q_peak at propeller speed", show(found.max_q_peak, "kN·m"), ""


def _figure(value: float | None, unit: str) -> str:
    if unit == "%" and value and 0.0 < min(value, 1.0 - value) < _RARE:
        return number(value, unit, decimals=-math.floor(math.log10(min(value, 1.0 - value))) - 1)
    return number(value, unit, decimals=None if unit else 2)


def _interval(estimate: "Estimate", unit: str) -> str:
    return f"{_figure(estimate.low, unit)} to {_figure(estimate.high, unit)}"


def _grid(result: "SweepResult") -> Table:
    def estimate(name: str, unit: str) -> Callable[["SweepStatistics"], str]:
        def cell(found: "SweepStatistics") -> str:
            value: Estimate | None = getattr(found, name)
            interval = f" ({_interval(value, unit)})" if value and result.samples else ""
            return MISSING if value is None else _figure(value.value, unit) + interval

        return cell

    points = [point.statistics for point in result.grid]
    columns = {
        key: [show_si(point.values[key], result.rows.inputs[key].unit) for point in result.grid]
        for key in result.grid_keys
    }
    cells = {"Stall [%]": estimate("stall_chance", "%"), "Beset [%]": estimate("beset_chance", "%")}
    if not result.samples:
        columns, cells = (
            {"Row": list(map(str, range(len(points)))), **columns, "Outcome": result.rows.outcome.tolist()},
            {},
        )
    cells |= {
        "Mean speed [kn]": estimate("mean_speed", "kn"),
        "Overtorque needed": lambda found: _figure(found.max_needed_overtorque, ""),
        "Limit against a stall": estimate("stall_overtorque", ""),
        "Q_peak [kN·m]": lambda found: number(found.max_q_peak, "kN·m"),
    }
    if result.samples and result.statistics.failed:
        cells["Failed"] = lambda found: str(found.failed)
    columns |= {heading: list(map(cell, points)) for heading, cell in cells.items()}
    columns = {heading: column for heading, column in columns.items() if set(column) != {MISSING}}
    title = "By grid point; the overtorque needed and Q_peak are the largest of its samples" if result.samples else ""
    return table(list(columns), zip(*columns.values(), strict=True), title)


def _influences(result: "SweepResult") -> Iterator[tuple[str, str]]:
    from icemill.results.sweep import TITLES

    for response, shares in result.influence.items():
        leading = [item for item in shares.items() if item[1].value >= _LEAST_INFLUENCE and item[1].low > 0.0]
        parts = [
            f"{name} {100 * share.value:.0f} %"
            + f" ({100 * share.low:.0f} to {100 * share.high:.0f})" * bool(result.samples)
            for name, share in leading[:_MOST_INFLUENCES]
        ]
        if len(shares) > 1:
            yield TITLES[response], ", ".join(parts) or "no input stands out"
