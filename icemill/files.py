"""Write files so that each appears whole or not at all, and an output folder never mixes two runs."""

import errno
import os
import sys
from collections.abc import Callable, Iterator, Mapping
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
        _refuse_folder(target)
        replace_file(target, content)


def replace_file(path: Path, content: bytes) -> None:
    """Put a whole file in place in a folder that exists, or raise the system's ``OSError`` and leave nothing behind."""
    with _staged(path.parent, content, ".part") as staged:
        staged.replace(path)


def write_folder(folder: Path, files: Mapping[str, bytes], supersedes: Callable[[str], bool] = lambda _: True) -> None:
    """Write a run's files, and remove those of earlier runs that ``supersedes`` picks by name.

    Nothing is removed or replaced until every new file is safely on disk. The first file is the one that the others
    describe. Their old versions go before it is replaced, so even a kill leaves no old figure beside a new result.
    """
    make_folder(folder)
    with _explained(folder), _locked_manifest(folder) as manifest:
        earlier = set(manifest.read().decode(errors="replace").splitlines()) & set(os.listdir(folder))  # noqa: PTH208
        stale = set(filter(supersedes, earlier))
        with _all_staged(folder, files) as staged:
            _record(manifest, files.keys() - earlier)
            for name in [*list(files)[1:], *(stale - files.keys())]:
                (folder / name).unlink(missing_ok=True)
            for name, path in staged.items():
                path.replace(folder / name)
        # Written over, and only then cut, so that a kill never leaves it empty.
        manifest.seek(0)
        _record(manifest, (earlier - stale) | files.keys())
        manifest.truncate()


def make_folder(folder: Path) -> None:
    check_writable(folder)
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)


def check_writable(folder: Path) -> None:
    """Refuse a folder that plainly cannot be written, before time is spent on what would go into it."""
    with _explained(folder):
        existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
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


def _refuse_folder(target: Path) -> None:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"{target.name} is a folder, not a file")


@contextmanager
def _staged(folder: Path, content: bytes, suffix: str) -> Iterator[Path]:
    """A hidden file with this content, flushed to disk. It is removed afterwards unless it was renamed."""
    path = folder / f".{os.urandom(8).hex()}{suffix}"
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
        orphan.unlink(missing_ok=True)
    for name in files:
        _refuse_folder(folder / name)
        # Windows cannot replace a file that a spreadsheet has open. Find that out before anything is removed.
        if sys.platform == "win32" and (folder / name).exists():
            (folder / name).rename(folder / name)
    with ExitStack() as stack:
        yield {name: stack.enter_context(_staged(folder, content, _STAGED)) for name, content in files.items()}


@contextmanager
def _locked_manifest(folder: Path) -> Iterator[BinaryIO]:
    """The folder's manifest, once no other run is writing there. The system frees the lock if this process dies."""
    (folder / MANIFEST).touch()
    with (folder / MANIFEST).open("r+b", buffering=0) as manifest:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(manifest.fileno(), msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            with suppress(OSError):  # Some network file systems have no locks. Each file is still whole.
                fcntl.flock(manifest, fcntl.LOCK_EX)
        yield manifest


def _record(manifest: BinaryIO, names: set[str]) -> None:
    manifest.write("".join(f"{name}\n" for name in sorted(names)).encode())
