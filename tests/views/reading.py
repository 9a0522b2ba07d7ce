"""Reads tables and numbers back from what the renderers wrote, with none of icemill's own units."""

import csv
import io
import math
import re
from decimal import Decimal
from html.parser import HTMLParser

import pytest

SI = {"kN·m": 1e3, "kN": 1e3, "kN/m": 1e3, "kW": 1e3, "MW": 1e6, "MPa": 1e6, "MN·m/rad": 1e6, "t": 1e3, "10⁶": 1e6}
SI |= {"rpm": math.pi / 30, "1/min": 1 / 60, "kn": 1852 / 3600, "°": math.pi / 180, "%": 0.01, "mm": 1e-3, "ms": 1e-3}
SI |= dict.fromkeys(("", "m", "s", "Hz", "N", "Pa", "N*m", "N*m/m", "m/s", "m²", "m^2", "m/s^2", "kg·m²"), 1.0)
SI |= dict.fromkeys(("N·m·s/rad", "m/s²", "kg*m^2", "N*m/rad", "rad/s", "rad"), 1.0)


def unit_in(heading):
    found = re.search(r"\[(.*)\]", heading)
    return found[1] if found else ""


def assert_shows(text, value, unit, where):
    """A number is the SI value in that unit, to its last printed digit. Words are the same words."""
    if isinstance(value, str | bool):
        assert text == str(value), where
    elif value is None or math.isnan(value):
        assert text in ("", "–"), where
    else:
        number = Decimal(text.split()[0])
        half_digit = 0.5001 * 10.0 ** number.as_tuple().exponent
        assert float(number) == pytest.approx(value / SI[unit], abs=half_digit, rel=1e-9), where


def columns_of(headings, rows):
    """A heading that comes again is "At [rpm] #2". Rows that span the table are left out."""
    names = [name + f" #{headings[:at].count(name) + 1}" * (name in headings[:at]) for at, name in enumerate(headings)]
    return {name: [row[at] for row in rows if len(row) == len(names)] for at, name in enumerate(names)}


def csv_table(content):
    headings, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    return columns_of(headings, rows)


class Page(HTMLParser):
    """`tables` has each one's caption, headings and rows, `tones` each row's class, and `text` all the words."""

    def __init__(self, html):
        super().__init__()
        self.tables, self.tones, self.tags, self._pieces, self._open = [], {}, set(), [], []
        self.feed(html)
        self.text = " ".join(self._pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "table":
            self.tables.append({"caption": "", "th": [], "rows": []})
        elif tag == "tr":
            self._cells, self._tone = [], dict(attributes).get("class")
        if tag in ("td", "th", "caption", "p", "li", "h4", "strong"):
            self._open.append("")

    def handle_data(self, data):
        if self._open:
            self._open[-1] += data

    def handle_endtag(self, tag):
        if tag in ("td", "th", "caption", "p", "li", "h4", "strong"):
            self._pieces.append(text := " ".join(self._open.pop().split()))
            if tag == "caption":
                self.tables[-1]["caption"] = text.partition(". ")[2]
            elif tag in ("td", "th"):
                (self._cells if tag == "td" else self.tables[-1]["th"]).append(text)
        elif tag == "tr" and self._cells:
            self.tables[-1]["rows"].append(self._cells)
            self.tones[tuple(self._cells)] = self._tone
