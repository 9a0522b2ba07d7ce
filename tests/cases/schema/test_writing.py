"""Saving a case, and its `repr`."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from icemill import (
    Case,
    Drive,
    Ice,
    InputError,
    Mass,
    Project,
    Propeller,
    Shaftline,
    Ship,
    Spring,
    design_loads,
    load_case,
)
from icemill.cases.examples import example_names
from icemill.cases.schema import case as case_module
from icemill.cases.schema.keys import all_keys, tables_in

RELEASED = Path(__file__).parents[2] / "promises" / "format-1" / "case.toml"
CASES = [*example_names(), RELEASED]


def saved_and_loaded(case, folder):
    case.save(folder / "saved.toml")
    again = load_case(folder / "saved.toml")
    assert (again.resolved(), again.fingerprint()) == (case.resolved(), case.fingerprint())
    assert again == case
    return again


def long_case():
    masses = [Mass(name=f"mass {index}" * 20, inertia=index + 1) for index in range(200)]
    springs = [Spring(from_=one.name, to=other.name, stiffness=1e7) for one, other in pairwise(masses)]
    keel = {"position": np.arange(2000), "depth": np.linspace(0, 9, 2000)}
    return Case(
        shaftline=Shaftline(mass=masses, spring=springs), ice=Ice(profile=keel), project=Project(notes="x\n" * 999)
    )


@pytest.mark.parametrize("name", CASES, ids=lambda name: Path(name).stem)
def test_a_saved_case_reads_back_the_same(name, tmp_path):
    saved_and_loaded(load_case(name), tmp_path)


def test_a_saved_case_gives_the_same_result_and_lists_the_same_defaults(tmp_path):
    case = load_case("icebreaker")
    assert design_loads(saved_and_loaded(case, tmp_path)).summary() == design_loads(case).summary()


def test_the_file_is_in_an_engineer_s_units(tmp_path):
    line = Shaftline(mass=[Mass(name="rotor", inertia=12e3)], drive="rotor")
    propeller = Propeller(diameter=4.5, blades=4, blade_thickness="90 mm", nominal_speed="165 rpm", depth=1 / 3)
    Case(name="Pod", propeller=propeller, drive=Drive(mcr=8775e3), shaftline=line).save(tmp_path / "case.toml")
    assert (tmp_path / "case.toml").read_text().split("\n\n") == [
        'name = "Pod"',
        '[propeller]\ndiameter = "4.5 m"\nblades = 4\nblade_thickness = "90 mm"\nnominal_speed = "165 rpm"\n'
        'depth = "0.3333333333333333 m"',
        '[drive]\npower = "8775 kW"',
        '[shaftline]\ndrive = "rotor"\nmass = [\n    {name = "rotor", inertia = "12 t*m^2"},\n]\n',
    ]


def test_figures_from_a_file_are_saved_with_their_empty_cells(tmp_path):
    (tmp_path / "blade.csv").write_text("r/R,chord [mm],thickness [mm]\n0.3,900,\n1,0,\n")
    case = Case(rules={"blade": {"sections": tmp_path / "blade.csv"}}, ship=Ship(), ice=Ice(ridge=[]))
    (tmp_path / "blade.csv").unlink()
    assert saved_and_loaded(case, tmp_path).rules.blade.sections["thickness"] == (None, None)


def test_a_case_with_no_keys_reads_back_the_same(tmp_path):
    saved_and_loaded(Case(), tmp_path)


def test_a_figure_that_a_case_file_would_refuse_is_not_saved(tmp_path):
    (tmp_path / "keel.csv").write_text("position [m],depth [m]\n0,1e-40\n5,2\n")
    with pytest.raises(InputError, match="would not load again"):
        Case(ice=Ice(profile=tmp_path / "keel.csv")).save(tmp_path / "case.toml")


def test_a_long_case_reads_back_the_same(tmp_path):
    saved_and_loaded(long_case(), tmp_path)


QUANTITIES = [(prefix + key.name, key) for prefix, key in all_keys(Case) if key.kind and not key.is_list]
FREE = [
    name for name, key in QUANTITIES if name.startswith(("thruster.", "blade.fatigue.")) and key.bounds == {"gt": 0}
]
FREE += [
    "propeller.nominal_speed",
    "propeller.entrained_inertia",
    "drive.power",
    "drive.governor_gain",
    "ship.displacement",
]
FREE.remove("thruster.end_cap_area")  # an alternative to end_cap_radius
SIZES = st.floats(1e-29, 1e29) | st.integers(1, 10**7).map(lambda number: number / 1000)
NAMES = st.text(st.sampled_from("\"'\\\n\r\t\x00\x1b\x7f\xa0\u202f\u2028\ufeff#=[].") | st.characters(codec="utf-8"))


@settings(
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.dictionaries(st.sampled_from(FREE), SIZES, max_size=6), NAMES, SIZES)
def test_any_numbers_and_names_read_back_exactly(tmp_path, values, name, size):
    mass = {"shaftline.mass.0.name": f"a{name}", "shaftline.mass.0.gd2": size}
    sweep = {"sweep.grid.0.key": "name", "sweep.grid.0.values": (name, "1.10")}
    saved_and_loaded(Case.from_resolved(values | mass | sweep | {"name": name}), tmp_path)


def test_a_case_that_would_not_load_again_is_not_saved(tmp_path, monkeypatch):
    path = tmp_path / "case.toml"
    path.write_text("earlier")
    with pytest.raises(InputError, match="would not load again"):
        Case(name="broken \ud800").save(path)
    monkeypatch.setattr(case_module, "MAX_CASE_BYTES", 100)
    with pytest.raises(InputError, match="the limit for a case file"):
        load_case("icebreaker").save(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("earlier", [path])


def test_a_place_that_cannot_be_written_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        Case().save(tmp_path)


def test_the_repr_of_any_case_or_table_fits_on_a_screen():
    for case in (*map(load_case, CASES), long_case()):
        for _, table in tables_in(case):
            lines = repr(table).splitlines()
            assert len(lines) <= 24 and max(map(len, lines)) <= 100


def test_the_repr_of_a_small_table_builds_it_again():
    spring = Spring(from_="a", to="b", stiffness=80e6)
    assert repr(spring) == str(spring) == "Spring(from_='a', to='b', stiffness='80 MN*m/rad')"
    assert repr(long_case().ice) == "Ice(profile=<2000 rows of position and depth>)"
