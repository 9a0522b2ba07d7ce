"""Each sentence and headline value has the field that its words name, and each verdict follows its result.

In a sentence below, {field|unit} stands for a number, and `r` is the result.
"""

import re
from dataclasses import replace

import pytest

from icemill import load_case
from icemill.cases.inputs import Inputs
from icemill.report import document
from icemill.report.html import render_html
from icemill.results.checks import PyramidStep
from icemill.results.loads import NotComputed
from icemill.studies.open_water import open_water_response
from icemill.views import open_water
from icemill.views.render import as_html
from tests.views.reading import Page, assert_shows

# The kind, the outputs (summary, report), and the sentence.
SENTENCES = [
    ("transit", "SR", "after {r.distance|m} m and {r.duration|s} s"),
    ("transit", "SR", "fell {r.ship_speed_drop|%} %, from {r.entry_speed|kn} to {r.min_ship_speed|kn} kn"),
    ("transit", "SR", "from {r.start_propeller_speed|rpm} to {r.min_propeller_speed|rpm} rpm Highest shaft speed"),
    ("transit", "SR", "Peak overtorque {r.overtorque|} against a limit of {r.overtorque_limit|}"),
    ("transit", "SR", "Peak motor torque {r.max_motor_torque|kN·m} kN·m at propeller speed"),
    ("transit", "SR", "(bollard torque {r.bollard_torque|kN·m} kN·m)"),
    ("transit", "SR", "Peak ice torque {r.max_ice_torque|kN·m} kN·m ({r.max_impact_torque|kN·m} kN·m with blade"),
    ("transit", "R", "Peak backward blade force {r.max_backward_blade_force|kN} kN"),
    ("transit", "R", "Peak forward blade force {r.max_forward_blade_force|kN} kN"),
    ("transit", "R", "Time at the torque limit {r.time_at_limit|s} s Time off-design {r.time_off_design|s} s"),
    ("torsion", "SR", "Q_max is {r.q_max|kN·m} kN·m, and the milling lasts {r.revolutions|} revolutions"),
    ("torsion", "SR", "The governing Q_peak is {r.governing.q_peak|kN·m} kN·m"),
    ("torsion", "SR", "own starts give {r.rule_springs[r.governing.spring].q_peak|kN·m} kN·m there"),
    ("torsion", "R", "The nominal speed is {r.nominal_speed|rpm} rpm, and at bollard"),
    ("torsion", "R", "absorbs {r.bollard_torque|kN·m} kN·m at {r.bollard_speed|rpm} rpm"),
    ("torsion", "S", "Q_peak {r.cross_checks[0].scipy_q_peak|kN·m} kN·m in"),
    ("modes", "SR", "Operating range {r.campbell.operating_range[0]|rpm} to {r.campbell.operating_range[1]|rpm} rpm"),
    ("modes", "SR", "band {r.campbell.band[0]|rpm} to {r.campbell.band[1]|rpm} rpm"),
    ("sizing", "SR", "needs an overtorque of {r.ridges.needs.design.overtorque|}: {r.ridges.needs.design.torque|kN·m}"),
    ("sizing", "SR", "Specify a torque limit of {r.specification.torque|kN·m} kN·m"),
    ("sizing", "SR", "an overtorque of {r.specification.overtorque|}, with no reserve"),
    ("sizing", "SR", "Time above rated {r.duty.time_above_rated|s} s of {r.duty.duration|s} s"),
    ("sizing", "SR", "Rms torque {r.duty.rms_torque|kN·m} kN·m"),
    ("sizing", "SR", "avoids a stall is {r.ridges.stall_overtorque|}: {r.ridges.stall_torque|kN·m} kN·m"),
    ("sizing", "SR", "at {r.steady.design.ship_speed|kn} kn needs an overtorque of {r.steady.design.overtorque|}"),
    ("sizing", "SR", "permissible speed in that ice is {r.speed_limit.permissible_speed|kn} kn"),
    ("sizing", "SR", "{r.ridges.needs.limiting_strength|MPa} MPa in the ridges, {r.steady.limiting_strength|MPa} MPa"),
    ("sizing", "SR", "Steering torque {r.steering.torque|kN·m} kN·m"),
    ("sizing", "R", "Drive's limit at propeller speed {r.torque_limit|kN·m} kN·m"),
    ("spectrum", "SR", "{r.blade_loads|} on the blades and {r.body_impacts|} on the body"),
    ("spectrum", "SR", "{r.block_thickness|m} m thick and strike with up to {r.body_max_range|kN} kN"),
    ("spectrum", "R", "Largest forward blade force {r.forward_force|kN} kN"),
    ("spectrum", "R", "Largest backward blade force {r.backward_force|kN} kN"),
    ("blade", "SR", "{r.thickness|mm} mm thick on a chord of {r.chord|m} m. Peak pressure {r.peak_pressure|MPa} MPa"),
    ("blade", "SR", "the edge's stress would be {r.edge.published_stress.max()|MPa} MPa"),
    ("blade", "R", "largest stress in the edge is {r.edge.peak_stress|MPa} MPa"),
    ("sweep", "S", "Chance of a stall {r.statistics.stall_chance.value|%} % {r.statistics.stall_chance.low|%} to"),
    ("sweep", "S", "Chance of being beset {r.statistics.beset_chance.value|%} %"),
    ("sweep", "S", "runs that passed {r.statistics.mean_speed.value|kn} kn"),
    ("approval", "SR", "Governing Q_peak {r.torsion.governing.q_peak|kN·m} kN·m in"),
    ("approval", "SR", "First natural frequency {r.modes.modes[0].frequency|Hz} Hz"),
    ("approval", "SR", "Motor's margin in the ridges {r.sizing.ridges.needs.design.margin|%} %"),
    ("approval", "SR", "Motor's margin in steady milling {r.sizing.steady.design.margin|%} %"),
]


