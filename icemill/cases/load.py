"""Reads a case from a TOML file or a packaged example."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from icemill.cases.examples import example_names, example_path
from icemill.cases.limits import MAX_CASE_BYTES
from icemill.cases.schema import Case
from icemill.cases.schema.figure_tables import Origin
from icemill.cases.schema.overrides import Overrides
from icemill.cases.text import read_text
from icemill.errors import InputError

_HINTS = (
    (r"^```", "Take out the lines of backticks around the text."),
    (r"=\s*−", "Write a minus as a plain hyphen (-)."),
    (r"=\s*[-+−]?[\d.]+\s*[^\d\s.,}\]#]", 'A value with a unit goes in quotes, as in diameter = "4.5 m".'),
    (r"[“”„‘’]", 'Use straight quotes ("), not typographic ones.'),
    (r"=\s*-?\d+,\d", "Write a decimal point, not a comma."),
    (r"=\s*-?\.\d", "Write a digit before the decimal point."),
    (r'"[^"]*\\', "Write a path with forward slashes."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false)[A-Za-z]", 'Text goes in quotes, as in profile = "sharp".'),
)


def load_case(path: str | os.PathLike[str], overrides: Overrides = ()) -> Case:
    """Read a case file, or the packaged example of that name if there is no such file.

    Args:
        path: Of the file, or the example's name.
        overrides: ``"KEY=VALUE"`` strings, or values by dotted key, as for `Case.with_values`.

    Returns:
        The case, in SI.

    Raises:
        InputError: If the file cannot be read. Its subclass `CaseError` has all of the case's faults.
    """
    file, folders = _find(os.fspath(path))
    origin = Origin(os.fspath(path), folders)
    origin.files.add(file.absolute())
    return Case.from_data(_parse(file, origin), overrides, origin)


def files_read(case: Case) -> list[Path]:
    """The case's own file and those that it names, with any that were read for a case derived from it."""
    return sorted(case._origin.files)


def _find(name: str) -> tuple[Path, tuple[Path, ...]]:
    """The case's file, and the folders in which to look for the files that it names."""
    path = Path(name)
    try:
        is_folder = path.is_dir()
        if path.exists() and not is_folder:
            return path, (path.absolute().parent,)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', error)}.") from None
    if name.casefold() in example_names():
        return example_path(name), (Path.cwd(), example_path(name).parent)
    problem = f"{name} is a folder" if is_folder else f'There is no file or example named "{name}"'
    raise InputError(f"{problem}. Give the path of a case file, or one of the examples: {', '.join(example_names())}.")


def _parse(file: Path, origin: Origin) -> dict[str, Any]:
    if (size := file.stat().st_size) > MAX_CASE_BYTES:
        raise InputError(
            f"{file} has {size / 1e6:.1f} MB; the limit for a case file is {MAX_CASE_BYTES / 1e6:g} MB. "
            "Put long tables of figures in CSV files."
        )
    if file.suffix.lower() == ".h5":
        raise InputError(f"{file} holds results, not a case. Give the case file, or draw these with `icemill plot`.")
    # Text pasted from a document brings no-break spaces, which look like spaces but which TOML refuses.
    text = re.sub("[\xa0\u2007\u202f]", " ", read_text(file, warn=origin.notes.append))
    if not text.strip():
        raise InputError(f"{file} is empty. `icemill example` lists cases to start from.")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not a TOML case file: {error}.{_quoted_line(text, str(error))}") from None


def _quoted_line(text: str, complaint: str) -> str:
    """The line that the parser stopped at, and the usual cause if it shows."""
    number = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(number[1]) - 1 if number else -1].strip()[:120]
    if not line or not line.replace("\t", " ").isprintable():
        return ""
    if "overwrite" in complaint or "twice" in complaint:
        return f"\n  {line}\nGive each key and each table only once."
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
    return f"\n  {line}\n{hint}".rstrip()
