"""dev.py installs when it must, and only then; its subprocesses are recorded here. CI notices tests that never run."""

import hashlib
import importlib.util
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def dev(tmp_path, monkeypatch):
    script = tmp_path / "dev.py"
    script.write_bytes((ROOT / "dev.py").read_bytes())
    (tmp_path / "pyproject.toml").write_text("first")
    (tmp_path / ".venv").mkdir()
    source = importlib.util.spec_from_file_location("dev", script)
    module = importlib.util.module_from_spec(source)
    source.loader.exec_module(module)
    module.calls = []
    monkeypatch.setattr(module, "succeeds", lambda *command: True)
    monkeypatch.setattr(module.subprocess, "call", lambda command, **_: module.calls.append(command[2:]) or 0)
    return module


def installs(dev):
    return [call[call.index("--editable") + 1] for call in dev.calls if "install" in call]


def test_it_installs_again_only_for_more_extras_or_a_changed_project(dev):
    for job in ("example", "example", "test", "example", "test"):
        assert dev.main(job) == 0
    assert installs(dev) == [".", ".[dev]"]
    assert dev.calls[-2:] == [["icemill", "run", "icebreaker"], ["pytest", "-n", "2"]]
    (dev.ROOT / "pyproject.toml").write_text("second")
    dev.main("test")
    assert installs(dev) == [".", ".[dev]", ".[dev]"]


def test_a_failed_installation_is_not_remembered_as_done(dev, monkeypatch):
    monkeypatch.setattr(dev.subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match="The installation failed"):
        dev.main("example")
    assert not dev.INSTALLED.exists()


def test_the_manual_is_built_with_the_development_tools(dev):
    assert dev.main("docs") == 0
    assert installs(dev) == [".[dev]"]
    assert dev.calls[-1] == ["docs.site"]


@pytest.mark.parametrize(
    ("path", "is_collected"),
    [("tests/cases/test_line.py", True), ("tests/build/test_line.py", False), ("tests/cases/line_tests.py", False)],
)
def test_ci_fails_if_pytest_passes_over_a_file(path, is_collected, tmp_path):
    for file in (tmp_path / "tests/test_other.py", tmp_path / path):
        file.parent.mkdir(exist_ok=True)
        file.write_text("def test_it(): ...")
    command = [sys.executable, ROOT / ".ci/uncollected.py"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (finished.returncode, path in finished.stderr) == ((0, False) if is_collected else (1, True))


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="wine runs only there")
@pytest.mark.parametrize(
    ("programs", "code", "said"),
    [
        ([], 0, "Skipped the tests on Windows: this machine has no micromamba"),
        (["micromamba"], 0, "Skipped the tests on Windows: this machine has neither wine nor apt"),
        (["micromamba", "wine", "x86_64-w64-mingw32-ld"], 7, ""),
    ],
)
def test_ci_says_when_it_skips_windows_and_fails_when_windows_does(programs, code, said, tmp_path):
    for name in ("bash", "cat", "dirname", "sha256sum", "uname"):
        (tmp_path / name).symlink_to(shutil.which(name))
    for name in programs:
        (tmp_path / name).write_text('#!/bin/sh\n[ "$1" = --version ] || exit 7\n')
        (tmp_path / name).chmod(0o755)
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + (ROOT / ".ci/windows").read_bytes())
    (tmp_path / "installed").write_text(f"{state.hexdigest()}  -")
    environment = {"PATH": str(tmp_path), "ICEMILL_WINDOWS_HOME": str(tmp_path)}
    finished = subprocess.run([ROOT / ".ci/windows"], env=environment, capture_output=True, text=True)
    assert (finished.returncode, finished.stderr.rstrip(".\n")) == (code, said)
