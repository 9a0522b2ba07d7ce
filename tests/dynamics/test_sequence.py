"""An engine's settled start, against one unbroken run that begins with no vibration."""

from dataclasses import replace

import numpy as np
import pytest

from icemill import load_case
from icemill.cases.inputs import Inputs
from icemill.dynamics.components.drive import running
from icemill.dynamics.plant import assemble
from icemill.dynamics.sequence import Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import steady_start
from icemill.studies.torsion import read_matrix


def test_resuming_a_settled_engine_equals_a_long_unbroken_lead_in():
    matrix = read_matrix(Inputs(load_case("two-stroke", {"torsion.scan": False})))
    propulsion = matrix.propulsion
    plant = assemble(propulsion.line, propulsion.drives, propulsion.envelopes)
    entries = [entry for entry in matrix.entries if entry.case == 4]
    runs = [entry.run((0, 0))._replace(phase=phase) for entry in entries for phase in (0.0, 2.3)]
    problem = Sequencer(plant, runs, matrix.revolutions, propulsion.stall_speed).problem(runs)

    speed, torque, phase = np.array([(run.speed, run.torque, run.phase) for run in runs]).T
    start = steady_start(problem.system, speed, -60.0 * speed, running(speed, torque, torque * speed))
    start = replace(start, orders=problem.start.orders.copy())
    start.orders[problem.system.orders["crank_phase"]] = phase
    resumed, unbroken = (integrate(one, 5e-4).peak for one in (problem, replace(problem, start=start)))
    assert resumed == pytest.approx(unbroken, rel=1e-3)
    assert np.abs(unbroken[:, ::2] / unbroken[:, 1::2] - 1).max() > 0.05
