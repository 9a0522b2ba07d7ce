"""A document as one HTML file that needs nothing else: its figures, styles, script and samples are all inside."""

import base64
import hashlib
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from icemill.models.numeric import Array
from icemill.plots.style import COLOURS, thin
from icemill.report.document import Document
from icemill.views.parts import History, Panel
from icemill.views.units import convert
from icemill.views.words import legible

# A longer history is thinned to about this many samples, which keep every stretch's extremes.
_MOST_SAMPLES = 40_000


def render_html(document: Document) -> bytes:
    """The contents of the HTML file. Its content policy lets the browser load nothing, and run only our script."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_finalize
    )
    environment.filters.update(base64=_base64, samples=_samples, kind=lambda block: type(block).__name__)
    script = _template("histories.js")
    page = environment.from_string(_template("report.html")).render(
        cover=document.cover,
        sections=document.sections,
        style=Markup(_template("report.css")),
        script=Markup(script),
        script_hash=Markup(_base64(hashlib.sha256(script.encode()).digest())),
    )
    return page.encode()


def _template(name: str) -> str:
    return (files("icemill.report") / "templates" / name).read_text(encoding="utf-8")


def _finalize(value: object) -> object:
    return legible(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _samples(history: History) -> dict[str, Any]:
    """What the script draws. Curves share the history's times unless they were thinned."""
    thinned = len(history.time) > _MOST_SAMPLES

    def curve(name: str, values: Array) -> dict[str, Any]:
        time, kept = thin(history.time, values, _MOST_SAMPLES // 2) if thinned else (None, values)
        return {"name": legible(name), "time": None if time is None else _packed(time), "values": _packed(kept)}

    def panel(one: Panel) -> dict[str, Any]:
        curves = [curve(name, convert(values, one.unit)) for name, values in one.curves.items()]
        return {"quantity": one.quantity, "unit": one.unit, "curves": curves}

    panels = list(map(panel, history.panels))
    return {"time": None if thinned else _packed(history.time), "panels": panels, "colours": COLOURS}


def _packed(values: Array) -> str:
    return _base64(np.asarray(values, dtype="<f4").tobytes())
