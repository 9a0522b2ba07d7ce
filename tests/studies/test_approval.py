"""The verdict: what makes it fail, what keeps it from passing, and what only warns."""

from dataclasses import replace

import pytest

from icemill import load_case
from icemill.cases.schema.case import Case
from icemill.errors import ComputationError, InputError
from icemill.results.approval import FAILED, WARNING
from icemill.results.base import NOT_CHECKED
from icemill.studies import approval
from icemill.studies.approval import findings_of, verdict_of

STUDY_FUNCTIONS = {
    "modes": "find_modes",
    "loads": "design_loads",
    "torsion": "analyse_torsion",
    "transit": "simulate_transit",
    "checks": "check_components",
    "sizing": "size_motor",
    "spectrum": "lifetime_spectrum",
}


@pytest.fixture
def stored(approved, monkeypatch):
    """Makes each study return at once what it gave for the approvable case."""
    for name, function in STUDY_FUNCTIONS.items():
        monkeypatch.setattr(approval, function, lambda *_, name=name, **__: getattr(approved, name))


def judged(result, **changes):
    changed = replace(result, **changes)
    changed = replace(changed, findings=findings_of(changed))
    return replace(changed, verdict=verdict_of(changed))


def subjects(result, status):
    return [finding.subject for finding in result.found(status)]


def test_a_complete_plant_passes_and_keeps_every_warning(approved):
    assert (approved.verdict, approved.gaps) == ("pass", {})
    assert {name: one.reason for name, one in approved.not_done.items()} == {"blade": "not asked for"}
    assert approved.torsion.warnings and set(approved.torsion.warnings) <= set(approved.warnings)
    assert approved.warnings == tuple(finding.text for finding in approved.findings)


@pytest.mark.parametrize("name", STUDY_FUNCTIONS)
@pytest.mark.parametrize(("error", "reason"), [(ComputationError, "computation failed"), (InputError, "bad input")])
def test_a_study_that_breaks_never_leaves_a_pass(gather, approvable, stored, monkeypatch, name, error, reason):
    def broken(*_, **__):
        raise error("It diverged.")

    monkeypatch.setattr(approval, STUDY_FUNCTIONS[name], broken)
    result = gather(approvable)
    assert result.verdict == "incomplete"
    assert (result.broken[name].reason, result.broken[name].why) == (reason, "It diverged.")
    assert result.tables()["findings"]["status"][0] == reason


@pytest.mark.parametrize(("key", "verdict"), [("transit", "pass"), ("ship.displacement", "incomplete")])
def test_a_transit_that_lacks_inputs_counts_if_the_case_asks_for_it(
    gather, approvable, stored, monkeypatch, key, verdict
):
    from icemill.studies.transit import simulate_transit

    monkeypatch.setattr(approval, "simulate_transit", simulate_transit)
    result = gather(approvable.with_values({key: None}))
    assert result.verdict == verdict
    assert any(need.startswith(key) for need in result.not_done["transit"].needs)


def test_an_installation_that_is_out_of_tolerance_fails(gather, approvable, stored):
    result = gather(approvable, computed=1.01)
    assert (result.verdict, subjects(result, FAILED)) == ("fail", ["verification: one is one"])


def test_doubtful_torques_are_not_a_pass(approved):
    result = judged(approved, torsion=replace(approved.torsion, doubts=("The step is too long.",)))
    assert (result.verdict, subjects(result, NOT_CHECKED)) == ("incomplete", ["ice torques"])


@pytest.mark.parametrize(
    ("status", "misfiring", "verdict"),
    [
        ("above τ_T", False, "fail"),
        ("above τ_T", True, "fail"),
        ("above τ_C at service speed", False, "fail"),
        ("above τ_C at service speed", True, "pass"),
        ("barred range", False, "pass"),
    ],
)
def test_without_component_checks_the_open_water_stresses_still_count(approved, status, misfiring, verdict):
    response = approved.torsion.open_water
    normal = response.conditions[0]
    condition = replace(normal, misfiring=misfiring, stresses=(replace(normal.stresses[0], status=status),))
    torsion = replace(approved.torsion, open_water=replace(response, conditions=(normal, condition)))
    assert judged(approved, torsion=torsion, checks=None).verdict == verdict


def test_an_overloaded_coupling_fails_once(gather, approvable):
    weak = {"shaftline.spring.0.permissible_vibratory_torque": "1 kN*m", "torsion.scan": False}
    result = gather(approvable.with_values(weak | {"ship": None, "ice": None, "transit": None}))
    assert (result.verdict, subjects(result, FAILED)) == ("fail", ["flexible coupling: open-water torque"])


def test_a_shaft_that_a_component_check_takes_up_is_not_called_unchecked(approved):
    response = replace(approved.torsion.open_water, unchecked=("input shaft", "quill"))
    changed = judged(approved, torsion=replace(approved.torsion, open_water=response))
    assert [finding.text.rpartition(": ")[2] for finding in changed.found(NOT_CHECKED)] == ["quill."]


def test_a_beset_ship_and_a_weak_motor_warn(approved):
    steady = approved.sizing.steady
    sizing = replace(approved.sizing, steady=replace(steady, design=replace(steady.design, margin=-0.125)))
    result = judged(approved, sizing=sizing, transit=replace(approved.transit, outcome="beset"))
    beset, weak = (finding for finding in result.found(WARNING) if finding not in approved.findings)
    assert (beset.subject, weak.subject) == ("Ridge transit", "Motor sizing")
    assert "beset" in beset.text and "-12.5 %" in weak.text


def test_a_warning_that_the_sizing_repeats_stands_once(approved):
    transit = replace(approved.transit, warnings=("The drive sat at its limit.",))
    sizing = replace(approved.sizing, warnings=("In the case's own transit: The drive sat at its limit.",))
    findings = judged(approved, transit=transit, sizing=sizing).findings
    assert [finding.subject for finding in findings if "sat at" in finding.text] == ["Ridge transit"]


def test_a_shaftline_alone_is_incomplete(gather):
    result = gather(load_case("steam-turbine"))
    assert (result.verdict, list(result.done)) == ("incomplete", ["modes", "verification"])
    assert list(result.gaps) == ["loads", "torsion", "checks"]


def test_a_rigid_line_is_no_bad_input(gather):
    result = gather(load_case("thruster-1", {"transit.inertia": "9000 kg*m^2"}))
    assert (result.not_done["modes"].reason, result.broken) == ("lacks inputs", {})


def test_a_case_with_no_study_is_refused_with_what_each_needs(gather):
    with pytest.raises(InputError, match=r"(?s)nothing to report.*shaftline\.mass.*rules\.ice_class"):
        gather(Case.from_data({"format": 1}))


@pytest.mark.parametrize(("method", "warns"), [("paper", True), ("fleet", False)])
def test_the_other_keel_model_counts_only_in_the_papers_method(approved, method, warns):
    beset = replace(approved.transit.other_keel_model, outcome="beset")
    result = judged(approved, transit=replace(approved.transit, method=method, other_keel_model=beset))
    assert any("does not get through" in finding.text for finding in result.findings) == warns
