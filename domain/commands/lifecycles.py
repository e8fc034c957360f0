"""The lives that workflows follow, one row each. A transaction can ask to have one woken."""

from uuid import UUID


class Lifecycle(str):
    """It is how its workflows' ids start. A kind of job names its own in its `lifecycles.py`."""

    def workflow_id(self, row_id: UUID) -> str:
        return f"{self}-{row_id}"


APPROVAL = Lifecycle("approval")
CLAIM = Lifecycle("claim")
DELIVERY = Lifecycle("delivery")
ERRAND = Lifecycle("errand")
MAIL = Lifecycle("mail")
NOTICES = Lifecycle("notices")
PAYOUT = Lifecycle("payout")
PUSH = Lifecycle("push")
SWEEP = Lifecycle("sweep")
TOP_UP = Lifecycle("top-up")
UPLOAD = Lifecycle("upload")
