"""Where each rule book treats each subject. `classes.RuleSet.cite` turns a subject into a citation."""

from icemill.rules.working import Citation

# After a clause that makes the demand but gives no formula for it. The citation then says whose formula is used.
NO_FORMULA = "*"

# Subject: its clause in NR584, in UR I3 and in the FSICR. A rule that is silent has "".
CLAUSES: dict[str, tuple[str, str, str]] = {
    # Loads on the propeller and the shaftline
    "backward_force_open": ("Sec 3, 2.3.1", "5.3.1", "6.5.1.1"),
    "forward_force_open": ("Sec 3, 2.3.2", "5.3.2", "6.5.1.2"),
    "blade_cases_open": ("Sec 3, 2.3.3", "5.3.3", "6.5.1.3"),
    "backward_force_ducted": ("Sec 3, 2.3.4", "5.3.4", "6.5.1.4"),
    "forward_force_ducted": ("Sec 3, 2.3.5", "5.3.5", "6.5.1.5"),
    "blade_cases_ducted": ("Sec 3, 2.3.6", "5.3.6", "6.5.1.6"),
    "blade_cases": ("Sec 3, 2.3.3 and 2.3.6", "5.3.3 and 5.3.6", "6.5.1.3 and 6.5.1.6"),
    "spindle_torque": ("Sec 3, 2.3.7", "5.3.7", "6.5.1.7"),
    "spectrum": ("Sec 3, 2.3.8", "5.3.8", "6.5.1.8"),
    "load_count": ("Sec 3, 2.3.9", "5.3.9", "6.5.1.9"),
    "blade_failure": ("Sec 3, 2.4.1", "5.4.1", "6.5.4.1"),
    "failure_spindle_torque": ("Sec 3, 2.4.2", "5.4.2", "6.5.4.2"),
    "ice_thrust": ("Sec 3, 2.5.1", "5.5.1", "6.5.2.1"),
    "thrust": ("Sec 3, 2.5.2", "5.5.2", "6.5.2.2"),
    "ice_torque": ("Sec 3, 2.6.1", "5.6.1", "6.5.3.1"),
    "ice_torque_ducted": ("Sec 3, 2.6.1", "5.6.2", "6.5.3.2"),
    "time_domain": ("Sec 3, 2.6.3", "5.6.3.1", "6.5.3.4.1"),
    "frequency_domain": ("Sec 3, 2.6.4", "5.6.3.2", "6.5.3.4.2"),
    "response_torque": ("Sec 3, 2.6.5", "5.6.4", "6.5.3.3"),
    "immersion": ("Sec 3, 1.2.3", "2.2.4", "6.5"),
    # The hull
    "glancing_force": ("Sec 3, 2.7.6", "8.4, with UR I2.3.2.1", ""),
    "ramming_force": ("Sec 3, 2.7.7", "8.4, with UR I2.13.2.1", ""),
    "longitudinal_acceleration": ("Sec 3, 3.7.2", "8.2", ""),
    "vertical_acceleration": ("Sec 3, 3.7.3", "8.3", ""),
    "transverse_acceleration": ("Sec 3, 3.7.4", "8.4", ""),
    "power": ("", "", "3.2.2"),
    # The blade and the hub
    "pyramid": ("Sec 3, 3.1.1", "6.1", "6.6.1"),
    "blade": ("Sec 3, 3.3", "6.3", "6.6.2"),
    "blade_stress": ("Sec 3, 3.3.1", "6.3.1", "6.6.2.1"),
    "blade_strength": ("Sec 3, 3.3.2", "6.3.2", "6.6.2.2"),
    "blade_fatigue_exemption": ("Sec 3, 3.3.3", "6.3.3.1", "6.6.2.3"),
    "blade_fatigue_stress": ("Sec 3, 3.3.4", "6.3.3.2", "6.6.2.3"),
    "blade_fatigue": ("Sec 3, 3.3.5", "6.3.3.3", "6.6.2.4"),
    "blade_fatigue_factors": ("Sec 3, 3.3.5", "6.3.3.3", "6.6.2.4*"),
    "hub": ("Sec 3, 3.4 and 3.5", "6.4 and 6.5.1", "6.6.3*"),
    "hub_fatigue": ("Sec 3, 3.4.1", "6.4.1", "6.6.3*"),
    "blade_bolts": ("Sec 3, 3.4.2", "6.4.2", "6.6.3*"),
    "pitch_mechanism": ("Sec 3, 3.4.3", "6.4.3", "6.6.3*"),
    "servo": ("Sec 3, 3.4.4", "6.4.4", "6.6.3*"),
    "propeller_fit": ("Sec 3, 3.5.1", "6.5.1.1", "6.6.3*"),
    "propeller_fit_stress": ("Sec 3, 3.5.1", "6.5.1.1*", "6.6.3*"),
    "propeller_key": ("Sec 3, 3.5.2", "6.5.1.2", "6.6.3"),
    "propeller_flange": ("Sec 3, 3.5.3", "6.5.1.3", "6.6.3*"),
    # The shaftline
    "shaftline": ("Sec 3, 3.6", "6.5", "6.6.4*"),
    "miner_sum": ("Sec 3, 3.2.1", "6.2", "6.6.4*"),
    "load_blocks": ("Sec 3, 3.6.2", "6.5", "6.6.4*"),
    "shaft_blade_failure": ("Sec 3, 3.6.3 a)", "6.5.2.1", "6.6.4.1*"),
    "shaft_combined_stress": ("Sec 3, 3.6.1", "6.5", "6.6.4.1"),
    "shaft_peak_torque": ("Sec 3, 3.6.3 b)", "6.5.2.2", "6.6.4*"),
    "shaft_fatigue": ("Sec 3, 3.6.3 c) and d)", "6.5.2.3 and 6.5.2.4", "6.6.4*"),
    "shaft_fit": ("Sec 3, 3.6.5 a)", "6.5.4.1", "6.6.4*"),
    "shaft_key": ("Sec 3, 3.6.5 b)", "6.5.4.2", "6.6.4"),
    "shaft_flange": ("Sec 3, 3.6.5 c)", "6.5.4.3", "6.6.4*"),
    "spline": ("Sec 3, 3.6.5 d)", "6.5.4.4", "6.6.4*"),
    "gear": ("Sec 3, 3.6.5 e) 2)", "6.5.5.2", "6.6.4*"),
    "gear_application_factor": ("Sec 3, 3.6.5 e) 2)", "6.5.5.2*", "6.6.4*"),
    "gear_fit": ("Sec 3, 3.6.5 e) 3)", "6.5.5.4", "6.6.4*"),
    "clutch": ("Sec 3, 3.6.6", "6.5.6", "6.6.4*"),
    "coupling": ("Sec 3, 3.6.7", "6.5.7", "6.6.4*"),
    "brake": ("Sec 3, 3.6.8", "", ""),
    "bearings": ("", "6.5.9", "6.6.4"),
    "motor_bearings": ("Sec 4, 2.5.6", "", ""),
    # A thruster
    "thruster": ("Sec 6", "6.6*", "6.6.5"),
    "thruster_blade_failure": ("Sec 6, 2.1.2", "6.6", "6.6.5.1"),
    "thruster_impact": ("Sec 6, 2.2.2", "6.6*", "6.6.5.2"),
    "thruster_ridge": ("Sec 6, 2.3.2", "6.6*", "6.6.5.3"),
    "thruster_stress": ("Sec 6, 2.4.1", "6.6*", "6.6.5.4"),
    "thruster_connections": ("Sec 6, 2.4.2", "6.6*", "6.6.5.4"),
    "thruster_vibration": ("Sec 6, 2.5.1", "", "6.6.5.5"),
    "hull_support_in_ice": ("Sec 6, 3.1.4", "", ""),
    "scantlings": ("Sec 2", "", ""),
    "steel_grade": ("Sec 1, 2.1.3", "", ""),
    "plating": ("Sec 2, 1.4.1", "", ""),
    "webs": ("Sec 2, 1.4.2", "", ""),
    "stiffener_modulus": ("Sec 2, 1.5.1", "", ""),
    "stiffener_web": ("Sec 2, 1.5.2", "", ""),
    "primary_member": ("Sec 2, 1.6.3 and 1.6.4", "", ""),
    "hull_support": ("Sec 2, 1.7.4 and 1.7.5", "", ""),
    "steering": ("Sec 5", "", ""),
    "steering_rate": ("Sec 5, 2.4.1", "", ""),
    "steering_brakes": ("Sec 5, 2.4.2", "", ""),
    "steering_relief_flow": ("Sec 5, 2.5.2", "", ""),
    "steering_pressure": ("Sec 5, 2.7.1", "", ""),
    "steering_relief": ("Sec 5, 2.7.2", "", ""),
    "steering_overload": ("Sec 5, 2.10.6", "", ""),
    "steering_torque": ("Sec 5, 2.5.1", "", ""),
}

_KR = "KR Rules", "2025"

# Subjects that lie outside the ice rules, and so are the same for every class. The Korean Register's Part 5
# carries IACS UR M68.
ELSEWHERE = {
    "shaft_diameter": Citation(*_KR, "Pt 5, Ch 3, 203 to 205 (IACS UR M68)"),
    "vibration": Citation(*_KR, "Pt 5, Ch 4, 202.1 (IACS UR M68)"),
    "barred_range": Citation(*_KR, "Pt 5, Ch 4, 206 (IACS UR M68)"),
    "safe_navigation": Citation(*_KR, "Pt 5, Ch 4, 206.1(3) (IACS UR M68)"),
    "misfiring_overload": Citation(*_KR, "Pt 5, Ch 4, 206.2"),
    "maker": Citation("The maker's limit", "as given", "continuous running"),
}
