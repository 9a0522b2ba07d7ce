"""Parts that are compared with their makers' ratings: couplings, clutches, rolling bearings and the brake."""

from collections.abc import Iterator
from functools import partial

from icemill.rules import couplings
from icemill.rules.criteria import cite
from icemill.rules.margins import factored
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_least_figure, lacking

# The maker's symbol, the key, the torque that it bounds, and the cycles at which it is stated.
_FATIGUE_RATINGS = (
    ("T_Kmax at 5·10⁴ loads", "peak_torque", "Q_peak", couplings.COUPLING_PEAK_CYCLES),
    ("T_KV at 10⁶ loads", "vibratory_torque", "Q_peak", couplings.COUPLING_VIBRATION_CYCLES),
    ("ΔT_max at 5·10⁴ loads", "torque_range", "Q_Amax", couplings.COUPLING_PEAK_CYCLES),
)


def rating_checks(plant: Plant) -> Iterator[Item]:
    for index, coupling in enumerate(plant.components.coupling):
        path = f"components.coupling.{index}"
        yield Item(coupling.spring, "T_Kmax at one load", "shaftline", path, _single_peak)
        for subject, name, symbol, cycles in _FATIGUE_RATINGS:
            yield Item(coupling.spring, subject, "shaftline", path, partial(_coupling_fatigue, name, symbol, cycles))
    for index, clutch in enumerate(plant.components.clutch):
        yield Item(clutch.name, "static torque", "shaftline", f"components.clutch.{index}", _static_torque)
        yield Item(clutch.name, "dynamic torque", "shaftline", f"components.clutch.{index}", _dynamic_torque)
    yield from _bearings(plant)
    if "brake" not in plant.components.absent:
        yield Item("brake", "holding torque", "shaftline", "components.brake", _brake)


def _single_peak(coupling: Part) -> Outcome:
    torque, _ = coupling.torques(coupling.value("spring"), with_damping=True)
    return at_least(coupling.number("single_peak_torque"), couplings.coupling_single_peak(torque, coupling.rules))


def _coupling_fatigue(name: str, symbol: str, cycles: float, coupling: Part) -> Outcome:
    total = coupling.load("n_shaft")
    peak, amplitude = coupling.torques(coupling.value("spring"), with_damping=True)
    torque = peak if symbol == "Q_peak" else amplitude
    required = couplings.coupling_rating(torque=torque, cycles=cycles, total=total, symbol=symbol, rules=coupling.rules)
    return at_least(coupling.number(name), required)


def _static_torque(clutch: Part) -> Outcome:
    torque, _ = clutch.torques(clutch.value("spring"))
    citation = cite(clutch.rules, "shaftline")
    required = factored("Static friction torque", citation, couplings.CLUTCH_SAFETY, "Q_peak", torque, "kN·m")
    return at_least(clutch.number("static_torque"), required)


def _dynamic_torque(clutch: Part) -> Outcome:
    static, citation = clutch.number("static_torque"), cite(clutch.rules, "shaftline")
    required = factored("Dynamic friction torque", citation, couplings.CLUTCH_DYNAMIC_SHARE, "T_static", static, "kN·m")
    return at_least(clutch.number("dynamic_torque"), required)


def _bearings(plant: Plant) -> Iterator[Item]:
    for index, bearing in enumerate(plant.components.bearing):
        yield Item(bearing.name, "life", "shaftline", f"components.bearing.{index}", _bearing_life)
    if not plant.components.bearing and "bearing" not in plant.components.absent:
        work = lacking("components.bearing", note='If there are none, add "bearing" to components.absent.')
        yield Item("rolling bearings", "life", "shaftline", "components", work)


def _bearing_life(bearing: Part) -> Outcome:
    return at_least_figure(bearing.number("life"), couplings.BEARING_LIFE, "h")


def _brake(brake: Part) -> Outcome:
    if not brake.has("holding_torque"):
        brake.advise('If there is none, add "brake" to components.absent.')
    trailing = brake.number("trailing_torque")
    required = factored("Brake torque at 7 kn", cite(brake.rules, "shaftline"), 1.0, "Q_trailing", trailing, "kN·m")
    return at_least(brake.number("holding_torque"), required)
