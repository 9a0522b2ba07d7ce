"""Compiles the loop with the formulas that it calls, and caches the machine code in the user's own folder."""

import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import platformdirs
from numba.core import event
from numba.extending import overload, register_jitable

from icemill.dynamics import lanes, loop
from icemill.dynamics.problem import Equations
from icemill.models import numeric

_LOG = logging.getLogger("icemill")
# The loop allocates nothing, so it needs no reference counts. Infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_INLINED = _OPTIONS | {"forceinline": True, "no_cfunc_wrapper": True}
_EQUATIONS: dict[type, Equations] = {}
_REGISTERED: set[Callable[..., Any]] = {
    numeric.where,
    numeric.element,
    numeric.whole_part,
    lanes.anywhere,
    loop.evaluate,
}


def compiled_loop(equations: Equations, constants: tuple[Any, ...]) -> Callable[..., int]:
    """`loop.advance`, compiled, and able to run these equations on constants of this type."""
    _EQUATIONS[type(constants)] = equations
    for function in {equations, *_called_from(equations), *_called_from(loop.advance)} - _REGISTERED:
        register_jitable(**_INLINED)(function)
        _REGISTERED.add(function)
    return _dispatcher()


@cache
def cache_folder() -> Path | None:
    """Where machine code is kept, or None if that cannot be written.

    Numba notices a change only in the loop's own file, so the folder is named for the source of all that it may call.
    """
    digest = hashlib.sha256()
    for package in (loop, numeric):
        for path in sorted(Path(inspect.getfile(package)).parent.glob("*.py")):
            digest.update(path.read_bytes())
    root = os.environ.get("ICEMILL_CACHE") or platformdirs.user_cache_dir("icemill", appauthor=False)
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        _LOG.info("Cannot write to %s, so every run compiles. Set ICEMILL_CACHE to a folder that you can write.", root)
        return None
    return folder


@cache
def _called_from(function: Callable[..., Any]) -> frozenset[Callable[..., Any]]:
    """Every function of ours that this one calls, directly or not."""

    def direct() -> Iterator[FunctionType]:
        for name in function.__code__.co_names:
            found = function.__globals__.get(name)
            if isinstance(found, FunctionType) and found.__module__.startswith("icemill."):
                yield found

    return frozenset[Callable[..., Any]](direct()).union(*map(_called_from, direct()))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba raises this event only when the cache has no answer."""

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func is loop.advance:
            _LOG.info("Compiling the solver. This takes some seconds, and later runs reuse it.")

    def on_end(self, ended: Any) -> None:
        pass


@cache
def _dispatcher() -> Callable[..., int]:
    lanes.teach_numba(_INLINED)
    overload(loop.evaluate, jit_options=_INLINED, strict=False)(
        lambda constants, work: _EQUATIONS[constants.instance_class]
    )
    event.register("numba:compile", _Announcer())
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    # Numba reads this setting as it decorates. Putting it back leaves the user's own Numba code alone.
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(  # type: ignore[no-any-return]
            cache=folder is not None, nogil=True, no_cfunc_wrapper=True, **_OPTIONS
        )(loop.advance)
    finally:
        numba.config.CACHE_DIR = usual
