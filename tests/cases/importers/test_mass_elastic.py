"""One geared plant in every layout. Referred values are worked out in the comments, with J n² and k n²."""

import re
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.importers import read_mass_elastic
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.errors import InputError

OWN = "Name,J [kgm2],k [MNm/rad],Gear ratio\nmotor,300,2,\npinion,10,,4\nwheel,480,64,\npropeller,5200,,\n"
# The motor side turns 4 times as fast as the propeller, so its values are 16 times as large.
REFERRED = "Name,J [kgm2],k [MNm/rad],Ratio\nmotor,4800,32,\npinion,160,,4\nwheel,480,64,\npropeller,5200,,\n"
PLANT = {
    "motor": 300, "pinion": 10, "wheel": 480, "propeller": 5200,
    "motor>pinion": 2e6, "wheel>propeller": 64e6, "pinion:wheel": 4,
}  # fmt: skip


def figures(line):
    """Inertias, stiffnesses and ratios in SI, by the masses that they belong to."""
    return (
        {mass["name"]: float(mass["inertia"].removesuffix(" kg*m^2")) for mass in line["mass"]}
        | {f"{k['from']}>{k['to']}": float(k["stiffness"].removesuffix(" N*m/rad")) for k in line["spring"]}
        | {f"{gear['from']}:{gear['to']}": gear["ratio"] for gear in line["gear"]}
    )


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "line.csv").write_text(text, encoding="utf-8")
        return read_mass_elastic(tmp_path / "line.csv", **{"warn": pytest.fail} | options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        OWN,
        OWN.replace("Name,J [kgm2],k [MNm/rad],Gear ratio", "NAME,J [KGM2],K [MNM/RAD],GEAR RATIO"),
        OWN + "Total,5990,,\n",
        "Mass-elastic data\nNo.;Description;GD²;Flexibility;i\n;;kgf·m²;µrad/Nm;-\n1;motor;1 200;0,5;1\n"
        "2;pinion;40;0;4\n"
        "3;wheel;1920;0,015625;1\n4;propeller;20800;-;1\n\nIncludes entrained water\n",
        "Mass,I,c,n\n,kgm2,MNm/rad,rpm\nmotor,300,2,800\npinion,10,,800\nwheel,480,64,200\npropeller,5200,0,200\n",
        "Name,J [kgm2],k [MNm/rad],ratio\nmotor,300,,\npinion,10,2,\nwheel,480,,4\npropeller,5200,64,\n",
        "Name,J [kgm2],k [MNm/rad],ratio\nmotor,300\nshaft,,2\npinion,10\nmesh,,,4\nwheel,480\ntail,,64\n"
        "propeller,5200\n",
        "No,Name,J [kgm2],To,k [MNm/rad],ratio\n1,motor,300,2,2,\n3,wheel,480,4,64,\n2,pinion,10,3,,4\n"
        "4,propeller,5200,0,,\n",
        "Name,J [kgm2],From,To,k [MNm/rad],ratio\nmotor,300\npinion,10\nwheel,480\npropeller,5200\n"
        ",,Motor,pinion,2\n,,pinion,wheel,,4\n,,wheel,propeller,64\n",
        "From,To,J [kgm2],k [MNm/rad],ratio\nmotor,pinion,300,2\npinion,wheel,10,,4\nwheel,propeller,480,64\n"
        "propeller,,5200\n",
    ],
)  # fmt: skip
def test_every_layout_gives_the_same_plant(read, text):
    assert figures(read(text)) == pytest.approx(PLANT)


def test_a_workbook_gives_the_same_plant(tmp_path):
    book = openpyxl.Workbook()
    for line in OWN.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    book.save(tmp_path / "line.xlsx")
    assert figures(read_mass_elastic(tmp_path / "line.xlsx")) == pytest.approx(PLANT)


def test_referred_values_go_back_to_their_own_speeds(read):
    assert figures(read(REFERRED, referred_to="propeller")) == pytest.approx(PLANT)
    # At motor speed, the propeller side is 16 times as small.
    at_motor = (
        "Name,J [kgm2],k [MNm/rad],Speed ratio\nmotor,300,2,1\npinion,10,,1\nwheel,30,4,.25\npropeller,325,,.25\n"
    )
    assert figures(read(at_motor, referred_to="motor")) == pytest.approx(PLANT)


def test_a_referred_spring_may_span_a_gear(read):
    warnings = []
    text = "Name,J [kgm2],k [MNm/rad],Speed ratio\nmotor,4800,32,4\nwheel,640,64,1\npropeller,5200,,1\n"
    line = figures(read(text, referred_to="propeller", warn=warnings.append))
    assert (line["motor>pinion to wheel"], line["pinion to wheel"], line["pinion to wheel:wheel"]) == (2e6, 0, 4)
    assert 'reported at the speed of "motor"' in warnings[0]


