"""The fonts that come with the installation, and the system's for the letters that those lack."""

import logging
from contextlib import suppress
from pathlib import Path

import matplotlib
from matplotlib.font_manager import findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font

from icemill.results.base import Basis

OWN_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

_LOG = logging.getLogger(__name__)
_MOST_SHOWN = 10


def find_fonts_for(basis: Basis) -> None:
    """Show Matplotlib the fonts that the case's names need, as it never notices new ones. Warn if there is none."""
    text = basis.case_name + "".join(str(setting.value) for setting in basis.case.values())
    needed = _lacking({letter for letter in text if letter.isprintable()}, str(OWN_FONTS / "DejaVuSans.ttf"))
    missing, known = set(needed), {font.fname for font in fontManager.ttflist}
    for font in sorted(findSystemFonts()) if needed else ():
        with suppress(OSError, RuntimeError):
            lacking = _lacking(needed, font)
            missing &= lacking
            if lacking != needed and font not in known:
                fontManager.addfont(font)
    if missing:
        _LOG.warning(
            "Warning: no installed font has %s, so the PDF and the figures show boxes for such letters. "
            "Install a font that has them, such as Noto Sans CJK, and write the report again.",
            " ".join(sorted(missing)[:_MOST_SHOWN]),
        )


def _lacking(letters: set[str], font_file: str) -> set[str]:
    font = FT2Font(font_file)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
