"""Physics as pure functions and frozen records, in SI units.

A formula takes a list or an array in place of any number, and in any numeric field of a record that it is given.
They broadcast as in NumPy, and the result is an array. Numbers alone give a float.

>>> from icemill.models.milling import Milling, milling_torque
>>> blades = Milling(diameter=4.5, pitch_ratio=0.94, blade_thickness=0.09, strength=[[1e6], [2e6]])
>>> milling_torque(blades, attack=[0.1, 0.2, 0.3], ice_thickness=2.0, contact_factor=1.05).shape
(2, 3)
"""

from icemill.moved import moved

__getattr__ = moved(
    __name__,
    {
        "damping": "shaftline",
        "diesel_crank": "diesel_excitation",
        "diesel_cycle": "diesel_excitation",
        "diesel_gas": "diesel_excitation",
        "impacts": "milling",
        "joints": "shaftline",
        "keel": "ship",
        "outcomes": "constants",
        "ridge_field": "ice",
        "search": "numeric",
        "series": "propeller",
    },
)
