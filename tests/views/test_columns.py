"""Each column holds the field that its heading names, in the unit that it names, in every output.

The ties below are written from the results' docstrings and the manual, not from the views. A tie is "heading = field",
and "heading = field in unit" where the heading names no unit. The field is of the table's row, and `r` is the result.
"""

import io
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from icemill.report import document
from icemill.report.html import render_html
from icemill.report.pdf import render_pdf
from icemill.views.parts import Cover, blocks
from icemill.views.render import csv_files, view_of
from icemill.views.tables import REPORT
from tests.views.reading import Page, assert_shows, columns_of, csv_table, unit_in

PEAKS = """Q_peak [kN·m] = q_peak; Q_Amax [kN·m] = q_amax; Q_peak with damping [kN·m] = total_q_peak;
    Q_Amax with damping [kN·m] = total_q_amax; shear stress [MPa] = shear_stress; speed ratio = speed_ratio;
    start of Q_peak [rpm] = q_peak_speed; phase of Q_peak [°] = q_peak_phase; reverses = reverses;
    start of Q_Amax [rpm] = q_amax_speed; phase of Q_Amax [°] = q_amax_phase; spring = name"""
RUNS = """Run = name; From [rpm] = springs[r.governing.spring].q_peak_speed; Speed drop [%] = speed_drop"""
ESTIMATES = """Spring = name; Frequency domain [kN·m] = q_peak; Case = case; At [rpm] = speed;
    Simplified [kN·m] = simplified"""
COUPLINGS = "Limit [kN·m] = permissible_torque; Limit [kW] = permissible_heat"
CASES = "Case = name; Force [kN] = force; Area [m²] = area; Pressure [MPa] = pressure; Place = place"
RAINFLOW = """Damage, rule life = damage; Damage, one ridge = transit.damage_per_ridge;
    τ_Amax, rule [MPa] = stresses.max(); τ_Amax, transit [MPa] = transit.stresses.max()"""
CHECKS = "Check = name; Utilisation = utilisation; Value = value / RULE[unit]; Limit = limit / RULE[unit]; Unit = unit"
RULE = {"": 1, "%": 0.01, "m": 1, "mm": 1e-3, "kN": 1e3, "kN·m": 1e3, "MPa": 1e6, "kW": 1e3, "h": 3600, "cm³": 1e-6}
RULE |= {"mm²": 1e-6, "MN": 1e6, "°/s": 0.017453292519943295, "rpm": 0.10471975511965977}
WATER, NORMAL = "r.open_water", "r.open_water.conditions[0]"
AT = "[list(r.open_water.speeds).index(utilisation_speed)]"

