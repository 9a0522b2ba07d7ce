"""Would this line be approved? Every study that a case has inputs for, what they find, and the verdict."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema import Case
from icemill.cases.schema.keys import key_at
from icemill.errors import CaseError, ComputationError, Fault, InputError
from icemill.models.constants import PASSED
from icemill.results import approval
from icemill.results.approval import FAILED, STUDIES, WARNING, ApprovalResult, Finding, NotDone
from icemill.results.base import FAIL, INCOMPLETE, NOT_CHECKED, PASS, Basis, Result
from icemill.results.blade import BladeResult
from icemill.results.checks import ChecksResult
from icemill.results.open_water import Condition, OpenWaterResponse, failing_statuses
from icemill.results.sizing import SizingResult
from icemill.results.torsion import TorsionResult
from icemill.results.verification import VerificationResult
from icemill.rules.vibration_limits import HIGHEST_BARRED_RATIO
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
from icemill.views.units import in_rule_unit, show, show_ranges, usual_unit
from icemill.views.words import needs_in_words, shaft_label

_LOG = logging.getLogger(__name__)
# No rule calls for these. A case asks for one by having the table of its name.
_BEYOND_THE_RULES = (KEY.blade, KEY.transit, KEY.sizing, KEY.spectrum)


def gather_approval(case: Case) -> ApprovalResult:
    """Run every study that the case has inputs for, and the verification suite.

    A study that lacks inputs, refuses them or fails is recorded in the result. `InputError` is raised only if no study
    of the case gives a result, and `ComputationError` if that is because they failed.
    """
    done: dict[str, Any] = {}
    not_done: dict[str, NotDone] = {}
    unasked = [str(table) for table in _BEYOND_THE_RULES if not Inputs(case).given(table)]

    def attempt(name: str, run: Callable[[Case], Result]) -> None:
        _LOG.debug(STUDIES[name])
        try:
            done[name] = run(case)
        except InputError as error:
            refusal = _refusal(error)
            not_asked = refusal.reason == approval.LACKS_INPUTS and name in unasked
            not_done[name] = replace(refusal, reason=approval.NOT_ASKED) if not_asked else refusal
        except ComputationError as error:
            not_done[name] = NotDone(reason=approval.NO_ANSWER, why=str(error))
        _LOG.info("%s: %s", STUDIES[name], not_done[name].reason if name in not_done else "done")

    attempt("modes", _own_modes)
    attempt("loads", design_loads)
    attempt("torsion", analyse_torsion)
    attempt("transit", partial(simulate_transit, rests_on=True))
    stored = {name: done[name] for name in ("loads", "torsion", "transit") if name in done}
    attempt("checks", partial(check_components, **stored, rainflow="transit" in done))
    attempt("blade", _own_blade)
    attempt("sizing", partial(size_motor, rests_on=True))
    attempt("spectrum", lifetime_spectrum)
    if not done:
        lines = "\n".join(f"  {STUDIES[name]}: {one.why}" for name, one in not_done.items())
        kind = ComputationError if any(one.reason == approval.NO_ANSWER for one in not_done.values()) else InputError
        raise kind(f"There is nothing to report, as no study of {case.source or 'the case'} gives a result:\n{lines}")
    attempt("verification", lambda _: verify())
    return _assembled(case, done, not_done)


def _own_modes(case: Case) -> Result:
    """A rigid line, which serves a transit well, only lacks the inputs of its modes."""
    if not case.shaftline.gear:
        Inputs(case).require(KEY.shaftline.mass, KEY.shaftline.spring)
    return find_modes(case)


def _own_blade(case: Case) -> Result:
    """Without a [blade] table the study would describe a stock section, which is no part of this plant's approval."""
    if not Inputs(case).given(KEY.blade):
        raise CaseError([Fault.missing("a [blade] table", "describe the blade's section")])
    return analyse_blade(case)


def _refusal(error: InputError) -> NotDone:
    if not isinstance(error, CaseError):
        return NotDone(reason=approval.BAD_INPUT, why=str(error))
    if not all(fault.is_missing for fault in error.faults):
        return NotDone(reason=approval.BAD_INPUT, why=" ".join(f"{fault}".rstrip(".") + "." for fault in error.faults))
    needs = tuple(either(fault.key, *fault.others) for fault in error.faults)
    return NotDone(reason=approval.LACKS_INPUTS, why=needs_in_words(needs), needs=needs)


def _assembled(case: Case, done: dict[str, Any], not_done: dict[str, NotDone]) -> ApprovalResult:
    defaults = {(one.key, repr(one.value)): one for result in reversed(done.values()) for one in result.basis.defaults}
    basis = replace(basis_of(Inputs(case)), defaults=tuple(defaults[key] for key in sorted(defaults)))
    not_done = {name: not_done[name] for name in STUDIES if name in not_done}
    bare = ApprovalResult(basis=basis, verdict="", findings=(), not_done=not_done, meanings=_meanings(basis), **done)
    gathered = replace(bare, findings=findings_of(bare))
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


def findings_of(result: ApprovalResult) -> tuple[Finding, ...]:
    """The findings of every study. Those not done at all are in the result's `not_done`."""
    sources, lacking = ["Case", *STUDIES.values()], result.loads.not_computed.values() if result.loads else ()
    warnings = (
        *_transit(result),
        *(_sizing(result.sizing) if result.sizing else ()),
        *_warnings(result),
    )
    return (
        *(_verification(result.verification) if result.verification else ()),
        *(_checks(result.checks) if result.checks else ()),
        *(_torsion(result.torsion, result) if result.torsion else ()),
        *(_blade(result.blade) if result.blade else ()),
        *(Finding(NOT_CHECKED, approval.LOAD + one.name, one.reason or needs_in_words(one.needs)) for one in lacking),
        *sorted(warnings, key=lambda warning: sources.index(warning.subject)),
    )


