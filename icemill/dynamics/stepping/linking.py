"""Joins the equations of a list of components into one function, in which each name has become an offset.

``now.state.position`` becomes ``states[2]``, and a signal a local variable. Both solvers run that one function:
Numba compiles it, and SciPy calls it as it is. `inspect.getsource` shows it.
"""

import ast
import hashlib
import inspect
import linecache
import textwrap
from collections.abc import Callable, Mapping, MutableSequence, Sequence
from functools import cache
from typing import Any, NamedTuple

from icemill.models.numeric import where

# Where each part of `Instant` is declared, and what it becomes.
_PARTS = {
    "sensor": ("sensors", "sensors[{0}]"),
    "order": ("orders", "orders[{0}]"),
    "setting": ("orders", "orders[{0}]"),
    "state": ("states", "states[{0}]"),
    "rate": ("states", "forcing[{0}]"),
    "target": ("states", "forcing[{0}]"),
    "lagged": ("states", "held[{0}] + gains[{0}] * forcing[{0}]"),
    "load": ("ports", "loads[{0}]"),
    "margin": ("endings", "margins[{0}]"),
}


class Slots(NamedTuple):
    """The rows that linked equations read, and from `forcing` on those that they write.

    A state is a lag, τy' = forcing − y, or an integral, y' = forcing. Its value is `held` + `gains` × forcing.
    """

    sensors: Sequence[float]
    orders: Sequence[float]
    states: Sequence[float]
    held: Sequence[float]
    gains: Sequence[float]
    forcing: MutableSequence[float]
    loads: MutableSequence[float]
    signals: MutableSequence[float]
    margins: MutableSequence[float]


Equations = Callable[[tuple[Any, ...], tuple[int, ...], float, Slots], None]
"""Called with each component's constants, the offsets, the clock (below zero while settling) and the slots."""


class Names(NamedTuple):
    """All that linking depends on, so that plants which differ only in their numbers share their machine code.

    `single` has (group, name, row) for each name that stands for one row. `listed` has (group, name) for the lists,
    whose first rows are passed as the offsets. One more offset follows: how many states to copy after the signals.
    """

    equations: tuple[Callable[..., None], ...]
    single: tuple[tuple[str, str, int], ...]
    listed: tuple[tuple[str, str], ...]
    signals: tuple[str, ...]
    tracked: tuple[str, ...]


@cache
def link(names: Names) -> Equations:
    """The equations of all the components, in their order. A name that is misused raises TypeError."""
    linker = _Linker(names)
    bodies = [statement for index, one in enumerate(names.equations) for statement in linker.body(index, one)]
    if unwritten := linker.to_write - linker.written:
        raise TypeError(f"No component's equations write {', '.join(sorted(map(' '.join, unwritten)))}.")
    lines = [
        f"{', '.join(Slots._fields)} = slots",
        f"{''.join(f'{name}, ' for name in linker.own_constants)} = constants",
        f"{''.join(f'{group}_{name}, ' for group, name in names.listed)}states_shown, = offsets",
        "time, under_way = max(clock, 0.0), where(clock < 0.0, 0.0, 1.0)",
        "loads[0] = 0.0",
        *map(ast.unparse, bodies),
        *(f"signals[{row}] = signal_{name}" for row, name in enumerate(names.tracked)),
        f"for shown in range(states_shown):\n    signals[{len(names.tracked)} + shown] = states[shown]",
    ]
    body = textwrap.indent("\n".join(lines), "    ")
    name = f"equations_{hashlib.sha256(body.encode()).hexdigest()[:12]}"
    source, file = f"def {name}(constants, offsets, clock, slots):\n{body}\n", f"<icemill {name}>"
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), linker.scope)
    return linker.scope[name]  # type: ignore[no-any-return]


