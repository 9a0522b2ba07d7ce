"""A file appears whole or not at all, and a folder never mixes two runs."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import icemill
from icemill.errors import InputError
from icemill.files import MANIFEST, check_run, check_writable, write_file, write_folder

OLD = {"results.h5": b"old", "a.png": b"old", "b.png": b"old"}
NEW = {"results.h5": b"new", "a.png": b"new"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != MANIFEST}


def fail_on_call(monkeypatch, owner, name, call, error):
    real, calls = getattr(owner, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)


def test_a_new_run_removes_its_predecessors_files_and_nobody_elses(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "mine.png").write_bytes(b"mine")
    write_folder(tmp_path, NEW)
    (tmp_path / "b.png").write_bytes(b"mine")
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW | {"mine.png": b"mine", "b.png": b"mine"}


def test_files_added_to_a_run_go_with_it(tmp_path):
    write_folder(tmp_path, OLD)
    write_folder(tmp_path, {"a.svg": b"old"}, supersedes=lambda name: False)
    assert contents(tmp_path) == OLD | {"a.svg": b"old"}
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_the_manifest_cannot_name_a_file_outside_its_folder(tmp_path):
    write_file(tmp_path / "keep", b"mine")
    write_file(tmp_path / "out" / MANIFEST, b"../keep\n")
    write_folder(tmp_path / "out", NEW)
    assert (tmp_path / "keep").read_bytes() == b"mine"


@pytest.mark.parametrize("call", [1, 2])
def test_a_disk_that_fills_leaves_the_earlier_run(tmp_path, monkeypatch, call):
    write_folder(tmp_path, OLD)
    fail_on_call(monkeypatch, os, "fsync", call, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(InputError, match=r"Cannot write .*No space left on device\. Free some space"):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == OLD


def test_ctrl_c_leaves_the_earlier_file_and_no_scrap(tmp_path, monkeypatch):
    write_file(tmp_path / "x", b"old")
    fail_on_call(monkeypatch, os, "fsync", 1, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_file(tmp_path / "x", b"new")
    assert contents(tmp_path) == {"x": b"old"}


@pytest.mark.parametrize(("call", "left"), [(1, b"old"), (2, b"new")])
def test_stopping_between_renames_never_leaves_an_old_figure_beside_a_new_result(tmp_path, monkeypatch, call, left):
    write_folder(tmp_path, OLD)
    fail_on_call(monkeypatch, Path, "replace", call, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == {"results.h5": left}


def test_a_process_that_dies_in_mid_write_leaves_the_earlier_run_and_no_lock(tmp_path):
    write_folder(tmp_path, OLD)
    script = (
        "import os, pathlib, sys; from icemill.files import write_folder; os.fsync = lambda _: os._exit(9);"
        "write_folder(pathlib.Path(sys.argv[1]), {'results.h5': b'half'})"
    )
    assert subprocess.call([sys.executable, "-c", script, tmp_path], cwd=Path(icemill.__file__).parents[1]) == 9
    assert contents(tmp_path).items() > OLD.items()
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_runs_into_one_folder_take_turns(tmp_path):
    runs = [dict.fromkeys(["results.h5", "a.png", f"{index}.png"], b"%d" % index) for index in range(12)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda files: write_folder(tmp_path, files), runs))
    assert contents(tmp_path) in runs


def test_a_folder_in_a_files_place_is_refused_before_anything_is_replaced(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "c.png").mkdir()
    with pytest.raises(InputError, match=r"c\.png is a folder, not a file"):
        write_folder(tmp_path, NEW | {"c.png": b"new"})
    (tmp_path / "c.png").rmdir()
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize("name", OLD)
def test_a_read_only_file_is_named_and_the_earlier_run_stays_whole(tmp_path, name):
    write_folder(tmp_path, OLD)
    (tmp_path / name).chmod(0o444)
    for attempt in (lambda: check_run(tmp_path, (), ()), lambda: write_folder(tmp_path, NEW)):
        with pytest.raises(InputError, match=f"{name}: it is read-only"):
            attempt()
    assert contents(tmp_path) == OLD


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file that is open")
@pytest.mark.parametrize("name", OLD)
@pytest.mark.parametrize("sharing", [1, 3], ids=["as by Excel", "as by a viewer that lets others write"])
def test_an_open_file_is_named_and_the_earlier_run_stays_whole(tmp_path, name, sharing):
    import _winapi

    write_folder(tmp_path, OLD)
    handle = _winapi.CreateFile(str(tmp_path / name), _winapi.GENERIC_READ, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(InputError, match=f"{name}: it is open in another program.*Close it"):
            write_folder(tmp_path, NEW)
    finally:
        _winapi.CloseHandle(handle)
    assert contents(tmp_path) == OLD
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW


@pytest.mark.parametrize(
    ("step", "call", "name"), [("rename", 1, "a.png"), ("rename", 2, "b.png"), ("replace", 1, "results.h5")]
)
def test_a_file_that_is_opened_at_the_last_moment_costs_no_other(tmp_path, monkeypatch, step, call, name):
    write_folder(tmp_path, OLD)
    fail_on_call(monkeypatch, Path, step, call, PermissionError(errno.EACCES, "Access is denied"))
    with pytest.raises(InputError, match=f"{name}: it is open in another program"):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize("way", ["plain", "roundabout", "hard link", "link", "linked folder", "capitals"])
def test_an_input_is_never_replaced_however_it_is_named(tmp_path, way):
    folder, read = tmp_path / "out", tmp_path / "out" / "a.png"
    write_folder(folder, OLD)
    if way == "roundabout":
        folder = tmp_path / "new" / ".." / "out"
    elif way == "capitals":
        read = tmp_path / "OUT" / "A.PNG"
    elif way != "plain":
        with suppress(OSError):
            make = os.link if way == "hard link" else os.symlink
            make(folder if way == "linked folder" else read, tmp_path / "link")
        read = tmp_path / "link" / "a.png" if way == "linked folder" else tmp_path / "link"
    if not read.exists():
        pytest.skip("this file system has no such second name")
    for attempt in (lambda: check_run(folder, NEW, [read]), lambda: write_folder(folder, NEW, inputs=[read])):
        with pytest.raises(InputError, match="which is an input of this run"):
            attempt()
    assert contents(tmp_path / "out") == OLD


def test_an_earlier_output_that_was_read_is_kept_from_then_on(tmp_path):
    write_folder(tmp_path, OLD)
    write_folder(tmp_path, NEW, inputs=[tmp_path / "b.png"])
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW | {"b.png": b"old"}


def test_an_unwritable_folder_is_named(tmp_path, monkeypatch):
    check_writable(tmp_path / "not" / "yet")
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"file is a file, not a folder\. Choose another place"):
        check_writable(tmp_path / "file" / "out")
    monkeypatch.setattr(os, "access", lambda *_: False)  # Permissions do not bind root, who may be running this.
    with pytest.raises(InputError, match=r"Cannot write .*out: Permission denied"):
        check_writable(tmp_path / "out")


def test_stopping_while_the_manifest_is_rewritten_does_not_forget_the_runs_files(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        fail_on_call(patch, icemill.files, "_record", 2, KeyboardInterrupt())
        write_folder(tmp_path, OLD)
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW
