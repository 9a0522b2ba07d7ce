"""Every form of a table is compared with values written out in SI."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icemill.cases import tables
from icemill.cases.tables import Column, grid, read_table
from icemill.cases.units import Kind
from icemill.errors import InputError

KEEL = [Column("distance", Kind.LENGTH, ("x",)), Column("depth", Kind.LENGTH, ("keel depth",))]
CURVES = [Column("j", Kind.NUMBER), Column("kq", Kind.NUMBER)]
STIFFNESS = [Column("stiffness", Kind.STIFFNESS, ("k",))]
CLEAN = "distance [m],depth [m]\n-2,0.5\n1250.5,8\n"


@pytest.fixture
def read(tmp_path):
    def read(text, columns=KEEL, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "t.csv", columns, **{"warn": pytest.fail} | options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.upper(),
        "\ufeffsep=;\r\nDistance (m);Depth (m)\r\n−2;0,5\r\n1 250,5;8\r\n;\r\n",
        "x, m\tkeel depth in mm\n-2\t500\n1.250,5\t8000\n",
        'Survey of ridge 4, March\n\nx,depth\nm,cm\n-2,50\n\n"1,250.5",800\nNote: sonar, 2 passes\n\nJS\n',
        "depth_m,distance_m\n0.5,-2\n# second leg\ndepth_m,distance_m\n8,1250.5\n",
        "x,depth\n-2 m,50 cm\n1.2505 km,8 m\n",
        ",x / m,depth [10^3 mm],remark\n0,-2,0.5,edge\n1,1250.5,8,\n",
        ";Keel\nDistance;depth\n[m];[m]\n-2;0.5\n1250.5;8\n1) from the bow\n",
        "x [m]   keel depth [m]\n-2      0.5\n1250.5  8\n",
        "x [m],depth [m]\n-,-\n-2,0.5\n–,–\n1250.5,8\n",
        "```csv\nx [m],depth [m]\n-2,0.5\n1250.5,8\n```\n",
        "x [m] depth [m]\n-2 0.5\n1250.5 8\n",
        "| x [m] | depth [m] |\n|---|---|\n| -2 | 0.5 |\n| 1250.5 | 8 |\n",
    ],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(read, text):
    assert read(text) == {"distance": pytest.approx((-2, 1250.5)), "depth": pytest.approx((0.5, 8))}


@pytest.mark.parametrize("heading", ["10 KQ", "10KQ", "10*K_Q", "10·Kq [-]", "KQ*10", "KQx10", "KQ [10^-1]"])
def test_a_multiple_of_a_coefficient_is_divided_out(read, heading):
    assert read(f"J,{heading}\n0,0.55\n", CURVES)["kq"] == pytest.approx((0.055,))


@pytest.mark.parametrize(
    "heading",
    ["k [10^6 Nm/rad]", "k (×10⁶ N·m/rad)", "k 1e6 Nm/rad", "k [Nm/rad x 10^6]", "Stiffness k\n10^6 Nm/rad",
     "k\n1000 kNm/rad", "stiffness_MNm_rad", "k (dynamic) [MNm/rad]", "Stiffness\nk\nMNm/rad"],
)  # fmt: skip
def test_a_scaled_unit_is_multiplied_in(read, heading):
    assert read(f"{heading}\n130\n", STIFFNESS)["stiffness"] == pytest.approx((130e6,))


@pytest.mark.parametrize(
    "heading",
    ["k x 10^6 [Nm/rad]", "k [Nm/rad x 10^-6]", "k x10^-6\nNm/rad", "k (millions) [Nm/rad]", "k/10^6 [Nm/rad]"],
)
def test_a_scale_that_reads_both_ways_is_refused(read, heading):
    with pytest.raises(InputError, match="multiplied by that power of ten, or are still to be"):
        read(f"{heading}\n130\n", STIFFNESS)


@pytest.mark.parametrize(
    ("rows", "depths"),
    [
        ("0;1,250\n1;0,5", (1.25, 0.5)),
        ("0,5;1,250\n1;2", (1.25, 2)),
        ("0;1.250\n1;0,5", (1250, 0.5)),
        ("0;1,250\n1;0.5", (1250, 0.5)),
    ],
)
def test_other_figures_settle_a_separator(read, rows, depths):
    assert read(f"x [m];depth [m]\n{rows}\n")["depth"] == depths


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x [m];depth [m]\n0;1,250\n", 'column "depth [m]", row 2: "1,250" is ambiguous'),
        ("x [m];depth [m]\n0,5;1.250\n", '"1.250" is ambiguous'),
        ("x [m],depth [m]\n0,4,5\n", "row 2: the cells do not line up"),
        ("x [m],depth [m]\n1,000\n", "row 2: the cells do not line up"),
        ("x [m],depth\n0,4\n", '4 has no unit. Put it in the heading, as in "[m]"'),
        ("x [m],depth [kg]\n0,4\n", "kg measures a mass, not a length"),
        ("x [m],depth [m]\nm,ft\n0,4\n", "two units, m and ft"),
        ("x [m],depth [m],keel depth [m]\n0,4,5\n", "Remove or rename one"),
        ("x [m],height [m]\n0,4\n", 'no column "depth [m]"'),
        ("x [m],depth [m]\n0,\n", "row 2: The cell is empty"),
        ("x [m],depth [m]\n0,1\nnan,nan\n", 'row 3: "nan" is not a number'),
        ("x [m],depth [m]\n0,1\ntbd,tbd\n", 'row 3: "tbd" is not a number'),
        ("x [m],depth [m]\n0,4-5\n", '"4-5" is not a length'),
        ('x [m],depth [m],remark\n0,1,"open\n5,2,\n', "row 2: a quotation mark is never closed"),
        ("x [m],depth [m]\n", "no figures below"),
        ("0,1\n2,3\n", 'needs a row of headings such as "distance [m]", "depth [m]"'),
        ("", "is empty"),
    ],
)
def test_a_fault_is_named_with_its_place(read, text, message):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert message in str(refusal.value)


def test_optional_and_text_columns(read):
    columns = [
        Column("name", None),
        Column("depth", Kind.LENGTH, required=False),
        Column("t", Kind.TIME, required=False),
    ]
    assert read("name,depth [m]\n=A1,2\n007,–\n", columns) == {"name": ("=A1", "007"), "depth": (2, None)}


def test_an_unknown_column_of_numbers_draws_a_warning(read):
    warnings = []
    read("x [m],depth [m],sail [m]\n0,4,1\n", warn=warnings.append)
    assert warnings == ['t.csv: column "sail [m]" holds numbers but is not a known column, and was not used.']


def test_columns_not_known_in_advance(read):
    table = read("order,50 % load,full load\n-,bar,MPa\n1,2,3\n", [Column("order", Kind.NUMBER)], others=Kind.PRESSURE)
    assert table == {"order": (1,), "50 % load": (2e5,), "full load": (3e6,)}


def test_limits_are_named(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 256 columns"):
        read(CLEAN + "1," * 300)
    with pytest.raises(InputError, match="limit of 100,000 rows"):
        read(CLEAN + "1,2\n" * 300_000)
    with pytest.raises(InputError, match="limit of 100,000 characters in a line"):
        read("a " * 60_000)
    monkeypatch.setattr(grid, "MAX_ROWS", 200)
    with pytest.raises(InputError, match="limit of 200 rows"):
        read(CLEAN + "1,2\n" * 200)


EDITS = st.lists(
    st.tuples(st.integers(0, 45), st.integers(0, 4), st.text(',;\t\n" .-e019[]()^x²#', max_size=4)), max_size=4
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(EDITS)
def test_a_mutated_table_gives_finite_values_or_an_input_error(tmp_path_factory, edits):
    text = CLEAN
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "mutated.csv"
    path.write_text(text, encoding="utf-8")
    try:
        table = read_table(path, KEEL, warn=[].append)
    except InputError as error:
        assert str(error).startswith("mutated.csv")
    else:
        assert len(table["distance"]) == len(table["depth"]) > 0
        assert all(map(math.isfinite, table["distance"] + table["depth"]))


def test_the_released_name_of_a_table_as_it_was_read():
    assert tables.Figures is tables.FileTable