def report_of(result):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "draw_figures", lambda _: {})
        return Page(render_html(document.compose(result)).decode())


def summary_of(result):
    return " ".join(str(result).split())


@pytest.fixture(scope="module")
def report(results):
    return report_of(results["approval"]).text


@pytest.mark.parametrize(("kind", "outputs", "sentence"), SENTENCES)
def test_a_sentence_has_the_field_that_its_words_name(results, report, kind, outputs, sentence):
    pieces = re.split(r"\{(.*?)\}", sentence)
    pattern = r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)".join(map(re.escape, pieces[::2]))
    for output in outputs:
        found = re.search(pattern, summary_of(results[kind]) if output == "S" else report)
        assert found, output
        for text, (field, unit) in zip(found.groups(), (piece.split("|") for piece in pieces[1::2]), strict=True):
            assert_shows(text, eval(field, {"r": results[kind]}), unit, field)


@pytest.mark.parametrize(("verdict", "banner"), [("fail", "Fails"), ("incomplete", "Incomplete"), ("pass", "Passes")])
def test_the_banner_and_the_summary_give_the_verdict(stored, verdict, banner):
    result = replace(stored["approval"], verdict=verdict, warnings=())
    assert re.search(r"(Fails|Incomplete|Passes) ", report_of(result).text)[1] == banner
    assert str(result).splitlines()[1].startswith(f"{verdict.upper()}. ")


def test_a_check_that_barely_fails_reads_as_failed_everywhere(stored):
    approval = stored["approval"]
    first, *others = approval.checks.checks
    checks = replace(approval.checks, checks=(replace(first, utilisation=1.0004, status="fail"), *others))
    assert f"1.0004 FAIL {first.name}" in summary_of(checks)
    assert "FAIL: 1 failed" in summary_of(checks)
    page = report_of(replace(approval, checks=checks))
    marked = {(*row[4:6], tone) for row, tone in page.tones.items() if row[0] == first.name and len(row) > 5}
    assert marked == {("1.0004", "fail", "bad")}
    assert "Utilisation 1.0004: fail." in page.text


