"""From a case to the report's files."""

import os
from pathlib import Path

from icemill.cases.schema.case import Case
from icemill.files import check_writable, write_folder
from icemill.report.fonts import find_fonts_for
from icemill.report.html import render_html
from icemill.report.pdf import render_pdf
from icemill.report.sections import compose
from icemill.results.approval import ApprovalResult
from icemill.results.csv_export import csv_bytes
from icemill.results.storage import RESULTS_FILE, result_bytes

PDF_FILE, HTML_FILE = "report.pdf", "report.html"


def write_report(case: Case | ApprovalResult, folder: str | os.PathLike[str]) -> ApprovalResult:
    """Run every study that the case has inputs for, and write report.pdf, report.html, results.h5 and CSV tables.

    Given an earlier report's result in place of a case, it computes nothing. A failed check raises no error: see the
    result's `verdict`. Raises `InputError` if the folder cannot be written or no study has its inputs.
    """
    check_writable(Path(folder))
    if isinstance(case, ApprovalResult):
        result = case
    else:
        from icemill.studies.approval import gather_approval

        result = gather_approval(case)
    find_fonts_for(result.basis)
    document = compose(result)
    files = {RESULTS_FILE: result_bytes(result), PDF_FILE: render_pdf(document), HTML_FILE: render_html(document)}
    write_folder(Path(folder), files | {f"{stem}.csv": csv_bytes(table) for stem, table in result.tables().items()})
    return result
