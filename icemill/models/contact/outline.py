"""TEMPORARY re-exports."""

from icemill.models.contact.section import CLEAR_DIFFERENCE as CLEAR_DIFFERENCE
from icemill.models.contact.section import EDGE as EDGE
from icemill.models.contact.section import END_GAP as END_GAP
from icemill.models.contact.section import FEWEST_EDGE_POINTS as FEWEST_EDGE_POINTS
from icemill.models.contact.section import FEWEST_POINTS as FEWEST_POINTS
from icemill.models.contact.section import ROUND_GROWTH as ROUND_GROWTH
from icemill.models.contact.section import ROUNDING as ROUNDING
from icemill.models.contact.section import STEEPEST_CHORD as STEEPEST_CHORD
from icemill.models.contact.section import LeadingEdge as LeadingEdge
from icemill.models.contact.section import Outline as Outline
from icemill.models.contact.section import outline_from_contour as outline_from_contour
from icemill.models.contact.section import outline_from_sides as outline_from_sides
