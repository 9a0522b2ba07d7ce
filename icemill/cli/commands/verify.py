"""``icemill verify``: the verification suite, on this installation."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from icemill.cli.common import JsonOption, json_text, print_files, result_files
from icemill.cli.text import Table, print_summary, table
from icemill.files import check_writable, write_folder
from icemill.views.units import show_si

if TYPE_CHECKING:
    from icemill.results.verification import VerificationResult

_TITLES = {
    "mathematics": "Against mathematics",
    "publication": "Against published calculations",
    "measurement": "Against measurements",
}


def command(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write the results to this folder.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Check this installation against known answers.

    Prints each expected and computed value, and exits with 1 if any is out of tolerance.
    """
    from icemill.studies.verification import verify

    if out is not None:
        check_writable(out)
    result = verify()
    print_summary([json_text(result.to_json())] if as_json else summarise(result))
    if out is not None:
        write_folder(out, files := result_files(result))
        if not as_json:
            print_files(out, files)
    if not result.passed:
        raise typer.Exit(1)


def summarise(result: "VerificationResult") -> Iterator[str | Table]:
    for evidence, title in _TITLES.items():
        rows = [
            (
                one.name,
                show_si(one.expected, one.unit),
                show_si(one.computed, one.unit),
                f"{100 * one.error:+.4f} %",
                f"{100 * one.tolerance:.2f} %",
                "ok" if one.passed else "FAILED",
            )
            for one in result.comparisons
            if one.evidence == evidence
        ]
        yield table((title, "Expected", "Computed", "Error", "Tolerance", ""), rows)
        yield ""
    count, failed = len(result.comparisons), sum(not one.passed for one in result.comparisons)
    yield f"{failed} of {count} comparisons are out of tolerance." if failed else f"All {count} comparisons agree."
    yield ", ".join(f"{name} {version}" for name, version in result.installation.items())
