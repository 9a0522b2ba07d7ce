"""The verification suite: icemill's answers beside ones that come from elsewhere."""

from icemill.studies.verification.suite import verify

__all__ = ["verify"]
