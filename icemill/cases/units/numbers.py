"""Numbers as people write them, with decimal commas, grouped digits and typographic signs, and their kinds."""

import math
import re
import unicodedata
from enum import Enum

MAX_LENGTH = 200

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("·⋅∙•×・", "*")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("’ʼ", "'")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
)
NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<digits>
        (?: [1-9]\d{0,2} (?:[ '_]\d{3}(?!\d))+ | \d+ | (?=[.,]\d) )
        (?: [.,] (?: \d{3} (?:\ \d{3}(?!\d))+ | \d* ) )*
    )
    (?: [eE](?P<exponent>[-+]?\d+) | \ ?[*x]\ ?10(?:\^|\*\*)(?P<power>[-+]?\d+) )?""",
    re.VERBOSE | re.ASCII,
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_TERM = r"(\d{1,6}(?:[.,]\d{1,15})?)"
_RATIO = re.compile(rf"(?:[iu] ?= ?)?{_TERM}(?: ?(?:[:∶/÷]|to|zu) ?{_TERM})?", re.IGNORECASE | re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}


class UnitError(ValueError):
    """A number or a unit cannot be read. The message gives what was found and the remedy."""


def quoted(text: str) -> str:
    """The user's text for a message: on one line, and cut short if it is long."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def tidy(text: str) -> str:
    """Replace typographic signs, spaces and superscripts with their plain forms.

    >>> tidy("−1\u00a0200  kg·m²")
    '-1 200 kg*m^2'
    """
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
        text = unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES))
    return " ".join(text.split())


def decimal_mark(number: re.Match[str]) -> str | None:
    """The decimal mark that a match of NUMBER proves its writer to use; None for 12, 1,250 and 1.250."""
    digits = number["digits"]
    marks = re.findall("[.,]", digits)
    if not marks or (_EITHER_WAY.fullmatch(digits) and not (number["exponent"] or number["power"])):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER_MARK[marks[-1]]


def value_of(number: re.Match[str], decimal: str | None = None) -> float:
    """The value of a match of NUMBER.

    `decimal` settles 1,250 and 1.250: "." or "," if the writer's decimal mark is known, "" to refuse both,
    and None to take the point as decimal and refuse the comma.
    """
    digits = re.sub("[ '_]", "", number["digits"])
    mark = decimal_mark(number) or decimal
    if not mark and ("," in digits or (decimal == "" and "." in digits)):
        raise UnitError(_both_readings(number[0], digits))
    mark = mark or "."
    whole, _, fraction = digits.partition(mark)
    grouping = _OTHER_MARK[mark]
    if re.search("[.,]", fraction) or (grouping in whole and not _GROUPED[grouping].fullmatch(whole)):
        raise UnitError(f"{quoted(number[0])} is not a number. Write it like 1250.5, with one decimal mark.")
    exponent = number["exponent"] or number["power"] or "0"
    return finite(float(f"{number['sign']}0{whole.replace(grouping, '')}.{fraction}e{exponent}"), number[0])


