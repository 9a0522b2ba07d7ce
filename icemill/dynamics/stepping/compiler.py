"""Compiles the loop with the formulas that it calls."""

import inspect
import logging
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.extending import overload

from icemill.dynamics import machinery
from icemill.dynamics.stepping import lanes, loop
from icemill.dynamics.stepping.code_cache import CodeCache, cache_folder
from icemill.dynamics.stepping.problem import Equations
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
        _register(function)
    return _dispatcher()


def _register(function: Callable[..., Any]) -> None:
    """A formula that takes arrays is compiled as it is written, without its wrapper."""
    overload(function, jit_options=_INLINED, strict=False)(lambda *args, **kwargs: inspect.unwrap(function))
    _REGISTERED.add(function)


@cache
def _called_from(function: Callable[..., Any]) -> frozenset[Callable[..., Any]]:
    """Every function of ours that this one calls, directly or not."""
    function = inspect.unwrap(function)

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
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(loop.advance)
    dispatcher._cache = CodeCache(cache_folder(), _sources)
    return dispatcher  # type: ignore[no-any-return]


def _sources(signature: Any) -> Iterator[Path]:
    """The equations' own file, and the packages of all that they and the loop may call."""
    yield Path(inspect.getfile(_EQUATIONS[signature[0].instance_class]))
    for module in (loop, numeric, machinery):
        yield from sorted(Path(inspect.getfile(module)).parent.glob("*.py"))
