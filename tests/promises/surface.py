"""What programs can rely on today. `python -m tests.promises.surface` adds what is new to `released.json`."""

import contextlib
import enum
import importlib
import inspect
import io
import json
import pkgutil
import tempfile
from pathlib import Path

import typer

import icemill
import icemill.models
import icemill.results
import icemill.rules
from icemill.cases.schema.figure_tables import FigureTable
from icemill.cases.schema.keys import keys_of
from icemill.cli.app import build_app
from icemill.cli.main import main

RELEASED = Path(__file__).with_name("released.json")
CASE = Path(__file__).parent / "format-1" / "case.toml"
STUDIES = ("run", "modes", "torsion", "size", "sweep", "loads", "check", "blade", "spectrum")
# These repeat the studies and take long, so their keys are read from their stored results.
STORED = {"report": "approval", "verify": "verification"}


def public_objects():
    """All that an `__all__` names, in the package itself, its formulas and its results."""
    names = ["icemill"]
    for package in (icemill.models, icemill.rules, icemill.results):
        inner = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        names += [package.__name__, *(module.name for module in inner)]
    modules = {name: importlib.import_module(name) for name in names}
    return {
        f"{home}.{name}": getattr(module, name)
        for home, module in modules.items()
        for name in getattr(module, "__all__", ())
    }


def resolve(dotted):
    """What a program gets that imports this name, wherever it is defined. A method is looked up on its class."""
    home, _, name = dotted.rpartition(".")
    is_method = home.rpartition(".")[2][0].isupper()
    return getattr(resolve(home) if is_method else importlib.import_module(home), name)


def described(names, describe):
    """`describe` of each of these dotted names. One that no longer imports is left out."""
    found = {}
    for name in names:
        with contextlib.suppress(ImportError, AttributeError):
            found[name] = describe(resolve(name))
    return found


def is_call(value):
    """Whether users call it. They read results, choices and errors, but do not build them."""
    if not inspect.isclass(value):
        return callable(value) and inspect.isroutine(value)
    return not (issubclass(value, enum.Enum | Exception) or value.__module__.startswith("icemill.results"))


def arguments(function):
    """In order, as `name`, with `*` before one that must be named and `=` after one that has a default."""
    return [
        "*" * (one.kind is one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]


def members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("icemill")]
    names = {name for base in own for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def calls():
    objects = public_objects()
    methods = {
        f"{name}.{member}": method
        for name, cls in objects.items()
        if inspect.isclass(cls)
        for member in members(cls)
        if inspect.isroutine(method := getattr(cls, member, None)) and member in vars(cls)
    }
    return {name: arguments(value) for name, value in (objects | methods).items() if is_call(value)}


def classes():
    return {name: members(value) for name, value in public_objects().items() if inspect.isclass(value)}


def flags():
    app = typer.main.get_command(build_app())
    return {
        name: sorted(flag for one in command.params for flag in [*one.opts, *one.secondary_opts] if flag[0] == "-")
        for name, command in ({"icemill": app} | app.commands).items()
    }


def case_keys(table=icemill.Case, path="case"):
    """Each table's keys, with a key's choices and columns as `key:word`."""
    found = {path: []}
    for key in keys_of(table).values():
        is_figures = isinstance(key.reader, FigureTable)
        words = [column.name for column in key.reader.columns] if is_figures else getattr(key.reader, "options", ())
        found[path] += [key.name, *(f"{key.name}:{word}" for word in words)]
        if key.table:
            found |= case_keys(key.table, f"{path}.{key.name}")
    return found


def json_keys():
    """The keys of each object that `--json` prints for the released case, by its place."""
    printed = {name: icemill.load_result(CASE.with_name(f"{kind}.h5")).to_json() for name, kind in STORED.items()}
    printed["report"]["studies"] = dict.fromkeys(printed["report"]["studies"])
    for command in STUDIES:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            main([command, str(CASE), "--json"])
        printed[command] = json.loads(text.getvalue())
    found = {}

    def walk(value, place):
        if isinstance(value, dict):
            found.setdefault(place, {}).update(dict.fromkeys(value))
            records = [inner for inner in value.values() if isinstance(inner, dict)]
            is_table = len(records) == len(value) and len({tuple(record) for record in records}) == 1
            for key, inner in value.items():
                walk(inner, f"{place}.{'*' if is_table else key}")
        elif isinstance(value, list):
            for inner in value:
                walk(inner, f"{place}[]")

    for command, value in printed.items():
        walk(value, command)
    return {place: list(keys) for place, keys in found.items()}


PARTS = {"calls": calls, "classes": classes, "flags": flags, "case keys": case_keys, "JSON keys": json_keys}
IMPORTED = {"calls": arguments, "classes": members}


def present(part, released):
    """What is offered today under the released names of this part."""
    return described(released, IMPORTED[part]) if part in IMPORTED else PARTS[part]()


def broken_call(released, now):
    """Whether a call that suits the released arguments could fail, or fill other ones."""

    def positional(names):
        return [name.rstrip("=") for name in names if name[0] != "*"]

    def named(names, required=False):
        return {name.strip("*=") for name in names if not (required and name[-1] == "=")}

    in_order = positional(now)[: len(positional(released))] == positional(released)
    return not (in_order and named(released) <= named(now) and named(now, True) <= named(released, True))


def broken(part, released, now):
    """The released names that are gone, or have lost something."""
    is_broken = broken_call if part == "calls" else lambda old, new: not set(old) <= set(new)
    return {name: words for name, words in released.items() if name not in now or is_broken(words, now[name])}


def record(path=RELEASED):
    """Add what is public today to the file, and keep all that it holds."""
    released = json.loads(path.read_text(encoding="utf-8"))
    sections = []
    for part, find in PARTS.items():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            if lost := broken(part, released[part], present(part, released[part])):
                raise SystemExit(f"These released {part} no longer work: {lost}")
            kept = released[part] | find()
        lines = ",\n".join(f"  {json.dumps({name: kept[name]}, ensure_ascii=False)[1:-1]}" for name in sorted(kept))
        sections.append(f'"{part}": {{\n{lines}\n}}')
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
