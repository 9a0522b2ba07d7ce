"""The polar thruster with round figures for its torsional peaks, so that its checks are plain arithmetic."""

from dataclasses import replace
from functools import cache

from icemill.cases.load import load_case
from icemill.studies.checks import check_components
from icemill.studies.torsion import analyse_torsion

# Q_peak, Q_Amax, and the same with damping torque, in kN·m at each spring's own speed.
PEAKS = {
    "flexible coupling": (130, 70, 140, 80),
    "input shaft": (140, 80, 150, 85),
    "vertical shaft": (190, 110, 200, 115),
    "propeller shaft": (600, 350, 660, 360),
}
F_EX = 300 * 0.96 * 0.146**2 * (0.6 * 260 + 0.4 * 630) / (0.8 * 3.4 - 0.45 * 3.4)
F_EX = min(F_EX, 300 * 0.82 * 0.175**2 * 408 / (0.44 * 3.4), 300 * 1.03 * 0.132**2 * 408 / (0.3 * 3.4))
# NR584's blade forces in PC6, in kN.
F_F = 250 * 0.14 * 3.4**2
F_B = 23 * (205 / 60 * 3.4) ** 0.7 * 0.14**0.3 * 1.75**1.4 * 3.4
Z_N_ICE = 4 * 2 * 1.2 * 9e6 * (205 / 60) * (0.8 - 0.4 * ((4.2 - 1.75) / 1.7 - 1))


@cache
def example():
    return load_case("polar-thruster", {"torsion.scan": False})


@cache
def round_torsion():
    real = analyse_torsion(example(), histories=False)
    names = ("q_peak", "q_amax", "total_q_peak", "total_q_amax")
    springs = {
        name: replace(real.springs[name], **{key: 1e3 * value for key, value in zip(names, figures, strict=True)})
        for name, figures in PEAKS.items()
    }
    return replace(real, springs=springs)


def checked(changes=(), **torsion_changes):
    case = example().with_values(dict(changes))
    basis = replace(round_torsion().basis, case_hash=case.fingerprint())
    return check_components(case, torsion=replace(round_torsion(), basis=basis, **torsion_changes), rainflow=False)


@cache
def plain():
    return checked()
