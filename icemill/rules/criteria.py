"""TEMPORARY re-exports."""

from icemill.rules.classes import CRITERIA as CRITERIA
from icemill.rules.classes import Criteria as Criteria
from icemill.rules.classes import Knees as Knees
from icemill.rules.classes import cite as cite
