"""Real worker processes, and a real Dask scheduler and workers on loopback, against a run in one process."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

import icemill
from icemill import InputError
from icemill.studies.sweep import run_sweep, workers

RUNS = 120
PATIENCE = 180


@pytest.fixture(scope="module")
def alone(rigid):
    """Random ridge fields, some of whose runs fail."""
    field = {"length": "200 m", "mean_spacing": "25 m", "min_depth": "2 m", "mean_depth": "3 m", "max_depth": "5 m"}
    strength = {"key": "ice.strength", "distribution": "normal", "mean": "2 MPa", "deviation": "1 MPa"}
    case = rigid(samples=RUNS, ridges=field | {"keel_angle": "30 deg"}, random=[strength])
    result = run_sweep(case, workers=1)
    assert 0 < result.statistics.failed < 10
    return case, result


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_worker_process_gives_the_same_rows_and_is_replaced_if_it_is_killed(alone, monkeypatch, assert_same, caplog):
    batches, started = [], []

    class Mortal(workers.Worker):
        def call(self, function, argument):
            if self not in started:
                started.append(self)
            if function is workers.run_batch and len(batches) == 2 and len(started) == 1:
                self.process.kill()
            answer = super().call(function, argument)
            batches.extend([answer] if answer else [])
            return answer

    monkeypatch.setattr(workers, "Worker", Mortal)
    # This process waits after its first row, so that the workers get their share.
    result = run_sweep(alone[0], workers=2, progress=lambda done, total: wait_for(lambda: len(batches) >= 6))
    assert_same(result, alone[1])
    assert len(started) == 2 and all(worker.process.poll() is not None for worker in started)
    assert "A worker process was lost" in caplog.text


def test_a_program_that_cannot_start_workers_says_so_and_runs_the_rows_itself(random_ridges, monkeypatch, caplog):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    result = run_sweep(random_ridges(4), workers=2, progress=lambda *_: wait_for(lambda: caplog.text))
    assert "no Python interpreter to start" in caplog.text
    assert (result.statistics.runs, result.statistics.failed) == (4, 0)


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_rows(alone, tmp_path, assert_same):
    pytest.importorskip("distributed")
    environment = os.environ | {"PYTHONPATH": str(Path(icemill.__file__).parents[1])}
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *map(str, arguments), *on_loopback]
            log = stack.enter_context((tmp_path / "log").open("a"))
            process = stack.enter_context(subprocess.Popen(command, env=environment, cwd=tmp_path, stderr=log))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", 0, "--scheduler-file", contact)
        options = ["--scheduler-file", contact, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
        started = {name: start("worker", "--name", name, *options) for name in ("first", "second")}
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        client = stack.enter_context(closing(workers.connect(address)))
        client.wait_for_workers(2, timeout=PATIENCE)
        names = {at: worker["name"] for at, worker in client.scheduler_info()["workers"].items()}
        killed_at = []

        def kill_a_busy_worker(done, total):
            if done >= 5 and not killed_at and (busy := [at for at, tasks in client.processing().items() if tasks]):
                started[names[busy[0]]].kill()
                killed_at.append(done)

        result = run_sweep(alone[0], scheduler=address, progress=kill_a_busy_worker)
        assert killed_at[0] < RUNS and len(client.nthreads()) == 1
    assert_same(result, alone[1])


def test_a_scheduler_that_does_not_answer_is_named(random_ridges, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(InputError, match=f"Cannot reach a Dask scheduler at {address}.*`dask scheduler`"):
            run_sweep(random_ridges(2), scheduler=address)


def test_without_dask_the_extra_is_named(random_ridges, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"icemill\[cluster\]"):
        run_sweep(random_ridges(2), scheduler="")


def test_a_worker_of_another_version_refuses_the_rows():
    with pytest.raises(InputError, match="Install the same one everywhere"):
        workers.run_remotely("0.0.0.other", b"")
