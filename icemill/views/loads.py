"""What the design loads show."""

from icemill.results.loads import ClassColumn

CLASS_COLUMNS = (
    ClassColumn("f_b", "F_b [kN]"),
    ClassColumn("f_f", "F_f [kN]"),
    ClassColumn("q_max", "Q_max [kN·m]"),
    ClassColumn("t_r", "T_r [kN]"),
    ClassColumn("n_ice", "N_ice [10⁶]", 1e6, 1),
    ClassColumn("impact", "Impact [kN]"),
    ClassColumn("ridge", "Ridge [kN]"),
    ClassColumn("abs", "ABS [kN]"),
    ClassColumn("steering_torque", "Steering [kN·m]"),
    ClassColumn("minimum_power", "Power [kW]"),
)
