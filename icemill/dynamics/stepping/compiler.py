"""Compiles the loop with a system's equations and the formulas that they call, once for each list of components."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from icemill.dynamics.stepping import lanes, loop
from icemill.dynamics.stepping.code_cache import CodeCache, cache_folder
from icemill.dynamics.stepping.linking import Equations
from icemill.models import numeric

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
