"""The studies' own figures as vector graphics."""

import re
from collections.abc import Iterator, Mapping

from icemill.plots.catalogue import draw_figures
from icemill.plots.style import figure_bytes
from icemill.report.document import Picture
from icemill.results.base import Result

# Matplotlib draws text as outlines and repeats it in comments, where a control character would spoil the XML.
_UNDRAWN = re.compile(rb"<!--.*?-->|<metadata>.*?</metadata>|<!DOCTYPE.*?>", re.DOTALL)
_OUTLINE = re.compile(rb' d="[^"]*"')
_SURPLUS_DIGITS = re.compile(rb"(?<=\.\d\d)\d+")


class Gallery:
    """One result's figures, to be placed by name."""

    def __init__(self, result: Result) -> None:
        self._figures = draw_figures([result])

    def take(self, captions: Mapping[str, str]) -> Iterator[Picture]:
        """Those of the named figures that the result has, each once."""
        for name, caption in captions.items():
            if name in self._figures:
                yield Picture(caption, _compact(figure_bytes(self._figures.pop(name), "svg")))

    def rest(self) -> Iterator[Picture]:
        """The figures that were not taken, each under its own title."""
        titles = {name: figure.get_suptitle() or name.replace("-", " ") for name, figure in self._figures.items()}
        return self.take({name: title[0].upper() + title[1:] for name, title in titles.items()})


def _compact(svg: bytes) -> bytes:
    """A hundredth of a point is finer than print, and halves the size of a long history."""
    return _OUTLINE.sub(lambda found: _SURPLUS_DIGITS.sub(b"", found[0]).replace(b" \n", b""), _UNDRAWN.sub(b"", svg))
