"""TEMPORARY re-exports."""

from icemill.models.contact.criteria import SHARP_EDGE_STRENGTH as SHARP_EDGE_STRENGTH
from icemill.models.contact.criteria import STATIC_SHARE as STATIC_SHARE
from icemill.models.contact.criteria import THICKNESS_RANGE as THICKNESS_RANGE
from icemill.models.contact.criteria import Bending as Bending
from icemill.models.contact.criteria import bend_edge as bend_edge
from icemill.models.contact.criteria import bending_stress as bending_stress
from icemill.models.contact.criteria import cantilever_moment as cantilever_moment
from icemill.models.contact.criteria import required_thickness as required_thickness
from icemill.models.contact.criteria import static_limit as static_limit
from icemill.models.contact.criteria import thinnest_section as thinnest_section
