"""Each command that icemill shows, in a page, a comment, its help or a message, means the same in three shells.

The rules are those of bash's manual (Quoting), of `cmd /?`, and of PowerShell's about_Parsing.
"""

import ast
import re

import pytest

from tests.docs.pages import PAGES, ROOT, blocks, name_of, prose

# Outside quotes, what all three leave alone. A word in double quotes may hold all but what one of them expands.
WORD = r'[\w./:=+-]+|"[^"\'$`\\%!]+"'
PORTABLE = re.compile(rf"(?!\w+=)(?:{WORD})(?: +(?:{WORD}))*(?: +# [^&|<>^%\"]*)?")
PROGRAM = r"(?:icemill|dask|pip|python3?) "
# Without backticks around it, a command is known by its option, or by standing indented in a comment.
IN_TEXT = re.compile(
    rf"(?<!`)`((?:\w+=\S+ )?{PROGRAM}[^`]+|--[a-z][^`]+)`"
    rf"|^#  +({PROGRAM}.+)"
    r"""|(?<![`\w])(--set (?:"[^ ]*=.*?"|'|[\w.]+=\S*[^\s.,;]))""",
    re.MULTILINE,
)


def commands_in(text):
    return [" ".join("".join(parts).split()) for parts in IN_TEXT.findall(text)]


def commands_of(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        lines = [line for block in blocks(text) if block.language == "sh" for line in block.text.splitlines()]
        return [*filter(None, lines), *commands_in(prose(path))]
    if path.suffix == ".toml":
        return commands_in(text)
    texts = (node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant))
    return [command for one in texts if isinstance(one, str) for command in commands_in(one)]


def test_every_command_works_in_bash_cmd_and_powershell():
    paths = [*PAGES, *(ROOT / "icemill").rglob("*.toml"), *(ROOT / "icemill").rglob("*.py")]
    found = [(path, command) for path in paths for command in commands_of(path)]
    assert {path.suffix for path, _ in found} == {".md", ".toml", ".py"}
    faulty = [f"{name_of(path)}: {command}" for path, command in found if not PORTABLE.fullmatch(command)]
    assert not faulty, "\n".join(faulty)


@pytest.mark.parametrize(
    "text",
    [
        "Try --set 'name=a b'.",
        'Try --set "sweep.stall_chance=1 %".',
        'Try --set torsion.starts=["bollard"].',
        '`icemill run x --set "a=[\\"b\\"]"`',
        "`--set a=[1,2]`",
        "`icemill plot runs/*`",
        "`DEBUG=1 icemill run x`",
        "#   icemill run x \\",
        "#   icemill run x  # a & b",
    ],
)
def test_a_command_that_one_shell_would_change_is_noticed(text):
    (command,) = commands_in(text)
    assert not PORTABLE.fullmatch(command)
