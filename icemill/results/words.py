"""TEMPORARY re-exports."""

from icemill.views.words import first_few as first_few
from icemill.views.words import keys_in_words as keys_in_words
from icemill.views.words import needs_in_words as needs_in_words
