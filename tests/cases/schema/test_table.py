"""A case built in Python, and the other spellings of keys. The reference is the same case written as a file's data."""

import copy
import inspect
import math
import pickle
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pint
import pytest

import icemill
from icemill import (
    Bolts,
    Case,
    CaseError,
    Components,
    Cone,
    Drive,
    Engine,
    GridAxis,
    Ice,
    Mass,
    PitchMechanism,
    Propeller,
    RandomKey,
    Shaftline,
    Ship,
    Spring,
    Sweep,
    Transit,
    find_modes,
    load_case,
)
from icemill.cases.examples import example_names
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema.keys import all_keys, keys_of
from icemill.rules.vibration_limits import FORM_FACTORS

ROTOR = {"name": "rotor", "inertia": "12000 kg*m^2"}
SHAFT = {"name": "shaft", "from": "rotor", "to": "propeller", "stiffness": "80 MN*m/rad"}
LINE = {"mass": [ROTOR, {"name": "propeller", "inertia": "24000 kg*m^2"}], "spring": [SHAFT]}
KEEL = Case.from_data({"ice": {"profile": [["0 m", "0 m"], ["20 m", "6 m"]]}}).ice


def two_masses():
    line = Shaftline(
        mass=[Mass(name="rotor", inertia=12e3), Mass(name="propeller", inertia="24 t*m^2")],
        spring=[Spring(name="shaft", from_="rotor", to="propeller", stiffness=80e6)],
    )
    return Case(shaftline=line, propeller=Propeller(diameter=4.5, blades=4), drive=Drive(power="8775 kW"))


def faults(build):
    with pytest.raises(CaseError) as error:
        build()
    return [str(fault) for fault in error.value.faults]


@pytest.fixture(scope="module", params=["mks", "imperial"])
def units(request):
    return pint.UnitRegistry(system=request.param)


def test_a_case_built_in_python_is_the_one_that_a_file_gives():
    data = {"shaftline": LINE, "propeller": {"diameter": "4.5 m", "blades": 4}, "drive": {"power": "8775 kW"}}
    assert two_masses() == Case.from_data(data)
    assert two_masses().fingerprint() == Case.from_data(data).fingerprint()
    # Two masses on a spring: ω² = k (1/J₁ + 1/J₂).
    assert find_modes(two_masses()).frequencies[0] == pytest.approx(math.sqrt(80e6 * (1 / 12e3 + 1 / 24e3)) / math.tau)


@pytest.mark.parametrize("number", [4, 4.0, np.float32(4), np.int64(4), np.array(4.0)], ids=repr)
def test_any_plain_number_is_si_and_is_held_as_a_plain_type(number):
    propeller = Propeller(diameter=number, blades=number, ducted=np.True_)
    assert [(value, type(value)) for value in (propeller.diameter, propeller.blades)] == [(4, float), (4, int)]
    assert propeller.ducted is True


def test_a_whole_number_keeps_every_digit_and_may_be_a_name():
    assert Transit(seed=2**62 + 1).seed == 2**62 + 1
    assert Mass(name=3, inertia=1).name == "3"


def test_a_pint_quantity_of_any_registry_carries_its_unit(units):
    units.define("stride = 0.75 m")
    spring = Spring(from_="a", to="b", stiffness=2 * units("kN*m/deg"), damping=3 * units("kN*m*s"))
    assert (spring.stiffness, spring.damping) == pytest.approx((2e3 * 180 / math.pi, 3e3))
    assert Drive(power=8775 * units.kW).power == pytest.approx(8775e3)
    assert Propeller(diameter=6 * units.stride).diameter == pytest.approx(4.5)
    assert Ship(added_mass=12 * units.percent).added_mass == pytest.approx(0.12)
    assert Ice(profile={"position": [0, 2000] * units.cm, "depth": np.array([0, 6]) * units.m}) == KEEL
    assert two_masses().with_values({"propeller.diameter": 500 * units.cm}).propeller.diameter == pytest.approx(5)


def test_hertz_counts_turns_as_it_does_in_a_file(units):
    for speed in (120 * units.rpm, 2 * units.Hz, 4 * math.pi * units("rad/s")):
        assert Propeller(nominal_speed=speed).nominal_speed == pytest.approx(4 * math.pi)
    assert Mass(name="a", inertia=1, magnifier=9, damping_frequency=12 * units.Hz).damping_frequency == pytest.approx(
        12
    )


