"""TORS files, against openTorsion's own reading of them and against figures worked out separately."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.importers import read_tors
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.dynamics.structure.line import refer
from icemill.errors import InputError


def disk(name, inertia, **more):
    return {"name": name, "type": "Disk", "inertia": inertia, "damping": 0} | more


def shaft(name, stiffness):
    return {"name": name, "type": "ShaftDiscrete", "stiffness": stiffness, "damping": 0}


def gear(name, inertia, teeth, **more):
    return {"name": name, "type": "GearElement", "inertia": inertia, "teeth": teeth} | more


def model(structure=(), **components):
    return {
        "components": [{"name": name, "elements": parts} for name, parts in components.items()],
        "structure": structure,
    }


GEARED = model(
    [["Motor.hub", "Box.flange"], ["Box.wheel", "Line.tail"]],
    Line=[shaft("tail", 6e7), disk("boss", 200), disk("blades", 5000, damping=9000)],
    Motor=[disk("rotor", 300), shaft("shaft", 2e6), disk("hub", 20)],
    Box=[disk("flange", 15), shaft("input", 5e6), gear("pinion", 9, 20), gear("wheel", 500, 64, parent="pinion")],
)


@pytest.fixture
def saved(tmp_path):
    def save(document):
        (tmp_path / "line.json").write_text(document if isinstance(document, str) else json.dumps(document))
        return tmp_path / "line.json"

    return save


def line_of(path):
    case = path.with_name("case.toml")
    case.write_text(f'format = 1\n[shaftline]\ntors = "{path.name}"\n')
    return read_shaftline(Inputs(load_case(case)))


def test_frequencies_agree_with_opentorsion(saved):
    from opentorsion import Assembly

    peer = Assembly.from_tors(GEARED)
    ours = refer(line_of(saved(GEARED)))
    expected = np.sort(np.linalg.eigvals(np.linalg.solve(peer.M, peer.K)).real)[1:]
    found = np.sort(np.linalg.eigvals(ours.stiffness_matrix / ours.inertia[:, None]).real)[1:]
    assert len(found) == 3
    assert found == pytest.approx(expected, rel=1e-9)


def test_neighbouring_disks_share_a_mass_and_the_order_follows_the_structure(saved):
    line = read_tors(saved(GEARED), warn=pytest.fail)
    names = ["Motor.rotor", "Motor.hub + Box.flange", "Box.pinion", "Box.wheel", "Line.boss + Line.blades"]
    assert [mass["name"] for mass in line["mass"]] == names
    assert line["mass"][-1] == {"name": names[-1], "inertia": "5200.0 kg*m^2", "damping": "9000.0 N*m*s/rad"}
    assert line["gear"] == [{"from": "Box.pinion", "to": "Box.wheel", "ratio": 3.2}]


@pytest.mark.parametrize(("given", "density"), [({}, 8000), ({"density": 7800}, 7800)])
def test_a_continuous_shaft_is_in_millimetres_of_the_default_steel(saved, given, density):
    tube = {"name": "tube", "type": "ShaftContinuous", "length": 5000, "innerDiameter": 100, "outerDiameter": 400}
    spring = line_of(saved(model(A=[disk("a", 10), tube | given, disk("b", 10)]))).springs[0]
    polar_moment = math.pi * (0.4**4 - 0.1**4) / 32
    assert (spring.stiffness, spring.inertia) == pytest.approx((80e9 * polar_moment / 5, density * polar_moment * 5))


def test_branches_leave_from_the_element_that_is_named(saved):
    document = model(
        [["A.a", "B.s"], ["A.a", "C.s"]], A=[disk("a", 1)], B=[shaft("s", 1), disk("b", 1)], C=[shaft("s", 1)]
    )
    line = read_tors(saved(document))
    assert [(spring["from"], spring["to"]) for spring in line["spring"]] == [("A.a", "B.b"), ("A.a", "C.s end")]


def test_what_is_not_used_is_reported(saved):
    warnings = []
    read_tors(saved(model(A=[disk("a", 1, excitation={"values": [[1, 2]]}, mass=40)])), warn=warnings.append)
    assert 'the excitation on "A.a" was not used' in warnings[0]
    assert '"mass" is not a figure of a Disk' in warnings[1]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (model(A=[disk("a", 1, type="Clutch")]), '"A.a" has the type "Clutch", which cannot be represented'),
        (model(A=[disk("a", math.nan)]), 'NaN for "inertia"'),
        (model(A=[disk("a", -1)]), "zero or more"),
        (model(A=[disk("a", 10**400)]), "finite number"),
        (model(A=[{"name": "s", "type": "ShaftDiscrete"}]), 'has no "stiffness"'),
        (model(A=[disk("a", 1), disk("a", 2)]), '2 elements are called "A.a"'),
        (model(A=[gear("g", 1, 20, parent="absent")]), "Name another GearElement"),
        (
            model(A=[gear("p", 1, None, diameter=300), gear("g", 1, 20, parent="p")]),
            'both "teeth", or both a "diameter"',
        ),
        (model([["A.a", "B.b"]], A=[disk("a", 1)]), '"structure" names "B.b"'),
        (model([["A.a", "B.b"], ["B.b", "A.a"]], A=[disk("a", 1)], B=[disk("b", 1)]), "in a loop"),
        ('{"components": [], "components": []}', "stands twice"),
        ("[1]", "not a TORS model"),
        ("{", "not valid JSON"),
        pytest.param("[" * 100_000, "not valid JSON", id="deep"),
    ],
)
def test_a_fault_is_named(saved, document, message):
    with pytest.raises(InputError, match=r"^line\.json: ") as refusal:
        read_tors(saved(document))
    assert message in str(refusal.value)


def test_a_component_joined_to_nothing_is_an_error(saved):
    with pytest.raises(InputError, match=r'"B\.b" is joined to nothing'):
        line_of(saved(model(A=[disk("a", 1), shaft("s", 1), disk("c", 1)], B=[disk("b", 1)])))


def sized(name, **size):
    return {"name": name, "type": "GearElement", "inertia": 1} | size


def chain(*elements):
    """Each element as a component of its own, joined to the next."""
    names = [f"{element['name']}.{element['name']}" for element in elements]
    return model(list(pairwise(names)), **{element["name"]: [element] for element in elements})


def geared(pinion, wheel):
    return [disk("motor", 3), shaft("input", 1e5), pinion, wheel, shaft("tail", 1e6), disk("propeller", 50)]


@pytest.mark.parametrize(
    "elements",
    [
        geared(sized("p", radius=0.1), sized("w", radius=0.25)),
        geared(sized("p", teeth=20), sized("w", teeth=50)),
        geared(sized("p", diameter=200), sized("w", radius=250, parent="p")),
        geared(sized("p", radius=2, parent="w"), sized("w", radius=5)),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("build", [chain, lambda *elements: model(A=list(elements))])
def test_a_geared_line_is_the_same_from_either_end_however_its_gears_are_sized(saved, elements, step, build):
    line = line_of(saved(build(*elements[::step])))
    assert (line.drive.partition(".")[2], line.propeller.partition(".")[2]) == ("motor", "propeller")
    assert line.total_inertia == pytest.approx(50 + 1 + (3 + 1) * 2.5**2)


def test_pairs_may_be_in_any_order_and_either_way_round(saved):
    document = chain(disk("engine", 3), shaft("s", 1e5), disk("load", 50))
    document["components"].reverse()
    document["structure"] = [["load.load", "s.s"], ["engine.engine", "s.s"]]
    line = line_of(saved(document))
    assert (line.drive, line.propeller, len(line.masses)) == ("engine.engine", "load.load", 2)


def test_a_gear_between_two_others_needs_its_parent(saved):
    with pytest.raises(InputError, match='Give each driven gear its "parent"'):
        read_tors(saved(chain(*(sized(name, radius=1) for name in "abc"))))
