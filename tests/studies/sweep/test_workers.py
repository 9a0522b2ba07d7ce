"""Real worker processes, and a real Dask scheduler and workers on loopback, against a run in one process."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

import icemill
from icemill import ComputationError, InputError
from icemill.studies.sweep import run_sweep, workers

RUNS = 120
PATIENCE = 180
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(icemill.__file__).parents[1])}
# The wait is cut once rows come back, as the cluster is slow while it imports icemill.
IMPATIENT = """
import sys
from icemill.cli.main import main
from icemill.studies.sweep import workers

def one_row_and_little_patience(_):
    workers.ANSWER_SECONDS = 8
    return 1

workers._next_batch_size = one_row_and_little_patience
sys.exit(main())
"""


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


@pytest.fixture
def cluster(tmp_path):
    """Starts a scheduler and the named workers, and gives the address and the processes by name."""
    pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *map(str, arguments), *on_loopback]
            log = stack.enter_context((tmp_path / "log").open("a"))
            process = stack.enter_context(subprocess.Popen(command, env=ENVIRONMENT, cwd=tmp_path, stderr=log))
            stack.callback(process.kill)
            return process

        def start_all(*names):
            started = {"scheduler": start("scheduler", "--port", 0, "--scheduler-file", contact)}
            options = ["--scheduler-file", contact, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
            started |= {name: start("worker", "--name", name, *options) for name in names}
            wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
            return json.loads(contact.read_text())["address"], started

        yield start_all


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_rows(alone, cluster, assert_same):
    address, started = cluster("first", "second")
    with ExitStack() as stack:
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


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="uses signals")
@pytest.mark.parametrize(("fate", "message"), [("SIGSTOP", "has not answered for 8 s"), ("SIGKILL", "was lost")])
def test_a_sweep_whose_scheduler_freezes_or_dies_stops_and_can_be_resumed(cluster, cli, tmp_path, fate, message):
    address, started = cluster("only")
    sweep = ["sweep", "kara-sea", "--set", "sweep.samples=60", "--set", "sweep.ridges.length=100 m"]
    sweep += ["--set", "sweep.stall_chance=", "--out", "out", "--json"]
    command = [sys.executable, "-c", IMPATIENT, *sweep, "--scheduler", address]
    with subprocess.Popen(command, env=ENVIRONMENT, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any(re.fullmatch(r"Runs: \d+ of 60\n", line) for line in process.stderr)
            started["scheduler"].send_signal(getattr(signal, fate))
            said = process.communicate(timeout=PATIENCE)[1]
        finally:
            process.kill()
    assert process.returncode == 3 and message in said and "Run the same command again to resume" in said
    assert "Traceback" not in said and "distributed" not in said, said
    done = re.search(r"with (\d+) of 60 runs done", said)[1]
    resumed = cli(*sweep, "--workers", 1)
    assert int(done) >= 6 and f"Resuming: {done} of 60" in resumed.stderr and resumed.json["runs"] == 60


def test_a_scheduler_that_froze_before_the_sweep_is_not_waited_for(random_ridges, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "ANSWER_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as mute, pytest.raises(ComputationError, match="has not answered"):
        run_sweep(random_ridges(2), scheduler=f"tcp://127.0.0.1:{mute.getsockname()[1]}")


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
