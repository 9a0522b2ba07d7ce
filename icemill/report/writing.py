"""From a case to the report's files."""

import logging
import os
from pathlib import Path

from icemill.cases.load import files_read
from icemill.cases.schema.case import Case
from icemill.files import check_run, is_same_file, write_folder
from icemill.report.document import compose
from icemill.report.html import render_html
from icemill.report.pdf import find_fonts_for, render_pdf
from icemill.results.approval import ApprovalResult
from icemill.results.hdf5 import result_bytes
from icemill.results.storage import RESULTS_FILE
from icemill.views.render import csv_files

PDF_FILE, HTML_FILE = "report.pdf", "report.html"

_LOG = logging.getLogger(__name__)


def approval_of(case: Case | ApprovalResult) -> ApprovalResult:
    """What the report prints: an earlier report's result as it is, or every study of a case."""
    if isinstance(case, ApprovalResult):
        return case
    from icemill.studies.approval import gather_approval

    _LOG.debug("Running the studies")
    return gather_approval(case)


def write_report(case: Case | ApprovalResult, folder: str | os.PathLike[str]) -> ApprovalResult:
    """Run every study that the case has inputs for, and write report.pdf, report.html, results.h5 and CSV tables.

    Args:
        case: The case. Given an earlier report's result in its place, nothing is computed.
        folder: Where the files go. It is made if need be.

    Returns:
        All that the report prints. A failed check raises no error: see its `verdict`.

    Raises:
        InputError: If the folder cannot be written, if an output would replace one of the case's own files, or if no
            study has its inputs.
    """
    return write_files(case, Path(folder))


def write_files(case: Case | ApprovalResult, folder: Path, stored_in: Path | None = None) -> ApprovalResult:
    """As `write_report`. If the result was read from the folder's own results file, that is left as it is."""
    inputs = files_read(case) if isinstance(case, Case) else [stored_in] if stored_in else []
    own_results = [] if stored_in and is_same_file(stored_in, folder / RESULTS_FILE) else [RESULTS_FILE]
    check_run(folder, [*own_results, PDF_FILE, HTML_FILE, "findings.csv", "inputs.csv"], inputs)
    result = approval_of(case)
    _LOG.debug("Drawing the figures")
    find_fonts_for(result.basis)
    document = compose(result)
    _LOG.debug("Typesetting the report")
    files = {name: result_bytes(result) for name in own_results}
    files |= {PDF_FILE: render_pdf(document), HTML_FILE: render_html(document)}
    write_folder(folder, files | csv_files(result), inputs=inputs)
    return result