def test_a_quantity_of_another_kind_is_refused(units):
    assert "kg measures a mass, not a length" in faults(lambda: Propeller(diameter=4 * units.tonne))[0]
    assert "propeller.diameter" in faults(lambda: Propeller(diameter=4 * units.kelvin))[0]


@pytest.mark.parametrize(
    "profile",
    [
        [(0, 0), (20, "6 m")],
        np.array([[0, 0], [20, 6]]),
        zip([0, 20], np.array([0, 6]), strict=True),
        {"position": range(0, 21, 20), "depth": np.array([0.0, 6.0])},
        np.array([(0, 0), (6, 20)], dtype=[("depth", float), ("position", float)]),
        KEEL.profile,
    ],
    ids=lambda profile: type(profile).__name__,
)
def test_a_table_of_figures_takes_rows_columns_and_arrays(profile):
    assert Ice(profile=profile) == KEEL


def test_dicts_and_generators_stand_for_tables_and_lists():
    masses = ({"name": name, "inertia": inertia} for name, inertia in [("rotor", 12e3), ("propeller", 24e3)])
    spring = {"name": "shaft", "from_": "rotor", "to": "propeller", "stiffness": 80e6}
    assert Case(shaftline={"mass": masses, "spring": (spring,)}) == Case.from_data({"shaftline": LINE})


def test_files_are_read_from_a_path_and_their_warnings_reach_the_case(tmp_path):
    (tmp_path / "keel.csv").write_text("position [m],depth [m],salinity\n0,0,4.5\n20,6,5.5\n")
    (tmp_path / "line.csv").write_text("name,inertia [kgm2],stiffness [MNm/rad]\nrotor,12000,80\npropeller,1,\n")
    line = Shaftline(table=tmp_path / "line.csv", mass=[Mass(name="propeller", gd2=96e3)])
    case = Case(ice=pickle.loads(pickle.dumps(Ice(profile=tmp_path / "keel.csv"))), shaftline=line)
    assert case.ice == KEEL
    assert [(mass.inertia, mass.gd2) for mass in line.mass] == [(12e3, None), (None, 96e3)]
    assert len(case.notes) == 1 and '"salinity" holds numbers' in case.notes[0]
    assert "shaftline.table: " in faults(lambda: Shaftline(table=tmp_path / "none.csv"))[0]


def test_the_numbers_of_a_sweep_are_in_the_si_unit_of_the_varied_key():
    grid = [
        GridAxis(varied="ice.strength", values=np.array([2e6, 3e6])),
        GridAxis(varied="ship.propellers", values=[1]),
    ]
    sweep = Sweep(grid=grid, random=[RandomKey(varied="ship.beam", distribution="uniform", min=20, max="90 ft")])
    assert [axis.values for axis in sweep.grid] == [("2000000.0 Pa", "3000000.0 Pa"), ("1",)]
    assert (sweep.random[0].varied, sweep.random[0].min, sweep.random[0].max) == ("ship.breadth", "20 m", "90 ft")


def test_a_sweep_may_vary_a_whole_table():
    ridge = {"position": 40, "keel_depth": 8, "keel_angle": 0.5}
    for text in GridAxis(varied="ice.ridge.0", values=[ridge, icemill.Ridge(**ridge)]).values:
        assert Case().with_values([f"ice.ridge.0={text}"]).ice == Ice(ridge=[ridge])


