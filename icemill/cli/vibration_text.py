"""Summaries of the steady vibration in open water, and of the rules' estimates of the torque in ice."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from icemill.cli.text import Table, table
from icemill.results.springs import by_load
from icemill.views.units import MISSING, number, show_range

if TYPE_CHECKING:
    from icemill.results.ice_response import IceResponse
    from icemill.results.open_water import OpenWaterResponse

_MOST_ROWS = 8


def open_water_summary(response: "OpenWaterResponse") -> Iterator[str | Table]:
    """The barred ranges, and the shafts and couplings against their limits."""
    from icemill.results.open_water import show_ranges

    yield f"Open water, {show_range(response.speeds[0], response.speeds[-1], 'rpm')} of propeller speed"
    if any(shaft.utilisation is not None for shaft in response.conditions[0].stresses):
        barred = [(one.name, show_ranges(one.barred_ranges) or "none") for one in response.conditions]
        yield table(["Running", "Barred speed range"], barred)
        yield ""
        yield _shafts(response)
    else:
        yield _torques(response)
    if names := response.unchecked:
        listed = ", ".join(names[:_MOST_ROWS]) + (", …" if len(names) > _MOST_ROWS else "")
        yield f"Not checked against τ_C, for want of an outer_diameter or a tensile_strength: {listed}."
    if response.conditions[0].couplings:
        yield ""
        yield _couplings(response)


def ice_response_summary(response: "IceResponse") -> Iterator[str | Table]:
    """The most loaded springs by the frequency-domain method and the simplified formula."""
    springs = response.springs
    shown = by_load(springs)[:_MOST_ROWS]
    rows = [
        (name, number(one.q_peak, "kN·m"), one.case, number(one.speed, "rpm"), number(one.simplified, "kN·m"))
        for name, one in springs.items()
        if name in shown
    ]
    title = "Peak torque in ice by the rules' other methods"
    title += f", in the {len(shown)} most loaded springs" * (len(shown) < len(springs))
    yield table(["Spring", "Frequency domain [kN·m]", "Case", "At [rpm]", "Simplified [kN·m]"], rows, title)
    yield response.simplified_verdict


def _shafts(response: "OpenWaterResponse") -> Table:
    from icemill.results.open_water import shaft_label

    rows = []
    for shafts in zip(*(condition.stresses for condition in response.conditions), strict=True):
        if shafts[0].utilisation is not None:
            pairs = zip(shafts, response.conditions, strict=True)
            shaft, condition = max(pairs, key=lambda pair: (pair[0].severity, pair[0].utilisation or 0.0))
            peak = number(shaft.peak, "MPa", decimals=1), number(shaft.peak_speed, "rpm")
            worst = number(shaft.utilisation, decimals=2), number(shaft.utilisation_speed, "rpm")
            rows.append((shaft_label(shaft, condition), condition.name, *peak, *worst, shaft.status))
    return table(["Shaft", "Worst running", "Peak [MPa]", "At [rpm]", "Most τ/τ_C", "At [rpm]", "Finding"], rows)


def _torques(response: "OpenWaterResponse") -> Table:
    springs = response.conditions[0].springs
    names = sorted(springs, key=lambda name: -springs[name].peak * springs[name].speed_ratio)[:_MOST_ROWS]
    rows = [(name, number(springs[name].peak, "kN·m"), number(springs[name].peak_speed, "rpm")) for name in names]
    return table(["Spring", "Vibratory torque [kN·m]", "At [rpm]"], rows)


def _couplings(response: "OpenWaterResponse") -> Table:
    rows = []
    for name, first in response.conditions[0].couplings.items():
        loads = {condition.name: condition.couplings[name] for condition in response.conditions}
        overloaded = [running for running, load in loads.items() if load.overloaded_ranges]
        within = "within its limits" if first.permissible_torque or first.permissible_heat else "no limit given"
        torque = _against(max(load.peak_torque for load in loads.values()), first.permissible_torque, "kN·m")
        heat = _against(max(load.peak_heat for load in loads.values()), first.permissible_heat, "kW")
        rows.append((name, *torque, *heat, f"overloaded: {'; '.join(overloaded)}" if overloaded else within))
    return table(["Coupling or damper", "Torque [kN·m]", "Limit", "Heat [kW]", "Limit", "Finding"], rows)


def _against(value: float, limit: float | None, unit: str) -> tuple[str, str]:
    return number(value, unit, digits=3), MISSING if limit is None else number(limit, unit, digits=3)
