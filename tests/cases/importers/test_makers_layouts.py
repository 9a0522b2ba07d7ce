"""Mass-elastic tables as makers print them, each against a clean twin or its figures written out in SI."""

import math
import tracemalloc

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from icemill.cases.importers import read_mass_elastic
from icemill.cases.tables import grid, workbook
from icemill.errors import InputError

HEAD = "Name;J [kgm2];k [MNm/rad]"
ROWS = "Main engine;410;7.5\nFly wheel;96;31\nPropeller;1880\n"
CLEAN = f"{HEAD}\n{ROWS}"
CELLS = [["Main engine", 410, 7.5], ["Fly wheel", 96, 31], ["Propeller", 1880]]


@pytest.fixture
def read(tmp_path):
    def read(table, merge=(), **options):
        path = tmp_path / "line"
        if isinstance(table, str):
            path.write_text(table, encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in table:
                book.active.append(row)
            for cells in merge:
                book.active.merged_cells.add(cells)
            book.save(path)
        return read_mass_elastic(path, **{"warn": pytest.fail} | options)

    return read


def with_column(heading, *cells):
    rows = ("Main engine;410;7.5", "Fly wheel;96;31", "Propeller;1880;")
    return "\n".join([f"{HEAD};{heading}", *(f"{row};{cell}" for row, cell in zip(rows, cells, strict=True))])


def raised(*parts):
    """Text of which every second part is a superscript."""
    font = InlineFont(vertAlign="superscript", b=True)
    return CellRichText([TextBlock(font, part) if at % 2 else part for at, part in enumerate(parts)])


ALIGNED = """Torsional system, 12 March
                   Moment of    Torsional
No.  Name            inertia    stiffness
                        kgm2      MNm/rad
---  -----------   ---------    ---------
     ENGINE ROOM
  1  Main engine         410          7.5
  2  Fly wheel            96           31
  3  Propeller          1880
     Total              2386
Drawn on 3 sheets by the yard
"""


@pytest.mark.parametrize(
    "text",
    [
        ALIGNED,
        "Name          J [kgm2]    k [MNm/rad]\nMain engine   410         7.5\nFly wheel     96          31\n"
        "Propeller     1880\n",
        "Name          k [MNm/rad]    J [kgm2]\nMain engine           7.5         410\n"
        "Fly wheel              31          96\nPropeller                        1880\n",
        "# Name        J [kgm2]    k [MNm/rad]\n  Main engine   410         7.5\n  Fly wheel     96          31\n"
        "  Propeller     1880\n",
        "# No Name        J[kgm2] k[MNm/rad]\n1    Main engine   410        7.5\n2    Fly wheel      96         31\n"
        "3    Propeller    1880\n",
        f"{HEAD}\nENGINE;;\nMain engine;410;7.5\nFly wheel;96;31\n\nAft of the bulkhead:\nPropeller;1880\n",
        "No;Name;J [kgm2];k [MNm/rad]\nEngine\n1;Main engine;410;7.5\n2;Fly wheel;96;31\nShafting\n3;Propeller;1880\n",
        f";Mass;Torsional\n;moment of;spring\nName;inertia;constant\n;kgm2;MNm/rad\n{ROWS}",
        f"Shaft\n{CLEAN}",
        "Name;J;k\n;kgm2;MNm/rad\nMain engine;410;7.5\n\nName;J;k\n;kgm2;MNm/rad\nFly wheel;96;31\nPropeller;1880;n/a",
        "Name;Inertia¹⁾ [kgm²];Stiffness [MNm/rad]*\nMain engine;410²;7.5 (1)\nFly wheel³;96*;31 a)\n"
        "Propeller;1880 ¹⁾\n¹⁾ dry\n",
        f"{CLEAN};12.03.2021\n",
        "No;Name;J [kgm2]\n1;Main engine;410\n2;Fly wheel;96\n3;Propeller;1880\n\nSprings\nFrom;To;k\n;;kNm/rad\n"
        "1;2;7500\n2;3;31000\n",
        "From;To;k [MNm/rad]\nMain engine;Fly wheel;7.5\nFly wheel;Propeller;31\nName;J [kgm2]\nMain engine;410\n"
        "Fly wheel;96\nPropeller;1880\n",
        "No  Name          J [kgm2]\n 1  Main engine        410\n 2  Fly wheel           96\n"
        " 3  Propeller         1880\n\nFrom   To   k [MNm/rad]\n   1    2           7.5\n   2    3            31\n",
    ],
)
def test_a_printed_table_reads_like_its_clean_twin(read, text):
    assert read(text) == read(CLEAN)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (f"{CLEAN}\nMode;Frequency [Hz]\n1;18.2\n2;97\n", "rows 6 to 8 are another table"),
        (f"{CLEAN}\nResults\nName;J [tm2]\nMain engine;3\n", "are another table"),
        (CLEAN.replace("Propeller", "Flange\nPropeller"), 'row 4: "Flange" has no figures'),
        ("Name;J [kgm2]\nMain engine;410\nFly wheel;96\nPropeller;1880\n\nNo;k [MNm/rad]\n1;7.5\n2;31", "in turn"),
        (with_column("Damping ratio [%]", "", "", "4.25"), "row 4: the damping ratio of 4.25 was not used"),
        (with_column("Magnifier", "", "", "12"), 'give it in a column "mass magnifier"'),
        (with_column("Shaft damping [Nms/rad]", "", "", "800"), "the spring damping of 800 was not used"),
    ],
)
def test_what_is_passed_over_is_named(read, text, told):
    warnings = []
    assert read(text, warn=warnings.append) == read(CLEAN)
    assert told in "".join(warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Name J[kgm2] k[MNm/rad]\nengine 410 7.5\nwheel 96 310\npropeller 1880\n",
        "Name  Inertia [kgm2]  k [MNm/rad]\nengine  410  7.5\nwheel  96  31\nprop  1880\n",
    ],
)
def test_cells_that_are_not_lined_up_are_not_placed_by_guess(read, text):
    with pytest.raises(InputError, match="row 4: the cells do not line up"):
        read(text)