class _Linker(ast.NodeTransformer):
    """Rewrites one function after another. Its own variables take its number, so that none meets another's."""

    def __init__(self, names: Names) -> None:
        self.rows: Mapping[tuple[str, str], int] = {(group, name): row for group, name, row in names.single}
        self.names = names
        self.scope: dict[str, Any] = {"__name__": __name__, "where": where}
        self.own_constants: list[str] = []
        self.written = {("ports", "propeller")}
        self.to_write = {key for key in (*self.rows, *names.listed) if key[0] in ("states", "ports", "endings")}
        self.to_write |= {("signals", name) for name in (*names.signals, *names.tracked)}

    def body(self, index: int, function: Callable[..., None]) -> list[ast.stmt]:
        self.index, self.function = index, function
        if function.__code__.co_freevars:
            raise self._misuse("uses variables of the function around it. Put them among its constants")
        constants, self.now = function.__code__.co_varnames[:2]
        self.own_constants.append(f"{constants}_{index}")
        definition: Any = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
        return [self.visit(statement) for statement in definition.body[ast.get_docstring(definition) is not None :]]

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id == self.now:
            raise self._misuse(f"uses `{self.now}` other than as in `{self.now}.state.NAME`")
        if node.id not in self.function.__code__.co_varnames:
            if node.id not in self.function.__globals__:
                return node
            self.scope[f"{node.id}_{self.index}"] = self.function.__globals__[node.id]
        return ast.Name(f"{node.id}_{self.index}", node.ctx)

    def visit_Return(self, node: ast.Return) -> ast.stmt:
        raise self._misuse("returns, which would skip the components after it")

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        """The value first, so that a signal cannot be read in the statement that first writes it."""
        if any(self._part_and_name(target) == ("load", "propeller") for target in node.targets):
            raise self._misuse("replaces load.propeller, which others have added to. Add to it with +=")
        node.value = self.visit(node.value)
        node.targets = [self.visit(target) for target in node.targets]
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        """Adding to a slot reads it, so it must have been written at this instant."""
        written = set(self.written)
        self.generic_visit(node)
        if new := self.written - written:
            raise self._misuse(f"adds to {new.pop()[1]} before it is written")
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if found := self._part_and_name(node.value):
            return self._slot(*found, node.ctx, ast.unparse(self.visit(node.slice)))
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if ast.unparse(node) in (f"{self.now}.time", f"{self.now}.under_way"):
            return ast.Name(node.attr, node.ctx)
        found = self._part_and_name(node)
        return self._slot(*found, node.ctx, None) if found else self.generic_visit(node)

    def _part_and_name(self, node: ast.expr) -> tuple[str, str] | None:
        match node:
            case ast.Attribute(ast.Attribute(ast.Name(self.now), part), name) if part in (*_PARTS, "signal"):
                return part, name
        return None

    def _slot(self, part: str, name: str, context: ast.expr_context, index: str | None) -> ast.expr:
        group, template = _PARTS.get(part, ("signals", "signal_{0}"))
        key, is_written = (group, name), isinstance(context, ast.Store)
        if is_written and part not in ("rate", "target", "load", "margin", "signal"):
            raise self._misuse(f"writes {part}.{name}, which can only be read")
        if index is None and part == "signal" and name in self.names.signals:
            row = name
        elif index is None and key in self.rows:
            row = str(self.rows[key])
        elif index is not None and key in self.names.listed:
            row = f"{group}_{name} + ({index})"
        else:
            form = "one of the" if index is None else "a list among the"
            raise self._misuse(f"uses {part}.{name}, which no component declares as {form} {group}")
        if is_written:
            self.written.add(key)
        elif part in ("signal", "load", "lagged") and key not in self.written:
            raise self._misuse(f"reads {part}.{name} before it is written. Move it further down the list")
        return ast.parse(template.format(row), mode="eval").body

    def _misuse(self, what: str) -> TypeError:
        return TypeError(f"{self.function.__module__}.{self.function.__name__} {what}.")
