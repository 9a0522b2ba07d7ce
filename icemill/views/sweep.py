"""What a sweep shows: the outcomes, the statistics of all runs and of each grid point, and what matters most."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from icemill.results.sweep import Estimate, SweepResult
from icemill.views.parts import Figure, Parts, Title, only
from icemill.views.tables import CSV, Column, Table, csv_table
from icemill.views.units import MISSING, number, show, show_si

TITLES = {
    "needed_overtorque": "Overtorque needed for full power",
    "stall_overtorque": "Overtorque needed to avoid a stall",
    "q_peak": "Q_peak",
    "unlimited_q_peak": "Q_peak with no torque limit",
    "mean_speed": "Mean speed until the run ended",
    "overall_mean_speed": "Mean speed, 0 if stopped",
    "ridge_speed": "Ridge speed",
    "stalled": "A stall",
    "beset": "Being beset",
    "failed": "A failed run",
}
"""What summaries and figures call the responses."""

_MOST_POINTS = 40
_MOST_INFLUENCES = 3
_LEAST_INFLUENCE = 0.01
_RARE = 1e-3


def view(result: SweepResult) -> Parts:
    found = result.statistics
    yield Title(result.basis.case_name)
    if result.study == "transit":
        ended = f"{found.ended:,} ended at transit.duration, " * bool(found.ended)
        ends = f"transits: {found.passed:,} passed, {ended}{found.beset:,} beset"
    else:
        ends = f"sets of milling sequences: {found.passed:,} completed"
    yield f"{found.runs:,} {ends}, {found.stalled:,} stalled, {found.failed:,} failed."
    names, values, intervals = zip(*_estimates(result), strict=True)
    interval = f"{100 * result.confidence:g} % interval{', over all points of the grid' * bool(result.grid_keys)}"
    estimates = (Column("Estimate", values), Column(interval, intervals)) if result.samples else (Column("", values),)
    yield Table("Statistics of all runs", (), (Column("", names), *estimates))
    if result.stated_stall_chance is None and result.samples:
        yield "For the motor limit at a chance of a stall, state it: --set sweep.stall_chance=0.01 for 1 %."
    if 0 < len(result.grid) <= _MOST_POINTS:
        yield _grid(result)
    yield _influences(result), *result.notes, only(CSV, _rows(result))
    yield Figure("outcomes", "Outcomes of the runs"), Figure("exceedance", "The chance of reaching each level")
    yield Figure("influence", "What matters most"), Figure("grid", "Statistics over the grid")
    yield Figure("runs", "Each run against its inputs")


def _estimates(result: SweepResult) -> Iterator[tuple[str, str, str]]:
    found = result.statistics
    lines = [
        ("Chance of a stall" if result.samples else "Share that stalled", found.stall_chance, "%"),
        ("Chance of being beset" if result.samples else "Share that was beset", found.beset_chance, "%"),
        ("Mean speed of the runs that passed" + " or ended" * bool(found.ended), found.mean_speed, "kn"),
        ("Mean speed, with the others as 0", found.overall_mean_speed, "kn"),
        ("Mean ridge speed of those that crossed", found.ridge_speed, "kn"),
        ("  their mean time among the keels", found.time_in_keel, "s"),
        ("  their mean number of rams", found.rams, ""),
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


def _interval(estimate: Estimate, unit: str) -> str:
    return f"{_figure(estimate.low, unit)} to {_figure(estimate.high, unit)}"


def _grid(result: SweepResult) -> Table:
    def estimate(value: Estimate | None, unit: str) -> str:
        interval = f" ({_interval(value, unit)})" if value and result.samples else ""
        return MISSING if value is None else _figure(value.value, unit) + interval

    columns = [
        Column(key, [show_si(point.values[key], result.rows.inputs[key].unit) for point in result.grid])
        for key in result.grid_keys
    ]
    if result.samples:
        columns += Column("Stall", "stall_chance", "%", estimate), Column("Beset", "beset_chance", "%", estimate)
    else:
        columns = [Column("Row", range(len(result.grid))), *columns, Column("Outcome", result.rows.outcome.tolist())]
    columns += (
        Column("Mean speed", "mean_speed", "kn", estimate),
        Column("Ridge speed", "ridge_speed", "kn", estimate),
        Column("In keels", None if result.samples else "time_in_keel", "s", estimate),
        Column(
            "Rams", "rams", "", estimate if result.samples else lambda rams, _: f"{rams.value:g}" if rams else MISSING
        ),
        Column("Overtorque needed", "max_needed_overtorque", "", _figure),
        Column("Limit against a stall", "stall_overtorque", "", estimate),
        Column("Q_peak", "max_q_peak", "kN·m"),
        Column("Failed", "failed" if result.samples and result.statistics.failed else None),
    )
    caption = "By grid point; the overtorque needed and Q_peak are the largest of its samples"
    return Table(caption, [point.statistics for point in result.grid], columns, titled=bool(result.samples))


def _influences(result: SweepResult) -> Table:
    def leading(response: str) -> str:
        shares = [
            f"{name} {100 * share.value:.0f} %"
            + f" ({100 * share.low:.0f} to {100 * share.high:.0f})" * bool(result.samples)
            for name, share in result.influence[response].items()
            if share.value >= _LEAST_INFLUENCE and share.low > 0.0
        ]
        return ", ".join(shares[:_MOST_INFLUENCES]) or "no input stands out"

    responses = [response for response, shares in result.influence.items() if len(shares) > 1]
    caption = "What matters most (share of the variance that each input explains alone)"
    return Table(caption, responses, (Column("", TITLES.get), Column("", leading)), titled=True)


def _rows(result: SweepResult) -> Parts:
    runs, reasons = range(result.statistics.runs), {failure.row: failure.reason for failure in result.failures}
    columns = (Column(name, _with_infinities(one.value), one.unit) for name, one in result.rows.columns().items())
    yield csv_table("rows", runs, (Column("row", runs), *columns, Column("failure", lambda row: reasons.get(row, ""))))


def _with_infinities(values: NDArray[Any]) -> Any:
    """An empty cell means unknown, so "no limit is enough" needs a word of its own."""
    if values.dtype.kind == "f" and np.isinf(values).any():
        return np.where(np.isinf(values), np.array("inf", dtype=object), values)
    return values
