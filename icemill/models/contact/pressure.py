"""The published pressure of ice on a blade's edge (Andryushin et al. 2022, eq. 1 to 18; 2013, eq. 6.1)."""

import math

import numpy as np

from icemill.models.constants import MEGAPASCAL
from icemill.models.milling import scale_factor
from icemill.models.numeric import Array

CRUSHED_ZONE = 0.005
PUBLISHED_CRUSHED_ZONES = (0.003, 0.010)


def peak_pressure(strength: float, contact_length: float) -> float:
    """p_max = 15 σ^0.6 k_scale(ℓ), with the ice's compressive strength σ and p_max in MPa. Takes and gives Pa.

    >>> round(peak_pressure(1e6, 0.0) / 1e6, 2)
    15.0
    """
    return 15.0 * MEGAPASCAL * math.pow(strength / MEGAPASCAL, 0.6) * scale_factor(contact_length)


def published_pressure(place: float | Array) -> Array:
    """p/p_max = 0.66854 e^(−ζ/0.027) + 0.33147 e^(−ζ/0.497), from ζ = 0 at the edge to 1 at the end of contact.

    >>> [round(float(published_pressure(place)), 3) for place in (0.0, 1.0)]
    [1.0, 0.044]
    """
    return np.asarray(0.66854 * np.exp(-place / 0.027) + 0.33147 * np.exp(-place / 0.497))


def crushed_zone_length(fracture_toughness: float, tensile_strength: float) -> float:
    """ℓ_ice = 0.17 (K_IC/σ_t)², in m, for K_IC of 100 to 120 kN/m^1.5 and σ_t of 0.4 to 0.8 MPa, both in SI.

    >>> round(crushed_zone_length(100e3, 0.5e6), 4)
    0.0068
    """
    return 0.17 * (fracture_toughness / tensile_strength) ** 2
