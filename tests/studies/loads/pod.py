"""The rule-loads example, and variants of it."""

from icemill import load_case
from icemill.studies.loads import design_loads

POD = load_case("rule-loads")
NOZZLE = {
    "propeller.ducted": True,
    "propeller.pulling": False,
    "thruster.nozzle_diameter": "7 m",
    "thruster.nozzle_length": "3 m",
    "thruster.nozzle_thickness": "0.5 m",
}
BALTIC = {"rules.ice_class": "IA Super"}


def loads(*changes, **options):
    return design_loads(POD.with_values({key: value for change in changes for key, value in change.items()}), **options)


def by_name(cases):
    return {case.name: case for case in cases}


def number_put(working, symbol):
    return next(term for term in working.terms if term.symbol == symbol)
