"""Each page of the manual is followed as a reader would follow it, and must print what it shows.

| block | what is done with it |
|---|---|
| `sh` | It is run. A command that should fail says so, as in `# exits with 1`. |
| `python` | It is run, after the page's earlier blocks. |
| `text` | The block before it must have printed these lines, in order. "..." stands for lines left out. |
| any, with title="NAME" | It is added to that file, which another block must name. |
| `toml` | It must load as a case, once the page has written its files. |

Any other block needs `<!-- not run: the reason -->` on the line before it. A page's picture is one that its
commands wrote, under the same path; with ICEMILL_REDRAW=1 the stored copy is replaced.
"""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import icemill
from tests.docs.pages import ROOT, blocks, every_page

SLOW = ("docs/report.md", "docs/sweep.md")
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def same_line(shown, printed):
    """The same words, and numbers within 0.2 % or their last digit, as processors round differently."""
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    if ours[::2] != theirs[::2]:
        return False
    last_digits = [1.01 * 10.0 ** -len(number.partition(".")[2]) if "." in number else 0 for number in ours[1::2]]
    pairs = zip(ours[1::2], theirs[1::2], last_digits, strict=True)
    return all(float(a) == pytest.approx(float(b), rel=0.002, abs=digit) for a, b, digit in pairs)


def missing_lines(shown, printed):
    lines, missing = printed.splitlines(), []
    for wanted in shown.splitlines():
        if wanted.strip() in ("", "..."):
            continue
        found = next((index for index, line in enumerate(lines) if same_line(wanted, line)), None)
        if found is None:
            missing.append(wanted)
        else:
            lines = lines[found + 1 :]
    return missing


def run_commands(block, cli):
    printed = ""
    for line in block.replace("\\\n", "").splitlines():
        program, *arguments = words = shlex.split(line, comments=True)
        if program != "icemill":
            # Setting up cannot be done from inside the tests, so CI does it.
            assert shlex.join(words) in (ROOT / ".ci/run").read_text(encoding="utf-8"), f"Nothing runs: {line}"
            continue
        finished = cli(*arguments)
        stated = re.search(r"#.*exits with (\d)", line)
        assert finished.code == (int(stated[1]) if stated else 0), f"{line}\n{finished.stderr}"
        printed += finished.stdout or finished.stderr
    return printed


def load_toml(text):
    Path("snippet.toml").write_text(text, encoding="utf-8")
    return icemill.load_case("snippet.toml")


@pytest.fixture
def follow(cli, capsys):
    """Do all that a page's text says, in an empty folder."""

    def run(text):
        printed, names, faults = "", {"__name__": "__main__"}, []
        to_run = [block for block in blocks(text) if not block.why_not_run]
        for _, language, title, block in to_run:
            if title:
                assert any(title in other.text for other in to_run), f"No block reads {title}."
                with Path(title).open("a", encoding="utf-8") as file:
                    file.write(f"{block}\n")
            elif language == "sh":
                printed = run_commands(block, cli)
            elif language == "python":
                exec(block, names)
                printed = capsys.readouterr().out
            elif language == "text":
                if missing := missing_lines(block, printed):
                    faults += ["The page shows", *missing, "but this was printed", printed]
            else:
                assert language == "toml", f"Nothing runs this block, and no reason is given:\n{block}"
        assert not faults, "\n".join(faults)
        for block in to_run:
            if block.language == "toml" and not block.title:
                load_toml(block.text)

    return run


def write_workbook(path, sheet, rows):
    book = openpyxl.Workbook()
    book.active.title = sheet
    for row in rows:
        book.active.append(row)
    book.save(path)


