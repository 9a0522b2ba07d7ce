import csv
import io

import numpy as np
import pytest

from icemill.results.csv_export import csv_bytes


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
