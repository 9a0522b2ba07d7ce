import pytest

from icemill.cases.tables.selig import read_selig
from icemill.errors import InputError

POINTS = ((1.0, 0.0), (0.5, 0.04), (0.125, 0.025), (0.0, 0.0), (0.125, -0.02), (0.5, -0.03), (1.0, 0.0))


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "edge.dat"
    path.write_bytes(text.encode(encoding))
    return read_selig(path)


def lines(points, form="{:.4f}  {:.4f}"):
    return "".join(form.format(*point) + "\n" for point in points)


@pytest.mark.parametrize(
    "text",
    [
        "NACA 66-206\n" + lines(POINTS),
        lines(POINTS),
        "66 206 (mod)\nx y\n\n" + lines(POINTS, " {:.3f}\t{:.3f} # mm\r") + "\nDrawn in 2020\n",
        "Kante\n" + lines(POINTS, "{:.3f} {:.3f}").replace(".", ","),
        "x;y\n" + lines(POINTS, "{:.3f};{:.3f};").replace(".", ","),
        "x,y\n" + lines(POINTS, "{},{}"),
        lines(POINTS, "{}, {}, 0.0"),
        lines(POINTS, "{:.5E} {:.5E}").replace("E", "D"),
        lines(POINTS, "{:7.5f}{:8.5f}"),
        lines(POINTS).replace("-", "−"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, text):
    assert read(tmp_path, text) == POINTS


def test_utf16_is_read(tmp_path):
    assert read(tmp_path, "Кромка\n" + lines(POINTS), "utf-16") == POINTS


@pytest.mark.parametrize("counts", ["4. 4.\n\n", ""])
def test_lednicer_order_gives_the_same_loop(tmp_path, counts):
    text = "Edge\n" + counts + lines(POINTS[3::-1]) + "\n" + lines(POINTS[3:])
    assert read(tmp_path, text) == (*POINTS[:4], *POINTS[3:])


def test_a_first_point_in_whole_millimetres_is_not_taken_for_counts(tmp_path):
    points = ((1000, 3), (500, 40), (100, 25), (0, 0), (100, -25), (500, -40), (1000, -3))
    assert read(tmp_path, lines(points)) == points


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Only a title\n", "has no coordinates"),
        ("T\n1 0\n0.5 O.04\n0 0\n", 'line 3: "0.5 O.04" is not a point'),
        ("T\n1 0\n0.5\n0 0\n", 'line 3: "0.5" is not a point'),
        ("T\n1 0\nnan nan\n0 0\n", 'line 3: "nan nan" is not a point'),
        ("T\n5. 4.\n" + lines(POINTS), "announces 5 and 4 points on its two sides, but has 7"),
        ("0 0 0\n0.5 0.04 -0.03\n", "line 2: .* third column that varies"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(tmp_path, text, reason):
    with pytest.raises(InputError, match=reason):
        read(tmp_path, text)
