"""The types that keys are declared with. Those of quantities with a unit are in `si`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Generic, SupportsFloat, TypeVar

from icemill.cases.schema.fields import Choice, TrueOrFalse, Unit, WholeNumber, Words
from icemill.cases.units import Kind

T = TypeVar("T")
V = TypeVar("V")

if TYPE_CHECKING:
    # A constructor takes more than its attribute gives: "4.5 m" or 4.5 for a float, a list for a tuple. Type checkers
    # follow that only in a descriptor, so they are shown these. At run time each is the plain type that it gives.
    class _Key(Generic[T, V]):
        def __get__(self, table: object, owner: object = None) -> T: ...
        def __set__(self, table: object, value: V) -> None: ...

    class Maybe(Generic[T]):
        def __get__(self: "Maybe[_Key[V, Any]]", table: object, owner: object = None) -> V | None: ...
        def __set__(self, table: object, value: SupportsFloat | str | None) -> None: ...

    class Many(Generic[T]):
        def __get__(self: "Many[_Key[V, Any]]", table: object, owner: object = None) -> tuple[V, ...]: ...
        def __set__(self, table: object, value: Iterable[Any]) -> None: ...

    Held = _Key[T, T | SupportsFloat | str]
    AnyForm = _Key[T, Any]
    Entries = _Key[tuple[T, ...], Iterable[T | Mapping[str, Any]]]
    Also = Annotated[T, None]
else:
    Held = AnyForm = Annotated[T, None]
    Maybe = T | None
    Many = Entries = tuple[T, ...]
    Also = ClassVar

OneOf = Annotated[Held[T], Choice()]
Number = Annotated[Held[float], Unit(Kind.NUMBER)]
Fraction = Annotated[Held[float], Unit(Kind.FRACTION)]
Integer = Annotated[Held[int], WholeNumber()]
Flag = Annotated[Held[bool], TrueOrFalse()]
Text = Annotated[Held[str], Words()]
