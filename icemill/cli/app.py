"""Gather the modules of `icemill.cli.commands` into one Typer application."""

import importlib
import pkgutil
from collections.abc import Sequence
from typing import Annotated

import typer

from icemill.cli import commands
from icemill.cli.console import say
from icemill.version import __version__

ORDER = "example run modes torsion size sweep loads check blade spectrum report plot verify"


def command_names() -> list[str]:
    """Every command, in the order in which the help lists them."""
    found = {module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")}
    return [name for name in ORDER.split() if name in found] + sorted(found.difference(ORDER.split()))


def build_app(arguments: Sequence[str] = ()) -> typer.Typer:
    """The application. If ``arguments`` start with a command, only that command's module is imported."""
    # Plain help, as importing Rich would double the time that --help takes.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_options)
    names = command_names()
    for name in arguments[:1] if arguments and arguments[0] in names else names:
        command = importlib.import_module(f"{commands.__name__}.{name}").command
        app.command(name, short_help=(command.__doc__ or "").partition("\n")[0])(command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"icemill {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Ship propulsion in ice: ridge transits, motor sizing, and shaftline torsional vibration.

    To start, try `icemill run icebreaker`. `icemill COMMAND --help` describes a command.
    """
