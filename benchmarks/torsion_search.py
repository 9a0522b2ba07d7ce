"""The scan's search against brute force: how far below the worst of a dense grid it falls, for any spring.

Run it as `python -m benchmarks torsion_search`. It takes a minute or two.
"""

import numpy as np

from icemill import load_case
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.frequency.resonances import torque_before_ice
from icemill.dynamics.plant import assemble
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.studies.torsion import analyse_torsion, read_matrix
from icemill.studies.torsion.matrix import HIGHEST_START, LOWEST_SCANNED

# Neither grid has its points in common with the search's lattice.
SPEEDS, SPEEDS_WITH_PHASES, PHASES = 1000, 100, 151


def both_ways(case: Case) -> np.ndarray:
    """The search's Q_peak and Q_Amax, and the grid's, as [search or grid, case, figure, spring], referred."""
    result, matrix = analyse_torsion(case, histories=False, vibration=False), read_matrix(Inputs(case))
    propulsion, found = matrix.propulsion, []
    plant = assemble(propulsion.line, propulsion.drives, propulsion.envelopes, damping_torques=False)
    twisting = {name: indices for name, indices in plant.line.springs.items() if result.springs[name].q_peak > 0.0}
    lowest = max(LOWEST_SCANNED, matrix.lowest_speed / result.nominal_speed)
    for entry in (entry for entry in matrix.entries if entry.start == "scan"):
        shares = np.linspace(lowest, HIGHEST_START, SPEEDS_WITH_PHASES if entry.cycle else SPEEDS)
        phases = np.linspace(0.0, entry.cycle, PHASES if entry.cycle else 1, endpoint=False)
        starts = [(speed, torque_before_ice(propulsion, speed)) for speed in (shares * result.nominal_speed).tolist()]
        runs = [Run(*start, entry.impacts, entry.q_max, phase) for start in starts for phase in phases.tolist()]
        sequencer = Sequencer(plant, runs, matrix.revolutions, propulsion.stall_speed)
        problem = sequencer.problem(runs)
        grid = integrate(problem, result.solver.step)
        elastic = np.array(problem.system.elastic_channels)
        dense = [[figure[elastic[at]].max() for at in twisting.values()] for figure in (grid.peak, grid.amplitude)]
        springs = [result.runs[entry.key].springs[name] for name in twisting]
        searched = [[getattr(one, figure) * one.speed_ratio for one in springs] for figure in ("q_peak", "q_amax")]
        found.append((searched, dense))
    return np.array(found).swapaxes(0, 1)


def main() -> None:
    for name in ("icebreaker", "geared-thruster", "four-stroke", "two-stroke"):
        searched, dense = both_ways(load_case(name))
        envelope, any_case = 1.0 - searched.max(axis=0) / dense.max(axis=0), 1.0 - searched / dense
        print(f"{name}: the envelope falls short by at most {envelope.max():.2%}, and one case by {any_case.max():.2%}")


if __name__ == "__main__":
    main()
