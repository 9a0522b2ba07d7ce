"""TEMPORARY."""

from icemill.cases.schema.fields import SI as SI
from icemill.cases.schema.fields import Choice as Choice
from icemill.cases.schema.fields import Unit as Unit
from icemill.cases.schema.fields import WholeNumber as WholeNumber
from icemill.cases.schema.fields import listed as listed
from icemill.cases.schema.fields import shown as shown
