"""Each way of reaching a former module, on a small package made here. Each runs in a fresh interpreter."""

import subprocess
import sys

import pytest

FILES = {
    "__init__.py": """
from icemill.moved import moved
__getattr__ = moved(__name__, {"old": "new", "split": "new other", "folder": "new", "folder.part": "new"})
""",
    "new.py": "class Part: pass",
    "other.py": "SIZE = 3",
}


def run(folder, code):
    (folder / "shop").mkdir()
    for name, text in FILES.items():
        (folder / "shop" / name).write_text(text)
    code = f"import sys; sys.path.insert(0, {str(folder)!r})\n{code}"
    return subprocess.run([sys.executable, "-W", "error", "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "code",
    [
        "import shop.old; Part = shop.old.Part",
        "from shop.old import Part",
        "from shop.old import *",
        "from shop import old; Part = old.Part",
        "import shop; assert 'shop.new' not in sys.modules; Part = shop.old.Part",
        "from shop.split import Part, SIZE",
        "from shop.folder.part import Part",
        "import shop; Part = shop.folder.part.Part",
        r"import pickle; Part = pickle.loads(b'cshop.old\nPart\n.')",
    ],
)
def test_a_former_module_gives_the_same_object_as_its_home(tmp_path, code):
    done = run(tmp_path, f"{code}\nimport shop.new\nprint(Part is shop.new.Part)")
    assert (done.stdout, done.stderr) == ("True\n", "")


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("import shop.never", "ModuleNotFoundError"),
        ("import shop; shop.never", "AttributeError"),
        ("from shop.old import never", "ImportError"),
    ],
)
def test_a_name_that_never_was_fails_as_usual(tmp_path, code, error):
    assert run(tmp_path, code).stderr.splitlines()[-1].startswith(error)
