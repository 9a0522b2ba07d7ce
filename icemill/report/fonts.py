"""The fonts that come with the installation, and a warning where a case's letters are in no font at all."""

import logging
from contextlib import suppress
from pathlib import Path

import matplotlib
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font

from icemill.results.base import Basis

OWN_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

_LOG = logging.getLogger(__name__)
_MOST_SHOWN = 10


def warn_of_missing_letters(basis: Basis) -> None:
    """A PDF shows such letters as empty boxes, and nothing else would tell its author."""
    text = basis.case_name + "".join(str(setting.value) for setting in basis.case.values())
    missing = _lacking({letter for letter in text if letter.isprintable()}, str(OWN_FONTS / "DejaVuSans.ttf"))
    for font in findSystemFonts() if missing else ():
        with suppress(OSError, RuntimeError):
            missing = missing and _lacking(missing, font)
    if missing:
        _LOG.warning(
            "Warning: no installed font has %s, so the PDF and the figures show boxes for such letters. "
            "Install a font that has them, such as Noto Sans CJK, and write the report again.",
            " ".join(sorted(missing)[:_MOST_SHOWN]),
        )


def _lacking(letters: set[str], font_file: str) -> set[str]:
    font = FT2Font(font_file)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
