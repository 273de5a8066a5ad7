"""What the server says when it cannot do as asked. str() of each error is the whole message for a person."""


class ListenError(Exception):
    """A port cannot be opened as asked."""


class ControlError(Exception):
    """A control request was refused. `status` is the HTTP status that says so."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status
