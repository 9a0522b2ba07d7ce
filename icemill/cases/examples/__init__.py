"""The packaged example cases. The first comment line of each file describes it."""

import os
from pathlib import Path

from icemill.errors import InputError
from icemill.files import replace_file

FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    """The names of the examples, in alphabetical order."""
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def list_examples() -> dict[str, str]:
    """Each example's one-line description, by name."""
    first_lines = {name: example_path(name).read_text("utf-8").partition("\n")[0] for name in example_names()}
    return {name: line.lstrip("# ") for name, line in first_lines.items()}


def example_path(name: str) -> Path:
    """The file of the example with this name."""
    wanted = name.casefold().removesuffix(".toml")
    if wanted not in example_names():
        raise InputError(f'There is no example named "{name}". The examples are: {", ".join(example_names())}.')
    return FOLDER / f"{wanted}.toml"


def copy_example(name: str, destination: str | os.PathLike[str] = ".") -> Path:
    """Copy an example to a file or into a folder. An existing file is never overwritten.

    Args:
        name: Of the example.
        destination: The file or folder.

    Returns:
        The path of the copy.
    """
    source, target = example_path(name), Path(destination)
    if target.is_dir():
        target /= source.name
    if os.path.lexists(target):
        raise InputError(f"{target} exists already, and was left as it is. Move it, or copy to another name.")
    try:
        replace_file(target, source.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Choose another folder.") from None
    return target
