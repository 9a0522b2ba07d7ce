"""From a case to the report's files."""

import os
from pathlib import Path

from icemill.cases.schema.case import Case
from icemill.files import check_writable, write_folder
from icemill.report.document import compose
from icemill.report.html import render_html
from icemill.report.pdf import find_fonts_for, render_pdf
from icemill.results.approval import ApprovalResult
from icemill.results.hdf5 import result_bytes
from icemill.results.storage import RESULTS_FILE
from icemill.views.render import csv_files

PDF_FILE, HTML_FILE = "report.pdf", "report.html"


def approval_of(case: Case | ApprovalResult) -> ApprovalResult:
    """What the report prints: an earlier report's result as it is, or every study of a case."""
    if isinstance(case, ApprovalResult):
        return case
    from icemill.studies.approval import gather_approval

    return gather_approval(case)


def write_report(case: Case | ApprovalResult, folder: str | os.PathLike[str]) -> ApprovalResult:
    """Run every study that the case has inputs for, and write report.pdf, report.html, results.h5 and CSV tables.

    Args:
        case: The case. Given an earlier report's result in its place, nothing is computed.
        folder: Where the files go. It is made if need be.

    Returns:
        All that the report prints. A failed check raises no error: see its `verdict`.

    Raises:
        InputError: If the folder cannot be written, or no study has its inputs.
    """
    check_writable(Path(folder))
    result = approval_of(case)
    find_fonts_for(result.basis)
    document = compose(result)
    files = {RESULTS_FILE: result_bytes(result), PDF_FILE: render_pdf(document), HTML_FILE: render_html(document)}
    write_folder(Path(folder), files | csv_files(result))
    return result
