"""Where the components' profiles bend. An adaptive solver must slow down there, or it may step over a narrow feature.

Between bends a profile is straight, so nothing can hide between two points at which the solver has read it.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Profile
from icemill.models.numeric import Array

# A point bends a profile if its second difference is more than this share of the largest value.
_STRAIGHT = 1e-5
# Bends fewer points apart than this share a stretch, as a solver's restart costs more than the steps between them.
_NEAR = 40


class Bends(NamedTuple):
    """The stretches `along` a state or the time that hold bends: each one's start and end in turn, ascending."""

    along: str
    spacing: float
    edges: Array

    def around(self, place: float) -> tuple[bool, float, float]:
        """Whether a place is in a stretch, and the bounds on either side of it between which that stays so.

        A stretch is left further out than it is entered, so no run starts on a bound.
        """
        outward = np.resize([-self.spacing, self.spacing], len(self.edges))
        index = int(np.searchsorted(self.edges + outward / 2.0, place))
        inside = index % 2 == 1
        low, high = np.concatenate([[-np.inf], self.edges + inside * outward, [np.inf]])[index : index + 2].tolist()
        return inside, low, high


def bends_of(profiles: Iterable[Profile]) -> list[Bends]:
    """One for each state, and for the time, along which any profile bends."""
    found: dict[str, list[tuple[float, Array]]] = {}
    for along, origin, spacing, values in profiles:
        bent = np.abs(np.diff(np.pad(values, 1, "edge"), 2)) > _STRAIGHT * np.abs(values).max()
        if bent.any():
            found.setdefault(along, []).append((spacing, origin + spacing * np.flatnonzero(bent)))
    return [_joined(along, parts) for along, parts in found.items()]


def _joined(along: str, parts: list[tuple[float, Array]]) -> Bends:
    spacing, places = min(spacing for spacing, _ in parts), np.unique(np.concatenate([bent for _, bent in parts]))
    apart = np.diff(places) > _NEAR * spacing
    starts, ends = places[np.append(True, apart)], places[np.append(apart, True)]
    return Bends(along, spacing, np.column_stack([starts - spacing, ends + spacing]).ravel())