@pytest.fixture
def readers_files(tmp_path):
    """Stand-ins for the files that the pages take a reader to have."""
    line = [["name", "J [kgm2]", "k [MNm/rad]", "spring name"], ["motor", 12e3, 80, "propeller shaft"]]
    for name in ("line.xlsx", "mass-elastic.xlsx"):
        write_workbook(tmp_path / name, "Line", [*line, ["propeller", 24e3]])
    disks = [{"name": name, "type": "Disk", "inertia": 1e4, "damping": 0} for name in ("motor", "propeller")]
    elements = [disks[0], {"name": "shaft", "type": "ShaftDiscrete", "stiffness": 8e7, "damping": 0}, disks[1]]
    (tmp_path / "line.json").write_text(json.dumps({"components": [{"name": "Line", "elements": elements}]}))
    # NACA 0006, from the tail round the nose and back.
    angle = np.linspace(0, 2 * np.pi, 61)
    x = (1 + np.cos(angle)) / 2
    y = 0.3 * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4) * np.sign(np.pi - angle)
    np.savetxt(tmp_path / "my-section.dat", np.column_stack([x, y]), "%.6f", header="NACA 0006", comments="")


@every_page(slow=SLOW)
def test_a_page_does_what_it_shows(page, follow, request):
    text, is_walk_through = page.read_text(encoding="utf-8"), page.parent.name == "walk-throughs"
    if not is_walk_through:
        request.getfixturevalue("readers_files")
    follow(text)
    for picture in re.findall(r"!\[.*?\]\((.+?)\)", text):
        assert Path(picture).is_file()
        if os.environ.get("ICEMILL_REDRAW"):
            (page.parent / picture).parent.mkdir(exist_ok=True)
            shutil.copy(picture, page.parent / picture)


def exempt_block(page, reason):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    (block,) = [block for block in blocks(text) if reason in block.why_not_run]
    return block.text.splitlines()


def test_the_case_files_ways_to_write_a_table_say_the_same(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    rows = [["position [m]", "depth [m]"], [0, 0], [20, 6], [45, 0]]
    Path("keel.csv").write_text("".join(f"{position},{depth}\n" for position, depth in rows))
    write_workbook("survey.xlsx", "Ridge 4", rows)
    profiles = [load_toml(f"[ice]\n{line}").ice.profile for line in exempt_block("case-file.md", "one key")]
    assert [(list(one["position"]), list(one["depth"])) for one in profiles] == [([0, 20, 45], [0, 6, 0])] * 5


@pytest.mark.parametrize("side", [slice(32), slice(32, None)], ids=["left", "right"])
def test_the_two_tables_side_by_side_read_alike(side, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("keel.csv").write_text("\n".join(line[side].strip() for line in exempt_block("input-files.md", "two files")))
    profile = load_toml('[ice]\nprofile = "keel.csv"').ice.profile
    assert (list(profile["position"]), list(profile["depth"])) == ([0, 1250.5], [0.5, 8])


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```python\nprint(2)\n```\n```text\n3\n```", "The page shows"),
        ("```python\nimport icemill\nicemill.load_caes\n```", "load_caes"),
        ("```sh\nicemill modes no-such-case\n```", "no-such-case"),
        ("```sh\nicemill example  # exits with 1\n```", "exits with 1"),
        ("```sh\nmake manual\n```", "Nothing runs"),
        ('```toml\n[propeller]\ndiamter = "4 m"\n```', "unknown key"),
        ('```csv title="keel.csv"\n0,0\n```', "No block reads"),
        ("```json\n{}\n```", "no reason"),
        ("- a list\n  ```python\n  1/0\n  ```", "not understood"),
    ],
)
def test_a_wrong_or_unrun_block_is_noticed(follow, page, complaint):
    with pytest.raises((AssertionError, AttributeError, icemill.InputError), match=complaint):
        follow(page)


def test_a_changed_word_number_or_order_is_noticed():
    printed = "Passed after 180.7 m\n2 of 17 stall"
    assert not missing_lines("Passed  after 180.8 m\n...\n2 of 17 stall", printed)
    for shown in (
        "Beset after 180.7 m",
        "Passed after 182.0 m",
        "3 of 17 stall",
        "2 of 17 stall\nPassed after 180.7 m",
    ):
        assert missing_lines(shown, printed)
