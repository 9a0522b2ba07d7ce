"""What failed, what was not checked and what was warned about, and the verdict that follows."""

from collections.abc import Iterator

from icemill.models.outcomes import PASSED
from icemill.results.approval import FAILED, LOAD, STUDIES, WARNING, ApprovalResult, Finding, failing_statuses
from icemill.results.blade import BladeResult
from icemill.results.checks import ChecksResult, in_rule_unit
from icemill.results.display import show, usual_unit
from icemill.results.loads import LoadsResult
from icemill.results.open_water import Condition, OpenWaterResponse, shaft_label, show_ranges
from icemill.results.sizing import SizingResult
from icemill.results.statuses import FAIL, INCOMPLETE, NOT_CHECKED, PASS
from icemill.results.torsion import TorsionResult
from icemill.results.transit import TransitResult
from icemill.results.verification import VerificationResult
from icemill.results.words import needs_in_words
from icemill.rules.vibration_limits import HIGHEST_BARRED_RATIO


def findings_of(result: ApprovalResult) -> tuple[Finding, ...]:
    """The findings of every study. Those not done at all are in the result's `not_done`."""
    sources = ["Case", *STUDIES.values()]
    warnings = (
        *(_transit(result.transit) if result.transit else ()),
        *(_sizing(result.sizing) if result.sizing else ()),
        *_warnings(result),
    )
    return (
        *(_verification(result.verification) if result.verification else ()),
        *(_checks(result.checks) if result.checks else ()),
        *(_torsion(result.torsion, result) if result.torsion else ()),
        *(_blade(result.blade) if result.blade else ()),
        *(_loads(result.loads) if result.loads else ()),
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
    for name, load in result.open_water.conditions[0].couplings.items():
        if load.permissible_torque is None and load.permissible_heat is None:
            text = "Needs the spring's permissible_vibratory_torque or permissible_heat_loss."
            yield Finding(NOT_CHECKED, f"{name}: open-water torque and heat", text)


def _open_water(response: OpenWaterResponse, condition: Condition) -> Iterator[Finding]:
    """Only a stress above τ_T fails a misfiring engine. Its other excesses are among the study's warnings."""
    running = f"Running: {condition.name}."
    for shaft in condition.stresses:
        if shaft.status in failing_statuses(condition):
            text = f"The stress is {shaft.status}. {running}"
            yield Finding(FAILED, f"{shaft_label(shaft, condition)}: open-water stress", text)
    if condition.misfiring:
        return
    if any(high > HIGHEST_BARRED_RATIO * response.nominal_speed for _, high in condition.barred_ranges):
        text = f"Barring {show_ranges(condition.barred_ranges)} reaches above 80 % of the nominal speed. {running}"
        yield Finding(FAILED, "barred speed range", text)
    for name, load in condition.couplings.items():
        if load.overloaded_ranges:
            text = f"Above the maker's limit at {show_ranges(load.overloaded_ranges)}. {running}"
            yield Finding(FAILED, f"{name}: open-water torque and heat", text)


def _blade(result: BladeResult) -> Iterator[Finding]:
    for check in result.checks:
        unit, subject = usual_unit(check.si_unit), f"blade section: {check.name}"
        if check.status == FAIL:
            yield Finding(FAILED, subject, f"{show(check.value, unit)} against {show(check.limit, unit)}.")
        elif check.status == NOT_CHECKED:
            yield Finding(NOT_CHECKED, subject, needs_in_words(check.needs))


def _loads(result: LoadsResult) -> Iterator[Finding]:
    for load in result.not_computed.values():
        yield Finding(NOT_CHECKED, LOAD + load.name, load.reason or needs_in_words(load.needs))


def _verification(result: VerificationResult) -> Iterator[Finding]:
    for one in result.comparisons:
        if not one.passed:
            error, tolerance = (show(share, "%", digits=3) for share in (one.error, one.tolerance))
            text = f"The error is {error}, against {tolerance} allowed. Do not rely on this installation."
            yield Finding(FAILED, f"verification: {one.name}", text)


def _transit(result: TransitResult) -> Iterator[Finding]:
    """No rule judges a transit or a motor's margin, so a bad one warns and does not fail."""
    for run in (result, result.other_keel_model):
        if run and run.outcome != PASSED:
            where = f"{run.outcome} after {show(run.distance, 'm', decimals=1)} with the {run.keel_model} keel model"
            yield Finding(WARNING, STUDIES["transit"], f"The ship does not get through: {where}.")


def _sizing(result: SizingResult) -> Iterator[Finding]:
    for where, needs in (("the ridges", result.ridges and result.ridges.needs), ("steady milling", result.steady)):
        if needs and needs.design.margin is not None and needs.design.margin < 0:
            text = (
                f"The drive is too weak to hold its power in {where}: its margin is {show(needs.design.margin, '%')}."
            )
            yield Finding(WARNING, STUDIES["sizing"], text)


def _warnings(result: ApprovalResult) -> Iterator[Finding]:
    """Each once. One that every study gives is about the case. The checks and the sizing repeat those of others."""
    studies = {name: study for name, study in result.done.items() if name != "verification"}
    warnings = dict.fromkeys(warning for study in result.done.values() for warning in study.warnings)
    for warning in warnings:
        if warning.partition(": ")[2] in warnings:
            continue
        givers = [name for name, study in studies.items() if warning in study.warnings]
        first = min(givers, key="checks".__eq__, default="verification")
        yield Finding(WARNING, "Case" if len(givers) == len(studies) > 1 else STUDIES[first], warning)
