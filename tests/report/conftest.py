"""One whole report, of the geared thruster with every awkward character in its names."""

import functools
import json
from dataclasses import dataclass
from pathlib import Path

import pytest
import typst

from icemill import load_result
from icemill.cases.examples import example_path
from icemill.cli.main import main
from icemill.results.approval import ApprovalResult

TEXTS = {
    "name": "</title><script>hacked=1</script>",
    "title": '#panic("x") $a_b^2$ *bold* _it_ @ref `raw`',
    "vessel": "Ледокол «Арктика» 破冰船",
    "revision": "=1+1",
    "notes": "= Heading // no comment /* nor this */ {{ 7*7 }} C:\\new\\table &amp; <img src=x onerror=alert(1)> ]",
    "mass": "=A1 $\\frac{$ мотор",
    "spring": "_</script><!--#вал",
}


@dataclass(frozen=True)
class Built:
    case: Path
    folder: Path
    result: ApprovalResult
    texts: dict[str, str]


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Written by the command itself, with the real verification suite, and typeset without the system's fonts."""
    quoted = {key: json.dumps(text, ensure_ascii=False) for key, text in TEXTS.items()}
    text = example_path("geared-thruster").read_text("utf-8")
    for key, plain in {"name": "Geared azimuth thruster", "mass": "motor", "spring": "input shaft"}.items():
        assert f'"{plain}"' in text
        text = text.replace(f'"{plain}"', quoted[key])
    text += "\n[project]\n" + "".join(f"{key} = {quoted[key]}\n" for key in ("title", "vessel", "revision", "notes"))
    folder = tmp_path_factory.mktemp("report")
    case = folder / "case.toml"
    case.write_text(text, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ICEMILL_DEBUG", "1")
        patch.setattr(typst, "compile", functools.partial(typst.compile, ignore_system_fonts=True))
        assert main(["report", str(case), "--out", str(folder)]) == 0
    return Built(case, folder, load_result(folder), TEXTS)
