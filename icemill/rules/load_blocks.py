"""TEMPORARY re-exports."""

from icemill.rules.load_cycles import FEWEST_BLOCKS as FEWEST_BLOCKS
from icemill.rules.load_cycles import Blocks as Blocks
from icemill.rules.load_cycles import load_blocks as load_blocks
from icemill.rules.load_cycles import share_at as share_at
