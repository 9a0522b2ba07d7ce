"""TEMPORARY."""

from icemill.cases.schema.fields import nearest as nearest
from icemill.cases.schema.keys import BOUNDS as BOUNDS
from icemill.cases.schema.keys import bound_text as bound_text
