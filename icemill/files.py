"""Write files so that each appears whole or not at all, a folder never mixes two runs, and no input is lost."""

import errno
import os
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from icemill.errors import InputError

MANIFEST = ".icemill"
"""Lists the files that icemill wrote in a folder, so that it never removes any other. Writers take turns on it."""

_STAGED = ".icemill-staged"


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write one file, making its folder if need be. On any failure an earlier file of that name is untouched."""
    target = Path(os.path.realpath(path))
    make_folder(target.parent)
    with _explained(Path(path)):
        _check_replaceable(target)
        with _naming(target):
            replace_file(target, content)


def replace_file(path: Path, content: bytes) -> None:
    """Put a whole file in place in a folder that exists, or raise the system's ``OSError`` and leave nothing behind."""
    with _staged(path.parent, content, ".part") as staged:
        staged.replace(path)


def write_folder(
    folder: Path,
    files: Mapping[str, bytes],
    supersedes: Callable[[str], bool] = lambda _: True,
    *,
    inputs: Collection[Path] = (),
) -> None:
    """Write a run's files, and remove those of earlier runs that ``supersedes`` picks by name.

    Nothing is removed or replaced until every new file is safely on disk, and every old one is known to be free. The
    first file is the one that the others describe. Their old versions go before it is replaced, so even a kill leaves
    no old figure beside a new result.

    ``inputs`` are the files that the run read. To replace one is refused. One that an earlier run wrote is kept, and
    counts as the user's own from then on.
    """
    _refuse_inputs(folder, files, inputs)
    make_folder(folder)
    with _explained(folder), _locked_manifest(folder) as manifest:
        earlier = _earlier_files(folder, manifest, inputs)
        stale = set(filter(supersedes, earlier))
        for name in (*files, *stale):
            _check_replaceable(folder / name)
        with _all_staged(folder, files) as staged:
            _record(manifest, files.keys() - earlier)
            first, *others = files
            with _set_aside(folder / name for name in (*others, *(stale - files.keys()))), _naming(folder / first):
                staged[first].replace(folder / first)
            for name in others:
                staged[name].replace(folder / name)
        # Written over, and only then cut, so that a kill never leaves it empty.
        manifest.seek(0)
        _record(manifest, (earlier - stale) | files.keys())
        manifest.truncate()


def check_run(folder: Path, names: Collection[str], inputs: Collection[Path]) -> None:
    """Refuse what `write_folder` would, before the work is done. ``names`` are the outputs that are known by then."""
    _refuse_inputs(folder, names, inputs)
    check_writable(folder)
    with _explained(folder), ExitStack() as stack:
        if (folder / MANIFEST).exists():
            names = [*names, *_earlier_files(folder, stack.enter_context(_locked_manifest(folder)), inputs)]
        for name in names:
            _check_replaceable(folder / name)


def is_same_file(one: Path, other: Path) -> bool:
    """Whether both exist and are one file, through any link and in any spelling."""
    try:
        if one.stat().st_ino and other.stat().st_ino:
            return one.samefile(other)
        # Some network and cloud drives give no file a number.
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
    except (OSError, ValueError):
        return False


def make_folder(folder: Path) -> None:
    check_writable(folder)
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)


