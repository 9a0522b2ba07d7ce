#!/usr/bin/env python3
"""Set icemill up in .venv, then use it. Needs only Python 3.11 or later.

python3 dev.py example [OPTION ...]    run the icebreaker example; options go to `icemill run`
python3 dev.py test [ARGUMENT ...]     run the tests; arguments go to pytest
python3 dev.py docs                    build the manual as a site, in build/manual
python3 dev.py setup                   only install, with the development tools
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = VENV / "icemill-installed.txt"
OLDEST_PYTHON = (3, 11)


def succeeds(*command):
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment():
    """Make .venv, unless there is one that works."""
    if succeeds(PYTHON, "-c", ""):
        return
    print(f"Making {VENV}", file=sys.stderr)
    # Debian and Ubuntu ship Python without ensurepip. The system's pip can then install into the environment.
    without_pip = [] if succeeds(sys.executable, "-c", "import ensurepip") else ["--without-pip"]
    if subprocess.call([sys.executable, "-m", "venv", "--clear", *without_pip, VENV]):
        sys.exit(f"Could not make {VENV}. Check that this folder is writable.")


def find_pip():
    """The command of a pip that installs into .venv."""
    for pip in ([PYTHON, "-m", "pip"], [sys.executable, "-m", "pip", "--python", PYTHON]):
        if succeeds(*pip, "--version"):
            return pip
    if succeeds(PYTHON, "-m", "ensurepip"):
        return [PYTHON, "-m", "pip"]
    sys.exit("This Python has no pip. Install it (on Debian and Ubuntu: apt install python3-venv), then try again.")


def install(extras):
    """Install the checkout, unless it already is: from this place and this pyproject.toml, with these extras."""
    make_environment()
    state = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if INSTALLED.exists() and INSTALLED.read_text() in (state + extras, state + "[dev]"):
        return
    print(f"Installing icemill{extras} and what it needs. This takes a few minutes, once.", file=sys.stderr)
    # pip itself goes in too, as .ci/run builds the wheel with it.
    command = [*find_pip(), "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}", "pip"]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above. Mend that and run this again.")
    INSTALLED.write_text(state + extras)


def main(job="", *arguments):
    if "#" in arguments:  # cmd.exe passes a comment on
        arguments = arguments[: arguments.index("#")]
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"icemill needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if job not in ("example", "test", "docs", "setup"):
        print(__doc__)
        return 0 if job in ("-h", "--help") else 2
    install("" if job == "example" else "[dev]")
    if job == "example":
        return subprocess.call([PYTHON, "-m", "icemill", "run", "icebreaker", *arguments])
    if job == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "2", *arguments], cwd=ROOT)
    if job == "docs":
        return subprocess.call([PYTHON, "-m", "docs.site"], cwd=ROOT)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
