"""What identifies the calculation: the project, the rules, icemill's version and the case's hash."""

from collections.abc import Iterator

from icemill.report.document import QUIET, Block, Paragraph, facts
from icemill.results.approval import STUDIES, ApprovalResult

_PROJECT = {
    "title": "Project",
    "vessel": "Vessel",
    "client": "Client",
    "society": "Class society",
    "document": "Document",
    "revision": "Revision",
    "date": "Date",
    "author": "Prepared by",
    "company": "Company",
    "checked_by": "Checked by",
    "notes": "Notes",
}
_HASH_IN_FOOTER = 12


def blocks(result: ApprovalResult) -> Iterator[Block]:
    loads = result.loads
    hint = "The case names no project or revision. What a [project] table gives would be printed here."
    yield from facts(
        [
            *((label, _project(result, key)) for key, label in _PROJECT.items()),
            ("Case", result.basis.case_name),
            ("Ice class", loads and loads.ice_class),
            ("Rule and edition", loads and loads.rule),
            ("Studies", "; ".join(STUDIES[name] for name in result.done)),
            ("Program", f"icemill {result.basis.version}"),
            ("Hash of the resolved case", result.basis.case_hash),
        ]
    )
    if not any(_project(result, key) for key in _PROJECT):
        yield Paragraph(hint, QUIET)
    yield Paragraph(
        "The hash covers the case's values in SI units, those read from its tables included. Each number in this "
        "report is taken from results.h5, which was written with it. Shaft speeds are the propeller's, and a spring's "
        "torque is at that spring's own speed, unless stated otherwise."
    )


def details(result: ApprovalResult) -> tuple[str, ...]:
    """The line under the title."""
    return _labelled(result, "title", "vessel", "document", "revision", "date")


def footer(result: ApprovalResult) -> str:
    """What ties a loose page to its report."""
    program = f"icemill {result.basis.version}, case {result.basis.case_hash[:_HASH_IN_FOOTER]}"
    return " · ".join((program, *_labelled(result, "revision", "document")))


def _labelled(result: ApprovalResult, *keys: str) -> tuple[str, ...]:
    return tuple(f"{_PROJECT[key]}: {text}" for key in keys if (text := _project(result, key)))


def _project(result: ApprovalResult, key: str) -> str:
    setting = result.basis.case.get(f"project.{key}")
    return str(setting.value) if setting else ""
