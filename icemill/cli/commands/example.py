"""``icemill example``: list the packaged cases, or copy one out."""

from pathlib import Path
from typing import Annotated

import typer

from icemill.cli.console import say
from icemill.cli.text import print_summary, table
from icemill.files import make_folder


def command(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="The example to copy.", show_default=False)] = None,
    out: Annotated[
        Path, typer.Option("--out", metavar="PATH", help="A folder, or a file name that ends in .toml.")
    ] = Path(),
) -> None:
    """List the example cases, or copy one out to edit.

    An existing file is never overwritten.
    """
    from icemill.cases.examples import copy_example, example_path, list_examples

    if name is None:
        hint = "\n`icemill example NAME` copies one here to edit. Any command also takes an example's name as its CASE."
        print_summary([table(("Example", "Description"), list_examples().items()), hint])
        return
    target = out if out.suffix.lower() == ".toml" else out / example_path(name).name
    make_folder(target.parent)
    say(f"Wrote {copy_example(name, target)}. Its comments say which values are published and which are assumed.")
