"""What a check or a whole case comes to, in the words that results store."""

PASS, FAIL, NOT_CHECKED = "pass", "fail", "not checked"

INCOMPLETE = "incomplete"
"""The verdict where nothing fails, but not everything was checked."""
