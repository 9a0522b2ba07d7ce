"""What the component checks give."""

import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results import base
from icemill.results.base import FAIL, INCOMPLETE, NOT_CHECKED, PASS, Default, Record, Result, Setting, measured, pick
from icemill.rules.working import Citation, Working


class Dimension(Record, kw_only=False):
    """The least SI ``value`` of a case key that passes, or the largest if ``at_most``. ``unit`` is the rule's."""

    key: str
    value: float
    unit: str
    at_most: bool = False

    def __str__(self) -> str:
        return f"{self.key} {base.view_module('units').show_bound(self.value, self.unit, self.at_most)}"


class Check(Record):
    """One requirement on one part. It passes if `value` ≤ `limit`, and `utilisation` is their ratio.

    `value` is what is asked of the part, such as a stress or a required diameter, and `limit` is what the part allows
    or has. Both are in `si_unit`; `unit` is the rule's. `criterion` says it in symbols, and `workings` lead up to it.
    `just_passing` is the dimension or rating at which the utilisation would be 1. A check that is not checked names
    the keys that it `needs` ("a|b" means either), and has a value only if that could be worked out.
    `notes` explain the working, and `advice` says what else keeps the check from passing.
    `inputs` and `defaults` are the case keys that it read, and `loads` names its entries of `ChecksResult.loads`.
    """

    part: str
    subject: str
    citation: Citation
    status: str
    value: float | None = None
    limit: float | None = None
    utilisation: float | None = None
    unit: str = ""
    si_unit: str = ""
    criterion: str = ""
    just_passing: Dimension | None = None
    workings: tuple[Working, ...] = ()
    notes: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    inputs: dict[str, Setting] = field(default_factory=dict)
    defaults: tuple[Default, ...] = ()
    loads: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The part, and what is checked."""
        return f"{self.part}: {self.subject}"

    @property
    def rank(self) -> tuple[int, float]:
        """Sorts failures first, then passes, each from the worst utilisation down, and last those not checked."""
        utilisation = math.inf if self.utilisation is None else self.utilisation
        return (FAIL, PASS, NOT_CHECKED).index(self.status), -utilisation


class FatigueCurve(Record, eq=False):
    """An S-N curve with these `safeties` at its knees, as corner points, and the rule spectrum's damage on it."""

    safeties: tuple[float, ...]
    cycles: Array = measured("1")
    stresses: Array = measured("Pa")
    damage: float = measured("1")


class TransitDamage(Record, eq=False):
    """One shaft's rainflow cycles in a simulated transit, from the largest down. A half-cycle counts 0.5."""

    stresses: Array = measured("Pa")
    cycles: Array = measured("1")
    damage: float = measured("1")
    damage_per_ridge: float | None = measured("1")


class ShaftFatigue(Record, eq=False):
    """A shaft section's rule spectrum in blocks, as amplitudes at its own speed. `damage` is the worse curve's."""

    name: str
    spring: str
    section_modulus: float = measured("m^3")
    torques: Array = measured("N*m")
    stresses: Array = measured("Pa")
    cycles: Array = measured("1")
    curves: tuple[FatigueCurve, ...]
    damage: float = measured("1")
    transit: TransitDamage | None = None


class GearSpectrum(Record, eq=False):
    """The ice loads on one mesh in blocks: on the propeller, and the share I/I_t of them at the pinion's speed.

    The pinion's torques come on top of its open-water torque. The cycles are those of one tooth.
    """

    name: str
    propeller_torques: Array = measured("N*m")
    pinion_torques: Array = measured("N*m")
    wheel_cycles: Array = measured("1")
    pinion_cycles: Array = measured("1")


class PyramidStep(Record):
    """The blade force at which a part reaches its limit, and that force over F_ex. None if it is not checked."""

    name: str
    force: float | None = measured("N")
    reserve: float | None = measured("1")


@dataclass(frozen=True, kw_only=True, eq=False)
class ChecksResult(Result):
    """Every check: failures first, then passes, each from the worst utilisation down, and last those not checked.

    `failures` says why a simulation that checks rest on gave no answer. `left_out` is what the case declares absent or
    approved elsewhere. `transit_outcome` and `ridges` describe the transit whose cycles were counted, if any.
    `stalled` names the torsional runs that ended in a stall. `barred_ranges` are the propeller speeds that must be
    barred in normal running, and `misfiring_ranges` those while a cylinder misfires.
    """

    kind: ClassVar[str] = "checks"

    ice_class: str
    rule: str
    checks: tuple[Check, ...]
    loads: dict[str, Working]
    pyramid: tuple[PyramidStep, ...]
    shafts: tuple[ShaftFatigue, ...]
    gears: tuple[GearSpectrum, ...]
    transit_outcome: str | None
    ridges: int
    left_out: tuple[str, ...]
    failures: tuple[str, ...]
    stalled: tuple[str, ...] = ()
    barred_ranges: tuple[tuple[float, float], ...] = measured("rad/s", default=())
    misfiring_ranges: tuple[tuple[float, float], ...] = measured("rad/s", default=())

    @property
    def verdict(self) -> str:
        """One of "fail" if any check fails, "incomplete" if any is not checked, and "pass"."""
        return FAIL if self.count(FAIL) else INCOMPLETE if self.count(NOT_CHECKED) else PASS

    def count(self, status: str) -> int:
        """How many checks have a status.

        Args:
            status: "pass", "fail" or "not checked".
        """
        return sum(check.status == status for check in self.checks)

    def __getitem__(self, name: str) -> Check:
        """The check of this name, such as ``result["blade: static strength"]``."""
        return {check.name: check for check in self.checks}[name]

    def summary(self) -> dict[str, Any]:
        """Without a transit's cycles, of which there are thousands."""
        checks = [{"name": check.name, "clause": str(check.citation)} | vars(check) for check in self.checks]
        damages = ("damage", "damage_per_ridge")
        shafts = [vars(one) | {"transit": one.transit and pick(one.transit, *damages)} for one in self.shafts]
        names = ("ice_class", "rule", "verdict", "pyramid", "gears", "transit_outcome", "left_out", "failures")
        return {"checks": checks, "shafts": shafts} | pick(self, *names, "stalled", "barred_ranges", "misfiring_ranges")
