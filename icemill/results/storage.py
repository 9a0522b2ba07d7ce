"""Read a results file back as the result that it holds, or say what is wrong with it."""

import hashlib
import importlib
import io
import os
import pkgutil
from pathlib import Path
from typing import Any

import h5py

import icemill.results
from icemill.errors import InputError
from icemill.results.base import Result
from icemill.results.hdf5 import FORMAT, FORMAT_VERSION, SEAL, put_together, read_members
from icemill.version import __version__

RESULTS_FILE = "results.h5"

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SEAL_BYTES = len(SEAL) + hashlib.sha256().digest_size


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a results file of any kind, as a result of the class that it had when it was saved.

    Args:
        path: Of the file, or of a folder that holds a ``results.h5``.

    Raises:
        InputError: If the file is missing, damaged, not icemill's, or from a newer format.
    """
    source = Path(path)
    if os.path.isdir(source):  # noqa: PTH112 (Path.is_dir raises where access is denied)
        source /= RESULTS_FILE
    try:
        with _open(source) as stream, h5py.File(_checked(stream, source), "r") as file:
            result_type = _type_held(dict(file.attrs), source)
            result: Result = put_together(read_members(file), result_type)
    except InputError:
        raise
    except Exception as error:  # HDF5 reports damage with almost any type of exception.
        raise InputError(
            f"{source} is damaged or cut short, and cannot be read ({error}). Copy it again, or run its case again."
        ) from error
    return result


def _open(source: Path) -> io.BufferedReader:
    try:
        return source.open("rb")
    except OSError as error:
        raise InputError(
            f"Cannot read {source}: {error.strerror}. Give a results file that icemill wrote, or its folder."
        ) from error


def _checked(stream: io.BufferedReader, source: Path) -> io.BufferedReader:
    """Catch damage before HDF5 sees it, as HDF5 may read wrong values from a damaged file, or loop for ever."""
    if not _HDF5_SIGNATURE.startswith(stream.read(len(_HDF5_SIGNATURE))):
        raise InputError(
            f"{source} is not an icemill results file: it is not HDF5. Give the {RESULTS_FILE} that a command wrote."
        )
    size = stream.seek(max(stream.seek(0, os.SEEK_END) - _SEAL_BYTES, 0))
    seal = stream.read()
    stream.seek(0)
    is_sealed = SEAL in seal or seal.endswith(tuple(SEAL[:end] for end in range(4, len(SEAL))))
    if is_sealed and seal != SEAL + hashlib.sha256(stream.read(size)).digest():
        raise ValueError("its checksum does not match")
    return stream


def _type_held(header: dict[str, Any], source: Path) -> type[Result]:
    if str(header.get("format")) != FORMAT:
        raise InputError(
            f"{source} is an HDF5 file, but not one of icemill's results. Give the {RESULTS_FILE} that a command wrote."
        )
    writer = f"{source} was written by icemill {header.get('icemill_version', 'of an unknown version')}"
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{writer} in format {header['format_version']}, which is newer than the format {FORMAT_VERSION} that "
            f"icemill {__version__} reads. Upgrade icemill to open it."
        )
    kind = header["kind"]
    # The class of a kind lives in the module of the same name.
    if kind in {module.name for module in pkgutil.iter_modules(icemill.results.__path__)}:
        importlib.import_module(f"icemill.results.{kind}")
    candidates = Result.__subclasses__()
    for candidate in candidates:
        if vars(candidate).get("kind") == kind:
            return candidate
        candidates += candidate.__subclasses__()
    raise InputError(
        f"{writer} and holds a result of kind '{kind}', which icemill {__version__} does not know. "
        "Upgrade icemill to open it."
    )
