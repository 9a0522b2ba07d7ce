"""Every study of one case together, with what a surveyor must be told about them."""

import re
from dataclasses import dataclass, field
from typing import Any, ClassVar

from icemill.results.base import Record, Result, Setting
from icemill.results.blade import BladeResult
from icemill.results.checks import ChecksResult
from icemill.results.loads import LoadsResult
from icemill.results.modes import ModesResult
from icemill.results.sizing import SizingResult
from icemill.results.spectrum import SpectrumResult
from icemill.results.torsion import TorsionResult
from icemill.results.transit import OtherKeelModel, TransitResult
from icemill.results.verification import VerificationResult

STUDIES = {
    "modes": "Natural modes",
    "loads": "Ice loads",
    "torsion": "Torsional analysis",
    "checks": "Component checks",
    "blade": "Blade section",
    "transit": "Ridge transit",
    "sizing": "Motor sizing",
    "spectrum": "Thruster's load spectrum",
    "verification": "Verification",
}
"""The title of each study, by the field of `ApprovalResult` that holds it."""

NOT_ASKED, LACKS_INPUTS, BAD_INPUT, NO_ANSWER = "not asked for", "lacks inputs", "bad input", "computation failed"
FAILED, WARNING = "failed", "warning"
LOAD = "load: "
"""What the subject of a finding about a design load starts with."""


class NotDone(Record):
    """Why a study has no result: it `LACKS_INPUTS`, or has `BAD_INPUT`, or gave `NO_ANSWER`. ``why`` is in words.

    It is `NOT_ASKED` if it lacks inputs, no rule calls for it, and the case has no table of its name.
    """

    reason: str
    why: str
    needs: tuple[str, ...] = ()


class Finding(Record, kw_only=False):
    """Something that `FAILED`, is `NOT_CHECKED`, or drew a `WARNING`. A warning's ``subject`` is its study."""

    status: str
    subject: str
    text: str


@dataclass(frozen=True, kw_only=True, eq=False)
class ApprovalResult(Result):
    """All that the approval report prints. A study is either a result, or None and a key of `not_done`.

    `verdict` is "fail", "incomplete" or "pass". The basis and warnings are those of all studies together, and
    `meanings` describes each key of that basis.
    """

    kind: ClassVar[str] = "approval"

    verdict: str
    findings: tuple[Finding, ...]
    not_done: dict[str, NotDone]
    meanings: dict[str, str] = field(default_factory=dict)
    modes: ModesResult | None = None
    loads: LoadsResult | None = None
    torsion: TorsionResult | None = None
    checks: ChecksResult | None = None
    blade: BladeResult | None = None
    transit: TransitResult | None = None
    sizing: SizingResult | None = None
    spectrum: SpectrumResult | None = None
    verification: VerificationResult | None = None

    @property
    def done(self) -> dict[str, Result]:
        """The studies that have a result."""
        return {name: result for name in STUDIES if (result := getattr(self, name)) is not None}

    @property
    def gaps(self) -> dict[str, NotDone]:
        """The studies that the rules or the case ask for, and that have no result."""
        return {name: one for name, one in self.not_done.items() if one.reason != NOT_ASKED}

    @property
    def broken(self) -> dict[str, NotDone]:
        """The studies that refused their inputs or gave no answer."""
        return {name: one for name, one in self.not_done.items() if one.reason in (BAD_INPUT, NO_ANSWER)}

    @property
    def governing_transits(self) -> list[TransitResult | OtherKeelModel]:
        """The transit's runs that count. Outside the paper's method, the other keel model is only a comparison."""
        if self.transit is None:
            return []
        other = self.transit.other_keel_model
        return [self.transit, other] if other and self.transit.method == "paper" else [self.transit]

    @property
    def unjudged_shafts(self) -> list[str]:
        """The shafts whose open-water stress neither the torsional analysis nor the component checks take up."""
        response = self.torsion.open_water if self.torsion else None
        case = self.basis.case if self.checks else {}
        taken = [one.value for key, one in case.items() if re.fullmatch(r"components\.shaft\.\d+\.spring", key)]
        taken += case.get("components.approved_elsewhere", Setting(())).value
        return [name for name in response.unchecked if name not in taken] if response else []

    def found(self, status: str) -> list[Finding]:
        """The findings of one status, in the report's order.

        Args:
            status: "failed", "not checked" or "warning".
        """
        return [finding for finding in self.findings if finding.status == status]

    def summary(self) -> dict[str, Any]:
        studies = {name: result.to_json() for name, result in self.done.items()}
        return {"verdict": self.verdict, "findings": self.findings, "not_done": self.not_done, "studies": studies}
