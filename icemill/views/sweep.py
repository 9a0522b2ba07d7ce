"""What a sweep shows."""

TITLES = {
    "needed_overtorque": "Overtorque needed for full power",
    "stall_overtorque": "Overtorque needed to avoid a stall",
    "q_peak": "Q_peak",
    "unlimited_q_peak": "Q_peak with no torque limit",
    "mean_speed": "Mean speed until the run ended",
    "overall_mean_speed": "Mean speed, 0 if stopped",
    "stalled": "A stall",
    "beset": "Being beset",
    "failed": "A failed run",
}
"""What summaries and figures call the responses."""
