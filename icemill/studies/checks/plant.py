"""What all checks of one case share: its rules, its loads, its shaftline and the torsional analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from icemill.cases.assembly.power import drive_tables
from icemill.cases.assembly.shaftline import has_shaftline, read_shaftline
from icemill.cases.assembly.vibration import vibration_keys
from icemill.cases.inputs import Assumed, Inputs
from icemill.cases.schema.components import Components
from icemill.errors import ComputationError
from icemill.models.shaftline import Gear, Shaftline, Spring
from icemill.results.base import Result
from icemill.results.checks import GearSpectrum, ShaftFatigue
from icemill.results.loads import LoadsResult
from icemill.results.open_water import OpenWaterResponse
from icemill.results.torsion import TorsionResult
from icemill.rules.classes import RuleSet
from icemill.rules.criteria import CRITERIA, Criteria
from icemill.rules.vibration_limits import SpeedRange


@dataclass
class Plant:
    """One case under check. The fields from `shafts` on fill up as the checks run."""

    inputs: Inputs
    rules: RuleSet
    loads: LoadsResult
    stored_torsion: TorsionResult | None = None
    shafts: list[ShaftFatigue] = field(default_factory=list)
    gears: list[GearSpectrum] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    # The speeds at which a shaft passes τ_C, by whether a cylinder misfires.
    to_bar: dict[bool, list[SpeedRange]] = field(default_factory=lambda: {False: [], True: []})
    # The runs that stalled in a torsional analysis that a check has used.
    stalled: tuple[str, ...] = ()

    @property
    def criteria(self) -> Criteria:
        return CRITERIA[self.rules]

    @property
    def components(self) -> Components:
        """The case's own table, for its layout. Values are read through a `Part`, which records them."""
        return self.inputs.case.components

    @cached_property
    def line(self) -> Shaftline | None:
        return read_shaftline(self.inputs) if has_shaftline(self.inputs) else None

    @property
    def springs(self) -> dict[str, Spring]:
        return {spring.name: spring for spring in self.line.springs} if self.line else {}

    @property
    def flexible(self) -> list[Spring]:
        """The couplings and dampers, whether the shaftline or `components.coupling` says that they are."""
        rated = {coupling.spring for coupling in self.components.coupling}
        return [spring for name, spring in self.springs.items() if spring.role != "shaft" or name in rated]

    @property
    def meshes(self) -> dict[str, Gear]:
        """Each gear by the name of its faster wheel. Where that drives several, the others go by their slower one."""
        meshes: dict[str, Gear] = {}
        for gear in self.line.gears if self.line else ():
            pinion, wheel = (gear.source, gear.target) if gear.ratio >= 1 else (gear.target, gear.source)
            meshes[wheel if pinion in meshes else pinion] = gear
        return meshes

    @property
    def direct_two_stroke(self) -> bool:
        """Whether a two-stroke engine drives the line with no flexible coupling between."""
        case = self.inputs.case
        if case.drive.kind != "diesel" or case.engine.strokes != 2 or self.line is None:
            return False
        return self.line.drive in self.joined_to_propeller(without=self.flexible)

    @cached_property
    def torsion_needs(self) -> tuple[str, ...]:
        """The keys that the torsional analysis lacks."""
        from icemill.studies.torsion import torsion_keys

        return self.inputs.missing("shaftline.spring", *torsion_keys(self.inputs))

    @cached_property
    def torsion(self) -> TorsionResult | None:
        """The torsional analysis, run when a check first asks for it. None if it lacks keys or fails."""
        from icemill.studies.torsion import gather_torsion

        if self.stored_torsion is not None:
            return self.stored_torsion
        if self.torsion_needs:
            return None
        try:
            return gather_torsion(self.inputs, histories=False, vibration=False)
        except ComputationError as error:
            self.failures.append(f"The torsional analysis failed. {error}")
            return None

    @cached_property
    def open_water_needs(self) -> tuple[str, ...]:
        """The keys that the response in open water lacks."""
        return self.inputs.missing("shaftline.spring", *vibration_keys(self.inputs))

    @cached_property
    def open_water(self) -> OpenWaterResponse | None:
        """The steady vibration in open water, worked out when first asked for. None if it lacks keys or fails."""
        from icemill.studies.open_water import open_water_response

        if self.stored_torsion is not None and self.stored_torsion.open_water is not None:
            return self.stored_torsion.open_water
        if self.open_water_needs:
            return None
        try:
            return open_water_response(self.inputs)
        except ComputationError as error:
            self.failures.append(f"The response in open water failed. {error}")
            return None

    @property
    def lacks_firing(self) -> bool:
        """Whether `open_water` is without the excitation of some diesel."""
        diesels = sum(self.inputs.text(f"{table}.kind") == "diesel" for table in drive_tables(self.inputs))
        return self.open_water is None or len(self.open_water.excitation) < diesels

    def joined_to_propeller(self, *, without: Sequence[Spring | Gear]) -> set[str]:
        """The masses on the propeller's side of these joints."""
        assert self.line is not None
        joints: list[Spring | Gear] = [*self.line.springs, *self.line.gears]
        ends = [{joint.source, joint.target} for joint in joints if joint not in without]
        reached = {self.line.propeller}
        while further := {mass for pair in ends if pair & reached for mass in pair - reached}:
            reached |= further
        return reached

    def feels_blade_failure(self, spring: Spring) -> bool:
        """Whether a spring is a shaft with no gear or flexible coupling between it and the propeller."""
        assert self.line is not None
        breaks: list[Spring | Gear] = [*self.line.gears, *self.flexible]
        return {spring.source, spring.target} <= self.joined_to_propeller(without=breaks)

    def at_propeller(self, spring: Spring) -> bool:
        return self.line is not None and self.line.propeller in (spring.source, spring.target)


def adopt(inputs: Inputs, result: Result) -> None:
    """Take over the defaults and warnings of a result that the checks rest on."""
    for default in result.basis.defaults:
        inputs.defaults.setdefault(default.key, Assumed(default.value, default.unit, default.why))
    for warning in result.warnings:
        inputs.warn(warning)