# The kind, the outputs (summary, report, CSV), the file or the start of a caption or a heading, the rows, and the ties.
# fmt: off
TIES = [
    ("torsion", "C", "envelope", "named(r.springs)", PEAKS + """; run of Q_peak = q_peak_run;
        run of Q_Amax = q_amax_run;
        Q_peak without scan [kN·m] = r.rule_springs[name].q_peak;
        Q_Amax without scan [kN·m] = r.rule_springs[name].q_amax;
        run of Q_peak without scan = r.rule_springs[name].q_peak_run; simplified [kN·m] = ice[name].simplified;
        run of Q_Amax without scan = r.rule_springs[name].q_amax_run; frequency domain [kN·m] = ice[name].q_peak"""),
    ("torsion", "C", "run-springs", "[one for run in r.runs.values() for one in named(run.springs)]", PEAKS),
    ("torsion", "S", "Q_peak, no scan", "named(r.springs)", """Spring = name; Q_peak = q_peak in kN·m; Run = q_peak_run;
        From [rpm] = q_peak_speed; Q_Amax = q_amax in kN·m; Q_peak, no scan = r.rule_springs[name].q_peak in kN·m;
        With damping = total_q_peak in kN·m; Stress [MPa] = shear_stress"""),
    ("torsion", "R", "Q_peak of each", "named(r.springs)", """Q_peak [kN·m] = q_peak; Run = q_peak_run;
        From [rpm] = q_peak_speed; Firing phase [°] = q_peak_phase; With damping [kN·m] = total_q_peak;
        Q_peak, no scan [kN·m] = r.rule_springs[name].q_peak; Shear stress [MPa] = shear_stress"""),
    ("torsion", "R", "Q_Amax of each", "named(r.springs)", """Q_Amax [kN·m] = q_amax; Run = q_amax_run;
        From [rpm] = q_amax_speed; Firing phase [°] = q_amax_phase; With damping [kN·m] = total_q_amax;
        Q_Amax, no scan [kN·m] = r.rule_springs[name].q_amax"""),
    ("torsion", "S", "Speed drop", "named(r.runs)", RUNS + """; = 'stalls' if stalled else '';
        Q_peak = springs[r.governing.spring].q_peak in kN·m; Q_Amax = springs[r.governing.spring].q_amax in kN·m"""),
    ("torsion", "R", "Speed drop", "named(r.runs)", RUNS + """; Drive torque [kN·m] = max_drive_torque;
        Q_peak [kN·m] = springs[r.governing.spring].q_peak; Q_Amax [kN·m] = springs[r.governing.spring].q_amax"""),
    ("torsion", "C", "runs", "named(r.runs)", """run = name; case = case; start = reason; stalled = stalled;
        starting speed [rpm] = start_speed; starting torque [kN·m] = start_torque; speed drop [%] = speed_drop;
        largest drive torque [kN·m] = max_drive_torque"""),
    ("torsion", "C", "scan", "along(r.scan, speeds=..., speed_drop=..., q_peak=1)", """case = case;
        starting speed [rpm] = speeds; speed drop [%] = speed_drop; input shaft: Q_peak [kN·m] = q_peak"""),
    ("torsion", "C", "history-scan-1", "along(r.histories, time=..., mean_speed=..., ice_torque=..., drive_torque=...)",
        """time [s] = time; mean speed [rpm] = mean_speed; ice torque [kN·m] = ice_torque;
        drive torque [kN·m] = drive_torque; input shaft: torque [kN·m] = spring_torques['input shaft'][at]"""),
    ("torsion", "R", "Excitation cases", "r.excitation", "C_q = factor; α_i [°] = duration"),
    ("torsion", "S", "Frequency domain", "named(ice)", ESTIMATES),
    ("torsion", "R", "Frequency domain", "named(ice)", ESTIMATES + """; Q_emax [kN·m] = engine_torque;
        Open water [kN·m] = vibratory_torque; Mean ice [kN·m] = mean_ice_torque; Ice orders [kN·m] = ice_amplitude"""),
    ("torsion", "C", "ice-frequency-domain", "along([r.frequency_domain], speeds=...)",
        "propeller speed [rpm] = speeds; input shaft: case 3 [kN·m] = ice['input shaft'].curves[2][at]"),
    ("torsion", "C", "open-water-normal", f"along([{WATER}], speeds=...)", f"""propeller speed [rpm] = speeds;
        input shaft: torque [kN·m] = {NORMAL}.springs['input shaft'].torque[at];
        input shaft: stress [MPa] = {NORMAL}.stresses[0].stress[at];
        input shaft: τ_C [MPa] = {NORMAL}.stresses[0].continuous_limit[at];
        input shaft: τ_T [MPa] = {NORMAL}.stresses[0].transient_limit[at];
        flexible coupling: torque with damping [kN·m] = {NORMAL}.couplings['flexible coupling'].torque[at];
        flexible coupling: heat [kW] = {NORMAL}.couplings['flexible coupling'].heat[at]"""),
    ("torsion", "S", "Worst running",
        f"[max(alike, key=lambda s: s.utilisation) for alike in zip(*(c.stresses for c in {WATER}.conditions))]",
        """Shaft = spring; Peak [MPa] = peak; At [rpm] = peak_speed; Most τ/τ_C = utilisation;
        At [rpm] #2 = utilisation_speed; Finding = status"""),
    ("torsion", "S", "Coupling or damper", f"named({NORMAL}.couplings)", f"""{COUPLINGS};
        Torque [kN·m] = max(c.couplings[name].peak_torque for c in {WATER}.conditions);
        Heat [kW] = max(c.couplings[name].peak_heat for c in {WATER}.conditions)"""),
    ("torsion", "R", "Couplings and dampers", f"[one for c in {WATER}.conditions for one in named(c.couplings)]",
        f"{COUPLINGS}; Torque [kN·m] = peak_torque; Heat [kW] = peak_heat"),
    ("torsion", "R", "Largest vibratory torque", f"named({NORMAL}.springs)", f"""Normal [kN·m] = peak;
        At [rpm] = peak_speed; Normal, zero pitch [kN·m] = {WATER}.conditions[1].springs[name].peak;
        At [rpm] #2 = {WATER}.conditions[1].springs[name].peak_speed"""),
    ("torsion", "R", "Largest vibratory shear", f"{NORMAL}.stresses", "Normal [MPa] = peak; At [rpm] = peak_speed"),
    ("torsion", "R", "Stress and limits", f"[one for c in {WATER}.conditions for one in c.stresses]", f"""
        σ_u [MPa] = counted_strength; c_K = form_factor; d [mm] = diameter; At [rpm] = utilisation_speed;
        τ [MPa] = stress{AT}; τ_C [MPa] = continuous_limit{AT}; τ_T [MPa] = transient_limit{AT};
        τ/τ_C = utilisation"""),
    ("torsion", "R", "Governing torques", "sorted(named(r.springs), key=lambda one: -one.q_peak * one.speed_ratio)",
        """Spring = name; Speed ratio = speed_ratio; Q_peak [kN·m] = q_peak; Run = q_peak_run; Q_Amax [kN·m] = q_amax;
        Run #2 = q_amax_run"""),
    ("torsion", "R", "Convergence", "along([r.convergence], steps=..., q_peaks=..., differences=...)",
        "Step = steps in ms; Q_peak [kN·m] = q_peaks; Difference from the finest [%] = differences"),
    ("torsion", "R", "Runs repeated", "r.cross_checks",
        "Q_peak [kN·m] = q_peak; By SciPy [kN·m] = scipy_q_peak; Largest difference [%] = difference"),
    ("approval", "R", "The estimated error", "[r.torsion.solver, r.transit.solver]",
        "Step [ms] = step; Estimated error [%] = error_estimate; Tolerance [%] = tolerance"),
    ("approval", "C", "findings", "r.findings", "status = status; subject = subject; text = text"),
    ("transit", "SR", "Q_Amax [kN·m]|Torques in the transit", "named(r.springs)",
        "Shaft = name; Q_peak [kN·m] = q_peak; Q_Amax [kN·m] = q_amax; Shear stress [MPa] = shear_stress"),
    ("transit", "C", "springs", "named(r.springs)", "spring = name; q_peak [N*m] = q_peak; q_amax [N*m] = q_amax"),
    ("modes", "R", "Masses", "r.masses", """Mass = name; Speed ratio = speed_ratio; Inertia [kg·m²] = inertia;
        Referred [kg·m²] = referred_inertia; Damping [N·m·s/rad] = damping; ζ [%] = damping_ratio"""),
    ("modes", "R", "Springs", "r.springs", """Stiffness [MN·m/rad] = stiffness; Inertia [kg·m²] = inertia;
        Referred [MN·m/rad] = referred_stiffness; Damping [N·m·s/rad] = damping; ζ [%] = damping_ratio;
        Ø [mm] = outer_diameter; Bore [mm] = inner_diameter; Joins = source + ' to ' + target"""),
    ("modes", "R", "Gears", "r.gears", """From = source; To = target; Ratio = ratio;
        Mesh stiffness [MN·m/rad] = mesh_stiffness; Backlash [°] = backlash"""),
    ("modes", "SR", "Most strained", "r.modes", """Mode = number; Hz = frequency; 1/min = frequency in 1/min;
        Damped [Hz] = damped_frequency; ζ [%] = damping_ratio"""),
    ("modes", "R", "Relative amplitudes", "along(r.modes[1:2], amplitudes=...)", "Mode 2 = amplitudes"),
    ("modes", "C", "mode-shapes", "along(r.modes[1:2], amplitudes=...)", "mode 2 = amplitudes"),
    ("modes", "R", "Critical speeds", "[one for one in r.campbell.critical_speeds if one.main]",
        "Critical speed [rpm] = speed; Mode = mode; Vector sum = vector_sum"),
    ("modes", "C", "critical-speeds", "r.campbell.critical_speeds", "speed [rpm] = speed; vector sum = vector_sum"),
    ("modes", "C", "masses", "r.masses", "inertia [kg*m^2] = inertia; referred inertia [kg*m^2] = referred_inertia"),
    ("modes", "C", "frequencies", "along([r], frequencies=...)",
        "mode = at + 1; frequency [Hz] = frequencies; frequency [1/min] = frequencies"),
    ("loads", "SR", "Symbol", "r.loads.values()", """Load = name; Unit = 'kN' if si_unit == 'N' else unit or 'million';
        Value = value / (1e3 if si_unit == 'N' else RULE[unit] if unit else 1e6)"""),
    ("loads", "C", "loads", "r.loads.values()", "load = name; value = value; unit = si_unit; formula = formula"),
    ("loads", "SR", "Pressure [MPa]|Blade load cases", "r.blade_cases", CASES),
    ("loads", "R", "Thruster load cases", "r.thruster_cases", CASES),
    ("loads", "C", "load-cases", "[*r.blade_cases, *r.thruster_cases, *r.abs_cases, ...]",
        "case = name; force [N] = force; area [m^2] = area; pressure [Pa] = pressure; direction = direction"),
    ("loads", "S", "From aft", "r.fastenings", """From aft [m] = position; Height [m] = height;
        Longitudinal = longitudinal.value; Vertical = vertical.value; Transverse = transverse.value"""),
    ("loads", "R", "From aft", "r.fastenings", """Longitudinal [m/s²] = longitudinal.value;
        Vertical [m/s²] = vertical.value; Transverse [m/s²] = transverse.value"""),
    ("loads", "C", "accelerations", "r.fastenings", """position [m] = position; height [m] = height;
        longitudinal [m/s^2] = longitudinal.value; vertical [m/s^2] = vertical.value"""),
    ("loads", "SR", "F_b", "r.classes", """F_b [kN] = f_b; F_f [kN] = f_f; Q_max [kN·m] = q_max; T_r [kN] = t_r;
        N_ice [10⁶] = n_ice; Impact [kN] = impact; Ridge [kN] = ridge; ABS [kN] = abs;
        Steering [kN·m] = steering_torque; Power [kW] = minimum_power"""),
    ("loads", "C", "spectrum", "along([r.spectrum], shares=..., blade=..., shaft=...)",
        "share of the largest load = shares; loads on a blade = blade; loads on the shaftline = shaft"),
    ("checks", "SR", "Utilisation|All checks", "r.checks", CHECKS),
    ("checks", "C", "checks", "r.checks", """check = name; status = status; utilisation = utilisation; value = value;
        limit = limit; unit = si_unit; just passing: value = just_passing and just_passing.value"""),
    ("checks", "R", "The blade force", "r.pyramid", "Part = name; Force [kN] = force; Over F_ex = reserve"),
    ("checks", "R", "Rule spectrum", "along(r.shafts[:1], torques=..., stresses=..., cycles=...)",
        "Block = at + 1; Torque amplitude [kN·m] = torques; Stress amplitude [MPa] = stresses; Cycles = cycles"),
    ("checks", "C", "shaft-spectra", "along(r.shafts, torques=..., stresses=..., cycles=...)",
        "shaft = name; torque amplitude [N*m] = torques; stress amplitude [Pa] = stresses; cycles = cycles"),
    ("checks", "R", "Ice torques at", "along(r.gears[:1], propeller_torques=...)", """
        On the propeller [kN·m] = propeller_torques; On the pinion [kN·m] = pinion_torques[at];
        Wheel cycles = wheel_cycles[at]; Pinion cycles = pinion_cycles[at]"""),
    ("checks", "C", "gear-spectra", "along(r.gears, propeller_torques=...)", """gear = name;
        ice torque on propeller [N*m] = propeller_torques; ice torque on pinion [N*m] = pinion_torques[at];
        wheel cycles = wheel_cycles[at]; pinion cycles = pinion_cycles[at]"""),
    ("checks", "S", "Damage, rule life", "r.shafts", RAINFLOW),
    ("checks", "R", "Damage, rule life", "r.shafts", RAINFLOW + "; Damage, the transit = transit.damage"),
    ("sizing", "SR", "Condition",
        "[need for n in (r.ridges.needs, r.steady) for need in (n.design, n.stronger_ice, n.faster)] + [...]",
        """Speed [kn] = ship_speed; Ice [MPa] = strength; Overtorque = overtorque; Torque [kN·m] = torque;
        At drive [kN·m] = motor_torques['drive']; Margin [%] = margin"""),
    ("sizing", "C", "design-curves", "along(r.curves, overtorque=..., angle_of_attack=...)",
        "overtorque = overtorque; ice_torque [N*m] = ice_torque[at]; off_design = bool(angle_of_attack < 0)"),
    ("sizing", "C", "entry-speeds", "[band for speeds in r.ridges.entry_speeds for band in speeds.bands]",
        "lowest [m/s] = lowest; highest [m/s] = highest; outcome = outcome"),
    ("blade", "SR", "Utilisation|Checks of the section", "r.checks", """Check = name; Utilisation = utilisation;
        Value = value / (1e6 if si_unit == 'Pa' else 1); Limit = limit / (1e6 if si_unit == 'Pa' else 1)"""),
    ("blade", "SR", "Over blunt", "[r.sides['suction'], r.sides['pressure'], ...]",
        "Resistance [kN/m] = resistance; Over blunt = ratio"),
    ("blade", "C", "pressure-suction", "along([r.sides['suction']], x=..., pressure=..., shear=...)", """x [m] = x;
        zeta = place[at]; pressure [Pa] = pressure; shear [Pa] = shear;
        published pressure [Pa] = published_pressure[at]"""),
    ("blade", "C", "edge", "along([r.edge], x=..., thickness=..., moment=..., stress=...)", """x [m] = x;
        thickness [m] = thickness; moment [N*m/m] = moment; stress [Pa] = stress; thinnest edge [m] = thinnest_edge[at];
        stress under published curve [Pa] = published_stress[at]; required thickness [m] = required_thickness[at]"""),
    ("blade", "C", "impact-hub", "along([r.impacts['hub']], speeds=..., force=..., penetration=..., rule_force=...)",
        "speed [m/s] = speeds; force [N] = force; penetration [m] = penetration; rule F_ti [N] = rule_force"),
    ("blade", "S", "Penetration", "along([r.impacts['hub']], speeds=...)[-1:]", """Speed [kn] = speeds;
        Force [kN] = force[at]; Penetration [m] = penetration[at]; Rule F_ti [kN] = rule_force[at]"""),
    ("spectrum", "SR", "Magnification", "[*named(r.scenarios), ...]", """Magnification = name; Largest [kN] = max_range;
        From blades [kN] = blade_max_range; Equivalent [kN] = equivalent_range; Relative damage = damage_ratio"""),
    ("spectrum", "S", "Magnification", "[r.guideline]", "Largest [kN] = maximum; Equivalent [kN] = equivalent_range"),
    ("spectrum", "C", "scenarios", "named(r.scenarios)", """max range [N] = max_range; S-N slope = r.slope;
        equivalent range [N] = equivalent_range; equivalent cycles = r.equivalent_cycles"""),
    ("spectrum", "C", "exceedance-worst", "along([r.scenarios['worst']], levels=...)", """range [N] = levels;
        all loads = exceedances[at]; blade loads = blade_exceedances[at]; body impacts = body_exceedances[at];
        Weibull through max range = weibull[at]; guideline = guideline[at]"""),
    ("spectrum", "R", "Fatigue blocks", "along([r.chosen], block_ranges=..., block_cycles=...)[25:50]",
        "Block #2 = at + 1; Range [kN] #2 = block_ranges; Cycles #2 = block_cycles"),
    ("sweep", "S", "Stall [%]", "[point.statistics for point in r.grid]", """Stall [%] = stall_chance.value;
        Beset [%] = beset_chance.value; Mean speed [kn] = mean_speed.value; Q_peak [kN·m] = max_q_peak;
        Overtorque needed = max_needed_overtorque"""),
    ("sweep", "C", "rows", "along([r.rows], q_peak=..., mean_speed=...)",
        "row = at; q_peak [N*m] = q_peak; mean_speed [m/s] = mean_speed"),
    ("verification", "SR", "Comparison", "[one for one in r.comparisons if one.evidence == 'mathematics']",
        """Comparison = name; Error [%] = computed / expected - 1; Tolerance [%] = tolerance"""),
    ("verification", "C", "verification", "r.comparisons",
        "expected = expected; computed = computed; error = computed / expected - 1"),
]
# fmt: on


