"""Takes a unit apart into symbols and their powers: "MNm/rad" is MN, m and rad to the power −1."""

import re

from icemill.cases.units.figures import UnitError, quoted
from icemill.cases.units.symbols import spell_out

Powers = list[tuple[str, float]]

_TOKEN = re.compile(
    r"""(?P<word>%|°|[^\W\d]+)(?P<attached>-?[1-4](?![\d.]))?
    | \ ?\^\ ?(?:(?P<power>[-+]?\d(?:[.,]\d+)?)|\((?P<bracketed>[-+]?\d(?:\.\d+|/[1-9])?)\))
    | (?P<sign>[()/])
    | [ *] | (?<=[\w)])[.-](?=[^\W\d])""",
    re.VERBOSE,
)
_REWRITES = [
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"(?:^| )per ", re.IGNORECASE), "/"),
    (re.compile(r"(?:^|(?<=\()(?<!\^\())1 ?/"), "/"),
    (re.compile(r"(?:√|sqrt) ?(?:\(([a-z]+)\)|([a-z]+))"), r" \1\2^0.5"),
    (re.compile(r"r\.p\.m\.?", re.IGNORECASE), "rpm"),
    (re.compile(r"(?<=[a-z])\.$"), ""),
]


def parse_unit(unit: str, *, greedy_slash: bool = False) -> Powers:
    """The symbols of a tidied unit. With `greedy_slash`, "rad/N*m" reads as its writer meant it, rad/(N*m).

    >>> parse_unit("kgm2")
    [('kg', 1.0), ('m', 2.0)]
    """
    text = unit
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    tokens = list(_TOKEN.finditer(text))
    if (
        sum(len(token[0]) for token in tokens) != len(text)
        or not _balanced(text)
        or re.search(r"[*/] ?([*/)]|$)", text)
    ):
        raise _malformed(unit)
    tokens = [token for token in reversed(tokens) if token.lastgroup]
    return _product(tokens, unit, greedy_slash)


def _product(tokens: list[re.Match[str]], unit: str, greedy_slash: bool) -> Powers:
    """Consume tokens from the end of the list, up to a closing bracket."""
    powers: Powers = []
    direction = 1.0
    while tokens and (token := tokens.pop())["sign"] != ")":
        if token["sign"] == "/":
            direction = -1.0
            continue
        if token["sign"] == "(":
            group = _product(tokens, unit, greedy_slash)
            exponent = _exponent(tokens)
            group = [(symbol, power * exponent) for symbol, power in group]
        elif token["word"]:
            *leading, last = spell_out(token["word"])
            exponent = float(token["attached"]) if token["attached"] else _exponent(tokens)
            group = [*((symbol, 1.0) for symbol in leading), (last, exponent)]
        else:
            raise _malformed(unit)
        powers += [(symbol, power * direction) for symbol, power in group]
        if not greedy_slash:
            direction = 1.0
    return powers


def _exponent(tokens: list[re.Match[str]]) -> float:
    if not tokens or tokens[-1].lastgroup not in ("power", "bracketed"):
        return 1.0
    token = tokens.pop()
    numerator, _, denominator = (token["power"] or token["bracketed"]).partition("/")
    return float(numerator.replace(",", ".")) / float(denominator or 1)


def _balanced(text: str) -> bool:
    depth = 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if depth < 0:
            return False
    return depth == 0


def _malformed(unit: str) -> UnitError:
    return UnitError(f"{quoted(unit)} is not a unit. A value is one number and one unit, with no arithmetic.")