@pytest.mark.parametrize("ratio", ["4,5 : 1", "4.5:1", "4,500:1", "4.5/1", "90:20", "90/20", "i = 4.5", "4.5 to 1"])
def test_a_ratio_as_makers_print_it(read, ratio):
    line = read(f"{HEAD};Ratio\nmotor;1;2\npinion;1;;{ratio}\npropeller;9\n")
    assert line["gear"] == [{"from": "pinion", "to": "propeller", "ratio": 4.5}]


def test_a_ratio_that_speeds_the_last_mass_up_draws_a_warning(read):
    warnings = []
    assert read(f"{HEAD};Ratio\na;1;2\nb;1;;1:4\nc;9\n", warn=warnings.append)["gear"][0]["ratio"] == 0.25
    assert "upside down" in warnings[0]


@pytest.mark.parametrize("word", ["rigid", "RIGID", "(rigid)", "starr", "∞", "inf", "Infinite", "rigid*"])
@pytest.mark.parametrize("more", ["", ";To"])
def test_a_rigid_joint(read, word, more):
    line = read(f"{HEAD}{more}\nwheel;5;{word}\nhub;1;2{';propeller' * bool(more)}\npropeller;9\n")
    assert line["gear"] == [{"from": "wheel", "to": "hub", "ratio": 1}]


@pytest.mark.parametrize(
    ("heading", "cell", "part", "key", "value"),
    [
        ("Mass damping ratio", "0.02", "mass", "damping_ratio", 0.02),
        ("Absolute damping [% of critical]", "2", "mass", "damping_ratio", 0.02),
        ("Mass damping", "2 %", "mass", "damping_ratio", 0.02),
        ("Mass magnifier", "25", "mass", "magnifier", 25),
        ("Internal damping (% crit.)", "2", "spring", "damping_ratio", 0.02),
        ("Damping [%]", "2", "spring", "damping_ratio", 0.02),
        ("Shaft damping", "2 kNms/rad", "spring", "damping", "2000.0 N*m*s/rad"),
    ],
)
def test_a_damping_goes_to_its_owner(read, heading, cell, part, key, value):
    twin = read(CLEAN)
    twin[part][0][key] = value
    assert read(with_column(heading, cell, "", "")) == twin


def test_a_ratio_is_the_masss_where_springs_have_rows_of_their_own(read):
    line = read(f"{HEAD};Damping ratio\nengine;4;;0.01\nshaft;;7;0.02\npropeller;9;;0.05\n")
    assert [part["damping_ratio"] for part in line["mass"] + line["spring"]] == [0.01, 0.05, 0.02]


@pytest.mark.parametrize(
    ("upper", "lower", "flat"),
    [
        ("Diameter;", "Inner;Outer\n;;;mm;mm", "Bore [mm];OD [mm]"),
        ("Diameter [mm];", "outside;inside", "OD [mm];Bore [mm]"),
        ("Damping [Nms/rad];", "Mass;Shaft", "Mass damping [Nms/rad];Shaft damping [Nms/rad]"),
        ("Mass;Shaft", "damping;damping\n;;;Nms;Nms", "Mass damping [Nms/rad];Shaft damping [Nms/rad]"),
    ],
)
def test_a_heading_stands_over_all_its_sub_headings(read, upper, lower, flat):
    cells = "90;300", "80;200", ""
    assert read(with_column(f"{upper}\n;;;{lower}", *cells)) == read(with_column(flat, *cells))


