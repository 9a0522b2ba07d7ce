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


@pytest.fixture(scope="session")
def gather():
    """`gather_approval`, with one made-up comparison in place of the verification suite, which takes seconds."""
    from icemill.results.base import Basis
    from icemill.results.verification import Comparison, VerificationResult
    from icemill.studies import approval

    def run(case, computed=1.0):
        comparison = Comparison("one is one", 1.0, computed, "", 1e-3, "mathematics", "arithmetic")
        suite = VerificationResult(basis=Basis(case_name="Suite"), comparisons=(comparison,), installation={})
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(approval, "verify", lambda: suite)
            return original(case)

    original = approval.gather_approval
    return run


@pytest.fixture(scope="session")
def approvable():
    """The example that has the inputs of every load and check."""
    from icemill import load_case

    return load_case("polar-thruster", {"sizing.chart": False})


@pytest.fixture(scope="session")
def approved(gather, approvable):
    return gather(approvable)
