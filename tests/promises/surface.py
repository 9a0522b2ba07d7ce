"""What programs can rely on today. `python -m tests.promises.surface` adds what is new to `released.json`."""

import contextlib
import dataclasses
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
    """The package's exports, the formulas and their records, and the records that results are made of."""
    found = {f"icemill.{name}": getattr(icemill, name) for name in icemill.__all__}
    for package in (icemill.models, icemill.rules, icemill.results):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for name, value in vars(importlib.import_module(module.name)).items():
                is_own = not name.startswith("_") and getattr(value, "__module__", None) == module.name
                if is_own and callable(value) and (package is not icemill.results or dataclasses.is_dataclass(value)):
                    found[f"{module.name}.{name}"] = value
    return found


def is_call(value):
    """Whether users call it. They read results, but do not build them."""
    is_record = dataclasses.is_dataclass(value) or hasattr(value, "_fields")
    return inspect.isroutine(value) or (is_record and not value.__module__.startswith("icemill.results"))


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
        if inspect.isclass(cls) and name.count(".") == 1
        for member in members(cls)
        if inspect.isroutine(method := getattr(cls, member, None)) and member in vars(cls)
    }
    return {name: arguments(value) for name, value in objects.items() if is_call(value)} | {
        name: arguments(method) for name, method in methods.items()
    }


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


def record():
    released = json.loads(RELEASED.read_text(encoding="utf-8")) if RELEASED.exists() else {}
    sections = []
    for part, find in PARTS.items():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            now = find()
        if lost := broken(part, released.get(part, {}), now):
            raise SystemExit(f"These released {part} no longer work: {lost}")
        lines = ",\n".join(f"  {json.dumps({name: now[name]}, ensure_ascii=False)[1:-1]}" for name in sorted(now))
        sections.append(f'"{part}": {{\n{lines}\n}}')
    RELEASED.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
