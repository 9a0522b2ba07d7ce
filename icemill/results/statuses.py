"""TEMPORARY re-exports."""

from icemill.results.base import FAIL as FAIL
from icemill.results.base import INCOMPLETE as INCOMPLETE
from icemill.results.base import NOT_CHECKED as NOT_CHECKED
from icemill.results.base import PASS as PASS
