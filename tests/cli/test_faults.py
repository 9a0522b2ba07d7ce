"""The program as a process of its own, when it is stopped or its surroundings fail."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, resource limits and /dev/full")
ROOT = Path(__file__).parents[2]
# A command that Python cannot interrupt, like a long call into the compiler.
DEAF = """
import hashlib, sys
from icemill.cli.app import COMMANDS
from icemill.cli.main import main

def command():
    print("busy", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

COMMANDS["plot"], sys.argv = command, ["icemill", "plot"]
sys.exit(main())
"""


def start(*arguments, before=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), env=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, env=os.environ | (env or {}), preexec_fn=before, **streams)


def finish(process):
    try:
        stdout, stderr = process.communicate(timeout=120)
    finally:
        process.kill()
    return process.returncode, stdout, re.sub(rb"(?m)^.* \.\.\. .*\d s\n", b"", stderr)  # less the progress


def with_files_up_to(size):
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_ctrl_c_ends_a_call_that_would_last_for_an_hour():
    process = start("-c", DEAF)
    assert process.stdout.readline() == b"busy\n"
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.3)
    process.send_signal(signal.SIGINT)
    assert finish(process) == (130, b"", b"Interrupted.\n")


def test_a_full_disk_under_the_standard_output_is_named():
    with Path("/dev/full").open("wb") as full:
        code, _, stderr = finish(start("-m", "icemill", "example", stdout=full))
    assert code == 2
    assert stderr == b"Error: Cannot write the standard output: No space left on device. Send it somewhere else.\n"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_without_unicode_gets_the_whole_summary(encoding, tmp_path):
    arguments = "-m", "icemill", "loads", "rule-loads", "--set", "name=Вал", "--out", tmp_path
    code, stdout, stderr = finish(start(*arguments, env={"PYTHONIOENCODING": encoding}))
    assert code == 0, stderr
    assert r"\u0412\u0430\u043b" in stdout.decode(encoding)
    assert "results.h5" in stdout.decode(encoding)


def test_a_write_that_the_system_cuts_short_leaves_the_earlier_result(tmp_path):
    (tmp_path / "results.h5").write_bytes(b"earlier")
    arguments = "-B", "-m", "icemill", "modes", "agulhas", "--out", tmp_path
    code, _, stderr = finish(start(*arguments, before=with_files_up_to(9000)))
    assert code == 2
    assert f"Cannot write {tmp_path}".encode() in stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"results.h5": b"earlier", ".icemill": b""}


def test_an_example_that_does_not_fit_on_the_disk_leaves_no_stump(tmp_path):
    arguments = "-B", "-m", "icemill", "example", "tanker", "--out", tmp_path
    assert finish(start(*arguments, before=with_files_up_to(1000)))[0] == 2
    assert not list(tmp_path.iterdir())
