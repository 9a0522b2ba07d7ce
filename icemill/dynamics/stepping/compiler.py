"""Compiles the loop with a system's equations and the formulas that they call, once for each list of components.

The machine code is kept in the user's own folder, in place of Numba's cache. Numba's fails on a damaged file or a full
disk, and cannot read a folder that it cannot write. Its index can also point at the wrong code after two processes have
compiled at once. Here each entry is one file, with a checksum and no index.
"""

import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.extending import overload

from icemill.dynamics.stepping import lanes, loop
from icemill.dynamics.stepping.linking import Equations
from icemill.files import replace_file
from icemill.models import numeric

_LOG = logging.getLogger("icemill")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# The loop allocates nothing, so it needs no reference counts. Infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_INLINED = _OPTIONS | {"forceinline": True, "no_cfunc_wrapper": True}
_KNOWN: set[Callable[..., Any]] = {numeric.where, numeric.element, numeric.whole_part, lanes.anywhere}

lanes.teach_numba(_INLINED)


@cache
def compiled_loop(equations: Equations) -> Any:
    """Numba's dispatcher for `loop.advance` with these equations in it."""
    advance = FunctionType(loop.advance.__code__, vars(loop) | {"equations": equations})
    advance.__qualname__ = f"advance_{equations.__name__}"
    for function in _called_from(advance).keys() - _KNOWN:
        overload(function, jit_options=_INLINED, strict=False)(_always(inspect.unwrap(function)))
        _KNOWN.add(function)
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(advance)
    dispatcher._cache = CodeCache(cache_folder(), fingerprint(advance))
    return dispatcher


def fingerprint(function: Callable[..., Any]) -> bytes:
    """A hash of all that compiling a function takes in: its code, that of what it calls, and the constants in both.

    It follows the calls, so it holds wherever the files lie.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(lanes.__file__).read_bytes())
    for reached in (function, *_called_from(function)):
        body = inspect.unwrap(reached)
        digest.update(repr([_described(value) for value in (body.__code__, body.__defaults__, *_used(body))]).encode())
    return digest.digest()


def _always(body: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments, **keywords: body


def _used(function: Callable[..., Any]) -> Iterator[Any]:
    """The global values that a function names, those that it takes from a module included."""
    names = function.__code__.co_names
    for value in (function.__globals__[name] for name in names if name in function.__globals__):
        is_module = isinstance(value, ModuleType)
        yield from (vars(value)[name] for name in names if name in vars(value)) if is_module else [value]


@cache
def _called_from(function: Callable[..., Any]) -> dict[Callable[..., Any], None]:
    """Every Python function that this one calls, directly or not, in the order met."""
    direct: list[Callable[..., Any]]
    direct = [value for value in _used(inspect.unwrap(function)) if isinstance(value, FunctionType)]
    return dict.fromkeys(found for called in direct for found in (called, *_called_from(called)))


def _described(value: Any) -> Any:
    """A value in terms that are the same in every process."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, _described(value.co_consts)
    if isinstance(value, tuple | np.ndarray):
        return [_described(entry) for entry in value]
    if callable(value):
        return getattr(value, "__name__", type(value).__name__), getattr(value, "_fields", ())
    return repr(value)


def cache_folder() -> Path:
    return Path(os.environ.get("ICEMILL_CACHE") or platformdirs.user_cache_dir("icemill", appauthor=False))


class CodeCache(NullCache):  # type: ignore[misc]
    """The compiled forms of one function. Whatever cannot be read or written is done without.

    `fingerprint` stands for all that the code is made from. With another, it is compiled again.
    """

    def __init__(self, folder: Path, fingerprint: bytes) -> None:
        self._folder, self._fingerprint = folder, fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        content = self.read(self._name(signature, context.codegen()))
        if content is None:
            _LOG.info("Compiling the solver. This takes some seconds, and later runs reuse it.")
            return None
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            self.write(self._name(signature, compiled.codegen), dumps(compiled._reduce()))

    def read(self, name: str) -> bytes | None:
        """An entry, or None if it is missing or damaged."""
        try:
            stored = (self._folder / name).read_bytes()
        except OSError:
            return None
        content = stored[_CHECKSUM_BYTES:]
        return content if hashlib.sha256(content).digest() == stored[:_CHECKSUM_BYTES] else None

    def write(self, name: str, content: bytes) -> None:
        """Store an entry, or say why the next run will compile again."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            replace_file(self._folder / name, hashlib.sha256(content).digest() + content)
        except OSError as error:
            _LOG.info(
                "Cannot write to %s (%s), so every run compiles. Set ICEMILL_CACHE to a folder that you can write.",
                self._folder,
                error.strerror,
            )

    def _name(self, signature: Any, codegen: Any) -> str:
        """The processor counts too, as machines may share a home folder."""
        made_for = _spelt_out(signature), codegen.magic_tuple(), numba.__version__, sys.implementation.cache_tag
        return f"{hashlib.sha256(repr(made_for).encode() + self._fingerprint).hexdigest()[:32]}.nbc"


def _spelt_out(kinds: Any) -> list[Any]:
    """Types with the fields of their named tuples, which Numba's own names for them leave out."""
    return [(kind, getattr(kind, "fields", ()), _spelt_out(getattr(kind, "types", ()))) for kind in kinds]
