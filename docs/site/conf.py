"""Sphinx's settings. Nothing here, or in the built site, needs a network."""

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

import icemill

project = "icemill"
release = icemill.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "docs.site.reference", "docs.site.formulas"]

myst_heading_anchors = 4
highlight_language = "none"
lexers["csv"] = TextLexer()
# Only dashes, as quotes may be copied into a case file.
smartquotes_action = "D"

default_role = "py:obj"
add_function_parentheses = False
add_module_names = False
toc_object_entries_show_parents = "hide"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
# `reference` puts each type beside its parameter, as the source spells it.
autodoc_typehints = "none"
napoleon_numpy_docstring = False
napoleon_use_ivar = True
# Parameters that share a line stay one entry.
napoleon_use_param = False

html_theme = "furo"
html_title = f"icemill {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {"top_of_page_buttons": []}
