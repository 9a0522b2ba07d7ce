"""Quasi-random chances, and the values of a distribution that they stand for."""

import math
import warnings
from typing import Any

import numpy as np

from icemill.cases.assembly.sweep import Varied
from icemill.errors import CaseError, Fault
from icemill.models.numeric import Array
from icemill.models.ridge_field import lognormal_parameters

_BITS = 30
# With less than this share of a distribution between its cut-offs, they are a slip.
_LEAST_SHARE = 1e-9


def draw_chances(samples: int, dimensions: int, seed: int) -> Array:
    """The first points of a scrambled Sobol' sequence, one to a row. More samples extend fewer. None is 0 or 1."""
    if not dimensions:
        return np.empty((samples, 0))
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        points: Array = qmc.Sobol(dimensions, bits=_BITS, rng=seed).random(samples)
    points += 0.5 ** (_BITS + 1)
    return points


def values_at(varied: Varied, chances: Array) -> Array:
    """The value that each chance stands for. For a choice among texts it is the text's place."""
    if varied.distribution == "choice":
        steps = np.cumsum(varied.weights or np.ones(varied.levels))
        return level_values(varied)[np.searchsorted(steps / steps[-1], chances)]
    least, most = varied.parameters.get("min", -math.inf), varied.parameters.get("max", math.inf)
    if varied.whole and varied.distribution == "uniform":
        least, most = math.ceil(least), math.floor(most)
        return least + np.floor(chances * (most - least + 1))
    shape = _distribution(varied.distribution, varied.parameters)
    below, above = shape.cdf(least), shape.cdf(most)
    if not above - below > _LEAST_SHARE:
        message = f"almost none of the distribution of {varied.key} lies between its min and max; check their units"
        raise CaseError([Fault("sweep.random", message)])
    values: Array = np.clip(shape.ppf(below + chances * (above - below)), least, most)
    return np.rint(values) if varied.whole else values


def level_values(varied: Varied) -> Array:
    """A key's listed numbers, or the places of its texts."""
    return np.array(varied.numbers or range(varied.levels), dtype=float)


def _distribution(name: str, given: dict[str, float]) -> Any:
    from scipy import stats

    match name:
        case "uniform":
            return stats.uniform(given["min"], given["max"] - given["min"])
        case "loguniform":
            return stats.loguniform(given["min"], given["max"])
        case "triangular":
            span = given["max"] - given["min"]
            return stats.triang((given["mode"] - given["min"]) / span, given["min"], span)
        case "normal":
            return stats.norm(given["mean"], given["deviation"])
        case "lognormal":
            median, spread = lognormal_parameters(given["mean"], given["deviation"])
            return stats.lognorm(spread, scale=median)
        case "exponential":
            return stats.expon(scale=given["mean"])
        case _:
            return stats.weibull_min(given["shape"], scale=given["scale"])
