"""Whatever a command does, the program ends with a message and the right exit code."""

import io
import logging
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import icemill
from icemill.cli.app import COMMANDS
from icemill.cli.console import progress, say
from icemill.cli.main import main
from icemill.errors import CaseError, ComputationError, Fault
from icemill.version import __version__


@pytest.fixture
def doing(cli, monkeypatch):
    """Run the program as a user would, with a command whose body is the given function."""
    monkeypatch.delenv("ICEMILL_DEBUG")

    def run(body):
        monkeypatch.setitem(COMMANDS, "plot", lambda: body())
        return cli("plot")

    return run


def raising(error, cause=None):
    def body():
        raise error from cause

    return body


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        (raising(typer.Exit(1)), 1, ""),
        (raising(CaseError([Fault("ship.length", "[red]is missing")])), 2, "ship.length: [red]is missing"),
        (raising(ComputationError("The run diverged.")), 3, "Error: The run diverged."),
        (raising(ZeroDivisionError("oops")), 3, "(ZeroDivisionError: oops).\nThis is a bug"),
        (raising(MemoryError()), 3, "ran out of memory"),
        (raising(KeyboardInterrupt()), 130, "Interrupted."),
        (raising(SystemError("in compiled code"), KeyboardInterrupt()), 130, "Interrupted."),
    ],
)
def test_failures_become_exit_codes(doing, body, code, message):
    done = doing(body)
    assert (done.code, done.stdout) == (code, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_mistyped_command_is_bad_input(cli):
    done = cli("plott")
    assert done.code == 2
    assert "No such command 'plott'" in done.stderr


def test_what_only_cmd_passes_on_is_understood(cli):
    assert cli("example", "#", "lists", "them").stdout == cli("example").stdout
    done = cli("modes", "agulhas", "--set", "'name=Yard", "512'")
    assert done.code == 2 and "does not take single quotes" in done.stderr


def test_version(cli):
    assert cli("--version").stdout == f"icemill {__version__}\n"


def test_help_lists_the_commands_in_order_of_use(cli):
    listed = [line.split()[0] for line in cli().stdout.partition("Commands:\n")[2].splitlines() if line[2] != " "]
    assert listed[:2] == ["example", "run"]
    assert "plot" in listed


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "icemill", "--help"]
    done = subprocess.run(command, cwd=Path(icemill.__file__).parents[1], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "numba", "pydantic", "pint", "h5py", "matplotlib", "rich", "sympy"}


def test_the_librarys_notes_go_to_standard_error_once(doing):
    for _ in range(2):
        done = doing(lambda: logging.getLogger("icemill.dynamics").info("Compiling the %s.", "solver"))
        assert (done.stdout, done.stderr) == ("", "Compiling the solver.\n")


def test_progress_off_a_terminal_is_ten_lines(doing):
    def count():
        with progress("Runs") as advance:
            for done in range(1, 201):
                advance(done, 200)

    assert doing(count).stderr.splitlines() == [f"Runs: {done} of 200" for done in range(20, 201, 20)]


def test_a_console_without_unicode_gets_the_symbols_spelled_out(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii", newline="")
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setitem(COMMANDS, "plot", lambda: say("5 kN·m at ω, 30°, я"))
    assert main(["plot"]) == 0
    assert console.buffer.getvalue() == b"5 kN*m at omega, 30 deg, \\u044f\n"
