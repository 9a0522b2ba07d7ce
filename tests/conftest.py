"""Fixtures that every test can use."""

import json
from dataclasses import dataclass

import pytest

from icemill.cli.main import main


@dataclass(frozen=True)
class Finished:
    """How a command ended."""

    code: int
    stdout: str
    stderr: str

    @property
    def json(self):
        assert self.stdout, f"no JSON; exit code {self.code}: {self.stderr}"
        return json.loads(self.stdout, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run ``icemill`` in this process, in ``tmp_path``: ``cli("run", "icebreaker", "--json").json``.

    A bug is raised with its traceback, where a user would get exit code 3.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ICEMILL_DEBUG", "1")

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Finished(code, *capsys.readouterr())

    return run
