"""``icemill report``: the approval report."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, default_folder, json_text, print_warnings
from icemill.cli.console import say, tell
from icemill.cli.text import Table, print_summary, table
from icemill.errors import InputError
from icemill.results.statuses import FAIL, NOT_CHECKED
from icemill.results.words import first_few

if TYPE_CHECKING:
    from icemill.cases.schema.case import Case
    from icemill.results.approval import ApprovalResult

_MOST_UNCHECKED = 6


def command(case: CaseArgument, settings: SetOption = None, out: OutOption = None, as_json: JsonOption = False) -> None:
    """Write the approval report, as a PDF and as one HTML file.

    Runs every study that the case has inputs for, and the verification suite. Exits with 1 if a check fails.
    CASE may also be the results.h5 of an earlier report, which is then set again without computing anything.
    """
    source = _read(case, settings or [])

    from icemill.report.writing import HTML_FILE, PDF_FILE, write_report
    from icemill.results.approval import ApprovalResult
    from icemill.studies.approval import gather_approval

    folder = out if as_json else out or default_folder(case, "report")
    if folder is not None:
        result = write_report(source, folder)
    else:
        result = source if isinstance(source, ApprovalResult) else gather_approval(source)
    print_summary([json_text(result.to_json())] if as_json else summarise(result))
    print_warnings(result.warnings)
    if folder is not None and not as_json:
        say(f"\nReport: {folder / PDF_FILE} and {folder / HTML_FILE}")
    raise typer.Exit(_exit_code(result))


def _read(case: str, settings: list[str]) -> "Case | ApprovalResult":
    if not case.lower().endswith(".h5"):
        from icemill.cases.load import load_case

        return load_case(case, settings)

    from icemill.results.approval import ApprovalResult
    from icemill.results.storage import load_result

    if settings:
        raise InputError(f"--set cannot change the stored results in {case}. Give the case file instead.")
    stored = load_result(case)
    if not isinstance(stored, ApprovalResult):
        raise InputError(f"{case} holds {stored.kind} results, not a report's. Give the case file instead.")
    return stored


def summarise(result: "ApprovalResult") -> Iterator[str | Table]:
    """The verdict, the governing figures, what failed or was not checked, and the studies not done."""
    from icemill.report.sections.verdict import headlines, tally
    from icemill.results.approval import FAILED, STUDIES

    yield result.basis.case_name
    yield f"{result.verdict.upper()}. {tally(result)}\n"
    yield table((), (one.cells for one in headlines(result)))
    if failed := result.found(FAILED):
        yield "\nFailed:"
        yield from (f"  {finding.subject}: {finding.text}" for finding in failed)
    if unchecked := [finding.subject for finding in result.found(NOT_CHECKED)]:
        yield f"\nNot checked: {first_few(unchecked, _MOST_UNCHECKED, '; ', '; ')}. The report names what each needs."
    if result.gaps:
        yield "\nNot done:"
        yield from (f"  {STUDIES[name]} ({one.reason}): {one.why}" for name, one in result.gaps.items())


def _exit_code(result: "ApprovalResult") -> int:
    """A study that was refused or failed outranks a failed check, as the verdict may then lack worse news."""
    from icemill.results.approval import BAD_INPUT, NO_ANSWER, STUDIES

    for reason, code in ((BAD_INPUT, 2), (NO_ANSWER, 3)):
        broken = [f"Error: {STUDIES[name]}: {one.why}" for name, one in result.not_done.items() if one.reason == reason]
        if broken:
            tell("\n".join(broken))
            return code
    return int(result.verdict == FAIL)