def finite(value: float, text: str) -> float:
    if not math.isfinite(value):
        raise UnitError(f"{quoted(text)} is too large to be a finite number. Check its exponent.")
    return value


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read a number that has no unit. `decimal` is as for `value_of`.

    >>> parse_number("−12 500,5")
    -12500.5
    """
    number = NUMBER.fullmatch(tidy(text)) if len(text) <= MAX_LENGTH else None
    if number is None:
        raise UnitError(f"{quoted(text)} is not a number. Write it like 1250.5 or 1.2e6.")
    return value_of(number, decimal)


def parse_ratio(text: str) -> float | None:
    """Read a ratio as makers print it, or give None if the text is not one. No gear has grouped thousands.

    >>> parse_ratio("5,04 : 1"), parse_ratio("i = 90/20")
    (5.04, 4.5)
    """
    ratio = _RATIO.fullmatch(tidy(text[:MAX_LENGTH]))
    if ratio is None or ratio[0] == ratio[1]:
        return None
    first, second = (float(part.replace(",", ".")) for part in ratio.groups("1"))
    return first / second if second else None


def _both_readings(text: str, digits: str) -> str:
    thousands, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".").rstrip("0").rstrip(".")
    mark = "comma" if "," in digits else "point"
    if _EITHER_WAY.fullmatch(decimal) and mark == "point":
        decimal += "0"
    return (
        f"{quoted(text)} is ambiguous: the {mark} may separate thousands or decimals. Write {thousands} or {decimal}."
    )


class Kind(Enum):
    """A kind of quantity: its name in a message, its SI unit, and a value as a user would write it."""

    NUMBER = ("a plain number", "", "0.5")
    FRACTION = ("a fraction", "", "5 %")
    LENGTH = ("a length", "m", "4.5 m")
    AREA = ("an area", "m^2", "12 m^2")
    VOLUME = ("a volume", "m^3", "2 m^3")
    SECTION_MODULUS = ("a section modulus", "m^3", "5000 cm^3")
    SECOND_MOMENT = ("a second moment of area", "m^4", "80000 cm^4")
    MASS = ("a mass", "kg", "24000 t")
    DENSITY = ("a density", "kg/m^3", "900 kg/m^3")
    TIME = ("a time", "s", "2 s")
    ANGLE = ("an angle", "rad", "30 deg")
    SPEED = ("a speed", "m/s", "9 kn")
    ACCELERATION = ("an acceleration", "m/s^2", "9.81 m/s^2")
    SHAFT_SPEED = ("a shaft speed", "rad/s", "140 rpm")
    FREQUENCY = ("a frequency", "Hz", "12 Hz")
    ANGULAR_RATE = ("a rate of turn", "rad/s", "5 deg/s")
    ANGULAR_ACCELERATION = ("an angular acceleration", "rad/s^2", "10 rpm/s")
    RATE = ("a rate", "1/s", "0.5 1/s")
    FORCE = ("a force", "N", "800 kN")
    FORCE_PER_LENGTH = ("a force per length", "N/m", "50 kN/m")
    FORCE_PER_SPEED = ("a force per speed", "N*s/m", "20 kN/kn")
    FORCE_PER_SPEED_SQUARED = ("a force per speed squared", "N*s^2/m^2", "8 kN/(m/s)^2")
    FORCE_PER_VOLUME = ("a force per volume", "N/m^3", "1.2 kN/m^3")
    PRESSURE = ("a pressure or stress", "Pa", "500 MPa")
    GAUGE_PRESSURE = ("a gauge pressure", "Pa", "150 bar")
    ABSOLUTE_PRESSURE = ("an absolute pressure", "Pa", "3.5 bar")
    FRACTURE_TOUGHNESS = ("a fracture toughness", "Pa*m^0.5", "150 kPa*m^0.5")
    TORQUE = ("a torque", "N*m", "600 kN*m")
    TORQUE_RATE = ("a torque per time", "N*m/s", "500 kN*m/s")
    ENERGY = ("an energy", "J", "50 kJ")
    POWER = ("a power", "W", "8775 kW")
    INERTIA = ("a moment of inertia", "kg*m^2", "12000 kg*m^2")
    GD2 = ("a GD²", "kg*m^2", "48000 kgf*m^2")
    STIFFNESS = ("a torsional stiffness", "N*m/rad", "130 MN*m/rad")
    FLEXIBILITY = ("a torsional flexibility", "rad/(N*m)", "7.7 nrad/(N*m)")
    DAMPING = ("a torsional damping", "N*m*s/rad", "20 kN*m*s/rad")

    def __init__(self, noun: str, si_unit: str, example: str) -> None:
        self.noun = noun
        self.si_unit = si_unit
        self.example = example

    @property
    def example_unit(self) -> str:
        return self.example.partition(" ")[2]
