import csv
import io

import numpy as np
import pytest

from icemill.views.render import as_text, csv_bytes
from icemill.views.tables import Column, Table, decimals


def test_formulas_stay_text_and_numbers_stay_exact():
    names = ["=1+1", " @SUM(A1)", "-x", "+x", 'вал, "1"\n2']
    content = csv_bytes({"=name": names, "torque [N*m]": np.array([-0.1 - 0.2, 1e-30, np.nan, np.inf, 2])})
    assert content.startswith(b"\xef\xbb\xbf")
    with io.StringIO(content.decode("utf-8-sig"), newline="") as stream:
        assert list(csv.reader(stream)) == [
            ["'=name", "torque [N*m]"],
            ["'=1+1", "-0.30000000000000004"],
            ["' @SUM(A1)", "1e-30"],
            ["'-x", ""],
            ["'+x", ""],
            ['вал, "1"\n2', "2.0"],
        ]


def test_columns_of_unequal_length_are_not_cut_silently():
    with pytest.raises(ValueError, match="shorter"):
        csv_bytes({"a": [1, 2], "b": [1]})


def test_tables_align_numbers_and_keep_names_as_text():
    names = Column("Shaft", ["[bold]a[/x] :ship:", "b\x1b[2J", "c" * 200])
    lines = as_text(Table("", (), (names, Column("Q", [5e3, 1234.5e3, None], "kN·m", decimals(1))))).splitlines()
    assert [line[:200].rstrip() for line in lines[2:]] == ["[bold]a[/x] :ship:", "b\\x1b[2J", "c" * 200]
    assert [line[-8:] for line in lines] == ["Q [kN·m]", "────────", "     5.0", "  1234.5", "       –"]
