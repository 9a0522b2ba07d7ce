"""What all checks of one case share: its rules and loads, its shaftline, and the analyses of its vibration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from icemill.cases import schema
from icemill.cases.assembly.rules import has_thruster
from icemill.cases.assembly.shaftline import drive_tables, driven_mass, has_shaftline, read_shaftline
from icemill.cases.assembly.vibration import vibration_keys
from icemill.cases.inputs import KEY, Inputs
from icemill.errors import ComputationError
from icemill.models.shaftline import Gear, Shaftline, Spring
from icemill.results.checks import Check, GearSpectrum, ShaftFatigue
from icemill.results.loads import LoadsResult
from icemill.results.open_water import OpenWaterResponse
from icemill.results.torsion import TorsionResult
from icemill.rules.classes import RuleSet
from icemill.rules.vibration_limits import SpeedRange

COMPONENTS = KEY.components
_T = TypeVar("_T")


@dataclass
class CheckedPlant:
    """One case under check. The fields from `checks` on fill up as the checks run."""

    inputs: Inputs
    rules: RuleSet
    loads: LoadsResult
    stored_torsion: TorsionResult | None = None
    checks: list[Check] = field(default_factory=list)
    # The checks that blade failure loads, each with the multiple of F_ex at which it would fail, if that is known.
    pyramid: list[tuple[Check, float | None]] = field(default_factory=list)
    shafts: list[ShaftFatigue] = field(default_factory=list)
    gears: list[GearSpectrum] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    # The speeds at which a shaft exceeds τ_C or another part is overloaded, by whether a cylinder misfires.
    to_bar: dict[bool, list[SpeedRange]] = field(default_factory=lambda: {False: [], True: []})
    # Those of them that each coupling, damper or gear calls for.
    overloaded: dict[bool, dict[str, list[SpeedRange]]] = field(default_factory=lambda: {False: {}, True: {}})
    # The runs that stalled in a torsional analysis that a check has used.
    stalled: tuple[str, ...] = ()

    @property
    def components(self) -> schema.Components:
        """The case's own table, for its layout. Values are read through an `Assessment`, which records them."""
        return self.inputs.case.components

    @cached_property
    def line(self) -> Shaftline | None:
        return read_shaftline(self.inputs) if has_shaftline(self.inputs) else None

    @cached_property
    def springs(self) -> dict[str, Spring]:
        return {spring.name: spring for spring in self.line.springs} if self.line else {}

    @cached_property
    def flexible(self) -> list[Spring]:
        """The couplings and dampers, whether the shaftline or `components.coupling` says that they are."""
        rated = {coupling.spring for coupling in self.components.coupling}
        return [spring for name, spring in self.springs.items() if spring.role != "shaft" or name in rated]

    @cached_property
    def meshes(self) -> dict[str, Gear]:
        """Each gear by the name of its faster wheel. Where that drives several, the others go by their slower one."""
        meshes: dict[str, Gear] = {}
        for gear in self.line.gears if self.line else ():
            pinion, wheel = (gear.source, gear.target) if gear.ratio >= 1 else (gear.target, gear.source)
            meshes[wheel if pinion in meshes else pinion] = gear
        return meshes

    @property
    def has_thruster(self) -> bool:
        """A unit that does not turn takes the same ice loads on its body."""
        return has_thruster(self.inputs) or self.inputs.given(COMPONENTS.thruster)

    @property
    def has_diesel(self) -> bool:
        return any(Inputs(self.inputs.case).get(drive.kind) == "diesel" for drive in drive_tables(self.inputs))

    @property
    def direct_two_stroke(self) -> bool:
        """Whether a two-stroke engine drives the line with no flexible coupling between."""
        case = self.inputs.case
        if case.drive.kind != "diesel" or case.engine.strokes != 2 or self.line is None:
            return False
        return self.line.drive in self.line.joined_to_propeller(without=self.flexible)

    def feels_blade_failure(self, spring: str) -> bool:
        """Whether a spring is a shaft with no gear or flexible coupling between it and the propeller."""
        assert self.line is not None
        joined = self.line.joined_to_propeller(without=[*self.line.gears, *self.flexible])
        return {self.springs[spring].source, self.springs[spring].target} <= joined

    def beyond(self, link: Spring | Gear) -> set[str]:
        """The masses on the side of a spring or gear that is away from the propeller."""
        assert self.line is not None
        return set(self.line.speed_ratios) - self.line.joined_to_propeller(without=[link])

    def drives_beyond(self, link: Spring | Gear) -> list[schema.Drive]:
        """The keys of the drives whose power it carries to the propeller."""
        beyond = self.beyond(link)
        return [drive for drive in drive_tables(self.inputs) if driven_mass(self.inputs, drive) in beyond]

    def at_propeller(self, spring: str) -> bool:
        ends = self.springs[spring].source, self.springs[spring].target
        return self.line is not None and self.line.propeller in ends

    def spring_keys(self, spring: str) -> schema.Spring:
        return KEY.shaftline.spring[list(self.springs).index(spring)]

    @cached_property
    def torsion_needs(self) -> tuple[str, ...]:
        from icemill.studies.torsion import torsion_keys

        return () if self.stored_torsion else self.inputs.missing(KEY.shaftline.spring, *torsion_keys(self.inputs))

    @cached_property
    def torsion(self) -> TorsionResult | None:
        """The torsional analysis, run when a check first asks for it. None if it lacks keys or fails."""
        from icemill.studies.torsion import gather_torsion

        if self.stored_torsion or self.torsion_needs:
            return self.stored_torsion
        return self._run("torsional analysis", lambda: gather_torsion(self.inputs, histories=False, vibration=False))

    @cached_property
    def open_water_needs(self) -> tuple[str, ...]:
        return self.inputs.missing(KEY.shaftline.spring, *vibration_keys(self.inputs))

    @cached_property
    def open_water(self) -> OpenWaterResponse | None:
        """The steady vibration in open water, worked out when first asked for. None if it lacks keys or fails."""
        from icemill.studies.open_water import open_water_response

        stored = self.stored_torsion.open_water if self.stored_torsion else None
        if stored or self.open_water_needs:
            return stored
        return self._run("response in open water", lambda: open_water_response(self.inputs))

    @property
    def lacks_firing(self) -> bool:
        """Whether `open_water` is without the excitation of some diesel."""
        diesels = sum(self.inputs.get(drive.kind) == "diesel" for drive in drive_tables(self.inputs))
        return self.open_water is None or len(self.open_water.excitation) < diesels

    def record_overload(self, part: str, ranges: Sequence[SpeedRange], *, misfiring: bool) -> None:
        self.to_bar[misfiring] += ranges
        self.overloaded[misfiring].setdefault(part, []).extend(ranges)

    def _run(self, name: str, analysis: Callable[[], _T]) -> _T | None:
        try:
            return analysis()
        except ComputationError as error:
            self.failures.append(f"The {name} failed. {error}")
            return None
