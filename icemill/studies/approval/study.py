"""Runs each study once, and keeps account of those that give no result."""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import key_at
from icemill.errors import CaseError, ComputationError, Fault, InputError
from icemill.results.approval import (
    BAD_INPUT,
    LACKS_INPUTS,
    NO_ANSWER,
    NOT_ASKED,
    STUDIES,
    WARNING,
    ApprovalResult,
    NotDone,
)
from icemill.results.base import Basis, Result
from icemill.results.words import needs_in_words
from icemill.studies.approval.findings import findings_of, verdict_of
from icemill.studies.basis import basis_of
from icemill.studies.blade import analyse_blade
from icemill.studies.checks import check_components
from icemill.studies.loads import design_loads
from icemill.studies.modes import find_modes
from icemill.studies.sizing import size_motor
from icemill.studies.spectrum import lifetime_spectrum
from icemill.studies.torsion import analyse_torsion
from icemill.studies.transit import simulate_transit
from icemill.studies.verification import verify

_LOG = logging.getLogger(__name__)
# No rule calls for these. A case asks for one by having the table of its name.
_BEYOND_THE_RULES = ("blade", "transit", "sizing", "spectrum")


class _Studies:
    """The outcome of each study so far."""

    def __init__(self, case: Case) -> None:
        self._unasked = [name for name in _BEYOND_THE_RULES if not Inputs(case).given(name)]
        self.done: dict[str, Any] = {}
        self.not_done: dict[str, NotDone] = {}

    def attempt(self, name: str, study: Callable[[], Result]) -> None:
        try:
            self.done[name] = study()
        except InputError as error:
            refusal = _refusal(error)
            unasked = refusal.reason == LACKS_INPUTS and name in self._unasked
            self.not_done[name] = replace(refusal, reason=NOT_ASKED) if unasked else refusal
        except ComputationError as error:
            self.not_done[name] = NotDone(reason=NO_ANSWER, why=str(error))
        outcome = self.not_done[name].reason if name in self.not_done else "done"
        _LOG.info("%s: %s", STUDIES[name], outcome)


def gather_approval(case: Case) -> ApprovalResult:
    """Run every study that the case has inputs for, and the verification suite.

    A study that lacks inputs, refuses them or fails is recorded in the result. `InputError` is raised only if no study
    of the case gives a result, and `ComputationError` if that is because they failed.
    """
    studies = _Studies(case)
    studies.attempt("modes", lambda: _own_modes(case))
    studies.attempt("loads", lambda: design_loads(case))
    studies.attempt("torsion", lambda: analyse_torsion(case))
    studies.attempt("transit", lambda: simulate_transit(case))
    stored = {name: studies.done.get(name) for name in ("loads", "torsion", "transit")}
    studies.attempt("checks", lambda: check_components(case, **stored, rainflow="transit" in studies.done))
    studies.attempt("blade", lambda: _own_blade(case))
    studies.attempt("sizing", lambda: size_motor(case))
    studies.attempt("spectrum", lambda: lifetime_spectrum(case))
    if not studies.done:
        raise _nothing_to_report(case, studies.not_done)
    studies.attempt("verification", verify)
    return _assembled(case, studies)


def _own_modes(case: Case) -> Result:
    """A rigid line, which serves a transit well, only lacks the inputs of its modes."""
    if not case.shaftline.gear:
        Inputs(case).require("shaftline.mass", "shaftline.spring")
    return find_modes(case)


def _own_blade(case: Case) -> Result:
    """Without a [blade] table the study would describe a stock section, which is no part of this plant's approval."""
    if not Inputs(case).given("blade"):
        raise CaseError([Fault("a [blade] table", "missing; describe the blade's section")])
    return analyse_blade(case)


def _refusal(error: InputError) -> NotDone:
    if not isinstance(error, CaseError):
        return NotDone(reason=BAD_INPUT, why=str(error))
    if not all(fault.message.startswith("missing;") for fault in error.faults):
        return NotDone(reason=BAD_INPUT, why=" ".join(f"{fault}".rstrip(".") + "." for fault in error.faults))
    needs = tuple("|".join([fault.key, *re.findall(r", or give (\S+\w)", fault.message)]) for fault in error.faults)
    return NotDone(reason=LACKS_INPUTS, why=needs_in_words(needs), needs=needs)


def _nothing_to_report(case: Case, not_done: dict[str, NotDone]) -> Exception:
    lines = "\n".join(f"  {STUDIES[name]}: {one.why}" for name, one in not_done.items())
    kind = ComputationError if any(one.reason == NO_ANSWER for one in not_done.values()) else InputError
    return kind(f"There is nothing to report, as no study of {case.source or 'the case'} gives a result:\n{lines}")


def _assembled(case: Case, studies: _Studies) -> ApprovalResult:
    results: list[Result] = list(studies.done.values())
    defaults = {(one.key, repr(one.value)): one for result in results[::-1] for one in result.basis.defaults}
    basis = replace(basis_of(Inputs(case)), defaults=tuple(defaults[key] for key in sorted(defaults)))
    gathered = ApprovalResult(
        basis=basis,
        verdict="",
        findings=(),
        not_done={name: studies.not_done[name] for name in STUDIES if name in studies.not_done},
        meanings=_meanings(basis),
        **studies.done,
    )
    gathered = replace(gathered, findings=findings_of(gathered))
    return replace(gathered, verdict=verdict_of(gathered), warnings=tuple(one.text for one in gathered.found(WARNING)))


def _meanings(basis: Basis) -> dict[str, str]:
    """The first sentence about each default, and each given key that is not in a list or a table of figures."""
    meanings = {}
    outside_lists = (key for key in basis.case if not re.search(r"\.\d+\.", key))
    for key in (*outside_lists, *(default.key for default in basis.defaults)):
        with suppress(KeyError):
            description = key_at(Case, key.replace(".*.", ".0.")).field.description or ""
            meanings[key] = description.split(". ")[0].rstrip(".").replace("`", "")
    return meanings
