"""TEMPORARY re-exports."""

from icemill.rules.load_cases import BladeOutline as BladeOutline
from icemill.rules.load_cases import Patch as Patch