def test_the_case_says_which_column_is_which(read):
    text = with_column("Teeth;Inertia [tm2]", "20;1", "30;2", ";3").replace("k [", "Cdyn warm [")
    with pytest.raises(InputError, match=r'columns = \{ inertia = "Inertia \[tm2\]" \}'):
        read(text)
    with pytest.raises(InputError, match=r'columns = \{ stiffness = "Cdyn warm \[MNm/rad\]" \}'):
        read(text, columns={"inertia": "J"})
    assert read(text, columns={"inertia": "J", "stiffness": "cdyn warm", "ignore": ["Teeth"]}) == read(CLEAN)


def test_a_cell_merged_downward_holds_for_each_of_its_rows(read):
    rows = [["Name", "J", "k", "Mass damping"], [None, "kgm2", "MNm/rad", "Nms/rad"], ["a", 5, 7, 30], ["b"], ["c", 9]]
    twin = f"{HEAD};Mass damping [Nms]\na;5;7;30\nb;5;7;30\nc;9;;30"
    assert read(rows, ["A1:A2", "B3:B4", "C3:C4", "D3:D5"]) == read(twin)


def test_masses_and_springs_that_are_merged_in_a_zigzag_count_once(read):
    rows = [HEAD.split(";"), ["Main engine", 410], [None, None, 7.5], ["Fly wheel", 96], [None, None, 31], CELLS[2]]
    assert read(rows, ["A2:A3", "B2:B3", "C3:C4", "A4:A5", "B4:B5", "C5:C6", "A6:A7", "B6:B7"]) == read(CLEAN)


def test_a_huge_merged_range_takes_no_memory(read, monkeypatch):
    rows = [[*HEAD.split(";"), "Remark"], [*CELLS[0], "as built"], *CELLS[1:]]
    twin = read(rows)
    tracemalloc.start()
    try:
        assert read(rows, ["D2:XFD1048576"]) == twin
        assert tracemalloc.get_traced_memory()[1] < 30e6  # reading any file sets 20 MB aside
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(grid, "MAX_CELLS", 300)
    with pytest.raises(InputError, match="limit of 300 cells"):
        read([rows[0], CELLS[0] + [""] * 150 + ["x"], *CELLS[1:]], ["EX2:EX999"])
    monkeypatch.setattr(workbook, "MAX_MERGED_CELLS", 1)
    with pytest.raises(InputError, match="limit of 1 merged cells"):
        read(rows, ["D2:D3", "E2:E3"])


@pytest.mark.parametrize("mark", ["1", "12", "2)", "(3)", "a", "1,2", "*", " 4"])
def test_raised_text_is_a_footnote_or_a_power_and_never_a_digit(read, mark):
    head = ["Name", raised("Inertia", mark, " [kgm", "2", "]"), raised("k [10", "6", " Nm/rad]")]
    rows = [head, ["Main engine", raised("4.1×10", "2"), 7.5], CELLS[1], ["Propeller", raised("1880", mark)]]
    assert read(rows) == read(CLEAN)


def test_a_ten_with_a_raised_digit_may_be_either_and_is_refused(read):
    with pytest.raises(InputError, match='row 2: "10³" is not a moment of inertia'):
        read([HEAD.split(";"), ["a", raised("10", "3"), math.pi], ["b", 1]])


def test_the_case_picks_one_of_two_unknown_sub_headings(read):
    text = (
        "Name;Inertia;;k\n;dry;wet;\n;kgm2;kgm2;MNm/rad\nMain engine;410;410;7.5\nFly wheel;96;96;31\nPropeller;1;1880"
    )
    with pytest.raises(InputError, match=r'row 2: "dry" under "Inertia" .* inertia = "Inertia dry"'):
        read(text)
    assert read(text, columns={"inertia": "Inertia wet", "ignore": "Inertia dry"}) == read(CLEAN)


def test_words_and_ratios_keep_their_place_in_aligned_columns(read):
    text = """
        Name       J [kgm2]   k [MNm/rad]   i
        Cyl. 1         12.5        9.8
        Cyl. 2         12.5      rigid
        Pinion          3.1                 3,5 : 1
        Propeller      2750
    """
    assert read(text) == read(f"{HEAD};i\nCyl. 1;12.5;9.8\nCyl. 2;12.5;rigid\nPinion;3.1;;3.5\nPropeller;2750")
