"""A long time-domain run settles on the frequency-domain answer. The two share the line and no solver code."""

import math
from dataclasses import replace

import numpy as np
import pytest

from icemill.cases.assembly.vibration import read_excited_line
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.dynamics.frequency.response import Water, control_feedback, unit_response
from icemill.dynamics.frequency.vibration import steady_vibration, synthesis
from icemill.dynamics.plant import assemble
from icemill.dynamics.propulsion import refer_envelopes
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.models.milling import rule_impacts
from icemill.rules.propeller_loads import half_sine_harmonics


def settled_amplitudes(plant, run, revolutions):
    """Half the range of each segment's torque over four revolutions, shortly before the closing ramp."""
    envelopes = refer_envelopes(plant.drives, plant.line.speed_ratios, 10 * run.torque)
    problem = Sequencer(assemble(plant.line, plant.drives, envelopes), [run], revolutions, 0.1).problem([run])
    history = integrate(problem, 1e-4, problem.system.elastic_channels).history
    turns = history.time * run.speed / math.tau
    return np.ptp(history.values[(turns > revolutions - 6) & (turns < revolutions - 2)], axis=0) / 2


@pytest.mark.parametrize(("case", "control"), [(1, "speed"), (3, "power"), (4, "torque")])
def test_blade_impacts_settle_on_their_exact_fourier_series(case, control):
    # Ice of a ten-thousandth of the mean torque leaves the speed as it is: here, that of the first resonance.
    changes = {"drive.control": control, "shaftline.modal_damping": 0.01, "propeller.archer_number": 28}
    changes |= {"drive.damps_vibration": True}
    plant = read_excited_line(Inputs(load_case("geared-thruster", changes)))
    impacts = rule_impacts(case, 4)
    run = Run(speed=15.2, torque=1.6e5, impacts=impacts, q_max=16.0)
    ice = half_sine_harmonics(impacts.factor, impacts.duration, round(math.tau / impacts.spacing), terms=30)
    frequencies = run.speed * ice.orders
    feedback = control_feedback(plant.line, plant.drives[0], plant.rated_power, frequencies, run.speed, run.torque)
    response = unit_response(plant.line, frequencies, [plant.line.propeller], Water(*run[:2]), [feedback])
    expected = synthesis(run.q_max * ice.harmonics * response.elastic_torques[:, 0], ice.orders)
    assert settled_amplitudes(plant, run, 30) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("mode", [0, 1])
@pytest.mark.parametrize("water_damps", [True, False])
def test_ratios_on_masses_and_shafts_give_each_resonance_its_frequency_domain_torques(lines, mode, water_damps):
    chain = lines.chain((9e3, 2e3, 6e3), (4e6, 9e6), (0.0, 0.0), water_damps=water_damps)
    masses = tuple(
        replace(one, damping_ratio=ratio) for one, ratio in zip(chain.masses, (0.01, 0.03, 0.02), strict=True)
    )
    springs = tuple(replace(one, damping_ratio=ratio) for one, ratio in zip(chain.springs, (0.02, 0.01), strict=True))
    plant = lines.plant(replace(chain, masses=masses, springs=springs))
    # Case 1 on four blades is a rectified sine, whose first harmonic is put on the mode.
    run = Run(speed=plant.line.natural_modes[0][mode] / 4, torque=2e4, impacts=rule_impacts(1, 4), q_max=2.0)
    ice = half_sine_harmonics(run.impacts.factor, run.impacts.duration, 4, terms=30)
    frequencies = run.speed * ice.orders
    response = unit_response(plant.line, frequencies, [plant.line.propeller], Water(*run[:2]))
    total = (response.stiffness + 1j * frequencies * response.damping) * response.twists[:, 0]
    torques = np.vstack([response.elastic_torques[:, 0], total])
    expected = synthesis(run.q_max * ice.harmonics * torques, ice.orders)

    problem = Sequencer(plant, [run], 20, 0.1).problem([run])
    history = integrate(problem, 2e-4, problem.system.elastic_channels + problem.system.total_channels).history
    settled = history.values[np.abs(history.time * run.speed / math.tau - 17.5) < 0.5]
    assert np.ptp(settled, axis=0) / 2 == pytest.approx(expected, rel=0.01)
    # The damping torque alone is 2ζ of the elastic one, but for the small part of the mode that is not in resonance.
    assert np.ptp(settled[:, 2] - settled[:, 0]) / 2 == pytest.approx(0.04 * expected[0], rel=0.05)


def test_a_geared_engines_firing_settles_on_its_harmonics():
    # Plain dashpots, as ratios are met at the modes' frequencies in time and at every frequency here.
    changes = {"second_drive": None, "shaftline.second_drive": None, "engine.second": None, "engine.highest_order": 7}
    changes |= {f"torsion.vibration.{name}blade_excitation": 0 for name in ("", "second_")}
    changes |= {"drive.control": "torque", "shaftline.modal_damping": 0.02}
    case = load_case("four-stroke", changes)
    changes = {f"shaftline.spring.{i}.damping": "900 N*m*s/rad" for i in range(len(case.shaftline.spring))}
    changes |= {f"shaftline.mass.{i}.damping": "0 N*m*s/rad" for i in range(len(case.shaftline.mass))}
    plant = read_excited_line(Inputs(case.with_values(changes)))
    # In time, the crank's own swing shifts its pulses. A line a hundred times as massive hardly swings.
    plant = replace(plant, line=scaled(plant.line, 100))
    run = Run(speed=13.0, torque=1.1e5, impacts=rule_impacts(1, 4), q_max=0.0)
    expected = steady_vibration(plant, np.array([run.speed]), np.array([run.torque]), misfiring=False).elastic[:, 0]
    assert settled_amplitudes(plant, run, 30) == pytest.approx(expected, rel=1e-3)


def scaled(line, factor):
    segments = [replace(one, stiffness=factor * one.stiffness, damping=factor * one.damping) for one in line.segments]
    return replace(line, inertia=factor * line.inertia, segments=tuple(segments))
