"""A command that takes long says so. Each test waits for what it expects, and none measures a time."""

import logging
import queue
import sys

import pytest

from icemill.cli import console, heartbeat
from icemill.cli.app import COMMANDS
from icemill.cli.main import main


@pytest.fixture(autouse=True)
def _quick_pulse(monkeypatch):
    for name in ("DELAY", "_REDRAW", "_BETWEEN_LINES"):
        monkeypatch.setattr(heartbeat, name, 0.01)


def wait_for(written, text):
    while text not in (line := written.get(timeout=60)):
        pass
    return line


def test_any_command_shows_its_stage_apart_from_its_answer(monkeypatch, capsys):
    written, lines = queue.SimpleQueue(), []

    def command():
        logging.getLogger("icemill.studies.any").debug("Thinking")
        lines.append(wait_for(written, "Thinking"))
        with console.progress("Runs") as advance:
            advance(1, 200)
            lines.append(wait_for(written, "Runs"))
        console.say("{}")

    monkeypatch.setattr(console._HEARTBEAT, "_write", written.put)
    monkeypatch.setattr("icemill.cli.main._stop_promptly_on_ctrl_c", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setattr(sys, "argv", ["icemill", "plot"])
    monkeypatch.setitem(COMMANDS, "plot", command)
    assert main() == 0 and capsys.readouterr().out == "{}\n"
    assert [line.partition(" ... ")[0] for line in lines] == ["Thinking", "Runs: 1 of 200"]
    assert all(line.endswith(" s\n") and "\r" not in line for line in lines)


def test_on_a_terminal_the_line_is_drawn_over_and_wiped_for_other_text():
    written = queue.SimpleQueue()
    beat = heartbeat.Heartbeat(written.put)
    beat.show("A long stage's name")
    beat.start(on_terminal=True)
    long = wait_for(written, "A long")
    beat.show("Short")
    short = wait_for(written, "Short")
    beat.interject("Warning\n")
    warning = wait_for(written, "Warning")
    beat.stop()
    assert long[0] == short[0] == "\r" and len(short) >= len(long) and "\n" not in long + short
    assert warning == f"\r{' ' * len(short.strip())}\rWarning\n"
