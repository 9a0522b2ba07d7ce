"""The README and the worked pages are run as a reader would run them, and must print what they show.

An `sh` or `python` block is run. A `text` block holds lines that the block before it printed, in order; "..." stands
for lines left out. A block with title="NAME" is added to that file. A walk-through's picture is one that its commands
wrote, under the same path; with ICEMILL_REDRAW=1 the stored copy is replaced.
"""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "docs/python.md", *sorted((ROOT / "docs/walk-throughs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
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
    for line in block.splitlines():
        program, *arguments = words = shlex.split(line, comments=True)
        if program != "icemill":
            # Setting up cannot be done from inside the tests, so CI does it.
            assert shlex.join(words) in (ROOT / ".ci/run").read_text(encoding="utf-8")
            continue
        finished = cli(*arguments)
        assert finished.code == 0, finished.stderr
        printed += finished.stdout
    return printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_does_what_it_shows(page, cli, capsys):
    text, printed, names, faults = page.read_text(encoding="utf-8"), "", {}, []
    for language, title, block in BLOCK.findall(text):
        if title:
            with Path(title).open("a", encoding="utf-8") as file:
                file.write(f"{block}\n")
        elif language == "sh":
            printed = run_commands(block, cli)
        elif language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "text" and (missing := missing_lines(block, printed)):
            faults += ["The page shows", *missing, "but this was printed", printed]
    if page.parent.name == "walk-throughs":
        for picture in re.findall(r"!\[.*?\]\((.+?)\)", text):
            assert Path(picture).is_file()
            if os.environ.get("ICEMILL_REDRAW"):
                (page.parent / picture).parent.mkdir(exist_ok=True)
                shutil.copy(picture, page.parent / picture)
    assert not faults, "\n".join(faults)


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