def test_a_table_that_says_it_is_referred_needs_an_answer(read):
    with pytest.raises(InputError, match='says "referred"'):
        read("Values referred to the propeller\n" + REFERRED)
    assert figures(read("Equivalent system\n" + OWN, referred_to="own speed")) == pytest.approx(PLANT)


def test_a_branch_with_damping_and_diameters(read):
    line = read(
        "Name,J [kgm2],To,k [MNm/rad],Abs. damping [Nms/rad],Rel. damping [kNms/rad],OD [mm],Bore [mm],Shaft\n"
        "ring,50,engine,0,,3,,,damper\nengine,900,propeller,40,20,,400,100,main\npropeller,5200\n"
    )
    assert line["mass"][1]["damping"] == "20.0 N*m*s/rad"
    assert line["spring"] == [
        {"name": "damper", "from": "ring", "to": "engine", "kind": "damper", "stiffness": "0.0 N*m/rad",
         "damping": "3000.0 N*m*s/rad"},
        {"name": "main", "from": "engine", "to": "propeller", "stiffness": "40000000.0 N*m/rad",
         "outer_diameter": "0.4 m", "inner_diameter": "0.1 m"},
    ]  # fmt: skip


def test_repeated_names_are_numbered(read):
    line = read("Name,J [kgm2],k [MNm/rad]\ncylinder,5,9\ncylinder,5,9\nflywheel,80\n")
    assert [mass["name"] for mass in line["mass"]] == ["cylinder (1)", "cylinder (2)", "flywheel"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OWN.replace("Gear ratio", "Gear ratio,Cost").replace("2,\n", "2,,7\n"), 'column "Cost" holds numbers'),
        (OWN.replace(",4\n", ",0.25\n"), "upside down"),
    ],
)
def test_doubtful_tables_draw_a_warning(read, text, message):
    warnings = []
    read(text, warn=warnings.append)
    assert message in warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("300,2,", "300,,", 'row 2: nothing joins "motor" to "pinion"'),
        ("300", "-300", "row 2: the inertia is negative"),
        ("pinion,10", "pinion,", "row 3: the inertia is missing"),
        ("propeller,5200,,", "propeller,5200,9,", "row 5: its spring or gear has a mass at one end only"),
        ("propeller,5200", "propeller,", "row 5: it has no inertia"),
        ("10,,4", "10,7,4", "the stiffness may be at either speed"),
        ("Gear ratio", "Speed ratio", "Give it for every mass"),
        ("Gear ratio", "Teeth", 'column "Teeth" is not a known column, yet'),
        ("Gear ratio", "Water [kgm2]", "bears on the result"),
        ("Gear ratio", "GD2 [kgm2]", "a quarter of the GD² is 1"),
        ("Gear ratio", "Damping [Nms/rad]", '"mass damping" or "spring damping"'),
        ("Gear ratio", "To", '"4" is not the name or number of exactly one mass'),
        ("J [kgm2]", "J [kgf m2]", "four times the inertia"),
    ],
)
def test_a_fault_names_its_row_and_remedy(read, old, new, message):
    with pytest.raises(InputError) as refusal:
        read(OWN.replace(old, new))
    assert message in str(refusal.value)


CELLS = st.sampled_from(
    ["", "0", "1", "2", "1e300", "1e-320", "motor", "wheel", "To", "From", "Speed ratio", "No", "-"]
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 3), CELLS), max_size=4), st.sampled_from([None, "motor"]))
def test_a_mutated_table_gives_a_line_or_an_input_error(tmp_path_factory, edits, referred_to):
    rows = [line.split(",") for line in OWN.splitlines()]
    for row, column, cell in edits:
        rows[row][column] = cell
    path = tmp_path_factory.getbasetemp() / "mutated.csv"
    path.write_text("\n".join(map(",".join, rows)))
    try:
        line = read_mass_elastic(path, referred_to=referred_to, warn=[].append)
    except InputError as error:
        assert str(error).startswith("mutated.csv")
    else:
        names = {mass["name"] for mass in line["mass"]}
        assert len(names) == len(line["mass"])
        assert all({joint["from"], joint["to"]} <= names for joint in line["spring"] + line["gear"])


def test_the_manuals_branched_table_loads_as_a_case(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/input-files.md").read_text(encoding="utf-8")
    (tmp_path / "branched.csv").write_text(re.findall(r'"branched.csv"\n(.*?)```', manual, re.DOTALL)[0])
    (tmp_path / "case.toml").write_text("format = 1\n" + re.findall(r"```toml\n([^`]*spring =[^`]*)```", manual)[0])
    line = read_shaftline(Inputs(load_case(tmp_path / "case.toml")))
    assert line.speed_ratios == {"propeller": 1, "wheel": 1, "pinion": 4, "motor": 4, "take-off": 6, "generator": 6}
    assert line.total_inertia == pytest.approx(5200 + 480 + 310 * 4**2 + 94 * 6**2)