def attributes(record):
    return {name: getattr(record, name) for name in dir(record) if not name.startswith("_")}


def named(records):
    return [SimpleNamespace(**attributes(record) | {"name": name}) for name, record in records.items()]


def along(records, **arrays):
    """A row to each place `at` in these arrays of each record. An array's value is its index, or ... for itself."""
    rows = []
    for record in records:
        columns = {
            name: getattr(record, name) if at is ... else getattr(record, name)[at] for name, at in arrays.items()
        }
        fields = attributes(record)
        for at, values in enumerate(zip(*columns.values(), strict=True)):
            rows.append(SimpleNamespace(**fields | dict(zip(columns, values, strict=True)), at=at))
    return rows


@pytest.fixture(scope="module")
def report(results):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "draw_figures", lambda _: {})
        return Page(render_html(document.compose(results["approval"])).decode())


def table_on(page, mark):
    """The first table whose caption or one of whose headings starts so."""
    table = next(one for one in page.tables if any(text.startswith(mark) for text in (one["caption"], *one["th"])))
    return columns_of(table["th"], table["rows"])


@pytest.mark.parametrize(
    ("kind", "output", "mark", "rows", "ties"),
    [pytest.param(k, o, mark, *rest, id=f"{k}-{o}-{mark}") for k, outputs, mark, *rest in TIES for o in outputs],
)
def test_a_column_holds_the_field_that_its_heading_names(results, report, kind, output, mark, rows, ties):
    result, marks = results[kind], mark.split("|")
    names = {"r": result, "named": named, "along": along, "RULE": RULE}
    names["ice"] = results["torsion"].frequency_domain.springs
    if output == "C":
        table = csv_table(csv_files(result)[f"{mark}.csv"])
    else:
        table = table_on(Page(result._repr_html_()), marks[0]) if output == "S" else table_on(report, marks[-1])
    # The rows are the table's last, unless they end in "...".
    records = list(eval(rows, names))
    expected = [names | attributes(record) for record in records if record is not ...]
    assert expected
    for tie in ties.split(";"):
        heading, _, field = (text.strip() for text in f" {tie}".partition(" = "))
        field, unit = (
            field.rsplit(" in ", 1) if field.endswith((" kN·m", " ms", " 1/min")) else (field, unit_in(heading))
        )
        cells = table[heading][: len(expected)] if records[-1] is ... else table[heading][-len(expected) :]
        for cell, row in zip(cells, expected, strict=True):
            assert_shows(cell, eval(field, row), unit, heading)


