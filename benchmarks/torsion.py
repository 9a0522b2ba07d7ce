"""The whole torsional analysis of a 30-mass two-stroke plant, with the scan and the search of firing phases.

Run it as `python -m benchmarks torsion`. The first run after an installation also compiles the loop, and is not timed.
"""

import resource
import sys
import time
from itertools import pairwise

from icemill import load_case
from icemill.cases.schema.case import Case
from icemill.studies.torsion import analyse_torsion

TARGET_SECONDS, TARGET_MEGABYTES = 5.0, 500.0
CYLINDERS, FLANGES = 8, 8


def thirty_masses() -> Case:
    """The two-stroke example with eight cylinders, a journal after each, and a shaft in nine lengths."""
    # Each mass, its inertia in kg·m², and the stiffness in MN·m/rad of the spring that leads to it.
    chain = [("damper ring", 4200, 0), ("damper hub", 900, 6)]
    for number in range(1, CYLINDERS + 1):
        chain += [(f"cylinder {number}", 4400, 1640), (f"journal {number}", 500, 1640)]
    chain += [("chain wheel", 900, 2400), ("thrust collar", 1700, 2000), ("turning wheel", 5500, 1500)]
    chain += [(f"flange {number}", 90, 300) for number in range(1, FLANGES + 1)] + [("propeller", 26000, 300)]
    cylinders = [name for name, _, _ in chain if name.startswith("cylinder")]
    masses = [
        {"name": name, "inertia": f"{inertia} kg*m^2"} | ({"damping_ratio": "0.85 %"} if name in cylinders else {})
        for name, inertia, _ in chain
    ]
    springs = [
        {"from": source, "to": target, "stiffness": f"{stiffness} MN*m/rad"}
        | ({"kind": "damper", "damping": "60 kN*m*s/rad"} if source == "damper ring" else {"magnifier": 100})
        for (source, _, _), (target, _, stiffness) in pairwise(chain)
    ]
    engine = {"engine.cylinders": cylinders, "engine.firing_order": "1-8-3-4-7-2-5-6", "engine.bore": "440 mm"}
    return load_case("two-stroke", {"shaftline.mass": masses, "shaftline.spring": springs} | engine)


def main() -> None:
    case = thirty_masses()
    analyse_torsion(load_case("geared-thruster"), vibration=False)
    clock, processor = time.perf_counter(), time.process_time()
    result = analyse_torsion(case)
    seconds, processor = time.perf_counter() - clock, time.process_time() - processor
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{len(case.shaftline.mass)} masses, {len(result.runs)} runs in the matrix, {result.simulations} sequences")
    print(f"estimated error of the peaks {result.solver.error_estimate:.2%}")
    print(f"{seconds:.2f} s (target {TARGET_SECONDS:g}), {processor:.2f} s of processor time")
    print(f"{megabytes:.0f} MB at most (target {TARGET_MEGABYTES:g})")


if __name__ == "__main__":
    main()
