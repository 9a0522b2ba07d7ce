"""Would this line be approved? Every study that a case has inputs for, and the verdict on them."""

from icemill.studies.approval.study import gather_approval

__all__ = ["gather_approval"]