def verdict_of(result: ApprovalResult) -> str:
    """One of "fail" if a check failed, "incomplete" if something that is asked for has no answer, and "pass"."""
    if result.found(FAILED):
        return FAIL
    return INCOMPLETE if result.found(NOT_CHECKED) or result.gaps else PASS


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _checks(result: ChecksResult) -> Iterator[Finding]:
    for check in result.checks:
        if check.status == FAIL:
            value, limit = (in_rule_unit(figure, check.unit) for figure in (check.value, check.limit))
            against = "" if check.limit is None else f"{value} against {limit} {check.unit}".rstrip() + "."
            remedy = f"Passes with {check.just_passing}." if check.just_passing else ""
            yield Finding(FAILED, check.name, _sentences(against, remedy, *check.advice))
        elif check.status == NOT_CHECKED:
            yield Finding(NOT_CHECKED, check.name, _sentences(needs_in_words(check.needs), *check.advice))


def _torsion(result: TorsionResult, whole: ApprovalResult) -> Iterator[Finding]:
    """The component checks judge open water, so its excesses are taken from here only if they gave no result."""
    if result.doubts:
        yield Finding(NOT_CHECKED, "ice torques", _sentences("They should not be relied on.", *result.doubts))
    if result.open_water is None:
        yield Finding(NOT_CHECKED, "open-water vibration", "It was not computed; see the warnings.")
        return
    for condition in () if whole.checks else result.open_water.conditions:
        yield from _open_water(result.open_water, condition)
    if names := whole.unjudged_shafts:
        text = f"Needs an outer_diameter and a tensile_strength for: {', '.join(names)}."
        yield Finding(NOT_CHECKED, "shafts: open-water stress", text)
    listed = {check.name for check in whole.checks.checks} if whole.checks else set()
    for name, load in result.open_water.conditions[0].couplings.items():
        subject = f"{name}: open-water torque and heat"
        if load.permissible_torque is None and load.permissible_heat is None and subject not in listed:
            text = "Needs the spring's permissible_vibratory_torque or permissible_heat_loss."
            yield Finding(NOT_CHECKED, subject, text)


def _open_water(response: OpenWaterResponse, condition: Condition) -> Iterator[Finding]:
    """Only a stress above τ_T fails a misfiring engine here. Its other excesses may lie in a barred range."""
    running = f"Running: {condition.name}."
    for shaft in condition.stresses:
        if shaft.status in failing_statuses(condition):
            text = f"The stress is {shaft.status}. {running}"
            yield Finding(FAILED, f"{shaft_label(shaft, condition)}: open-water stress", text)
    too_high = any(high > HIGHEST_BARRED_RATIO * response.nominal_speed for _, high in condition.barred_ranges)
    if too_high and not condition.misfiring:
        text = f"Barring {show_ranges(condition.barred_ranges)} reaches above 80 % of the nominal speed. {running}"
        yield Finding(FAILED, "barred speed range", text)
    for name, load in condition.couplings.items():
        if load.overloaded_ranges:
            text = f"Above the maker's limit at {show_ranges(load.overloaded_ranges)}. {running}"
            yield Finding(NOT_CHECKED if condition.misfiring else FAILED, f"{name}: open-water torque and heat", text)


def _blade(result: BladeResult) -> Iterator[Finding]:
    for check in result.checks:
        unit, subject = usual_unit(check.si_unit), f"blade section: {check.name}"
        if check.status == FAIL:
            yield Finding(FAILED, subject, f"{show(check.value, unit)} against {show(check.limit, unit)}.")
        elif check.status == NOT_CHECKED:
            yield Finding(NOT_CHECKED, subject, needs_in_words(check.needs))


def _verification(result: VerificationResult) -> Iterator[Finding]:
    for one in result.comparisons:
        if not one.passed:
            error, tolerance = (show(share, "%", digits=3) for share in (one.error, one.tolerance))
            text = f"The error is {error}, against {tolerance} allowed. Do not rely on this installation."
            yield Finding(FAILED, f"verification: {one.name}", text)


def _transit(result: ApprovalResult) -> Iterator[Finding]:
    """No rule judges a transit or a motor's margin, so a bad one warns and does not fail."""
    for run in result.governing_transits:
        if run.outcome != PASSED:
            where = f"{run.outcome} after {show(run.distance, 'm', decimals=1)} with the {run.keel_model} keel model"
            yield Finding(WARNING, STUDIES["transit"], f"The ship does not get through: {where}.")


def _sizing(result: SizingResult) -> Iterator[Finding]:
    for where, needs in (("the ridges", result.ridges and result.ridges.needs), ("steady milling", result.steady)):
        if needs and needs.design.margin is not None and needs.design.margin < 0:
            margin = show(needs.design.margin, "%")
            text = f"The drive is too weak to hold its power in {where}: its margin is {margin}."
            yield Finding(WARNING, STUDIES["sizing"], text)


def _warnings(result: ApprovalResult) -> Iterator[Finding]:
    """Each once. One that every study gives is about the case. The checks and the sizing repeat those of others."""
    studies = {name: done for name, done in result.done.items() if name != "verification"}
    warnings = dict.fromkeys(warning for done in result.done.values() for warning in done.warnings)
    for warning in warnings:
        if warning.partition(": ")[2] in warnings:
            continue
        givers = [name for name, done in studies.items() if warning in done.warnings]
        first = min(givers, key="checks".__eq__, default="verification")
        yield Finding(WARNING, "Case" if len(givers) == len(studies) > 1 else STUDIES[first], warning)