@pytest.mark.parametrize(
    ("build", "told"),
    [
        (lambda: Propeller(diameter=-1), "propeller.diameter: found -1 m; it must be more than 0"),
        (lambda: Propeller(diameter=math.nan), "propeller.diameter: found nan m; it must be a finite number"),
        (lambda: Propeller(diameter=10**400), "propeller.diameter: found a huge number; its size must lie within"),
        (lambda: Propeller(diameter=np.ones(2)), "propeller.diameter: write a length"),
        (lambda: Propeller(diamter=None), 'propeller.diamter: unknown key; did you mean "diameter"?'),
        (lambda: Case(propellor=Propeller()), 'propellor: unknown key; did you mean "propeller"?'),
        (lambda: Mass(inertia=1), "shaftline.mass.name: missing; give text"),
        (lambda: Case(propeller=Drive()), "propeller: found Drive(...); give Propeller(...)"),
        (lambda: Shaftline(mass=Mass(**ROTOR)), "shaftline.mass: found Mass(...); give a list of Mass"),
        (lambda: Engine(cylinders="throw"), 'engine.cylinders: found "throw"; give a list, each text'),
        (lambda: Propeller(open_water=KEEL.profile), 'propeller.open_water: "position" is not one of its columns'),
        (lambda: PitchMechanism(fitted_pins=Bolts(tightening="angle")), "fitted_pins.tightening: unknown key"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_fault_in_python_names_the_key_and_the_remedy(build, told):
    (found,) = faults(build)
    assert told in found


@pytest.mark.parametrize(
    "data",
    [
        {"propeller": {"diameter": "4 m", "hub_diameter": "5 m", "blades": "four"}},
        {"drive": {"overtorque": 2, "torque_limit": "1 kNm"}},
        {"shaftline": LINE | {"spring": []}},
        {"shaftline": LINE, "second_drive": {"power": "1 MW"}},
    ],
)
def test_the_faults_are_a_file_s(data):
    classes = {name: keys_of(Case)[name].table for name in data}
    in_python = faults(lambda: Case(**{name: classes[name](**data[name]) for name in data}))
    assert in_python == faults(lambda: Case.from_data(data))


def test_an_implausible_value_draws_a_file_s_warning():
    (warning,) = Inputs(Case(propeller=Propeller(diameter=4500))).warnings
    assert warning == "propeller.diameter: 4500 m is outside the usual 0.4 to 12 m; were millimetres written as m?"


def test_a_usual_range_names_a_key_of_its_table():
    tables = {key.table for _, key in all_keys(Case) if key.table}
    assert [name for table in tables for name in table.usual if name not in keys_of(table)] == []


@pytest.mark.parametrize("name", example_names())
def test_a_case_is_rebuilt_from_its_own_tables(name):
    case = load_case(name)
    tables = {table: getattr(case, table) for table, key in keys_of(Case).items() if key.table}
    assert Case(format=1, name=case.name, **tables) == case


def test_an_empty_table_that_was_built_on_purpose_counts_as_given():
    assert Components(cone=Cone()).has("cone")
    assert not Components(cone=Components().cone).has("cone")


def test_cases_compare_copy_and_pickle_by_their_values():
    case = two_masses()
    for twin in (two_masses(), copy.copy(case), copy.deepcopy(case), pickle.loads(pickle.dumps(case))):
        assert twin == case and hash(twin) == hash(case)
    assert case != case.with_values({"propeller.blades": 5})
    assert pickle.loads(pickle.dumps(load_case("tanker"))).source == "tanker"
    with pytest.raises(ValueError, match="frozen"):
        case.propeller.diameter = 5.0
    with pytest.raises(TypeError, match="Mass takes its keys by name"):
        Mass("rotor", 12e3)


def test_help_and_the_signature_show_the_keys():
    assert str(inspect.signature(icemill.Gear)) == "(*, from_, to, ratio, backlash=0.0, mesh_stiffness=None)"
    assert "power: Rated power on this one propeller. Also spelt `mcr`. Takes a power, more than 0 (in W)." in (
        pydoc.render_doc(Drive)
    )


def test_a_type_checker_takes_what_the_constructors_do_and_catches_slips(tmp_path):
    lines = [
        "from typing import assert_type",
        "from icemill.cases.inputs import KEY, Inputs",
        "from icemill.cases.schema import Case, Ice, Mass, Shaftline, Ship",
        'line = Shaftline(mass=[Mass(name="a", inertia=12e3), Mass(name="b", inertia="24 t*m^2")])',
        'inputs = Inputs(Case(shaftline=line, ship=Ship(beam=25), ice=Ice(strength="2 MPa", profile=[(0, 1)])))',
        "assert_type(line.mass[0].inertia, float | None)",
        "assert_type(inputs.read.ice.strength, float)",
        "assert_type(inputs.need(KEY.ship.beam), float)",
        "Ship(bream=25)  # slip",
        "Shaftline(mass=[Ship()])  # slip",
        "inputs.read.ice.strenght  # slip",
        "inputs.given(KEY.ice.ridge[0].depth)  # slip",
        "inputs.read.propeller.diameter / 2  # slip",
        "inputs.need(KEY.drive.kind) / 2  # slip",
    ]
    (tmp_path / "user.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(tmp_path / "user.py")]
    told = subprocess.run(command, cwd=Path(icemill.__file__).parents[1], capture_output=True, text=True, check=False)
    found = {int(number) for number in re.findall(r"user\.py:(\d+): error", told.stdout)}
    assert found == {number for number, line in enumerate(lines, 1) if line.endswith("# slip")}, told.stdout


def test_another_spelling_is_the_same_key_in_a_file_an_override_and_python():
    first = Case.from_data({"ship": {"breadth": "25 m"}, "shaftline": LINE, "torsion": {"scan": False}})
    line = {"mass": LINE["mass"], "shaft": [SHAFT]}
    assert Case.from_data({"ship": {"beam": "25 m"}, "shaftline": line, "tvc": {"scan": False}}) == first
    assert Case(ship=Ship(beam=25), shaftline=Shaftline(**line), tvc={"scan": False}) == first
    assert first.with_values(['ship={beam="25 m"}']) == first
    assert first.with_values(["shaftline.shaft.shaft.stiffness=1 MNm/rad"]).shaftline.shaft[0].stiffness == 1e6
    assert Case.from_data({"ship": {"beam": "9 m"}}, ["ship.breadth=8 m", "ship.beam=7 m"]).resolved() == {
        "ship.breadth": 7
    }
    inputs = Inputs(first)
    assert (inputs.read.ship.beam, inputs.need(KEY.ship.beam), list(inputs.used)) == (25, 25, ["ship.breadth"])


def test_a_fault_names_a_key_as_the_user_spelt_it():
    assert faults(lambda: Case.from_data({"drive": {"mcr": "-1 kW"}}))[0].startswith("drive.mcr: found")
    assert faults(lambda: load_case("tanker", ["ship.draft=-1 m"]))[0].startswith("ship.draft: found")
    assert "found breadth and beam together" in faults(lambda: Ship(breadth=25, beam=25))[0]
    assert faults(lambda: Ship(baem=25)) == ['ship.baem: unknown key; did you mean "beam"?']
    assert "did you mean drive.mcr or second_drive.mcr?" in faults(lambda: Propeller(mcr=1e6))[0]


def test_a_quantity_with_no_dimension_is_not_taken_for_metres():
    plain = pint.Quantity(0.7, "")
    assert Propeller(area_ratio=plain).area_ratio == 0.7
    with pytest.raises(CaseError, match="it needs a unit"):
        Propeller(diameter=plain)


def test_a_changed_copy_of_a_table_that_was_left_out_counts_as_given():
    hull = Case().hull
    assert not Case(hull=hull).has("hull")
    assert Case(hull=hull.model_copy(update={"bulb": True})).hull.bulb


def test_with_values_takes_numpy_and_pint_values_but_no_bare_quantity():
    keel = pint.Quantity(np.array([[0, 100], [200, 300]]), "cm")
    case = Case().with_values({"ice.profile": keel, "propeller.ducted": np.True_})
    assert (case.ice.profile["depth"], case.propeller.ducted) == ((1, 3), True)
    with pytest.raises(CaseError, match="it needs a unit"):
        case.with_values({"propeller.diameter": np.float64(4.5)})


def test_a_subclass_of_case_builds_its_own_kind():
    class Named(Case):
        pass

    assert type(Named(name="a")) is type(Named().with_values({"name": "b"})) is Named


def test_every_table_still_gives_its_doubts():
    assert [doubt.key for doubt in Propeller(diameter=4500).doubts()] == ["diameter"]


@pytest.mark.parametrize(
    ("module", "name", "table"),
    [
        ("shaftline_parts", "LineMass", Mass),
        ("ice", "Ridge", icemill.Ridge),
        ("sweep", "Ridges", icemill.RandomRidges),
        ("components.shafting", "Shaft", icemill.Shaft),
    ],
)
def test_a_pickle_from_the_first_release_finds_its_tables(module, name, table):
    assert pickle.loads(f"cicemill.cases.schema.{module}\n{name}\n.".encode()) is table


def test_a_spring_takes_the_design_features_that_the_rule_has_factors_for():
    assert keys_of(Spring)["design_feature"].reader.options == tuple(FORM_FACTORS)


def test_reading_a_case_does_not_load_numpy():
    script = "import sys, icemill; icemill.load_case('icebreaker'); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