def test_the_profiles_table_has_a_row_to_each_field(results, report):
    sharp, blunt = (results["sizing"].profiles[name] for name in ("sharp", "blunt"))
    fields = {"Peak ice torque [kN·m]": "ice_torque", "Peak motor torque [kN·m]": "motor_torque"}
    fields |= {"Mean thrust in the keel [kN]": "ridge_thrust", "Mean thrust, whole run [kN]": "mean_thrust"}
    fields |= {"Transit time [s]": "duration", "Q_peak [kN·m]": "q_peak", "Overtorque needed": "required_overtorque"}
    for page in (Page(results["sizing"]._repr_html_()), report):
        table = table_on(page, "Blade profile")
        for label, field in fields.items():
            row, new, old = table["Blade profile"].index(label), getattr(sharp, field), getattr(blunt, field)
            assert_shows(table["sharp"][row], new, unit_in(label), label)
            assert_shows(table["blunt"][row], old, unit_in(label), label)
            assert_shows(table["sharp against blunt"][row], new / old - 1, "%", label)


def test_the_terminal_prints_every_row_that_the_notebook_shows(results):
    for result in results.values():
        lines = [" ".join(line.split()) for line in str(result).splitlines()]
        tables = Page(result._repr_html_()).tables
        assert tables
        for row in (row for table in tables for row in (table["th"], *table["rows"])):
            assert " ".join(filter(None, row)) in lines


def test_the_pdf_prints_every_row_that_the_html_shows(results):
    sections = {kind: list(blocks(view_of(results[kind]), REPORT)) for kind in ("torsion", "transit", "sizing")}
    tables = {title: [block for block in found if hasattr(block, "headings")] for title, found in sections.items()}
    whole = document.Document(Cover("Title", "Subject", (), "Footer"), tables)
    printed = "".join("".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(render_pdf(whole))).pages)
    rows = [row for table in Page(render_html(whole).decode()).tables for row in (table["th"], *table["rows"])]
    assert len(rows) > 60
    assert [row for row in rows if "".join("".join(row).split()) not in printed] == []
