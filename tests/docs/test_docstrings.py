"""Each public function, method and record describes its parameters, and each number has its unit."""

import enum
import inspect
import re
from dataclasses import dataclass

import pytest

from docs.site.reference import field_comments, is_formula, is_result_record, methods, public_objects

SI = r"(?:kg|rad|Pa|Hz|[mNWJsK])[²³⁴]?"
UNIT = re.compile(rf"\b(?:[Ii]n|per) (?P<unit>(?:1/)?{SI}(?:[·/(]+{SI}\)?)*)(?![\w'’])|\bSI\b|units?\b")
# A number without a unit says what it is instead, in its name or its description.
PURE_NUMBER = re.compile(
    r"\b(?:ratio|factor|share|fraction|coefficient|exponent|slope|number|count|order|cycle|chance|index|efficiency|"
    r"magnification|concentration|safet(?:y|ie)|Weibull shape|dimensionless|over|how many|from 0|\w/\w)s?\b",
    re.IGNORECASE,
)
# Where the last word of a name tells the unit, a stated unit must be that one.
UNITS_BY_NAME = {
    "diameter radius length thickness depth breadth draught chord span": {"m"},
    "area": {"m²"},
    "angle": {"rad"},
    "speed": {"m/s", "rad/s"},
    "mass displacement": {"kg"},
    "inertia": {"kg·m²"},
    "force thrust": {"N"},
    "torque": {"N·m"},
    "power": {"W"},
    "stress pressure strength": {"Pa"},
}


def called_by_users():
    """The public functions, methods and classes, but for results, which are read and not built."""
    for name, value in public_objects().items():
        if inspect.isroutine(value):
            yield name, value
        elif inspect.isclass(value) and not issubclass(value, enum.Enum | Exception):
            if not is_result_record(value):
                yield name, value
            yield from ((f"{name}.{key}", one) for key, one in methods(value).items() if callable(one))


def described_parameters(function):
    """By a record's `#:` comments, or under `Args:`, where several may share a line."""
    if inspect.isclass(function) and (comments := field_comments(function)):
        return comments
    section = re.search(r"^Args:\n((?: +.*\n?)+)", inspect.getdoc(function) or "", re.MULTILINE)
    entries = re.findall(r"^ {4}\**(\w+(?:, \w+)*): (.+(?:\n {5,}.+)*)", section[1] if section else "", re.MULTILINE)
    return {name: " ".join(text.split()) for names, text in entries for name in names.split(", ")}


def faults(function):
    parameters = {name: one for name, one in inspect.signature(function).parameters.items() if name != "self"}
    described = described_parameters(function)
    yield from (f"{name} is not listed" for name in parameters if name not in described)
    for name, text in described.items():
        if name not in parameters:
            yield f"{name} is not a parameter"
        elif "float" in str(parameters[name].annotation):
            stated = UNIT.search(text)
            usual = next((units for words, units in UNITS_BY_NAME.items() if name.split("_")[-1] in words.split()), ())
            if not (stated or PURE_NUMBER.search(f"{name.replace('_', ' ')} {text}")):
                yield f"{name} has no SI unit: {text}"
            elif usual and stated and stated["unit"] not in (None, *usual):
                yield f"{name} has the wrong unit: {text}"


@pytest.mark.parametrize("part", ["icemill", "icemill.models", "icemill.rules"])
def test_every_parameter_is_listed_with_its_unit(part):
    def part_of(name):
        return re.match(r"icemill(\.models|\.rules)?", name)[0]

    functions = {name: function for name, function in called_by_users() if part_of(name) == part}
    assert functions
    found = [f"{name}: {fault}" for name, function in functions.items() for fault in faults(function)]
    assert not found, "\n".join(found)


def result_lacks_a_unit(function):
    """Whether a number is returned, and the first paragraph neither gives its unit nor calls it a pure number."""
    is_number = re.search(r"float|Working", str(inspect.signature(function).return_annotation))
    summary = " ".join(inspect.getdoc(function).partition("\n\n")[0].split())
    return is_number and not (UNIT.search(summary) or PURE_NUMBER.search(summary))


def test_every_formula_gives_the_unit_of_its_result():
    formulas = {name: one for name, one in called_by_users() if is_formula(name) and not inspect.isclass(one)}
    assert formulas
    assert [name for name, formula in formulas.items() if result_lacks_a_unit(formula)] == []


@pytest.mark.parametrize(
    ("summary", "lacks"), [("The torque, in N·m.", False), ("The torque, in kN·m.", True), ("The torque.", True)]
)
def test_a_result_without_a_unit_is_noticed(summary, lacks):
    def torque(force: float) -> float: ...

    torque.__doc__ = f"{summary}\n\nArgs:\n    force: In N."
    assert result_lacks_a_unit(torque) == lacks


@dataclass
class Shaft:
    #: Between the flanges,
    #: in m.
    length: float
    mass: float  #: In kg.
    diameter: float
    torque: float  #: At the propeller.
    inertia: float  #: In kg.


def test_a_field_without_a_comment_or_its_unit_is_noticed():
    found = [fault.partition(":")[0] for fault in faults(Shaft)]
    assert found == ["diameter is not listed", "torque has no SI unit", "inertia has the wrong unit"]


def test_each_parameter_of_a_shared_line_is_checked():
    def stress(diameter: float, length: float, torque: float): ...

    stress.__doc__ = "A summary.\n\nArgs:\n    diameter, length, torque: In m."
    assert list(faults(stress)) == ["torque has the wrong unit: In m."]


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["torque: At the propeller,", "    in N·m."], None),
        (["torque: As a share of the rated one."], None),
        ([], "torque is not listed"),
        (["torque: In N·m.", "speed: Of the shaft, in rad/s."], "speed is not a parameter"),
        (["torque: At the propeller."], "torque has no SI unit"),
        (["torque: At the propeller, in kN·m."], "torque has no SI unit"),
        (["torque: At the propeller, in N."], "torque has the wrong unit"),
        (["torque: The largest in service."], "torque has no SI unit"),
    ],
)
def test_a_missing_parameter_or_unit_is_noticed(lines, fault):
    def stress(torque: float): ...

    stress.__doc__ = "\n".join(["A summary.", "", "Args:", *(f"    {line}" for line in lines)])
    assert [found.partition(":")[0] for found in faults(stress)] == [fault] * bool(fault)
