"""How the venue refuses a control request, and how it stops after an internal error."""

CONFLICT = 409
UNPROCESSABLE = 422


class ActionRefused(Exception):
    """Nothing has changed. The status is HTTP's: 422 for bad arguments, 409 where the state forbids it."""

    def __init__(self, text: str, status: int = UNPROCESSABLE) -> None:
        super().__init__(text)
        self.status = status


class NotFound(Exception):
    pass


class VenueFailed(Exception):
    """An earlier turn raised, so memory cannot be trusted."""
