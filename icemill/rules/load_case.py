"""TEMPORARY re-exports."""

from icemill.rules.load_cases import LoadCase as LoadCase
from icemill.rules.load_cases import half_case as half_case
from icemill.rules.load_cases import load_case as load_case
