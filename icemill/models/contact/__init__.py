"""Ice in contact with a blade's edge, a hub cap or a pod's side."""

from icemill.moved import moved

__getattr__ = moved(
    __name__, {"edge": "criteria", "outline": "section", "pressure": "extrusion", "profile": "extrusion"}
)