@pytest.mark.parametrize(("margin", "words"), [(0.125, "a margin of 12.5 %"), (-0.125, "it falls 12.5 % short")])
def test_a_motor_has_a_margin_or_falls_short(results, margin, words):
    limit = replace(results["sizing"].specification, margin=margin, at_least=False)
    assert words in summary_of(replace(results["sizing"], specification=limit))


@pytest.mark.parametrize(("error", "status", "tone"), [(0.001, "met", ""), (0.02, "not met", "bad")])
def test_a_solver_meets_its_tolerance_or_is_marked(stored, error, status, tone):
    approval = stored["approval"]
    solver = replace(approval.transit.solver, error_estimate=error, tolerance=0.005)
    tones = report_of(replace(approval, transit=replace(approval.transit, solver=solver))).tones
    assert [(row[-1], tones[row]) for row in tones if row[0] == "Ridge transit" and len(row) > 2] == [(status, tone)]


def test_a_comparison_out_of_tolerance_is_named(stored):
    first, *others = stored["verification"].comparisons
    assert "FAILED" not in str(stored["verification"])
    text = str(replace(stored["verification"], comparisons=(replace(first, computed=2 * first.expected), *others)))
    assert [line.startswith(first.name) for line in text.splitlines() if line.endswith("FAILED")] == [True]
    assert f"1 of {1 + len(others)} comparisons are out of tolerance." in text


@pytest.mark.parametrize(("ranges", "finding"), [((), "within its limits"), (((1.0, 2.0),), "overloaded: normal")])
def test_a_coupling_is_within_its_limits_or_overloaded(results, ranges, finding):
    response = results["torsion"].open_water
    normal = response.conditions[0]
    couplings = {name: replace(load, overloaded_ranges=ranges) for name, load in normal.couplings.items()}
    page = Page(as_html(open_water.view(replace(response, conditions=(replace(normal, couplings=couplings),)))))
    assert [row[-1] for row in page.tables[-1]["rows"]] == [finding]


def test_the_summary_of_open_water_lists_only_the_shafts_that_have_a_limit():
    page = Page(as_html(open_water.view(open_water_response(Inputs(load_case("two-stroke"))))))
    assert [row[0] for row in page.tables[1]["rows"]] == ["intermediate shaft", "propeller shaft"]


def test_a_long_line_is_summarised_by_its_most_loaded_springs(stored):
    spring = next(iter(stored["transit"].springs.values()))
    # Referred to the propeller, the later springs carry more, though their own torque is less.
    springs = {f"s{at}": replace(spring, q_peak=1e5 / (1 + at), speed_ratio=(1.0 + at) ** 2) for at in range(20)}
    result = replace(stored["transit"], springs=springs)
    assert re.findall(r"^s(\d+) ", str(result), re.MULTILINE) == [str(at) for at in range(5, 20)]
    assert "These are the 15 most loaded of 20." in str(result)
    assert result.tables()["springs"]["spring"] == list(springs)


@pytest.mark.parametrize(("allowed", "words"), [(True, "The rules allow the"), (False, "The rules do not allow the")])
def test_the_rules_allow_the_simplified_formula_or_not(stored, allowed, words):
    torsion = stored["torsion"]
    assert words in str(
        replace(torsion, frequency_domain=replace(torsion.frequency_domain, simplified_allowed=allowed))
    )


def test_the_report_keeps_the_digits_that_decide(stored):
    approval = stored["approval"]
    checks = replace(stored["checks"], pyramid=(PyramidStep(name="bolts", force=499e3, reserve=0.998),))
    transit = replace(approval.transit, overtorque=1.4963, overtorque_limit=1.5)
    text = report_of(replace(approval, checks=checks, transit=transit)).text
    assert "bolts 499.0 0.998" in text
    assert "Peak overtorque 1.496 against a limit of 1.500" in text


def test_the_report_sets_apart_the_choices_of_keys_that_a_load_needs(stored):
    loads = replace(stored["loads"], not_computed={"f_ex": NotComputed("Blade failure load", ("a|b", "c|d"))})
    assert "Blade failure load Needs a or b; c or d." in report_of(replace(stored["approval"], loads=loads)).text
