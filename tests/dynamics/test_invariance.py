"""Changes of description that must not change the answer, on seeded random trees. They need no reference."""

from dataclasses import replace

import numpy as np
import pytest

from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.structure.line import refer
from icemill.models.shaftline import Mass, Section
from icemill.studies.springs import spring_peaks


def reordered(line):
    return replace(line, masses=line.masses[::-1], springs=line.springs[::-1], gears=line.gears[::-1])


def reversed_parts(line):
    springs = tuple(replace(one, source=one.target, target=one.source) for one in line.springs)
    gears = tuple(replace(one, source=one.target, target=one.source, ratio=1 / one.ratio) for one in line.gears)
    return replace(line, springs=springs, gears=gears)


def split(line):
    whole = line.springs[0]

    def part(share, **ends):
        return replace(whole, sections=(Section(whole.stiffness / share),), damping=whole.damping / share, **ends)

    halves = part(0.3, target="joint"), part(0.7, source="joint", name="rest")
    return replace(line, masses=(*line.masses, Mass("joint", 0.0)), springs=(*halves, *line.springs[1:]))


def gears_referred_away(line):
    square = {name: ratio**2 for name, ratio in line.speed_ratios.items()}
    masses = tuple(
        Mass(one.name, one.inertia * square[one.name], one.damping * square[one.name]) for one in line.masses
    )
    springs = tuple(
        replace(one, sections=(Section(one.stiffness * square[one.source]),), damping=one.damping * square[one.source])
        for one in line.springs
    )
    return replace(line, masses=masses, springs=springs, gears=tuple(replace(one, ratio=1.0) for one in line.gears))


def referred_figures(solved, names):
    springs = [spring_peaks(solved, run)[name] for run in range(2) for name in names]
    return np.array([[one.q_peak, one.q_amax, one.total_q_peak] for one in springs]).T * [
        s.speed_ratio for s in springs
    ]


@pytest.mark.parametrize("change", [reordered, reversed_parts, split, gears_referred_away])
@pytest.mark.parametrize("seed", range(12))
def test_results_do_not_depend_on_how_the_line_is_described(lines, seed, change):
    line = lines.random_tree(seed)
    names = [spring.name for spring in line.springs]
    assert refer(change(line)).natural_modes[0] == pytest.approx(refer(line).natural_modes[0], rel=1e-8)
    original, changed = lines.mill(line), lines.mill(change(line))
    changed = replace(changed, solution=integrate(changed.problem, original.solution.step))
    assert referred_figures(changed, names) == pytest.approx(referred_figures(original, names), rel=1e-6)


def test_the_random_trees_have_gears_and_branches(lines):
    trees = [lines.random_tree(seed) for seed in range(12)]
    assert sum(bool(tree.gears) for tree in trees) >= 6
    assert sum(np.abs(refer(tree).incidence).sum(axis=0).max() > 2 for tree in trees) >= 4


def test_a_run_does_not_depend_on_its_lane_its_neighbours_or_the_threads(lines):
    solved = lines.mill(lines.random_tree(3), cases=(1, 2, 3, 4) * 9 + (2,), threads=2)
    alone = replace(solved.problem, start=solved.problem.start.select([1]))
    expected = integrate(alone, solved.solution.step).peak[:, 0]
    for run in (1, 17, 36):
        assert solved.solution.peak[:, run] == pytest.approx(expected, rel=1e-10)
