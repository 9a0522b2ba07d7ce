"""Lets a formula that is written once, for floats, take arrays.

`formula` runs the same code with other meanings for its global names: for arrays, `math`, `min`, `max` and `where` are
NumPy's. So a formula gives `min` and `max` two arguments, and does not branch on its numbers except through `where` and
`everywhere`; a helper that must branch has an `array_form`. Numba compiles the code as written, its `__wrapped__`.
"""

import dataclasses
import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache, update_wrapper
from types import FunctionType, SimpleNamespace
from typing import TYPE_CHECKING, Any, ParamSpec, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from icemill.models.numeric import Array, Numbers, element, everywhere, where, whole_part

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Argument: TypeAlias = "float | Sequence[Any] | NDArray[Any] | DataclassInstance"
Pair: TypeAlias = tuple[float, float]
P = ParamSpec("P")
Helper = TypeVar("Helper", bound=Callable[..., Any])
OfFloats = TypeVar("OfFloats", covariant=True)
OfArrays = TypeVar("OfArrays", covariant=True)

_NUMBER_TYPES = (float, int, float | None)
_NUMPY_NAMES = {"asin": "arcsin", "atan": "arctan", "pow": "float_power"}
_NUMPY_AS_MATH = SimpleNamespace(**{name: getattr(np, _NUMPY_NAMES.get(name, name), None) for name in vars(math)})
_NUMPY_AS_MATH.tau = math.tau
_ARRAY_BUILTINS = {"min": lambda a, b: np.minimum(a, b), "max": lambda a, b: np.maximum(a, b), "float": np.asanyarray}
# These are quicker than Python's own, which pays for the check of the arguments.
_FLOAT_BUILTINS = {"min": lambda a, b: b if b < a else a, "max": lambda a, b: b if b > a else a}
_ARRAY_FORMS: dict[Callable[..., Any], Callable[..., Any]] = {
    where: np.where,
    everywhere: np.all,
    whole_part: np.floor,
    element: lambda values, index: np.take(values, np.fmin(np.fmax(index, 0), len(values) - 1).astype(np.intp)),
}

# Root searches and the reference solver call formulas millions of times, so each has an entry with its own arguments:
# one that took *args would double the time of a call. A record is frozen, so it is searched for arrays only when new.
_ENTRY = """
def entry({arguments}):
    if {all_plain}:
        return on_floats({arguments})
    return on_anything({arguments})
"""


class Formula(Protocol[P, OfFloats, OfArrays]):
    """A function that gives floats for floats, and arrays if any argument is a list or an array."""

    @overload
    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> OfFloats: ...
    @overload
    def __call__(self, *args: Argument, **kwargs: Argument) -> OfArrays: ...


@overload
def formula(function: Callable[P, float]) -> Formula[P, float, Array]: ...
@overload
def formula(function: Callable[P, Pair]) -> Formula[P, Pair, tuple[Array, Array]]: ...
def formula(function: Any) -> Any:
    """Broadcast a function over its arguments that are annotated as numbers, and over such fields of its records."""
    kinds = {name: kind for name, kind in function.__annotations__.items() if name != "return"}
    numbers = [name for name, kind in kinds.items() if kind in _NUMBER_TYPES]
    records = [name for name, kind in kinds.items() if kind not in (*_NUMBER_TYPES, Numbers)]

    def on_anything(*values: Any) -> Any:
        arguments, shapes = dict(zip(kinds, values, strict=True)), list[tuple[int, ...]]()
        arguments |= _arrays_among({name: arguments[name] for name in numbers}, shapes)
        arguments |= {name: _with_arrays(arguments[name], shapes) for name in records}
        if shapes:
            return _broadcast(np.broadcast_shapes(*shapes), _rebound(function, on_arrays=True)(**arguments))
        scope["on_floats"] = _rebound(function, on_arrays=False)
        scope.update({f"plain_{name}": arguments[name] for name in records})
        return scope["on_floats"](*values)

    checks = [f"isinstance({name}, plain)" for name in numbers] + [f"{name} is plain_{name}" for name in records]
    scope: dict[str, Any] = {"on_floats": on_anything, "on_anything": on_anything, "plain": (float, int, type(None))}
    scope |= {f"plain_{name}": None for name in records}
    exec(_ENTRY.format(arguments=", ".join(kinds), all_plain=" and ".join(checks)), scope)
    scope["entry"].__defaults__ = function.__defaults__
    return update_wrapper(scope["entry"], function)


def array_form(form: Callable[..., Any]) -> Callable[[Helper], Helper]:
    """Name the function that stands in for a helper in a formula that is given arrays."""

    def register(helper: Helper) -> Helper:
        _ARRAY_FORMS[helper] = form
        return helper

    return register


def one_by_one(helper: Helper) -> Helper:
    """Have a helper that NumPy has no form of, such as a root search, called for each element."""
    return array_form(np.vectorize(helper, otypes=[float]))(helper)


@cache
def _rebound(function: FunctionType, *, on_arrays: bool) -> FunctionType:
    """A function, and all of ours that it calls, for arrays or for floats alone. None of them checks its arguments."""
    function = inspect.unwrap(function)
    names = function.__globals__ | (_ARRAY_BUILTINS | {"math": _NUMPY_AS_MATH} if on_arrays else _FLOAT_BUILTINS)
    for name in function.__code__.co_names:
        called = names.get(name)
        is_global = called is function.__globals__.get(name)
        if on_arrays and callable(called) and called in _ARRAY_FORMS:
            names[name] = _ARRAY_FORMS[called]
        elif is_global and isinstance(called, FunctionType) and called.__module__.startswith("icemill."):
            names[name] = _rebound(called, on_arrays=on_arrays)
    # Python caches the look-ups of global names in the code object, so each form needs its own copy.
    return FunctionType(function.__code__.replace(), names, argdefs=function.__defaults__)


def _arrays_among(values: dict[str, Any], shapes: list[tuple[int, ...]]) -> dict[str, Array]:
    """Those of the values that hold several numbers, as arrays. Their shapes are added to `shapes`."""
    arrays = {name: np.asanyarray(value, float) for name, value in values.items() if _is_array(value)}
    shapes += [array.shape for array in arrays.values()]
    return arrays


def _is_array(value: object) -> bool:
    if isinstance(value, float | int | np.generic):
        return False
    # A Pint quantity would lose its unit as an array.
    return isinstance(value, list | tuple | range) or (hasattr(value, "__array__") and not hasattr(value, "magnitude"))


def _with_arrays(record: Any, shapes: list[tuple[int, ...]]) -> Any:
    """A named tuple or a dataclass, with arrays for any lists in its numeric fields."""
    fields = getattr(type(record), "__annotations__", {})
    arrays = _arrays_among({name: getattr(record, name) for name, kind in fields.items() if kind is float}, shapes)
    if not arrays:
        return record
    return (
        dataclasses.replace(record, **arrays) if hasattr(record, "__dataclass_fields__") else record._replace(**arrays)
    )


def _broadcast(shape: tuple[int, ...], result: Any) -> Any:
    """A result has the shape of all the arguments, even of those that it does not depend on."""
    if isinstance(result, tuple):
        return tuple(_broadcast(shape, part) for part in result)
    return np.asanyarray(result) if np.shape(result) == shape else np.full(shape, result)
