"""A Numba type that holds one number from each of several runs, as an LLVM vector.

Code written for floats compiles unchanged for it, so the loop and the formulas are vectorised by construction,
on whatever SIMD registers the processor has.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_builtin, lower_cast, models, overload, register_model, type_callable

from icemill.models.numeric import element, where, whole_part

WIDTH = 16
_NUMBERS = (types.Float, types.Integer)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDICES = ir.VectorType(ir.IntType(32), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)


class _Lanes(types.Type):  # type: ignore[misc]
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, _NUMBERS) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, _NUMBERS) else None


class _Mask(types.Type):  # type: ignore[misc]
    pass


lanes, mask = _Lanes("lanes"), _Mask("lane_mask")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def anywhere(condition: bool) -> bool:
    """Whether a condition holds in any lane."""
    return condition


def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(_INDICES, None))


for _number in _NUMBERS:
    lower_cast(_number, _Lanes)(_broadcast)


def _define(function: Callable[..., Any], signature: Any, emit: Callable[..., Any]) -> None:
    """Give a function this signature wherever one of its arguments is in lanes, and emit its instructions in place."""

    def typed(*given: Any) -> Any:
        fits = all(
            a == b or (b == lanes and isinstance(a, _NUMBERS)) for a, b in zip(given, signature.args, strict=True)
        )
        return signature if fits and (lanes in given or mask in given) else None

    typers = {1: lambda a: typed(a), 2: lambda a, b: typed(a, b), 3: lambda a, b, c: typed(a, b, c)}
    type_callable(function)(lambda context: typers[len(signature.args)])
    lower_builtin(function, *map(type, signature.args))(lambda context, builder, _, values: emit(builder, *values))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [value])

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _any_bit(builder: Any, bits: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(bits, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), lanes(lanes, lanes), getattr(ir.IRBuilder, _instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), mask(lanes, lanes), _comparison(_sign))
_define(operator.neg, lanes(lanes), ir.IRBuilder.fneg)
_define(abs, lanes(lanes), _llvm("fabs"))
_define(whole_part, lanes(lanes), _llvm("floor"))
_define(min, lanes(lanes, lanes), lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_define(max, lanes(lanes, lanes), lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
_define(where, lanes(mask, lanes, lanes), ir.IRBuilder.select)
_define(anywhere, types.boolean(mask), _any_bit)


@intrinsic  # type: ignore[untyped-decorator]
def _gather(typing: Any, values: Any, indices: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        whole, result = builder.fptosi(arguments[1], _INDICES), ir.Constant(_VECTOR, ir.Undefined)
        for lane in map(ir.IntType(32), range(WIDTH)):
            address = builder.gep(data, [builder.extract_element(whole, lane)])
            result = builder.insert_element(result, builder.load(address), lane)
        return result

    return lanes(values, lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def rows_from(typing: Any, memory: Any, first: Any) -> Any:
    """A pointer to the rows of an array from one on: floats in a vector, or lanes in an aligned table `WIDTH` wide."""
    pointer = types.CPointer(lanes if memory.ndim == 2 else types.float64)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(memory)(context, builder, arguments[0]).data
        return builder.gep(builder.bitcast(data, context.get_value_type(pointer)), [arguments[1]])

    return pointer(memory, types.intp), emit


_SINE_SERIES = tuple((-1.0) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))


def _sine(x):  # type: ignore[no-untyped-def]
    """Taylor's series to x¹⁵ on the quarter turn either side of zero: within 10⁻¹¹."""
    shifted = x * (1.0 / math.tau) + 0.25
    reduced = (0.25 - abs(shifted - whole_part(shifted) - 0.5)) * math.tau
    square, total = reduced * reduced, 0.0
    for coefficient in _SINE_SERIES:
        total = total * square + coefficient
    return total * reduced


def _element(values, index):  # type: ignore[no-untyped-def]
    return _gather(values, where(index > 0.0, min(index, len(values) - 1.0), 0.0))


def teach_numba(options: dict[str, Any]) -> None:
    """Register the functions whose compiled form, on lanes or on floats, differs from their Python."""
    define = {"jit_options": options, "strict": False}
    overload(math.sin, **define)(lambda x: _sine if x == lanes else None)
    overload(element, **define)(lambda values, index: _element if index == lanes else element)
    overload(whole_part, **define)(lambda value: (lambda value: float(math.floor(value))) if value != lanes else None)
    overload(where, **define)(lambda condition, if_true, if_false: where if condition != mask else None)
    overload(anywhere, **define)(lambda condition: anywhere if condition != mask else None)
