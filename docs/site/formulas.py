"""A Sphinx extension that sets the theory pages' plain formulas, such as K_H D^2.6, with sub- and superscripts."""

import re

from docutils import nodes

LETTER = "A-Za-zΑ-Ωα-ωℓ"
SUBSCRIPT = rf"\d+\.\d+|[{LETTER}0-9]+(?:,[a-z]+)?"
SCRIPT = re.compile(
    rf"(?<=[{LETTER}])_(?P<subscript>{SUBSCRIPT})"
    rf"|\^(?P<superscript>\((?:[^()]|\([^()]*\))*\)|−?\d+(?:\.\d+)?|[{LETTER}][₀-₉]?(?:_(?:{SUBSCRIPT}))?)"
)
# Between two equations on one line. It aligns columns only in a font of fixed width.
GAP = re.compile(r"(?<=\S) {3,}")


def typeset(text):
    parts, end = [], 0
    for script in SCRIPT.finditer(text):
        inner = script[script.lastgroup]
        inner = inner[1:-1] if inner.startswith("(") else inner
        parts += [nodes.Text(text[end : script.start()]), getattr(nodes, script.lastgroup)("", "", *typeset(inner))]
        end = script.end()
    return [*parts, nodes.Text(text[end:])]


def is_code(node):
    """An indented block holds equations, and a fenced one code."""
    return isinstance(node, nodes.literal) or node.get("language", "none") != "none"


def set_formulas(app, doctree, page):
    if page.startswith("theory/"):
        for text in list(doctree.findall(nodes.Text)):
            if not is_code(text.parent):
                text.parent.replace(text, typeset(GAP.sub("\N{EM SPACE}" * 2, str(text))))


def setup(app):
    app.connect("doctree-resolved", set_formulas)