def check_writable(folder: Path) -> None:
    """Refuse a folder that plainly cannot be written, before time is spent on what would go into it."""
    with _explained(folder):
        existing = next(filter(Path.exists, (folder.absolute(), *folder.absolute().parents)), None)
        if existing is None:
            raise FileNotFoundError(errno.ENOENT, f"there is no drive {folder.absolute().drive}")
        if not existing.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, f"{existing} is a file, not a folder")
        if not os.access(existing, os.W_OK | os.X_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


@contextmanager
def _explained(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            remedy = "Free some space, or choose another place."
        elif sys.platform == "win32" and isinstance(error, PermissionError):
            remedy = "Close any program that has its files open, or choose another place."
        else:
            remedy = "Choose another place."
        raise InputError(f"Cannot write {target}: {error.strerror or error}. {remedy}") from error


@contextmanager
def _naming(target: Path) -> Iterator[None]:
    """Name the file that another program holds. Windows lets nobody replace one that is open in Excel."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY) or not target.exists():
            raise
        raise InputError(
            f"Cannot replace {target}: it is open in another program, or is not yours to change. "
            "Close it and try again, or choose another place. Nothing was changed."
        ) from error


def _check_replaceable(target: Path) -> None:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"{target.name} is a folder, not a file")
    if not target.exists():
        return
    if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise InputError(
            f"Cannot replace {target}: it is read-only. Make it writable, or choose another place. Nothing was changed."
        )
    if sys.platform == "win32":
        with _naming(target):
            target.open("r+b").close()


def _refuse_inputs(folder: Path, names: Iterable[str], inputs: Collection[Path]) -> None:
    # Resolved, as "new/.." leads somewhere only once "new" has been made.
    place = Path(os.path.realpath(folder))
    for name in (*names, MANIFEST):
        if read := next((path for path in inputs if is_same_file(path, place / name)), None):
            raise InputError(
                f"The output {folder / name} would replace {read}, which is an input of this run. "
                "Choose another folder with --out, or rename the input. Nothing was changed."
            )


def _earlier_files(folder: Path, manifest: BinaryIO, inputs: Collection[Path]) -> set[str]:
    listed = set(manifest.read().decode(errors="replace").splitlines()) & set(os.listdir(folder))  # noqa: PTH208
    return {name for name in listed if not any(is_same_file(path, folder / name) for path in inputs)}


def _hidden(folder: Path, suffix: str) -> Path:
    return folder / f".{os.urandom(8).hex()}{suffix}"


@contextmanager
def _set_aside(paths: Iterable[Path]) -> Iterator[None]:
    """Remove all of these files or none: they are only hidden until the block has succeeded."""
    moved: dict[Path, Path] = {}
    try:
        for path in filter(os.path.lexists, paths):
            with _naming(path):
                moved[path] = path.rename(_hidden(path.parent, _STAGED))
        yield
    except (OSError, InputError):  # Not Ctrl-C, which may come after the block has done its work.
        while moved:
            path, hidden = moved.popitem()
            with suppress(OSError):
                hidden.rename(path)
        raise
    finally:
        for hidden in moved.values():
            with suppress(OSError):
                hidden.unlink()


@contextmanager
def _staged(folder: Path, content: bytes, suffix: str) -> Iterator[Path]:
    """A hidden file with this content, flushed to disk. It is removed afterwards unless it was renamed."""
    path = _hidden(folder, suffix)
    try:
        with path.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        yield path
    finally:
        with suppress(OSError):
            path.unlink()


@contextmanager
def _all_staged(folder: Path, files: Mapping[str, bytes]) -> Iterator[dict[str, Path]]:
    # The caller holds the lock, so anything already staged was left by a run that was killed.
    for orphan in folder.glob(f".*{_STAGED}"):
        with suppress(OSError):
            orphan.unlink()
    with ExitStack() as stack:
        yield {name: stack.enter_context(_staged(folder, content, _STAGED)) for name, content in files.items()}


@contextmanager
def _locked_manifest(folder: Path) -> Iterator[BinaryIO]:
    """The folder's manifest, once no other run is writing there. The system frees the lock if this process dies."""
    (folder / MANIFEST).touch()
    with (folder / MANIFEST).open("r+b", buffering=0) as manifest:
        if sys.platform == "win32":
            import msvcrt

            while True:
                try:
                    msvcrt.locking(manifest.fileno(), msvcrt.LK_LOCK, 1)
                    break
                except OSError as error:
                    if error.errno != errno.EDEADLOCK:  # which only means that it has waited for ten seconds
                        raise
        else:
            import fcntl

            with suppress(OSError):  # Some network file systems have no locks. Each file is still whole.
                fcntl.flock(manifest, fcntl.LOCK_EX)
        yield manifest


def _record(manifest: BinaryIO, names: set[str]) -> None:
    manifest.write("".join(f"{name}\n" for name in sorted(names)).encode())
