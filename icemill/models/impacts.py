"""TEMPORARY re-exports."""

from icemill.models.milling import RULE_BLADE_COUNTS as RULE_BLADE_COUNTS
from icemill.models.milling import RULE_CASES as RULE_CASES
from icemill.models.milling import Impacts as Impacts
from icemill.models.milling import endless_train as endless_train
from icemill.models.milling import half_sine as half_sine
from icemill.models.milling import milling_sequence as milling_sequence
from icemill.models.milling import random_strengths as random_strengths
from icemill.models.milling import rule_impacts as rule_impacts
