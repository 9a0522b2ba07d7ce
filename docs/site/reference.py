"""The API reference: a page for each group of public names, and the Sphinx extension that adds types and units."""

import ast
import dataclasses
import enum
import importlib
import inspect
import pkgutil
import re
import sys
import textwrap
import typing
from collections.abc import Mapping
from functools import cache

import pydantic
from sphinx.pycode import ModuleAnalyzer

import icemill
import icemill.models
import icemill.rules
from icemill.results.base import unit_of

FORMULAS = (icemill.models, icemill.rules)
# The package's own exports, by the part of it that defines them.
GROUPS = {
    "Studies": ("studies", "report"),
    "Cases": ("cases",),
    "Results": ("results",),
    "Figures": ("plots",),
    "Errors": ("errors",),
}
GOOGLE_SECTION = re.compile(r"[A-Z][a-z]+:")
# The names that open an entry of `Args:`, as Napoleon writes them.
PARAMETERS = re.compile(r"\*\*[\w, \\*]+\*\*(?= --)")


def exported(module):
    return {f"{module.__name__}.{name}": getattr(module, name) for name in getattr(module, "__all__", ())}


def is_formula(dotted):
    return dotted.startswith(tuple(f"{package.__name__}." for package in FORMULAS))


def formula_modules(package):
    modules = [
        importlib.import_module(one.name) for one in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    return [module for module in modules if exported(module)]


def public_objects():
    """All that an `__all__` makes public, by dotted name."""
    modules = [icemill, *(module for package in FORMULAS for module in formula_modules(package))]
    return {name: value for module in modules for name, value in exported(module).items()}


def methods(cls):
    """The public methods and properties that a class defines, but for those that only override a base's."""
    return {
        name: getattr(cls, name)
        for name, value in vars(cls).items()
        if not name.startswith(("_", "model_"))
        and (inspect.isroutine(value) or isinstance(value, property))
        and not any(hasattr(base, name) for base in cls.__bases__ if base is not tuple)
    }


def is_result_record(value):
    return dataclasses.is_dataclass(value) and value.__module__.startswith("icemill.results")


def is_table(value):
    return inspect.isclass(value) and issubclass(value, pydantic.BaseModel)


def records_in(hint, found):
    """Add the records that this type is made of, at any depth, to the list. Another result is not one."""
    if inspect.isclass(hint) and dataclasses.is_dataclass(hint) and hint not in found:
        found.append(hint)
        inner = typing.get_type_hints(hint).values()
    else:
        inner = typing.get_args(hint)
    for part in inner:
        if not (inspect.isclass(part) and issubclass(part, icemill.Result)):
            records_in(part, found)


@cache
def documented():
    """The public objects, and the records that a result holds, by dotted name."""
    public, records = public_objects(), []
    for value in filter(is_result_record, public.values()):
        records_in(value, records)
    classes = set(filter(inspect.isclass, public.values()))
    return public | {f"{cls.__module__}.{cls.__name__}": cls for cls in records if cls not in classes}


def heading(title, line="="):
    return f"{title}\n{line * len(title)}\n\n"


def entry(dotted, value):
    if not inspect.isclass(value):
        is_function = inspect.isroutine(value)
        options = "   :no-value:\n" * (not is_function and len(repr(value)) > 60)
        return f".. auto{'function' if is_function else 'data'}:: {dotted}\n{options}\n"
    members = [*(value.__members__ if issubclass(value, enum.Enum) else ()), *methods(value)]
    options = f"   :members: {', '.join(members)}\n   :undoc-members:\n" if members else ""
    return f".. autoclass:: {dotted}\n{options}\n"


def entries(objects):
    return "".join(entry(dotted, value) for dotted, value in objects.items())


def results_page(objects):
    """Each result, followed by the records that it holds and that no earlier one did."""
    elsewhere = public_objects().keys() - objects.keys()
    names = {value: name for name, value in documented().items() if name not in elsewhere}
    results = sorted(filter(is_result_record, objects.values()), key=lambda cls: cls is not icemill.Result)
    text, records = entries({name: value for name, value in objects.items() if value not in results}), []
    for result in results:
        start = len(records)
        records_in(result, records)
        text += heading(result.__name__, "-") + entries({names[cls]: cls for cls in records[start:] if cls in names})
    return text


def reference_pages():
    """The text of each page, by name. A module of formulas has a page of its own, under its package's."""
    groups = {title: {} for title in GROUPS}
    for name, value in exported(icemill).items():
        if callable(value):
            (title,) = [title for title, parts in GROUPS.items() if value.__module__.split(".")[1] in parts]
            groups[title][name] = value
    pages = {}
    for title, objects in groups.items():
        functions_first = dict(
            sorted(objects.items(), key=lambda item: (inspect.isclass(item[1]), item[1] is not icemill.Case))
        )
        pages[title.lower()] = heading(title) + (results_page if title == "Results" else entries)(functions_first)
    for package in FORMULAS:
        stem, rows = package.__name__.removeprefix("icemill."), ""
        for module in formula_modules(package):
            page = module.__name__.removeprefix("icemill.")
            title = heading(page.removeprefix(f"{stem}."))
            body = f"``from {module.__name__} import ...``\n\n.. automodule:: {module.__name__}\n\n"
            pages[page] = title + body + entries(exported(module))
            rows += f"   * - :doc:`{page}`\n     - {escaped(inspect.getdoc(module).splitlines()[0])}\n"
        contents = f".. list-table::\n\n{rows}\n.. toctree::\n   :hidden:\n   :glob:\n\n   {stem}.*\n"
        pages[stem] = f"{heading(stem.capitalize())}.. automodule:: {package.__name__}\n\n{contents}"
    return pages


def escaped(text):
    """Plain text as reStructuredText. Only backticks are markup in a docstring, so |x| and N*m stand as typed."""
    parts = re.split(r"(``.+?``|`[^`]+`)", text)
    parts[::2] = [re.sub(r"([\\|*]|_\b)", r"\\\1", part) for part in parts[::2]]
    parts[2::2] = [re.sub(r"^(?=[^\s.,:;)])", r"\\ ", part) for part in parts[2::2]]
    return "".join(parts)


def field_comments(cls):
    """What the `#:` comment on each field of a record says."""
    comments = ModuleAnalyzer.for_module(cls.__module__).find_attr_docs()
    return {name: " ".join(text).strip() for (owner, name), text in comments.items() if owner == cls.__qualname__}


def insert_before_example(lines, *paragraph):
    place = next((index for index, line in enumerate(lines) if line.startswith(">>>")), len(lines))
    lines[place:place] = [*paragraph, ""]


def list_fields(app, what, name, value, options, lines):
    """Give a record of the formulas an `Args:` section."""
    if what == "class" and is_formula(name) and (comments := field_comments(value)):
        insert_before_example(lines, "Args:", *(f"    {field}: {text}" for field, text in comments.items()))


def read_as_plain_text(app, what, name, value, options, lines):
    """Escape a docstring's text, and keep the layout of its indented equations."""
    if what == "data" and lines[:1] == (inspect.getdoc(type(value)) or "").splitlines()[:1]:
        lines.clear()
    if what == "data" and isinstance(value, Mapping):
        lines += ["", f"Its keys: {', '.join(f'``{key}``' for key in value)}."]
    if is_table(value):
        lines[:] = [re.sub(r"\(in .+?\)", lambda unit: printed_unit(unit[0]), line) for line in lines]
    paragraphs, in_section = [], False
    for paragraph in "\n".join(lines).strip().split("\n\n"):
        is_indented = paragraph.startswith(" ")
        in_section = in_section if is_indented else bool(GOOGLE_SECTION.match(paragraph))
        if is_indented and not in_section:
            paragraphs += ["::", paragraph]
        else:
            paragraphs.append(paragraph if paragraph.startswith(">>>") else escaped(paragraph))
    lines[:] = ["", *"\n\n".join(paragraphs).splitlines(), ""]


def types_as_written(value):
    """The annotations of a function's parameters, or of a class's fields, with a link to each documented name."""
    owners = value.__mro__[::-1] if inspect.isclass(value) else [inspect.unwrap(value)]
    found = {}
    for owner in owners:
        if not (owner.__module__ or "").startswith("icemill"):
            continue
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
        if isinstance(node, ast.ClassDef):
            written = {one.target.id: one.annotation for one in node.body if isinstance(one, ast.AnnAssign)}
            node = next((one for one in node.body if getattr(one, "name", "") == "__init__"), None)
        else:
            written = {"return": node.returns}
        written |= {one.arg: one.annotation for one in ast.walk(node.args) if isinstance(one, ast.arg)} if node else {}
        scope = vars(sys.modules[owner.__module__])
        found |= {name: linked(ast.unparse(hint).replace("'", ""), scope) for name, hint in written.items() if hint}
    return found


def linked(annotation, scope):
    def link(word):
        targets = [name for name, value in documented().items() if value is scope.get(word[0], word)]
        return f"\\ :py:class:`~{targets[0]}`\\ " if targets else f"\\ :emphasis:`{word[0]}`\\ "

    return re.sub(r"[\w.]+", link, annotation.replace("|", "\\|"))


def printed_unit(unit):
    return "–" if unit == "1" else unit.replace("*", "·").replace("^2", "²").replace("^3", "³")


def fields_table(record):
    """A record's fields, with the units that `measured` declares. Those of every result are listed once."""
    types, lines = types_as_written(record), []
    shared = dataclasses.fields(icemill.Result) if record is not icemill.Result else ()
    for field in dataclasses.fields(record):
        if field not in shared:
            lines += [
                f"   * - ``{field.name}``",
                f"     - {types[field.name]}",
                f"     - {printed_unit(unit_of(field))}",
            ]
    head = [".. list-table::", "   :header-rows: 1", "", "   * - field", "     - type", "     - unit"]
    return ["", *head, *lines, ""] if lines else []


def add_types_and_fields(app, what, name, value, options, lines):
    if what not in ("class", "function", "method"):
        return
    types = types_as_written(value)
    if is_table(value):
        # A key's line says what it holds, so only a table inside needs its link.
        types = {key: link[0] for key, text in types.items() if (link := re.search(":py:class:`.+?`", text))}

    def with_types(entry):
        found = dict.fromkeys(types[name] for name in re.findall(r"\w+", entry[0]) if name in types)
        return f"{entry[0]} ({', '.join(found)})" if found else entry[0]

    lines[:] = [PARAMETERS.sub(with_types, line) for line in lines]
    returns = next((index for index, line in enumerate(lines) if line.startswith(":returns:")), None)
    if returns is not None:
        lines[returns] = lines[returns].replace(":returns:", f":returns: {types['return']} --")
    elif what != "class" and is_formula(name):
        insert_before_example(lines, f":returns: {types['return']}")
    if dataclasses.is_dataclass(value) and not any(line.startswith(":Parameters:") for line in lines):
        lines += fields_table(value)


def hide_long_signatures(app, what, name, value, options, signature, returns):
    """A table's keys and a result's fields are listed below it."""
    if what == "class" and (is_table(value) or is_result_record(value) or issubclass(value, enum.Enum)):
        return "", None
    return None


def setup(app):
    # Napoleon turns `Args:` into fields at priority 500.
    app.connect("autodoc-process-docstring", list_fields, priority=300)
    app.connect("autodoc-process-docstring", read_as_plain_text, priority=400)
    app.connect("autodoc-process-docstring", add_types_and_fields, priority=600)
    app.connect("autodoc-process-signature", hide_long_signatures)
