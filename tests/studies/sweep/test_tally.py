from icemill.studies.sweep.rows import Row
from icemill.studies.sweep.tally import Tally


def test_warnings_that_differ_only_in_their_numbers_or_sequences_are_one():
    lists = ["scan/1", "bollard/4, resonance1/2", "nominal/1, scan/3 and 2 more runs"]
    tally = Tally(3)
    rows = [
        Row(k, "completed", {}, {}, [f"Reversed in {runs}, by {k}.5 kN.", f"{'ABB'[k]}."])
        for k, runs in enumerate(lists)
    ]
    tally.settle(tally.take(3), rows)
    found = {remark.text: remark.count for remark in tally.remarks.values()}
    assert found == {"Reversed in scan/1, by 0.5 kN.": 3, "A.": 1, "B.": 2}
