"""Keeps the name of a released module working after it is joined into another, with no stub file."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# The full name of each former module, and of the modules that hold its names.
HOMES: dict[str, list[str]] = {}


def moved(package: str, homes: dict[str, str]) -> Callable[[str], ModuleType]:
    """List a package's former modules, and return the package's `__getattr__`. Each is imported on first use.

    `homes` gives each former module's home, or several with spaces between, both relative to the package:
    `__getattr__ = moved(__name__, {"old": "new", "split": "first second", "folder": "new", "folder.part": "new"})`.
    """
    HOMES.update({f"{package}.{old}": [f"{package}.{home}" for home in new.split()] for old, new in homes.items()})
    # A package that has become one module needs a path, or Python looks for nothing inside it.
    vars(sys.modules[package]).setdefault("__path__", [])

    def former_module(name: str) -> ModuleType:
        if f"{package}.{name}" not in HOMES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return former_module


class _Importer:
    """Makes a former module from the names in its homes. Python asks it only when no file has the name."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in reversed(HOMES[module.__name__]):
            names = vars(import_module(home))
            vars(module).update({name: names[name] for name in names if not name.startswith("__")})
        vars(module)["__getattr__"] = moved(module.__name__, {})


sys.meta_path.append(_Importer())
