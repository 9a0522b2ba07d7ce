"""Fail if pytest passes over a file that holds tests, as it silently does in a folder named `build`.

Run it in the project's root.
"""

import re
import sys
from pathlib import Path

import pytest

HOLDS_TESTS = {
    "tests": re.compile(r"^(?:(?:async )?def test_|class Test)", re.MULTILINE),
    "icemill": re.compile(r"^\s*>>> ", re.MULTILINE),
}


class Collected:
    """A plugin that notes the file of each test."""

    def __init__(self):
        self.paths = set()

    def pytest_itemcollected(self, item):
        self.paths.add(item.path.resolve())


def main():
    collected = Collected()
    if pytest.main(["--collect-only", "-qqq", "-m", ""], plugins=[collected]):
        sys.exit("pytest could not collect the tests.")
    missed = [
        path.as_posix()
        for folder, pattern in HOLDS_TESTS.items()
        for path in sorted(Path(folder).rglob("*.py"))
        if pattern.search(path.read_text(encoding="utf-8")) and path.resolve() not in collected.paths
    ]
    if missed:
        sys.exit(
            "\n  ".join(["pytest does not collect the tests in these files. Rename each, or its folder:", *missed])
        )
    print(f"pytest collects all {len(collected.paths)} files that hold tests.")


if __name__ == "__main__":
    main()
