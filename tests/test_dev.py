"""dev.py installs when it must, and only then. Its subprocesses are recorded here, not run."""

import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def dev(tmp_path, monkeypatch):
    script = tmp_path / "dev.py"
    script.write_bytes((Path(__file__).parents[1] / "dev.py").read_bytes())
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
