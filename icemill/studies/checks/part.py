"""Reads the keys of one check, and remembers which of them are missing."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from icemill.cases.assembly.given import given
from icemill.cases.inputs import Inputs
from icemill.results.loads import NotComputed
from icemill.rules.classes import RuleSet
from icemill.rules.materials import Material, find_material
from icemill.rules.working import Given
from icemill.studies.checks.plant import Plant


class IncompleteError(Exception):
    """A check cannot go on without what is missing."""


@dataclass
class Trail:
    """What one check has read, what it lacks, and why else it cannot pass."""

    inputs: Inputs
    needs: list[str] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    loads: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Part:
    """One table of the case, as one check sees it.

    A missing number reads as NaN and is added to the trail's needs. So a check is written as if everything were
    there, and still names all that it lacks. `run_check` never passes a check with needs.
    """

    plant: Plant
    path: str
    trail: Trail

    @property
    def rules(self) -> RuleSet:
        return self.plant.rules

    def __getitem__(self, name: str) -> "Part":
        """A table inside this one."""
        return self.at(self.key(name))

    def at(self, path: str) -> "Part":
        """Any other table of the case."""
        return replace(self, path=path)

    def key(self, name: str) -> str:
        return f"{self.path}.{name}"

    def has(self, name: str) -> bool:
        return self.trail.inputs.given(self.key(name))

    def need(self, *keys: str) -> float:
        """Record keys as missing, and return the NaN that stands for what they would give."""
        self.trail.needs.extend(keys)
        return math.nan

    def note(self, text: str) -> None:
        self.trail.notes.append(text)

    def advise(self, text: str) -> None:
        self.trail.advice.append(text)

    def ready(self) -> None:
        """Stop here if anything is missing so far."""
        if self.trail.needs:
            raise IncompleteError

    def number(self, name: str, default: float | None = None, why: str = "") -> Given:
        key = self.key(name)
        if default is None and self.trail.inputs.missing(key):
            return Given(self.need(key), key)
        if default is not None and math.isnan(default) and not self.has(name):
            return Given(default, key)
        return given(self.trail.inputs, key, default, why)

    def value(self, name: str, default: Any = None, why: str = "") -> Any:
        """A flag, a choice or a name; None if it is left out and has no default."""
        inputs = self.trail.inputs
        return inputs.optional(self.key(name)) if default is None else inputs.value(self.key(name), default, why)

    def propeller(self, name: str) -> Given:
        return self.at("propeller").number(name)

    def load(self, name: str) -> float:
        """One of the rules' design loads."""
        loads = self.plant.loads
        if name not in loads.loads:
            return self.lack(loads.not_computed[name])
        self.trail.loads.append(name)
        assumed = self.plant.inputs.defaults
        self.trail.inputs.defaults |= {t.key: assumed[t.key] for t in loads.loads[name].terms if t.key in assumed}
        return loads.loads[name].value

    def lack(self, load: NotComputed) -> float:
        """Record why a load has no value, and return the NaN that stands for it."""
        self.trail.obstacles += [f"{load.name}: {load.reason}"] if load.reason else []
        return self.need(*load.needs)

    def blade_force(self) -> float:
        """max(F_b, F_f)."""
        forces = self.load("f_b"), self.load("f_f")
        return math.nan if any(map(math.isnan, forces)) else max(forces)

    def grade(self) -> Material | None:
        name = self.value("material")
        return None if name is None else find_material(name)

    def metal(self, otherwise: str) -> "Part":
        """This table if it says anything of its material, else the table at ``otherwise``."""
        return self if any(map(self.has, ("material", "yield_strength", "tensile_strength"))) else self.at(otherwise)

    def strength(self, name: str = "yield_strength") -> Given:
        """The yield or tensile strength: as stated, or the named grade's."""
        grade = self.grade()
        least: float | None = getattr(grade, name) if grade else None
        if least is None and not self.has(name):
            key = self.key(name)
            return Given(self.need(key if grade else f"{self.key('material')}|{key}"), key)
        return self.number(name, least, grade.basis if grade else "")

    def torques(self, spring: str, *, with_damping: bool = False) -> tuple[float, float]:
        """A spring's Q_peak and Q_Amax at its own speed. Those of a coupling or damper always include damping."""
        # A simulation is not worth running for a check that cannot use it.
        if self.trail.needs or (torsion := self.plant.torsion) is None:
            self.need(*([] if self.plant.stored_torsion else self.plant.torsion_needs))
            self.trail.obstacles += [] if self.trail.needs else self.plant.failures
            return math.nan, math.nan
        self.trail.obstacles += torsion.doubts
        self.plant.stalled = tuple(key for key, run in torsion.runs.items() if run.stalled)
        if self.plant.stalled:
            self.note(f"The propeller stalled in {', '.join(self.plant.stalled)}. The peaks up to each stall count.")
        peaks = torsion.springs[spring]
        if with_damping or self.plant.springs[spring] in self.plant.flexible:
            self.note(f'The torques are elastic plus damping torque of "{spring}", the worst of the torsional runs.')
            return peaks.total_q_peak, peaks.total_q_amax
        self.note(f'In "{spring}", Q_peak is from the run {peaks.q_peak_run}, and Q_Amax from {peaks.q_amax_run}.')
        return peaks.q_peak, peaks.q_amax
