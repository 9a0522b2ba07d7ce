"""Class formulas, tables and checks, one file to a subject.

Arguments are in SI units, and equations are quoted in the rule's own. Most formulas return a `Working`, which prints
as a surveyor would redo it. Its `value` is the result, in the SI unit that the formula's first sentence gives.
The examples take their `ICE_CLASSES` from `icemill.rules.classes`.
"""

from icemill.moved import moved

__getattr__ = moved(
    __name__,
    {
        "accelerations": "hull_loads",
        "blade_cases": "load_cases",
        "blade_failure": "blade_strength",
        "blade_fatigue": "blade_strength",
        "blade_forces": "propeller_loads",
        "blade_outline": "load_cases",
        "bolts": "fittings",
        "bow_forces": "hull_loads",
        "couplings": "transmission",
        "criteria": "classes",
        "gears": "transmission",
        "ice_harmonics": "propeller_loads",
        "ice_torque": "propeller_loads",
        "lifetime": "lifetime_spectrum",
        "lifetime.integration": "lifetime_spectrum",
        "lifetime.magnification": "lifetime_spectrum",
        "lifetime.monte_carlo": "lifetime_spectrum",
        "lifetime.population": "lifetime_spectrum",
        "lifetime.reduction": "lifetime_spectrum",
        "load_blocks": "load_cycles",
        "load_case": "load_cases",
        "load_count": "load_cycles",
        "margins": "working",
        "rainflow_count": "load_cycles",
        "sample_ships": "minimum_power",
        "scantlings": "thruster_strength",
        "shaft_fatigue": "shaft_strength",
        "steering": "thruster_loads",
        "thrust": "propeller_loads shaft_strength",
    },
)
