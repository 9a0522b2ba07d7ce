import math
import pickle

from icemill.rules.working import Citation, Given, Sheet, Term


def test_a_sheet_converts_to_the_rules_units_and_back_and_marks_defaults():
    sheet = Sheet("Power", Citation("Rule", "2020", "1.2"))
    n = sheet.put("n", Given(2 * math.tau, "propeller.bollard_speed", default=True), "rev/s", "speed")
    working = sheet.result("P = 3·n", 3 * n, "kW")
    assert working.terms == (Term("n", 2.0, "rev/s", "speed", "propeller.bollard_speed", True),)
    assert (working.symbol, working.number, working.value, working.si_unit) == ("P", 6, 6000, "W")
    assert str(working) == "Power (Rule 2020, 1.2)\n  n = 2 rev/s (speed, default)\n  P = 3·n = 6 kW"


def test_a_given_number_keeps_its_key_between_processes_but_not_through_arithmetic():
    given = pickle.loads(pickle.dumps(Given(4.0, "propeller.diameter", default=True)))
    assert (given, given.key, given.default) == (4.0, "propeller.diameter", True)
    assert type(given / 2) is float
